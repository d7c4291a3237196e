// Draws a map's texts and leader lines in groups of its own, inside Plotly's picture. They pan with the map, and
// changing them does not make Plotly draw every marker again. All lengths are in pixels from the map's corner.

/** @typedef {{x: number, y: number}} Spot */
/** @typedef {Spot & {text: string, size: number, number?: string, faint?: boolean, isPlace?: boolean}} Writing */
/** @typedef {{from: Spot, to: Spot, dot?: boolean, isOnTop?: boolean}} Leader */

const OVERLAY_GREY = "#8a919c";

/** @type {(name: string, attributes: Record<string, string | number>, ...children: (Node | string)[]) => SVGElement} */
function overlayElement(name, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, String(value));
  made.append(...children);
  return made;
}

/** @type {(writing: Writing) => SVGElement} */
function overlayText({ x, y, text, size, number, faint, isPlace }) {
  const look = { x: x.toFixed(1), y: (y + 0.35 * size).toFixed(1), "font-size": size };
  const style = isPlace ? { "font-style": "italic", "fill-opacity": 0.62 } : { "fill-opacity": faint ? 0.72 : 1 };
  const before = number ? [overlayElement("tspan", { "font-weight": 700 }, `${number}. `)] : [];
  return overlayElement("text", { ...look, .../** @type {{}} */ (style) }, ...before, text);
}

/** @type {(leader: Leader) => SVGElement[]} */
function overlayLeader({ from, to, dot }) {
  const line = overlayElement("line", { x1: from.x, y1: from.y, x2: to.x, y2: to.y });
  return dot ? [line, overlayElement("circle", { cx: from.x, cy: from.y, r: 1.5 })] : [line];
}

/**
 * Replaces what was drawn before. With nothing to draw, it leaves nothing behind.
 * @param {HTMLElement} plot
 * @param {{places?: Writing[], leaders?: Leader[], numbers?: Writing[], names?: Writing[]}} parts
 * @param {{color?: string, family?: string}} font
 */
export function drawOverlay(plot, { places = [], leaders = [], numbers = [], names = [] }, font = {}) {
  for (const old of plot.querySelectorAll(".pctsp-overlay")) old.remove();
  const markers = plot.querySelector(".scatterlayer");
  if (!markers) return;
  const ink = font.color ?? "#444";
  const letters = { "text-anchor": "middle", "font-family": font.family ?? "sans-serif" };
  const halo = "stroke: var(--st-background-color, white); stroke-width: 3.5px; stroke-opacity: 0.85";
  const outlined = { ...letters, fill: ink, style: `${halo}; stroke-linejoin: round; paint-order: stroke` };
  /** @type {(name: string, look: Record<string, string | number>, children: SVGElement[]) => SVGElement[]} */
  const group = (name, look, children) => {
    const attributes = { class: `pctsp-overlay pctsp-${name}`, "pointer-events": "none", ...look };
    return children.length ? [overlayElement("g", attributes, ...children)] : [];
  };
  /** @param {boolean} onTop */
  const lines = (onTop) => leaders.filter(({ isOnTop = false }) => isOnTop === onTop).flatMap(overlayLeader);
  markers.before(
    ...group("places", outlined, places.map(overlayText)),
    ...group("leaders", { stroke: OVERLAY_GREY, fill: OVERLAY_GREY, "stroke-width": 0.8 }, lines(false)),
  );
  markers.after(
    ...group("leaders", { stroke: ink, fill: ink }, lines(true)),
    ...group("numbers", { ...letters, fill: "white", "font-weight": 600 }, numbers.map(overlayText)),
    ...group("names", outlined, names.map(overlayText)),
  );
}
