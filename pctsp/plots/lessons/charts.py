"""The chart beside a lesson's map: bounds, clusters, a trajectory, or the parts of a score."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from pctsp.lessons.slides import Bounds, Clusters, Panel, Sums, Walk
from pctsp.plots.lessons.scene_map import AMBER, LARGE
from pctsp.plots.style import BLUE, CLEAR, GREEN, GREY, ORANGE, RED, VIOLET, Trace, axis, figure
from pctsp.problem.wording import amount

STAGE_COLOURS = {"start": GREY, "improving": GREEN, "stagnation": ORANGE, "ascent": BLUE, "descent": VIOLET}
_LEGEND = {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "bgcolor": CLEAR, "font": {"size": 15}}


def lesson_chart(panel: Panel, quantity: str) -> tuple[go.Figure, str]:
    """The figure, and what it shows in words. `quantity` is "cost" or "profit"."""
    match panel:
        case Bounds():
            return _bounds(panel), f"The bound and the best tour's {quantity}, solve by solve"
        case Clusters():
            return _clusters(panel, quantity), f"The density of {len(panel.rows)} clusters against the threshold"
        case Walk():
            return _walk(panel, quantity), f"The {quantity} over {panel.shown} moves, coloured by stage"
        case Sums():
            return _sums(panel), ", ".join(f"{name} {amount(value)}" for name, value in panel.rows)


def _axis(title: str = "", **more: Any) -> dict[str, Any]:
    return axis(tickfont={"size": 15}, fixedrange=True, **more) | {
        "title": {"text": title, "font": LARGE, "standoff": 4}
    }


def _span(values: Sequence[float]) -> list[float]:
    low, high = min(values, default=0), max(values, default=1)
    room = 0.18 * (high - low) or 0.01 * abs(high) or 1
    return [low - room, high + room]


def _line(name: str, x: Sequence[float], y: Sequence[float | None], colour: str, **look: Any) -> Trace:
    line = {"type": "scatter", "name": name, "showlegend": bool(name), "x": list(x), "y": list(y), "mode": "lines"}
    return line | {"line": {"color": colour, "width": 3}, "marker": {"color": colour, "size": 9}} | look


def _bounds(panel: Bounds) -> go.Figure:
    """A first tour far from the bound stays off the chart, where it would flatten the bound's rise."""
    shown, traces = list(enumerate(panel.levels[: panel.shown], 1)), []
    bounds = [level.bound for level in panel.levels if level.bound is not None]
    bests = [level.best for level in panel.levels if level.best is not None]
    near = bounds + bests[-1:]
    width = max(near, default=0) - min(near, default=0)
    near += [best for best in bests if abs(best - bests[-1]) <= 1.5 * width]
    for name, colour, mode, points in (
        ("Best tour", BLUE, "lines+markers", [(at, level.best) for at, level in shown]),
        ("Bound", ORANGE, "lines+markers", [(at, level.bound) for at, level in shown if not level.local]),
        (panel.local, VIOLET, "markers", [(at, level.bound) for at, level in shown if level.local]),
    ):
        if known := [(at, value) for at, value in points if value is not None]:
            x, y = zip(*known, strict=True)
            traces.append(_line(f"{name} {amount(y[-1])}", x, y, colour, mode=mode))
            traces[-1]["line"]["shape"] = "hv"
    solves = _axis(range=[0.5, len(panel.levels) + 0.5], showticklabels=False, showgrid=False)
    return figure(traces, xaxis=solves, yaxis=_axis(range=_span(near), nticks=5), legend=_LEGEND, showlegend=True)


def _clusters(panel: Clusters, quantity: str) -> go.Figure:
    numbers, densities, values = zip(*panel.rows, strict=True)
    lit = [AMBER if density >= panel.threshold else BLUE for density in densities]
    colours = [colour if number == panel.current else GREY for number, colour in zip(numbers, lit, strict=True)]
    bars = {
        "type": "bar",
        "x": numbers,
        "y": densities,
        "marker": {"color": colours},
        "width": 0.6,
        "showlegend": False,
    }
    bars |= {"text": list(map(str, densities)), "textposition": "outside", "textfont": LARGE, "hoverinfo": "skip"}
    ends = [0.5, panel.room + 0.5]
    limit = _line(f"Promising from {amount(panel.threshold)}", ends, [panel.threshold] * 2, RED, hoverinfo="skip")
    limit["line"] |= {"dash": "dash", "width": 2}
    names = [f"Cluster {number}<br>{quantity} {amount(value)}" for number, value in zip(numbers, values, strict=True)]
    across, up = _axis(range=ends, tickvals=numbers, ticktext=names), _axis("Density", range=[0, panel.tallest + 1.5])
    return figure([bars, limit], xaxis=across, yaxis=up, legend=_LEGEND, showlegend=True)


def _walk(panel: Walk, quantity: str) -> go.Figure:
    """The first moves get the width to themselves; then the view opens to the whole walk."""
    values, traces = panel.values[: panel.shown], []
    for stage in dict.fromkeys(panel.stages[: panel.shown]):
        own = {at for at in range(panel.shown) if panel.stages[at] == stage}
        heights = [value if at in own or at + 1 in own else None for at, value in enumerate(values)]
        traces.append(_line(stage.capitalize(), range(1, panel.shown + 1), heights, STAGE_COLOURS[stage]))
        traces[-1]["line"]["width"] = 2.5
    traces.append(_line("", [panel.shown], values[-1:], RED, mode="markers", marker={"color": RED, "size": 13}))
    reach = min(len(panel.values), 12 if panel.shown <= 10 else 100 * math.ceil(panel.shown / 100))
    across = _axis("Move", range=[0, 1.03 * reach], showgrid=False)
    up = _axis(quantity.capitalize(), range=_span(panel.values[: max(panel.shown, 7)]), nticks=5)
    return figure(traces, xaxis=across, yaxis=up, legend=_LEGEND | {"itemwidth": 30}, showlegend=True)


def _sums(panel: Sums) -> go.Figure:
    """The prize and its minimum are not costs, so they have a colour and a scale of their own."""
    names = [name for name, _ in panel.rows]
    quota = np.isin(names, ("Prize", "Minimum")) & ("Minimum" in names)
    sizes = np.nan_to_num(np.abs([value for _, value in panel.rows]), posinf=0).astype(float)
    for group in (quota, ~quota):
        sizes[group] /= sizes[group].max(initial=0) or 1
    colours = np.where([name in panel.lit for name in names], np.where(quota, GREEN, BLUE), GREY).tolist()
    bars = {"type": "bar", "orientation": "h", "y": names, "x": sizes.tolist(), "hoverinfo": "skip", "width": 0.6}
    bars |= {"text": [amount(value) for _, value in panel.rows], "textposition": "outside", "textfont": {"size": 18}}
    down = _axis(range=[3.5, -0.5], showgrid=False, ticksuffix="  ") | {"tickfont": {"size": 18}}
    across = _axis(visible=False, range=[0, 1.3])
    return figure([bars | {"marker": {"color": colours}}], xaxis=across, yaxis=down, showlegend=False)
