// Draws the report's charts, with the frame's script from pctsp/plots/web, which comes before this.

window.pctspPlotly = Promise.resolve(window.Plotly);
const charts = JSON.parse(document.getElementById("charts").textContent);
document.querySelectorAll(".nb-chart").forEach((parentElement, at) => mountChart({ parentElement, data: charts[at] }));
