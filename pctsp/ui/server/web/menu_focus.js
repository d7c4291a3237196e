// Gives the keyboard back to a menu's button when the page closes the menu. Streamlit does so only for Escape.

const OPEN_BUTTON = "[data-testid='stPopoverButton'][aria-expanded='true']";
const CONTENT = "[data-testid='stPopoverBody']";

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

window.addEventListener("focusin", noteMenu, true);
new MutationObserver(returnFocus).observe(document.body, { childList: true, subtree: true });

export {};
