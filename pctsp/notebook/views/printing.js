// Prepares a document's cells for paper, on the Notebook page and in the report. Paper neither scrolls nor unfolds.

const CHART_LAYERS = ".nb-chart svg.main-svg";

/**
 * @param {HTMLElement} root Holds the cells.
 * @param {AbortSignal} [signal] Ends the listening.
 */
export function prepareForPrinting(root, signal) {
  /** @type {HTMLDetailsElement[]} */
  let unfolded = [];
  const before = () => {
    const folded = [...root.querySelectorAll("details")].filter((each) => each.matches(".nb-printed:not([open])"));
    for (const details of folded) details.open = true;
    unfolded.push(...folded);
    measureWidths(root);
    // With a viewBox, a chart that was drawn for a wide window shrinks to the paper.
    for (const svg of root.querySelectorAll(CHART_LAYERS)) {
      svg.setAttribute("viewBox", `0 0 ${svg.getAttribute("width")} ${svg.getAttribute("height")}`);
    }
  };
  const after = () => {
    for (const details of unfolded) details.open = false;
    unfolded = [];
    for (const svg of root.querySelectorAll(CHART_LAYERS)) svg.removeAttribute("viewBox");
  };
  addEventListener("beforeprint", before, { signal });
  addEventListener("afterprint", after, { signal });
}

/**
 * Gives each formula and table its least width, as a multiple of its font size. The paper's width is not known here,
 * so cells.css works out from this the largest font size at which it fits.
 *
 * @param {HTMLElement} root
 */
function measureWidths(root) {
  const wide = [.../** @type {NodeListOf<HTMLElement>} */ (root.querySelectorAll("table, math"))];
  root.classList.add("nb-measuring");
  const widths = wide.map((each) => widthOf(each) / parseFloat(getComputedStyle(each).fontSize));
  root.classList.remove("nb-measuring");
  wide.forEach((each, at) => each.style.setProperty("--nb-width-in-em", String(Math.max(1, widths[at]))));
}

/**
 * A formula's symbols may reach beyond the box that the browser gives it.
 *
 * @param {Element} element
 */
function widthOf(element) {
  const parts = [element, ...element.querySelectorAll("mi, mn, mo, mtext")].map((each) => each.getBoundingClientRect());
  return Math.max(...parts.map(({ right }) => right)) - Math.min(...parts.map(({ left }) => left));
}
