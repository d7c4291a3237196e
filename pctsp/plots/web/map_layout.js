// Fits a map's markers, texts and scale bar to the size and zoom at which it is shown. The figure comes laid out for a
// map of a typical size, by plots/maps/lettering.py and outlines.py, since only the browser knows the real one.
// `prepareMap` goes before Plotly draws a figure, and `fitMap` after that and after each zoom.

// Pixels to other nodes, first as wished and then at least. A label that touches another node would be taken for its.
const CLEARANCES = [10, 3];
const LEADER_LENGTHS = [12, 26, 42, 60, 80]; // for the name of a stop that has no room right beside it
const FEW_IN_VIEW = 70; // up to so many markers, those that are not visited are named too
const MANY_IN_VIEW = 150; // with more to name, the labels are kept far apart, so that they do not hide the map
const WIDE_SPACING = 30;
const LINE_CELL = 4;
const ruler = document.createElement("canvas").getContext("2d");
const textWidths = new Map();

const sizeAt = (trace, at) => trace.marker.size?.[at] ?? trace.marker.size ?? 6;
const nodesOf = (trace) => (trace.marker && trace.x && (trace.customdata ?? trace.meta?.nodes)) || [];
const homeOf = (trace) => trace.meta?.home ?? trace;
const asBox = ({ x, y, radius }) => ({ x, y, width: radius, height: radius });

function textBox({ x, y }, text, size, family) {
  const key = `${size}px ${family}\n${text}`;
  if (!textWidths.has(key)) {
    ruler.font = `${size}px ${family}`;
    textWidths.set(key, ruler.measureText(text).width);
  }
  return { x, y, width: textWidths.get(key) / 2 + 1, height: size / 2 };
}

// The plotting area's size and ranges, with conversions between coordinates and pixels from its upper left corner.
function mapView(plot) {
  const area = plot.querySelector(".nsewdrag");
  const [width, height] = ["width", "height"].map((side) => Number(area?.getAttribute(side)));
  if (!width || !plot.layout?.meta?.axes || !plot.layout.xaxis?.range) return undefined;
  const [[west, east], [south, north]] = [plot.layout.xaxis.range, plot.layout.yaxis.range];
  const [across, up] = [width / (east - west), height / (north - south)];
  return {
    width,
    height,
    spot: (x, y) => ({ x: (x - west) * across, y: (north - y) * up }),
    place: ({ x, y }) => [west + x / across, north - y / up],
    shows: ({ x, y }) => x >= 0 && x <= width && y >= 0 && y <= height,
  };
}

// The markers in view that can be picked, by node, at their true places or where they are drawn.
function discsInView(traces, view, atHome) {
  const discs = new Map();
  for (const trace of traces.filter((each) => each.customdata && each.marker && each.x)) {
    const [home, drawn] = [homeOf(trace), atHome ? homeOf(trace) : trace];
    trace.customdata.forEach((node, at) => {
      const radius = Math.max(sizeAt(trace, at) / 2, discs.get(node)?.radius ?? 0);
      const disc = { node, ...view.spot(drawn.x[at], drawn.y[at]), radius, home: view.spot(home.x[at], home.y[at]) };
      if (view.shows(disc)) discs.set(node, disc);
    });
  }
  return discs;
}

// New coordinates for each trace that has a marker more than a pixel from where it should be, as [index, x, y].
function spreadTraces(traces, view) {
  const spread = spreadDiscs([...discsInView(traces, view, true).values()], view);
  const moved = spread.filter(({ x, y, home }) => x !== home.x || y !== home.y);
  const places = new Map(moved.map((disc) => [disc.node, view.place(disc)]));
  return traces.flatMap((trace, index) => {
    const home = homeOf(trace);
    const wanted = nodesOf(trace).map((node, at) => places.get(node) ?? [home.x[at], home.y[at]]);
    const differs = wanted.some(([x, y], at) => {
      const [a, b] = [view.spot(x, y), view.spot(trace.x[at], trace.y[at])];
      return Math.abs(a.x - b.x) + Math.abs(a.y - b.y) > 1;
    });
    if (!differs) return [];
    trace.meta = { ...trace.meta, home: { x: home.x, y: home.y } };
    return [[index, wanted.map(([x]) => x), wanted.map(([, y]) => y)]];
  });
}

