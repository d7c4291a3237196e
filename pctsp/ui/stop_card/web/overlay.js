// Draws over the map: a tour that is being tried, how near the skipped stops are to paying, and the open card's stop.
// Plotly needs several frames to draw a figure, and this needs a fraction of one.

import { svg } from "./elements.js";

/** @import {Nearness, Plot, Tour} from "./messages.js" */
/** @typedef {{x: number, y: number}} Spot In pixels from the chart's corner. */
/** @typedef {{x: number, y: number, size: number, name: string}} Marker In the map's coordinates. */

const MOST_NUMBERED = 101;
const NEAR_TO_FAR = ["#d81b60", "#f0803c", "#e9c46a", "#8fb8c9"];

export class Overlay {
  /** @type {Map<number, Marker>} */
  #markers = new Map();
  /** @type {((x: number, y: number) => Spot) | undefined} */
  #project;
  #tour = svg("g", { class: "pctsp-tried" });
  #nearness = svg("g", { class: "pctsp-nearness" });
  #ring = svg("g");
  #area = svg("svg", {}, this.#nearness, this.#tour, this.#ring);

  /** @param {Plot} plot */
  constructor(plot) {
    this.plot = plot;
    this.element = svg("svg", { class: "pctsp-over-map", "aria-hidden": "true" }, this.#area);
  }

  /** Reads where the nodes are, after the map has been drawn, zoomed or moved. */
  measure() {
    const { data = [], _fullLayout: layout } = this.plot;
    this.#markers.clear();
    this.#project = undefined;
    if (!layout) return;
    for (const trace of data.filter((each) => each.customdata && each.marker)) {
      const [xs, ys, { size }] = [trace.x ?? trace.lon, trace.y ?? trace.lat, trace.marker];
      trace.customdata.forEach((/** @type {number} */ node, /** @type {number} */ at) => {
        if (!this.#markers.has(node))
          this.#markers.set(node, { x: xs[at], y: ys[at], size: size?.[at] ?? size, name: trace.name });
      });
    }
    const { l: x, t: y, w: width, h: height } = layout._size;
    const tiles = layout.map?._subplot?.map;
    if (tiles) {
      this.#project = (longitude, latitude) => {
        const spot = tiles.project([longitude, latitude]);
        return { x: x + spot.x, y: y + spot.y };
      };
    } else if (layout.xaxis?.l2p) {
      const { xaxis, yaxis } = layout;
      this.#project = (across, up) => ({ x: xaxis._offset + xaxis.l2p(across), y: yaxis._offset + yaxis.l2p(up) });
    }
    // The inner element clips to the plotting area, with room for a marker on its edge.
    const box = { x: x - 10, y: y - 10, width: width + 20, height: height + 20 };
    for (const [name, value] of Object.entries(box)) this.#area.setAttribute(name, String(value));
    this.#area.setAttribute("viewBox", Object.values(box).join(" "));
    this.element.classList.toggle("on-tiles", Boolean(tiles));
  }

  /** @param {number} node */
  spot(node) {
    const marker = this.#markers.get(node);
    return marker && this.#project?.(marker.x, marker.y);
  }

  /** @param {number | undefined} node */
  ring(node) {
    const spot = node === undefined ? undefined : this.spot(node);
    this.#ring.replaceChildren(
      ...(spot ? [svg("circle", { class: "pctsp-ring", cx: spot.x, cy: spot.y, r: 15 })] : []),
    );
  }

  hideTour() {
    this.#tour.replaceChildren();
  }

