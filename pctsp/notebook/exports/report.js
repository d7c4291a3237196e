// Draws the report's charts, with the frame's script from pctsp/plots/web, which comes before this.

window.pctspPlotly = Promise.resolve(window.Plotly);
const charts = JSON.parse(document.getElementById("charts").textContent);
document.querySelectorAll(".nb-chart").forEach((parentElement, at) => mountChart({ parentElement, data: charts[at] }));

// Paper cannot be clicked, so the short tables unfold for it.
let unfolded = [];
addEventListener("beforeprint", () => {
  unfolded = [...document.querySelectorAll("details.nb-printed:not([open])")];
  for (const details of unfolded) details.open = true;
});
addEventListener("afterprint", () => unfolded.forEach((details) => (details.open = false)));
