"""How a solve went: objective against bound over time, and time by phase."""

from collections.abc import Mapping, Sequence

import plotly.graph_objects as go

from pctsp.analysis.questions import Measure
from pctsp.plots.style import BLUE, ORANGE, as_text, axis, figure
from pctsp.problem.result import HistoryPoint
from pctsp.problem.wording import duration


def progress_chart(history: Sequence[HistoryPoint], seconds: float, quantity: str = "Objective") -> go.Figure:
    """The view leaves out first values that are far off, which would flatten all that follows."""
    points = [*history, history[-1]._replace(seconds=max(seconds, history[-1].seconds))] if history else []
    times = [point.seconds for point in points]
    traces = [
        {"type": "scatter", "mode": "lines", "name": name, "x": times, "y": values, "line": line | {"shape": "hv"}}
        for name, values, line in (
            ("Best tour", [point.objective for point in points], {"color": BLUE}),
            ("Bound", [point.bound for point in points], {"color": ORANGE, "dash": "dash"}),
        )
        if any(value is not None for value in values)
    ]
    values = [value for point in points for value in point[1:] if value is not None]
    last = [value for value in points[-1][1:] if value is not None] if points else []
    view = {}
    if last:
        reach = max(0.08 * abs(last[0]), 2 * (max(last) - min(last)))
        near = [value for value in values if abs(value - last[0]) <= reach]
        room = 0.1 * (max(near) - min(near)) or 0.01 * abs(last[0]) or 1
        view = {"range": [min(near) - room, max(near) + room]}
    time_axis = axis(rangemode="tozero", ticksuffix=" s")
    return figure(
        traces, xaxis=time_axis, yaxis=axis(as_text(quantity), **view), hovermode="x unified", showlegend=True
    )


def measured_history(history: Sequence[HistoryPoint], measure: Measure) -> list[HistoryPoint]:
    """The history as a person reads the objective."""

    def read(value: float | None) -> float | None:
        return None if value is None else measure.value(value)

    return [HistoryPoint(point.seconds, read(point.objective), read(point.bound)) for point in history]


def phase_chart(phases: Mapping[str, float]) -> go.Figure:
    bars = {"type": "bar", "orientation": "h", "y": list(phases), "x": list(phases.values()), "marker": {"color": BLUE}}
    bars |= {"text": list(map(duration, phases.values())), "textposition": "outside", "hoverinfo": "skip"}
    return figure(
        [bars],
        xaxis=axis("Seconds", range=[0, 1.3 * max(phases.values(), default=1)]),
        yaxis=axis(autorange="reversed", showgrid=False, ticksuffix=" "),
    )