  /**
   * @param {Tour | undefined} tour Without one, only the nodes are drawn.
   * @param {Record<string, number[][]>} ways
   */
  showTour(tour, ways) {
    const project = this.#project;
    if (!project) return;
    const days = tour?.days ?? [];
    const visited = new Set(days.flat());
    const radius = visited.size > MOST_NUMBERED ? 4 : visited.size > 30 ? 8 : 9.5;
    const [lines, stops] = [svg("g"), svg("g")];
    let [skipped, ends] = ["", ""];
    const isEnd = (/** @type {Marker} */ { name }) => ["Depot", "Start", "End"].includes(name);
    for (const [node, marker] of this.#markers) {
      const spot = project(marker.x, marker.y);
      if (isEnd(marker) || node === days[0]?.[0]) ends += `M${spot.x - 7},${spot.y - 7}h14v14h-14z`;
      else if (!visited.has(node)) skipped += disc(spot, Math.min(marker.size, 12) / 2);
    }
    days.forEach((nodes, day) => {
      const colour = tour?.colours[day] ?? "";
      let [line, unknown, discs] = ["", "", ""];
      const numbers = nodes.flatMap((node, at) => {
        const marker = this.#markers.get(node);
        if (!marker) return [];
        const bends = ways[`${nodes[at - 1]} ${node}`];
        for (const [x, y] of bends ?? []) {
          // A map of places on both sides of the date line counts longitudes up to 360.
          const bend = project(this.plot.layout.meta?.axes?.[0] === "longitude" && marker.x - x > 180 ? x + 360 : x, y);
          line += `L${bend.x},${bend.y}`;
        }
        const spot = project(marker.x, marker.y);
        const isUnknown = at && tour?.on_streets && !bends;
        line += `${at && !isUnknown ? "L" : "M"}${spot.x},${spot.y}`;
        unknown += `${isUnknown ? "L" : "M"}${spot.x},${spot.y}`;
        if (node === nodes[0] || isEnd(marker)) return [];
        discs += disc(spot, radius);
        return visited.size > MOST_NUMBERED ? [] : [{ ...spot, text: String(at) }];
      });
      lines.append(svg("path", { class: "way", d: line, stroke: colour, "data-nodes": nodes.join(" ") }));
      if (tour?.on_streets) lines.append(svg("path", { class: "unknown-way", d: unknown, stroke: colour }));
      stops.append(
        svg("path", { class: "stops", d: discs, fill: colour }),
        ...numbers.map(({ x, y, text }) => svg("text", { x, y }, text)),
      );
    });
    const veil = svg("rect", { class: "veil", width: 9999, height: 9999 });
    const [out, fixed] = [svg("path", { class: "skipped", d: skipped }), svg("path", { class: "ends", d: ends })];
    this.#tour.replaceChildren(veil, lines, out, stops, fixed);
  }

  /**
   * The nearer a stop is to paying, the warmer and the larger its halo. An estimate has a dashed edge.
   * @param {Nearness | null | undefined} nearness
   */
  showNearness(nearness) {
    const nodes = nearness?.nodes ?? [];
    const gaps = nodes.flatMap(([, gap]) => gap ?? []);
    const [least, most] = [Math.min(...gaps), Math.max(...gaps)];
    const halos = nodes.flatMap(([node, gap, exact]) => {
      const spot = this.spot(node);
      if (!spot) return [];
      const kind = { "data-node": node, class: exact ? "exact" : "estimate" };
      if (gap === null) return [svg("path", { ...kind, d: `M${spot.x - 7},${spot.y + 7}l14,-14` })];
      const far = Math.sqrt((gap - least) / (most - least || 1));
      const fill = NEAR_TO_FAR[Math.min(NEAR_TO_FAR.length - 1, Math.floor(far * NEAR_TO_FAR.length))];
      const r = (nodes.length > MOST_NUMBERED ? 0.55 : 1) * (12 - 6 * far);
      return [svg("circle", { ...kind, cx: spot.x, cy: spot.y, r, fill })];
    });
    this.#nearness.replaceChildren(...halos);
  }
}

/** The swatches of the colours, from near to far. */
export const nearnessScale = () =>
  svg(
    "svg",
    { width: 76, height: 20, "aria-hidden": "true" },
    ...NEAR_TO_FAR.map((fill, at) => svg("circle", { cx: 10 + 20 * at, cy: 10, r: 9 - 1.5 * at, fill })),
  );

/** @type {(spot: Spot, radius: number) => string} */
const disc = ({ x, y }, r) => `M${x - r},${y}a${r},${r} 0 1 0 ${2 * r},0a${r},${r} 0 1 0 ${-2 * r},0`;
