// Sends what is being typed in one of Streamlit's text fields before the visitor leaves the page.
//
// Streamlit sends a field's text when the field loses the focus. A closing tab does not take the focus from it, and a
// tap on another page's link takes it so late that the text and the link cancel each other.

const FIELD = "[data-testid='stTextInput'], [data-testid='stTextArea']";
const PAGE_LINK = "a[data-testid='stTopNavLink']";
const RUNNING = "[data-testid='stApp']:not([data-test-script-state='notRunning'])";
const SENDING_MILLISECONDS = 150; // in which Streamlit has sent a field's text
const MOST_LOOKS = 15; // at whether the server has taken it

/** Whether a field has text that has not been sent. */
let isTyping = false;
let sentAt = -Infinity;

/** @param {EventTarget | null} target */
const isField = (target) => target instanceof Element && target.closest(FIELD) !== null;
const pause = () => new Promise((resolve) => setTimeout(resolve, SENDING_MILLISECONDS));

function leaveField() {
  const field = document.activeElement;
  if (field instanceof HTMLElement && isField(field)) field.blur();
}

function noteSending() {
  if (isTyping) sentAt = performance.now();
  isTyping = false;
}

/** @param {MouseEvent} event */
async function followLinkAfterSending(event) {
  const link = event.target instanceof Element ? event.target.closest(PAGE_LINK) : null;
  if (!(link instanceof HTMLAnchorElement) || !event.isTrusted || event.ctrlKey || event.metaKey) return;
  leaveField();
  if (performance.now() - sentAt > SENDING_MILLISECONDS) return;
  event.preventDefault();
  event.stopImmediatePropagation();
  await pause();
  for (let looks = 0; looks < MOST_LOOKS && document.querySelector(RUNNING); looks++) await pause();
  const links = /** @type {HTMLAnchorElement[]} */ ([...document.querySelectorAll(PAGE_LINK)]);
  (link.isConnected ? link : links.find((each) => each.textContent === link.textContent))?.click();
}

window.addEventListener("input", (event) => void (isTyping ||= isField(event.target)), true);
window.addEventListener("focusout", noteSending, true);
window.addEventListener("click", followLinkAfterSending, true);
window.addEventListener("beforeunload", leaveField);

export {};
