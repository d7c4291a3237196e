// Makes a double click on one of Streamlit's buttons or tabs count as one click.
//
// The page is redrawn between the two clicks, so the second may land on a button that has taken the first one's
// place, such as the next row's Delete. The server cannot tell that from a deliberate click.

/** Every click counts on a button that steps through a sequence, such as Undo or Next. Its key marks it. */
const STEPPING = ".st-key-back, .st-key-next, [class*='st-key-step-']";
const BUTTON = "[data-testid^='stBaseButton'], [data-testid='stPopoverButton']";

/** @param {MouseEvent} event */
function ignoreRepeatedClick(event) {
  const button = event.target instanceof Element ? event.target.closest(BUTTON) : null;
  if (event.detail > 1 && button && !button.closest(STEPPING)) {
    event.preventDefault();
    event.stopImmediatePropagation();
  }
}

let beganOnButton = false;

/**
 * Where the button has gone after the first click, the second would select the text that has taken its place.
 *
 * @param {MouseEvent} event
 */
function keepFromSelecting(event) {
  if (event.detail === 1) beganOnButton = event.target instanceof Element && event.target.closest(BUTTON) !== null;
  else if (beganOnButton) event.preventDefault();
}

const DOUBLE_CLICK_MS = 500;
let tabPressed = { at: -Infinity, x: 0, y: 0 };

/**
 * A shorter tab makes the page scroll, so the second press could land on any control, such as the street map's switch.
 * That acts on pointer events, which carry no count of clicks, so the second press is known by its time and place.
 *
 * @param {PointerEvent | MouseEvent} event
 */
function ignorePressAfterTab(event) {
  if (event.target instanceof Element && event.target.closest("[role='tab']")) {
    if (event.type === "pointerdown") tabPressed = { at: event.timeStamp, x: event.clientX, y: event.clientY };
    return;
  }
  const isInPlace = Math.hypot(event.clientX - tabPressed.x, event.clientY - tabPressed.y) < 5;
  if (isInPlace && event.timeStamp - tabPressed.at < DOUBLE_CLICK_MS) {
    event.preventDefault();
    event.stopImmediatePropagation();
  }
}

window.addEventListener("pointerdown", ignorePressAfterTab, true);
window.addEventListener("click", ignorePressAfterTab, true);
window.addEventListener("mousedown", keepFromSelecting, true);
window.addEventListener("click", ignoreRepeatedClick, true);

export {};
