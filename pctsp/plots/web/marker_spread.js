// Moves a map's markers apart where they overlap, so that each can be read and clicked. All lengths are in pixels.

/** @typedef {{x: number, y: number, radius: number}} Disc */

const SPREAD_ROUNDS = 80;
const SPREAD_GAP = 1.5;
const SETTLED = 0.2; // the largest overlap that may stay
const MOST_SPREAD = 500; // markers in view
const FULLEST = 0.45; // the share of the map that the markers' squares may cover; a fuller map has no room to give
const GOLDEN_TURN = 2.4; // parts markers that lie on one spot, each in a direction of its own

/**
 * The discs at their new places, in the same order. Those that overlap no other stay where they are.
 * @template {Disc} T
 * @param {T[]} discs Those in view.
 * @param {{width: number, height: number}} area
 * @returns {T[]}
 */
export function spreadDiscs(discs, { width, height }) {
  const covered = discs.reduce((sum, { radius }) => sum + (2 * radius) ** 2, 0);
  if (discs.length > MOST_SPREAD || covered > FULLEST * width * height) return discs;
  const moved = discs.map((disc) => ({ ...disc }));
  const reach = 2 * Math.max(...discs.map(({ radius }) => radius)) + SPREAD_GAP;
  const fromLeft = [...moved];
  for (let round = 0, deepest = Infinity; round < SPREAD_ROUNDS && deepest > SETTLED; round++) {
    deepest = 0;
    fromLeft.sort((a, b) => a.x - b.x);
    fromLeft.forEach((a, at) => {
      for (let next = at + 1; next < fromLeft.length && fromLeft[next].x - a.x < reach; next++) {
        const b = fromLeft[next];
        const [across, down] = [b.x - a.x, b.y - a.y];
        const distance = Math.sqrt(across * across + down * down);
        const depth = a.radius + b.radius + SPREAD_GAP - distance;
        if (depth <= 0) continue;
        deepest = Math.max(deepest, depth);
        const turn = distance > 0.01 ? Math.atan2(down, across) : GOLDEN_TURN * (at + next);
        const share = b.radius ** 2 / (a.radius ** 2 + b.radius ** 2); // the smaller gives way more
        push(a, turn, -depth * share);
        push(b, turn, depth * (1 - share));
      }
    });
  }
  return moved;

  /** @type {(disc: Disc, turn: number, length: number) => void} */
  function push(disc, turn, length) {
    disc.x = Math.min(width - disc.radius, Math.max(disc.radius, disc.x + length * Math.cos(turn)));
    disc.y = Math.min(height - disc.radius, Math.max(disc.radius, disc.y + length * Math.sin(turn)));
  }
}