// Returns a function that counts how much of a box the map's lines cross.
function lineCover(traces, view) {
  const columns = Math.ceil(view.width / LINE_CELL) + 1;
  const cells = new Uint8Array(columns * (Math.ceil(view.height / LINE_CELL) + 1));
  for (const { x, y } of traces.filter((trace) => trace.mode === "lines" && trace.opacity !== 0)) {
    for (let at = 1; at < x.length; at++) {
      if (x[at] === null || x[at - 1] === null) continue;
      const [a, b] = [view.spot(x[at - 1], y[at - 1]), view.spot(x[at], y[at])];
      const steps = Math.min(300, Math.ceil(Math.hypot(b.x - a.x, b.y - a.y) / LINE_CELL));
      for (let step = 0; step < steps; step++) {
        const spot = { x: a.x + ((b.x - a.x) * step) / steps, y: a.y + ((b.y - a.y) * step) / steps };
        if (view.shows(spot)) cells[Math.round(spot.y / LINE_CELL) * columns + Math.round(spot.x / LINE_CELL)] = 1;
      }
    }
  }
  return ({ x, y, width, height }) => {
    let count = 0;
    for (let row = Math.round((y - height) / LINE_CELL); row * LINE_CELL <= y + height; row++) {
      for (let column = Math.round((x - width) / LINE_CELL); column * LINE_CELL <= x + width; column++) {
        count += cells[row * columns + column] ?? 0;
      }
    }
    return count;
  };
}

// The numbers that go inside the markers, by node.
const insideNumbers = (texts) =>
  new Map(texts.flatMap(({ meta }) => (meta.inside ?? []).map((text, at) => [meta.nodes[at], text])));

function placedNumbers(numbers, discs) {
  const written = new BoxIndex();
  // Where markers had no room to part, the last one lies on top.
  return [...numbers].reverse().flatMap(([node, text]) => {
    const disc = discs.get(node);
    const box = disc && { x: disc.x, y: disc.y, width: 5, height: 4 };
    if (!box || written.near(box).length) return [];
    written.add(box);
    return [{ ...box, text, size: disc.radius < 9 ? 10 : 11 }];
  });
}

// The names beside the markers, and the lines to those that stand farther off. `placed` gets their boxes.
function placedNames(plot, { meta, textfont: { size } }, discs, view, placed) {
  const inView = meta.nodes.flatMap((node, at) => (discs.has(node) ? [{ at, disc: discs.get(node) }] : []));
  const wanted = inView.filter(({ at }) => at < meta.most_wanted);
  const isCrowded = wanted.length > MANY_IN_VIEW;
  const bounds = { left: 0, right: view.width, top: 0, bottom: view.height };
  const markers = [...discs.values()].map(asBox);
  const spacing = isCrowded ? WIDE_SPACING : 2;
  const beside = labelPlacer(markers, bounds, { clearances: isCrowded ? [1] : CLEARANCES, spacing, placed });
  // Among thousands, no label would find room. So it may cover markers, and a line points to its own.
  const anywhere = labelPlacer(isCrowded ? [] : markers, bounds, { clearances: [1], spacing, placed });
  const cover = isCrowded ? undefined : lineCover(plot.data, view);
  const inside = insideNumbers(plot.mapTexts);
  const [names, leaders] = [[], []];
  const write = ({ at, disc }, place, further = 0) => {
    if (isCrowded && placed.near(asBox(disc), WIDE_SPACING / 2).length) return false;
    // A name that stands off from its marker repeats the number, since its line may pass under other markers.
    const [text, number] = [meta.names[at], meta.numbers?.[at] ?? (further ? inside.get(disc.node) : undefined)];
    const label = textBox(disc, number ? `${number}.  ${text}` : text, size, plot.layout.font.family);
    const gap = disc.radius + 2 + further;
    const costs = Object.keys(SIDES).map((side) => [side, cover?.(boxBeside(label, gap, side)) ?? 0]);
    const box = place(label, gap, costs.sort((a, b) => a[1] - b[1]).map(([side]) => side));
    if (!box) return false;
    names.push({ ...box, text, number, size, faint: at >= meta.most_wanted });
    const nearest = (value, centre, half) => Math.min(centre + half, Math.max(centre - half, value));
    const to = { x: nearest(disc.x, box.x, box.width), y: nearest(disc.y, box.y, box.height + 1) };
    if (further) leaders.push({ from: disc, to, isOnTop: isCrowded, dot: isCrowded });
    return true;
  };
  let left = discs.size > 10 * MANY_IN_VIEW ? wanted : wanted.filter((label) => !write(label, beside));
  const lengths = isCrowded ? [5] : meta.numbers ? LEADER_LENGTHS.slice(0, 1) : LEADER_LENGTHS;
  for (const further of lengths) left = left.filter((label) => !write(label, anywhere, further));
  if (discs.size <= FEW_IN_VIEW) for (const label of inView.slice(wanted.length)) write(label, beside);
  return { names, leaders };
}

