// Draws a Plotly figure, and redraws it in place. See charts.py.

function loadPlotly(source) {
  window.pctspPlotly ??= new Promise((resolve, reject) => {
    const script = Object.assign(document.createElement("script"), { src: source });
    script.onload = () => resolve(window.Plotly);
    script.onerror = () => {
      window.pctspPlotly = undefined;
      reject();
    };
    document.head.append(script);
  });
  return window.pctspPlotly;
}

function themed(plot, data) {
  const figure = JSON.parse(data.figure);
  const style = getComputedStyle(plot);
  const token = (name) => style.getPropertyValue(`--st-${name}`).trim();
  const [text, family] = [token("text-color"), token("font")];
  Object.assign(figure.layout, {
    height: data.height,
    font: { color: text, family, size: 13 },
    modebar: { orientation: "v", bgcolor: "rgba(0,0,0,0)", color: "#8a919c", activecolor: token("primary-color") },
    uirevision: data.view,
    // The page draws what is selected; Plotly's own outline and dimming go at each redraw.
    selectionrevision: Math.random(),
    selections: [],
  });
  figure.layout.hoverlabel = {
    ...figure.layout.hoverlabel,
    bgcolor: token("secondary-background-color"),
    bordercolor: token("border-color"),
    font: { color: text, family },
  };
  if (data.picks === "lasso") figure.layout.dragmode = "lasso";
  const unused = ["select2d", "autoScale2d", "sendChartToCloud", ...(data.picks === "lasso" ? [] : ["lasso2d"])];
  figure.config = { displaylogo: false, showSendToCloud: false, showTips: false, modeBarButtonsToRemove: unused };
  return figure;
}

function listen(plot) {
  const valuesOf = (points) => [...new Set(points.map((point) => point.customdata).filter((v) => v !== undefined))];
  plot.on("plotly_click", ({ points }) => {
    if (plot.view.data.picks !== "place") plot.pick({ values: valuesOf(points.slice(0, 1)) });
  });
  plot.on("plotly_selected", (event) => {
    if (!event?.lassoPoints) return;
    plot.pick({ values: valuesOf(event.points), lasso: true });
    draw(plot);
  });
  // Plotly reports clicks on points only. While the button is down it covers the page, so the release is the window's.
  plot.onpointerdown = (down) => {
    if (plot.view.data.picks !== "place" || down.button || !down.target.classList.contains("nsewdrag")) return;
    const box = down.target.getBoundingClientRect();
    const { xaxis, yaxis } = plot.layout;
    const along = ([low, high], share) => low + share * (high - low);
    const x = along(xaxis.range, (down.clientX - box.left) / box.width);
    const y = along(yaxis.range, (box.bottom - down.clientY) / box.height);
    const release = (up) => {
      if (Math.hypot(up.clientX - down.clientX, up.clientY - down.clientY) < 5) plot.pick({ place: [x, y] });
    };
    window.addEventListener("pointerup", release, { once: true });
  };
}

// Keys and clicks go first: a table beside the chart loses keystrokes if the page is busy when they arrive.
const idle = () =>
  new Promise((done) => (window.requestIdleCallback ? requestIdleCallback(done, { timeout: 250 }) : setTimeout(done)));

async function draw(plot) {
  const turn = (plot.turn = Symbol());
  const Plotly = await loadPlotly(plot.view.data.script);
  await idle();
  if (!plot.isConnected || plot.turn !== turn) return;
  const { data } = plot.view;
  if (!plot.data) plot.textContent = "";
  await Plotly.react(plot, themed(plot, data));
  if (!plot.resizer && plot.on) {
    listen(plot);
    plot.resizer = new ResizeObserver(() => plot.offsetWidth && Plotly.Plots.resize(plot));
    plot.resizer.observe(plot);
  }
  plot.setAttribute("aria-label", data.alt);
}

function clear(plot) {
  plot.resizer?.disconnect();
  plot.resizer = undefined;
  window.Plotly?.purge(plot);
}

export default function (view) {
  const plot = view.parentElement.querySelector(".pctsp-chart");
  plot.view = view;
  plot.pick = (event) => plot.view.data.picks && plot.view.setTriggerValue("pick", event);
  plot.style.height = `${view.data.height}px`;
  draw(plot).catch(() => {
    clear(plot);
    const street = view.data.figure.includes('"scattermap"');
    const needs = street ? "A street map needs WebGL and the internet" : "Refresh the page";
    plot.textContent = `This chart could not be drawn. ${needs}.`;
  });
  return () => clear(plot);
}
