// Makes a double click on one of a document's buttons count as one click.
//
// The first click changes the page at once, so the second would land on what took the button's place: the next cell's
// Delete, or the Stop that replaces Run all.

const REPEAT_TIME = 500; // milliseconds
const REPEAT_DISTANCE = 8; // pixels
/** Every click counts on these, since they step through a sequence. */
const STEPPING_BUTTONS = "[data-part=undo], [data-part=redo]";

/**
 * @param {HTMLElement} root
 * @param {AbortSignal} signal Ends the listening.
 */
export function ignoreRepeatedClicks(root, signal) {
  /** @type {MouseEvent | undefined} */
  let last;
  /** @param {MouseEvent} event */
  const onClick = (event) => {
    const button = event.target instanceof Element ? event.target.closest("button") : null;
    const isByKeyboard = event.detail === 0;
    if (!button || isByKeyboard || button.matches(STEPPING_BUTTONS) || button.closest(".nb-chart")) return;
    if (last && repeats(event, last)) {
      event.preventDefault();
      event.stopImmediatePropagation();
    } else {
      last = event;
    }
  };
  root.addEventListener("click", onClick, { capture: true, signal });
}

/**
 * A browser does not always count two taps as a double click, so their times and places are compared as well.
 *
 * @param {MouseEvent} event
 * @param {MouseEvent} last
 */
function repeats(event, last) {
  const distance = Math.hypot(event.clientX - last.clientX, event.clientY - last.clientY);
  return distance < REPEAT_DISTANCE && (event.detail > 1 || event.timeStamp - last.timeStamp < REPEAT_TIME);
}
