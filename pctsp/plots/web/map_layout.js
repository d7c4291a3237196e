// Fits a map's labels and scale bar to the size and zoom at which it is shown. The figure comes laid out for a map of
// a typical size, by plots/maps/labelling.py and outlines.py, since only the browser knows the real one.

const MOST_MARKERS = 1000; // with more, the labels stay as they came
// Pixels to other nodes, first as wished and then at least. A label that touches another node would be taken for its.
const CLEARANCES = [10, 4];
const ruler = document.createElement("canvas").getContext("2d");

const sizeAt = (trace, at) => trace.marker.size?.[at] ?? trace.marker.size ?? 6;

// Boxes have a centre and half their width and height, in pixels from the corner of the plotting area.
function labelPlacement(plot, labels, area) {
  const { xaxis, yaxis } = plot.layout;
  const share = ([low, high], value) => (value - low) / (high - low);
  const spot = (trace, at) => ({
    x: area.width * share(xaxis.range, trace.x[at]),
    y: area.height * (1 - share(yaxis.range, trace.y[at])),
  });
  const markers = plot.data
    .filter((trace) => trace.customdata && trace.marker)
    .flatMap((trace) =>
      trace.x.map((_, at) => ({ ...spot(trace, at), width: sizeAt(trace, at) / 2, height: sizeAt(trace, at) / 2 })),
    );
  if (markers.length > MOST_MARKERS) return {};
  const { size, weight = 400 } = labels.textfont;
  ruler.font = `${weight} ${size}px ${plot.layout.font.family}`;
  const bounds = { left: 0, right: area.width, top: -size / 2, bottom: area.height + size / 2 };
  const place = labelPlacer(markers, bounds, { clearances: CLEARANCES, spacing: 2 });
  const sides = labels.meta.names.map((name, at) => {
    const width = ruler.measureText(name).width / 2 + 1;
    const height = size / 2;
    const gap = sizeAt(labels, at) / 1.6 + 1; // as Plotly leaves it
    const tried = [labels.meta.sides[at], ...Object.keys(SIDES)].filter(Boolean);
    return place({ ...spot(labels, at), width, height }, gap, tried)?.side;
  });
  const escaped = (name) => name.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
  return {
    text: [labels.meta.names.map((name, at) => (sides[at] ? escaped(name) : ""))],
    textposition: [sides.map((side) => side ?? "top center")],
  };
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
  return {
    [`shapes[${at}].x0`]: start,
    [`shapes[${at}].x1`]: start + km / kmPerDegree,
    [`shapes[${at}].label.text`]: km >= 1 ? `${km.toLocaleString("en")} km` : `${+(km * 1000).toPrecision(1)} m`,
  };
}

async function fitMap(plot) {
  const area = plot.querySelector(".nsewdrag")?.getBoundingClientRect();
  if (!area?.width) return;
  const at = plot.data.findIndex((trace) => trace.meta?.names);
  const labels = at < 0 ? {} : labelPlacement(plot, plot.data[at], area);
  const scale = scaleBarPlacement(plot, area);
  if (Object.keys({ ...labels, ...scale }).length) await window.Plotly.update(plot, labels, scale, at < 0 ? [] : [at]);
}

function prepareMap() {}
