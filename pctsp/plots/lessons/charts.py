"""The chart beside a lesson's map: bounds, clusters, a trajectory, or the parts of a score."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import plotly.graph_objects as go

from pctsp.lessons.slides import Bounds, Clusters, Frontier, Labels, Panel, Ranks, Sums, Timeline, Tree, Walk
from pctsp.plots.lessons.label_chart import label_chart
from pctsp.plots.lessons.scene_map import AMBER, LARGE
from pctsp.plots.lessons.tree_chart import tree_chart, tree_in_words
from pctsp.plots.style import BLUE, CLEAR, GREEN, GREY, ORANGE, RED, VIOLET, Trace, axis, figure
from pctsp.plots.timeline import timeline_figure
from pctsp.problem.wording import amount

STAGE_COLOURS = {"start": GREY, "improving": GREEN, "stagnation": ORANGE, "ascent": BLUE, "descent": VIOLET}
_STAGE_DASHES = {"start": "solid", "improving": "solid", "stagnation": "dot", "ascent": "dash", "descent": "dashdot"}
_LIMITS = {"Prizes": "Minimum", "Length": "Budget"}
_SPREAD_BARS = 10
_LEGEND = {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "bgcolor": CLEAR, "font": {"size": 15}}


def lesson_chart(panel: Panel, quantity: str) -> tuple[go.Figure, str]:
    """The figure, and what it shows in words. `quantity` is "cost" or "profit"."""
    match panel:
        case Bounds():
            return _bounds(panel), f"The bound and the best tour's {quantity}, solve by solve"
        case Tree():
            return tree_chart(panel), tree_in_words(panel)
        case Ranks():
            return _ranks(panel), f"The ranks of {len(panel.ranks)} individuals against the threshold"
        case Frontier():
            return _frontier(panel), f"Prize against length, for {len(panel.points)} tours"
        case Clusters():
            return _clusters(panel, quantity), f"The density of {len(panel.rows)} clusters against the threshold"
        case Walk():
            return _walk(panel, quantity), f"The {quantity} over {panel.shown} moves, coloured by stage"
        case Timeline():
            return _timeline(panel), "The times of the visits against each stop's hours"
        case Labels():
            return label_chart(panel), "Prize against time, for the labels at one node"
        case Sums():
            return _sums(panel), ", ".join(f"{name} {amount(value)}" for name, value in panel.rows)


def _timeline(panel: Timeline) -> go.Figure:
    """A lesson's chart has little height, so it leaves the slack out."""
    return timeline_figure(panel.instance, panel.tour, with_slack=False)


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
    for name, colour, mode, symbol, points in (
        ("Best tour", BLUE, "lines+markers", "circle", [(at, level.best) for at, level in shown]),
        ("Bound", ORANGE, "lines+markers", "square", [(at, level.bound) for at, level in shown if not level.local]),
        (panel.local, VIOLET, "markers", "diamond", [(at, level.bound) for at, level in shown if level.local]),
    ):
        if known := [(at, value) for at, value in points if value is not None]:
            x, y = zip(*known, strict=True)
            traces.append(_line(f"{name} {amount(y[-1])}", x, y, colour, mode=mode))
            traces[-1]["line"]["shape"] = "hv"
            traces[-1]["marker"]["symbol"] = symbol
    solves = _axis(range=[0.5, len(panel.levels) + 0.5], showticklabels=False, showgrid=False)
    return figure(traces, xaxis=solves, yaxis=_axis(range=_span(near), nticks=5), legend=_LEGEND, showlegend=True)


def _clusters(panel: Clusters, quantity: str) -> go.Figure:
    numbers, densities, values = zip(*panel.rows, strict=True)
    places = list(range(1, len(numbers) + 1))
    lit = [AMBER if density >= panel.threshold else BLUE for density in densities]
    colours = [colour if number == panel.current else GREY for number, colour in zip(numbers, lit, strict=True)]
    bars = {
        "type": "bar",
        "x": places,
        "y": densities,
        "marker": {"color": colours},
        "width": 0.6,
        "showlegend": False,
    }
    bars |= {"text": list(map(str, densities)), "textposition": "outside", "textfont": LARGE, "hoverinfo": "skip"}
    ends = [0.5, panel.room + 0.5]
    limit = _rule(f"Promising from {amount(panel.threshold)}", ends, [panel.threshold] * 2, "dash")
    names = [f"Cluster {number}<br>{quantity} {amount(value)}" for number, value in zip(numbers, values, strict=True)]
    across, up = _axis(range=ends, tickvals=places, ticktext=names), _axis("Density", range=[0, panel.tallest + 1.5])
    return figure([bars, limit], xaxis=across, yaxis=up, legend=_LEGEND, showlegend=True)


def _walk(panel: Walk, quantity: str) -> go.Figure:
    """The first moves get the width to themselves; then the view opens to the whole walk."""
    values, traces = panel.values[: panel.shown], []
    for stage in dict.fromkeys(panel.stages[: panel.shown]):
        own = {at for at in range(panel.shown) if panel.stages[at] == stage}
        heights = [value if at in own or at + 1 in own else None for at, value in enumerate(values)]
        traces.append(_line(stage.capitalize(), range(1, panel.shown + 1), heights, STAGE_COLOURS[stage]))
        traces[-1]["line"] |= {"width": 2.5, "dash": _STAGE_DASHES[stage]}
    traces.append(_line("", [panel.shown], values[-1:], RED, mode="markers", marker={"color": RED, "size": 13}))
    reach = min(len(panel.values), 12 if panel.shown <= 10 else 100 * math.ceil(panel.shown / 100))
    across = _axis("Move", range=[0, 1.03 * reach], showgrid=False)
    up = _axis(quantity.capitalize(), range=_span(panel.values[: max(panel.shown, 7)]), nticks=5)
    return figure(traces, xaxis=across, yaxis=up, legend=_LEGEND | {"itemwidth": 30}, showlegend=True)


