// Makes a double click on one of Streamlit's buttons count as one click.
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

window.addEventListener("mousedown", keepFromSelecting, true);
window.addEventListener("click", ignoreRepeatedClick, true);

export {};
