// Keeps the keyboard with a menu. Streamlit puts a menu's content at the end of the document, so Tab would pass it by,
// and it gives the focus back to the menu's button only after Escape.

const OPEN_BUTTON = "[data-testid='stPopoverButton'][aria-expanded='true']";
const CONTENT = "[data-testid='stPopoverBody']";
const CONTROL = "a[href], button:enabled, input:enabled, textarea:enabled, summary";

/** The class that names the key of the menu that last had the focus, while that is open. */
let keyClass = "";

/** @param {FocusEvent} event */
function noteMenu(event) {
  const isInMenu = event.target instanceof Element && event.target.closest(CONTENT) !== null;
  const menu = isInMenu ? document.querySelector(OPEN_BUTTON)?.closest("[class*='st-key-']") : null;
  keyClass = [...(menu?.classList ?? [])].find((name) => name.startsWith("st-key-")) ?? "";
}

function returnFocus() {
  if (!keyClass || document.querySelector(CONTENT) || document.activeElement !== document.body) return;
  const button = document.querySelector(`.${CSS.escape(keyClass)} [data-testid='stPopoverButton']`);
  keyClass = "";
  if (button instanceof HTMLElement) button.focus({ preventScroll: true });
}

/**
 * Tab leads from an open menu's button through its controls, and round to the button again.
 *
 * @param {KeyboardEvent} event
 */
function tabThroughMenu(event) {
  const button = document.querySelector(OPEN_BUTTON);
  if (event.key !== "Tab" || !(button instanceof HTMLElement)) return;
  const controls = [...(document.querySelector(CONTENT)?.querySelectorAll(CONTROL) ?? [])].filter(
    (control) => control instanceof HTMLElement && control.tabIndex >= 0 && control.checkVisibility(),
  );
  const [first, last] = event.shiftKey ? [controls.at(-1), controls[0]] : [controls[0], controls.at(-1)];
  const next = event.target === button ? first : event.target === last ? button : null;
  if (next instanceof HTMLElement) {
    event.preventDefault();
    next.focus();
  }
}

window.addEventListener("keydown", tabThroughMenu, true);
window.addEventListener("focusin", noteMenu, true);
new MutationObserver(returnFocus).observe(document.body, { childList: true, subtree: true });

export {};
