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

const BUCKET = 48; // the side of the squares by which boxes are looked up

/** Boxes by where they lie, so that thousands take no longer to search than a few. */
export class BoxIndex {
  /** @type {Map<number, Box[]>} */
  #buckets = new Map();

  /** @param {Box[]} boxes */
  constructor(boxes = []) {
    for (const box of boxes) this.add(box);
  }

  /** @param {Box} box */
  add(box) {
    for (const key of this.#keys(box, 0)) this.#buckets.get(key)?.push(box) ?? this.#buckets.set(key, [box]);
  }

  /**
   * The boxes that come closer to `box` than `clearance`. One may be listed twice.
   * @param {Box} box
   */
  near(box, clearance = 0) {
    return this.#keys(box, clearance).flatMap(
      (key) => this.#buckets.get(key)?.filter((other) => overlap(box, other, clearance)) ?? [],
    );
  }

  /** @type {(box: Box, clearance: number) => number[]} */
  #keys({ x, y, width, height }, clearance) {
    const keys = [];
    const [across, down] = [width + clearance, height + clearance];
    for (let column = Math.floor((x - across) / BUCKET); column * BUCKET <= x + across; column++) {
      for (let row = Math.floor((y - down) / BUCKET); row * BUCKET <= y + down; row++) {
        keys.push(column * 4096 + row);
      }
    }
    return keys;
  }
}

/**
 * A label that is centred on its node, moved to one side of it.
 * @type {(label: Box, gap: number, side: keyof typeof SIDES) => Box}
 */
export function boxBeside({ x, y, width, height }, gap, side) {
  const [across, down] = SIDES[side];
  const reach = across && down ? 0.8 * gap : gap; // a round marker leaves its corners free
  return { x: x + across * (reach + width), y: y + down * (reach + height), width, height };
}

/**
 * Returns a function that puts a label on the first of `sides` where it covers no other node and no earlier label.
 * That function takes the label's box centred on its node, and the `gap` to leave from there to the label's edge.
 * @param {Box[]} nodes
 * @param {{left: number, right: number, top: number, bottom: number}} bounds Labels stay within these.
 * @param {{clearances?: number[], spacing?: number, slide?: boolean, placed?: BoxIndex}} options The distances from
 *   other nodes to try in turn, the distance between labels, whether a label above or below its node may move sideways
 *   to stay in bounds, and the labels that are there already, to which the new ones are added.
 * @returns {(label: Box, gap: number, sides: (keyof typeof SIDES)[]) => (Box & {side: string}) | undefined}
 */
export function labelPlacer(nodes, { left, right, top, bottom }, options) {
  const { clearances = [0], spacing = 0, slide = false, placed = new BoxIndex() } = options;
  const markers = new BoxIndex(nodes);
  return (label, gap, sides) => {
    const { x, y, width, height } = label;
    const middle = slide ? Math.min(right - width, Math.max(left + width, x)) : x;
    for (const clearance of clearances) {
      for (const side of sides) {
        const box = { ...boxBeside(label, gap, side), ...(SIDES[side][0] ? {} : { x: middle }) };
        if (box.x < left + width || box.x > right - width || box.y < top + height || box.y > bottom - height) continue;
        if (placed.near(box, spacing).length) continue;
        if (markers.near(box, clearance).some((node) => node.x !== x || node.y !== y)) continue;
        placed.add(box);
        return { ...box, side };
      }
    }
  };
}
