"""The labels at one node: prize against the time at which the visit ends."""

import plotly.graph_objects as go

from pctsp.lessons.slides import Labels
from pctsp.plots.style import GREEN, GREY, RED, Trace, as_text, axis, figure
from pctsp.plots.timeline import clock_ticks

_TICKS = 5


def label_chart(panel: Labels) -> go.Figure:
    others = [point for point in panel.kept if point not in panel.current]
    traces: list[Trace] = []
    for name, points, marker in (
        ("Other labels here", others, {"color": GREY, "size": 8}),
        ("Kept", [point for point in panel.current if point.is_kept], {"color": GREEN, "size": 14}),
        ("Dropped", [point for point in panel.current if not point.is_kept], {"color": RED, "size": 14, "symbol": "x"}),
    ):
        names = [as_text(point.name) for point in points]
        trace: Trace = {"type": "scatter", "name": name, "marker": marker, "hoverinfo": "text", "hovertext": names}
        trace |= {"x": [point.time for point in points], "y": [point.prize for point in points], "mode": "markers"}
        if points is not others:
            side = "top center" if name == "Kept" else "bottom center"
            trace |= {"mode": "markers+text", "text": names, "textposition": side, "cliponaxis": False}
        traces += [trace] if points else []
    times, prizes = zip(*((point.time, point.prize) for point in (*panel.kept, *panel.current)), strict=True)
    first, last = _with_room(min(times), max(times))
    clock = axis(range=[first, last], fixedrange=True, **clock_ticks(panel.units, first, last, _TICKS))
    prize = axis("Prize P", range=_with_room(min(prizes), max(prizes)), fixedrange=True, nticks=_TICKS)
    return figure(traces, xaxis=clock, yaxis=prize, showlegend=True)


def _with_room(low: float, high: float) -> list[float]:
    room = 0.25 * (high - low) or 0.05 * abs(high) or 1
    return [max(0, low - room), high + room]
