// Sends what is being typed in one of Streamlit's text fields when the tab is closed or refreshed.
//
// Streamlit sends a field's text only when the field loses the focus, which a closing page does not take from it.

function leaveField() {
  const field = document.activeElement;
  if (field instanceof HTMLElement && field.closest("[data-testid='stTextInput'], [data-testid='stTextArea']")) {
    field.blur();
  }
}

window.addEventListener("beforeunload", leaveField);

export {};
