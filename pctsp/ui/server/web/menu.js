// Closes a phone's menu when a page is chosen in it. Streamlit would leave the menu open, over that page.

const PAGE_LINK = "[data-testid='stSidebarNavLink']";
const CLOSE_BUTTON = "[data-testid='stSidebar'][data-collapsed='false'] [data-testid='stSidebarCollapseButton'] button";

/** Does nothing if the menu is closed already, since its button would then open it. */
function closeMenu() {
  const button = document.querySelector(CLOSE_BUTTON);
  if (button instanceof HTMLElement) button.click();
}

/** @param {MouseEvent} event */
function closeAfterChoice(event) {
  // The timer lets Streamlit handle the click first.
  if (event.target instanceof Element && event.target.closest(PAGE_LINK)) setTimeout(closeMenu);
}

window.addEventListener("click", closeAfterChoice, true);

export {};
