// Lets Page Down and Page Up step through a lesson while one of its select boxes or switches has the focus.
//
// Streamlit ignores a button's shortcut in any input element, and the focus stays in one after a lesson is chosen.

/** @type {Record<string, string | undefined>} */
const BUTTON_OF_KEY = {
  PageDown: ".st-key-lesson .st-key-next button",
  PageUp: ".st-key-lesson .st-key-back button",
};

/** @param {KeyboardEvent} event */
function stepFromInput(event) {
  const selector = BUTTON_OF_KEY[event.key];
  const modified = event.ctrlKey || event.metaKey || event.altKey || event.shiftKey;
  if (!selector || modified || !(event.target instanceof HTMLInputElement)) return;
  // In an open list, these keys move through the options.
  if (event.target.getAttribute("aria-expanded") === "true") return;
  const button = document.querySelector(selector);
  if (button instanceof HTMLElement) {
    event.preventDefault();
    event.stopImmediatePropagation();
    button.click();
  }
}

window.addEventListener("keydown", stepFromInput, true);

export {};
