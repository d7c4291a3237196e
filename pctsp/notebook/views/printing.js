// Prepares a document's cells for paper, on the Notebook page and in the report. Paper neither scrolls nor unfolds.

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
  };
  const after = () => {
    for (const details of unfolded) details.open = false;
    unfolded = [];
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
  /** @type {HTMLElement[]} */
  const wide = [...root.querySelectorAll("table"), .../** @type {NodeListOf<HTMLElement>} */ (root.querySelectorAll("math"))];
  root.classList.add("nb-measuring");
  const widths = wide.map((each) => each.getBoundingClientRect().width / parseFloat(getComputedStyle(each).fontSize));
  root.classList.remove("nb-measuring");
  wide.forEach((each, at) => each.style.setProperty("--nb-width-in-em", String(Math.max(1, widths[at]))));
}
