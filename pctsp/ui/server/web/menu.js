// Closes a phone's menu when a page is chosen or an experiment is started in it. Streamlit would leave it open.

const PAGE_LINK = "[data-testid='stSidebarNavLink']";
const RUN_BUTTON = ".st-key-run-experiment button";
const CLOSE_BUTTON = "[data-testid='stSidebar'][data-collapsed='false'] [data-testid='stSidebarCollapseButton'] button";

/** Does nothing if the menu is closed already, since its button would then open it. */
function closeMenu() {
  const button = document.querySelector(CLOSE_BUTTON);
  if (button instanceof HTMLElement) button.click();
}

/** @param {MouseEvent} event */
function closeAfterChoice(event) {
  // Only on a phone are the pages listed in the menu. The timer lets Streamlit handle the click first.
  const isChoice = event.target instanceof Element && event.target.closest(`${PAGE_LINK}, ${RUN_BUTTON}`);
  if (isChoice && document.querySelector(PAGE_LINK)) setTimeout(closeMenu);
}

window.addEventListener("click", closeAfterChoice, true);

export {};
