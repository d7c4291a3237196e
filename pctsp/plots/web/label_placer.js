// Places labels beside the nodes of a map, for the charts and for the phone's challenge. All lengths are in pixels.

/** @typedef {{x: number, y: number, width: number, height: number}} Box Its centre, and half its width and height. */

/** Plotly's names for the sides of a node, and their directions, with y downward. */
export const SIDES = {
  "top center": [0, -1],
  "bottom center": [0, 1],
  "middle right": [1, 0],
  "middle left": [-1, 0],
  "top right": [1, -1],
  "top left": [-1, -1],
  "bottom right": [1, 1],
  "bottom left": [-1, 1],
};

/** @type {(a: Box, b: Box, clearance: number) => boolean} */
const overlap = (a, b, clearance) =>
  Math.abs(a.x - b.x) < a.width + b.width + clearance && Math.abs(a.y - b.y) < a.height + b.height + clearance;

/**
 * Returns a function that puts a label on the first of `sides` where it covers no other node and no earlier label.
 * That function takes the label's box centred on its node, and the `gap` to leave from there to the label's edge.
 * @param {Box[]} nodes
 * @param {{left: number, right: number, top: number, bottom: number}} bounds Labels stay within these.
 * @param {{clearances?: number[], spacing?: number, slide?: boolean}} options The distances from other nodes to try in
 *   turn, the distance between labels, and whether a label above or below its node may move sideways to stay in bounds.
 * @returns {(label: Box, gap: number, sides: (keyof typeof SIDES)[]) => (Box & {side: string}) | undefined}
 */
export function labelPlacer(nodes, { left, right, top, bottom }, { clearances = [0], spacing = 0, slide = false }) {
  /** @type {Box[]} */
  const placed = [];
  return ({ x, y, width, height }, gap, sides) => {
    const others = nodes.filter((node) => node.x !== x || node.y !== y);
    const middle = slide ? Math.min(right - width, Math.max(left + width, x)) : x;
    for (const clearance of clearances) {
      for (const side of sides) {
        const [across, down] = SIDES[side];
        const box = { x: across ? x + across * (gap + width) : middle, y: y + down * (gap + height), width, height };
        if (box.x < left + width || box.x > right - width || box.y < top + height || box.y > bottom - height) continue;
        if (others.some((node) => overlap(box, node, clearance))) continue;
        if (placed.some((label) => overlap(box, label, spacing))) continue;
        placed.push(box);
        return { ...box, side };
      }
    }
  };
}