def _sums(panel: Sums) -> go.Figure:
    """An amount and its limit are not costs, so each such pair has a colour and a scale of its own."""
    names = [name for name, _ in panel.rows]
    sizes = np.nan_to_num(np.abs([value for _, value in panel.rows]), posinf=0).astype(float)
    pairs = [np.isin(names, (name, limit)) for name, limit in _LIMITS.items() if limit in names]
    limited = np.any([np.zeros(len(names), dtype=bool), *pairs], axis=0)
    for group in (*pairs, ~limited):
        sizes[group] /= sizes[group].max(initial=0) or 1
    colours = np.where([name in panel.lit for name in names], np.where(limited, GREEN, BLUE), GREY).tolist()
    bars = {"type": "bar", "orientation": "h", "y": names, "x": sizes.tolist(), "hoverinfo": "skip", "width": 0.6}
    bars |= {"text": [amount(value) for _, value in panel.rows], "textposition": "outside", "textfont": {"size": 18}}
    down = _axis(range=[max(4, len(names)) - 0.5, -0.5], showgrid=False, ticksuffix="  ", dtick=1)
    across = _axis(visible=False, range=[0, 1.35])
    bars["marker"] = {"color": colours}
    return figure([bars], xaxis=across, yaxis=down | {"tickfont": {"size": 18}}, showlegend=False)


def _rule(name: str, x: Sequence[float], y: Sequence[float], dash: str, colour: str = RED) -> Trace:
    return _line(name, x, y, colour, hoverinfo="skip", line={"color": colour, "width": 2, "dash": dash})


def _ranks(panel: Ranks) -> go.Figure:
    count = len(panel.ranks)
    members = _line(f"{count} individuals", range(1, count + 1), panel.ranks, BLUE, mode="markers")
    limit = _rule(f"Threshold τ {amount(panel.threshold)}", [0.5, count + 0.5], [panel.threshold] * 2, "dash")
    across = _axis(showticklabels=False, showgrid=False)
    up = _axis("Rank δ", range=_span([*panel.ranks, panel.threshold]), nticks=5)
    return figure([members, limit], xaxis=across, yaxis=up, legend=_LEGEND, showlegend=True)


def _frontier(panel: Frontier) -> go.Figure:
    across, up = (_span(values) for values in zip(*panel.whole, strict=True))
    lengths, prizes = [point.length for point in panel.points], [point.prize for point in panel.points]
    traces = [_line("", lengths, prizes, BLUE, mode="lines+markers" if panel.points == panel.whole else "markers")]
    traces[0]["line"] |= {"shape": "hv", "width": 1.5}
    if panel.minimum is not None:
        traces.append(_rule(f"Minimum {amount(panel.minimum)}", across, [panel.minimum] * 2, "dash", GREEN))
    if panel.budget is not None:
        traces.append(_rule(f"Budget {amount(panel.budget)}", [panel.budget] * 2, up, "dot", ORANGE))
    if panel.chord:
        left, right = panel.chord
        traces.append(_rule("Equal profit", [left.length, right.length], [left.prize, right.prize], "dash", VIOLET))
    if panel.current is not None:
        ring = {"color": CLEAR, "size": 18, "line": {"color": RED, "width": 3}}
        traces.append(
            _line("On the map", [panel.current.length], [panel.current.prize], RED, mode="markers", marker=ring)
        )
    axes = {"xaxis": _axis("Length", range=across), "yaxis": _axis("Prize", range=up, nticks=5)}
    return figure(traces, legend=_LEGEND, showlegend=True, **axes)


def spread_chart(scores: Sequence[float], quantity: str, best: float | None = None) -> go.Figure:
    """How many of a class reached which scores, and the solver's if it is given."""
    values = [*scores, *([] if best is None else [best])]
    low, high = (min(values), max(values)) if np.ptp(values) else _span(values)
    counts, ends = np.histogram(scores, _SPREAD_BARS, (low, high))
    bars = {"type": "bar", "x": ((ends[:-1] + ends[1:]) / 2).tolist(), "y": counts.tolist(), "showlegend": False}
    bars |= {"name": "Students", "width": 0.9 * float(ends[1] - ends[0]), "marker": {"color": BLUE}}
    bars |= {"hovertext": [f"{amount(low)} to {amount(high)}" for low, high in pairwise(ends)], "hoverinfo": "text+y"}
    top = 1.1 * int(counts.max())
    traces = [bars] if best is None else [bars, _rule(f"The solver, {amount(best)}", [best, best], [0, top], "dash")]
    up = _axis("Students", range=[0, top], dtick=math.ceil(top / 4))
    return figure(traces, xaxis=_axis(quantity, range=_span(values)), yaxis=up, legend=_LEGEND, showlegend=True)