// The names of towns and streets, in the room that the stops leave. A town's may stand a little off its place.
function placedPlaces(plot, places, discs, view, placed) {
  const markers = new BoxIndex([...discs.values()].map(asBox));
  const others = new BoxIndex();
  const isWithin = ({ x, y, width, height }) =>
    view.shows({ x: x - width, y: y - height }) && view.shows({ x: x + width, y: y + height });
  return places.flatMap(([text, x, y, size]) => {
    const label = textBox(view.spot(x, y), text, size, plot.layout.font.family);
    const shifts = size > 10 ? [0, -16, 16] : [0];
    const box = shifts
      .map((shift) => ({ ...label, y: label.y + shift }))
      .filter(isWithin)
      .find((each) => !placed.near(each, 4).length && !markers.near(each, 3).length && !others.near(each, 20).length);
    if (!box) return [];
    others.add(box);
    return [{ ...box, text, size, isPlace: true }];
  });
}

// The boxes of the credit and the scale bar, which no label may cover.
function smallPrint(plot) {
  const corner = plot.querySelector(".nsewdrag").getBoundingClientRect();
  return [...plot.querySelectorAll(".annotation-text, .shape-label-text")].map((text) => {
    const { x, y, width, height } = text.getBoundingClientRect();
    return { x: x + width / 2 - corner.x, y: y + height / 2 - corner.y + 3, width: width / 2, height: height / 2 + 3 };
  });
}

function writeTexts(plot, view) {
  const texts = plot.mapTexts;
  const discs = discsInView(plot.data, view, false);
  const placed = new BoxIndex(smallPrint(plot));
  const labels = texts.find(({ meta }) => meta.names);
  const { names, leaders } = labels ? placedNames(plot, labels, discs, view, placed) : { names: [], leaders: [] };
  for (const disc of discs.values()) {
    const isAway = Math.hypot(disc.x - disc.home.x, disc.y - disc.home.y) > disc.radius;
    if (isAway) leaders.push({ from: disc.home, to: disc, dot: true });
  }
  const places = placedPlaces(plot, texts.flatMap(({ meta }) => meta.places ?? []), discs, view, placed);
  drawOverlay(plot, { places, leaders, numbers: placedNumbers(insideNumbers(texts), discs), names }, plot.layout.font);
}

function scaleBarPlacement(plot, area) {
  const at = plot.layout.shapes?.findIndex((shape) => shape.name === "Scale") ?? -1;
  if (at < 0) return {};
  const [west, east] = plot.layout.xaxis.range;
  const kmPerDegree = plot.layout.meta.km_per_degree_east;
  const most = (east - west) * kmPerDegree * Math.min(0.3, 160 / area.width);
  const power = 10 ** Math.floor(Math.log10(most));
  const km = power * [5, 2, 1].find((step) => step * power <= most || step === 1);
  const start = west + (east - west) * (14 / area.width);
  const { x0, x1 } = plot.layout.shapes[at];
  const end = start + km / kmPerDegree;
  if (Math.abs(x0 - start) + Math.abs(x1 - end) < (east - west) / area.width) return {};
  return {
    [`shapes[${at}].x0`]: start,
    [`shapes[${at}].x1`]: end,
    [`shapes[${at}].label.text`]: km >= 1 ? `${km.toLocaleString("en")} km` : `${+(km * 1000).toPrecision(1)} m`,
  };
}

// Takes the texts out of a figure, for `fitMap` to write. Where the view is likely to stay, the markers and the scale
// bar are fitted to it already, which saves Plotly a second drawing.
function prepareMap(plot, figure) {
  const isText = ({ meta }) => meta?.names || meta?.inside || meta?.places;
  plot.mapTexts = figure.data.filter(isText);
  figure.data = figure.data.filter((trace) => !isText(trace));
  const view = figure.layout.meta?.axes && !figure.layout.map && mapView(plot);
  if (!view) return;
  if (figure.layout.meta.spreads) {
    figure.data = figure.data.map((trace) => ({ ...trace }));
    for (const [index, x, y] of spreadTraces(figure.data, view)) Object.assign(figure.data[index], { x, y });
  }
  const bar = plot.layout.shapes?.find((shape) => shape.name === "Scale");
  if (bar) figure.layout.shapes &&= figure.layout.shapes.map((shape) => (shape.name === "Scale" ? { ...bar } : shape));
}

async function fitMap(plot) {
  const view = mapView(plot);
  if (!view) return drawOverlay(plot, {});
  const moves = plot.layout.meta.spreads ? spreadTraces(plot.data, view) : [];
  const scale = scaleBarPlacement(plot, view);
  if (moves.length || Object.keys(scale).length) {
    const [indices, x, y] = [0, 1, 2].map((part) => moves.map((move) => move[part]));
    await window.Plotly.update(plot, moves.length ? { x, y } : {}, scale, indices);
  }
  const now = mapView(plot);
  if (now) writeTexts(plot, now);
}
