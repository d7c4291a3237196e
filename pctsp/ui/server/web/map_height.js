// Keeps `--map-top` at the height of all that stands above the Solve page's map, so that the map can fill the window.

const ABOVE_MAP = ".st-key-above-map";
const MAIN = "[data-testid='stMain']";
// An opened account of a file, say, pushes the map down instead of squeezing it.
const MOST_SHARE_OF_WINDOW = 0.6;

/** @type {Element | null} */
let watched = null;

const sizes = new ResizeObserver(() => {
  const main = document.querySelector(MAIN);
  if (!watched?.isConnected || !(main instanceof HTMLElement)) return;
  const top = Math.round(watched.getBoundingClientRect().bottom + main.scrollTop);
  if (top <= MOST_SHARE_OF_WINDOW * window.innerHeight) main.style.setProperty("--map-top", `${top}px`);
});

function watch() {
  if (watched?.isConnected) return;
  sizes.disconnect();
  watched = document.querySelector(ABOVE_MAP);
  if (watched) sizes.observe(watched);
}

new MutationObserver(watch).observe(document.body, { childList: true, subtree: true });
watch();

export {};
