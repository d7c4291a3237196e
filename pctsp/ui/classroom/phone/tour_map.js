// A map whose nodes are buttons, so that a finger, a mouse and a keyboard all work on it.

import { labelPlacer } from "./label_placer.js";

const MARGIN = 26; // pixels between the outermost nodes and the map's edge
const APART = 44; // the least distance between two nodes, which is a fingertip
const RADIUS = 16; // of a node's disc
const LINE_HEIGHT = 13;
const TALLEST = 0.62; // of the window's height, so that the score stays in sight
const SPREADING_ROUNDS = 200;
const GOLDEN_ANGLE = 2.4; // parts nodes that lie on one spot, each in a direction of its own

export function element(name, properties = {}, ...children) {
  const made = Object.assign(document.createElement(name), properties);
  made.append(...children);
  return made;
}

function shape(name, attributes, text = "") {
  const made = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, value);
  made.textContent = text;
  return made;
}

const extent = (values) => [Math.min(...values), Math.max(...values) - Math.min(...values)];
const clamp = (value, low, high) => Math.min(high, Math.max(low, value));

// Moves crowded nodes apart until each can be tapped. Says whether it moved any by much.
function spread(points, width, height) {
  const before = points.map((point) => [...point]);
  for (let round = 0, crowded = true; round < SPREADING_ROUNDS && crowded; round++) {
    crowded = false;
    points.forEach((one, index) => {
      for (const other of points.slice(0, index)) {
        const distance = Math.hypot(one[0] - other[0], one[1] - other[1]);
        if (distance >= APART - 1) continue;
        crowded = true;
        const skew = Math.sin(index + round) / 10; // lets nodes on one line step aside
        const angle = distance ? Math.atan2(one[1] - other[1], one[0] - other[0]) + skew : index * GOLDEN_ANGLE;
        const push = [Math.cos(angle), Math.sin(angle)].map((part) => (part * (APART - distance)) / 2);
        [width, height].forEach((size, axis) => {
          one[axis] = clamp(one[axis] + push[axis], MARGIN, size - MARGIN);
          other[axis] = clamp(other[axis] - push[axis], MARGIN, size - MARGIN);
        });
      }
    });
  }
  return points.some(([x, y], index) => Math.hypot(x - before[index][0], y - before[index][1]) > RADIUS / 2);
}

export class TourMap {
  constructor(box, nodes, buttons, onLayout) {
    Object.assign(this, { box, nodes, buttons, onLayout, legs: [], solverLegs: [], width: 0 });
    [this.lines, this.notes] = [shape("g", {}), shape("g", {})];
    box.querySelector("svg").append(this.lines, this.notes);
    box.append(...buttons);
    // A phone's address bar changes the height at every swipe, so only a new width counts.
    addEventListener("resize", () => box.clientWidth !== this.width && this.layOut());
    this.layOut();
  }

  layOut() {
    const width = (this.width = this.box.clientWidth);
    const tallest = Math.max(300, innerHeight * (width > 560 ? 0.78 : TALLEST));
    let places = this.nodes.map((node) => node.place);
    const fit = () => {
      const [[left, across], [top, down]] = [0, 1].map((axis) => extent(places.map((place) => place[axis])));
      const scale = Math.min((width - 2 * MARGIN) / across, (tallest - 2 * MARGIN - LINE_HEIGHT) / down);
      return { left, across, top, down, scale: Number.isFinite(scale) ? scale : 1 };
    };
    // A wide map on an upright phone is turned, where that makes it much larger.
    const upright = fit();
    places = places.map(([x, y]) => [-y, x]);
    const turned = fit().scale > 1.2 * upright.scale && width < tallest;
    if (!turned) places = this.nodes.map((node) => node.place);
    const { left, across, top, down, scale } = fit();
    const roomForAll = (2.2 * APART * APART * places.length) / width;
    const height = Math.max(down * scale + 2 * MARGIN + 2 * LINE_HEIGHT, roomForAll, 200);
    const corner = [(width - across * scale) / 2, (height - LINE_HEIGHT - down * scale) / 2];
    this.points = places.map(([x, y]) => [corner[0] + (x - left) * scale, corner[1] + (y - top) * scale]);
    const moved = spread(this.points, width, height);
    this.box.style.height = `${height}px`;
    this.buttons.forEach((button, node) => {
      [button.style.left, button.style.top] = this.points[node].map((value) => `${value}px`);
    });
    const unlabelled = this.writeNotes(width, height);
    this.draw(this.legs, this.solverLegs);
    this.onLayout({ turned, moved, unlabelled });
  }

  // Writes each node's name and stakes on a side where they cover no node and no other note. Counts those left off.
  writeNotes(width, height) {
    const discs = this.points.map(([x, y]) => ({ x, y, width: RADIUS, height: RADIUS }));
    const place = labelPlacer(discs, { left: 0, right: width, top: 0, bottom: height }, { slide: true });
    const sides = ["bottom center", "top center", "middle right", "middle left"];
    this.notes.replaceChildren();
    let unlabelled = 0;
    this.nodes.forEach((node, index) => {
      const stakes = node.role === "depot" ? ["start"] : node.brief.split("\n").filter(Boolean);
      if (node.role === "end") stakes.unshift("end");
      const named = node.label === node.mark ? stakes : [node.label, ...stakes];
      const write = (lines) => {
        const texts = lines.map((line) => this.notes.appendChild(shape("text", { "text-anchor": "middle" }, line)));
        const w = Math.max(0, ...texts.map((text) => text.getComputedTextLength())) + 2;
        const h = lines.length * LINE_HEIGHT;
        const spot = place({ ...discs[index], width: w / 2, height: h / 2 }, RADIUS + 1, sides);
        if (!spot) return texts.forEach((text) => text.remove());
        texts.forEach((text, line) => {
          text.setAttribute("x", spot.x);
          text.setAttribute("y", spot.y - h / 2 + (line + 0.8) * LINE_HEIGHT);
        });
        return spot;
      };
      if (named.length && !write(named)) {
        unlabelled += 1;
        if (stakes.length && stakes !== named) write(stakes);
      }
    });
    return unlabelled;
  }

  draw(legs, solverLegs) {
    Object.assign(this, { legs, solverLegs });
    const path = (kind, corners) => shape("path", { class: kind, d: `M${corners.join("L")}` });
    const ends = (leg) => leg.map((node) => this.points[node]);
    const arrow = ([[x1, y1], [x2, y2]]) => {
      const angle = Math.atan2(y2 - y1, x2 - x1);
      const tip = [0.45 * x1 + 0.55 * x2, 0.45 * y1 + 0.55 * y2];
      const wing = (turn) => [tip[0] - 9 * Math.cos(angle + turn), tip[1] - 9 * Math.sin(angle + turn)];
      return [wing(0.5), tip, wing(-0.5)];
    };
    this.lines.replaceChildren(
      ...solverLegs.map((leg) => path("solver", ends(leg))),
      ...legs.flatMap((leg) => [path("leg", ends(leg)), path("leg", arrow(ends(leg)))]),
    );
  }
}
