"""Cost against prize collected."""

from collections.abc import Sequence

import plotly.graph_objects as go

from pctsp.analysis.change import objective_name
from pctsp.analysis.trade_off import TradeOff, frontier
from pctsp.plots.style import BLUE, GREY, ORANGE, axis, figure
from pctsp.problem.instance import Instance
from pctsp.problem.result import Status
from pctsp.problem.wording import amount, counted


def trade_off_chart(instance: Instance, points: Sequence[TradeOff], chosen: TradeOff | None = None) -> go.Figure:
    """Each point carries its minimum as `customdata`."""
    front, name = frontier(points, instance.maximise), objective_name(instance).capitalize()

    def where(shown: Sequence[TradeOff]) -> dict[str, object]:
        return {"type": "scatter", "x": [p.result.prize for p in shown], "y": [p.result.objective for p in shown]}

    quiet = {"hoverinfo": "skip", "showlegend": False}
    traces = [where(front) | quiet | {"mode": "lines", "line": {"color": BLUE, "width": 1.5}}]
    if chosen is not None:
        traces.append(where([chosen]) | quiet | {"mode": "markers", "marker": {"size": 22, "color": ORANGE}})
    for proven, title, symbol in ((True, "Proven optimal", "circle"), (False, "Best found", "diamond-open")):
        shown = [point for point in front if (point.result.status == Status.OPTIMAL) == proven]
        hover = [
            f"{name} {amount(result.objective)}<br>Prize {amount(result.prize)}<br>"
            f"{counted(len(result.tour or ()) - 1, 'stop')}<br>{result.verdict}"
            for _, result in shown
        ]
        details = {"hovertext": hover, "hoverinfo": "text", "customdata": [point.minimum for point in shown]}
        marker = {"size": 10, "color": BLUE, "symbol": symbol}
        traces.append(where(shown) | details | {"mode": "markers", "name": title, "marker": marker})
    rule = {"type": "line", "x0": instance.min_prize, "x1": instance.min_prize, "yref": "paper", "y0": 0, "y1": 1}
    rule |= {"line": {"color": GREY, "dash": "dot", "width": 1.5}, "name": "Your minimum", "showlegend": True}
    return figure(traces, xaxis=axis("Prize collected"), yaxis=axis(name), shapes=[rule], showlegend=True)
