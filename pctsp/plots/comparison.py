"""Methods against each other, from an experiment's table of runs. A method looks the same in every chart."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import plotly.graph_objects as go
import polars as pl

from pctsp.analysis.experiments.summary import gap_over_time, performance_profile
from pctsp.plots.style import BLUE, GREEN, GREY, ORANGE, RED, VIOLET, Trace, as_text, axis, figure

_COLOURS = (BLUE, ORANGE, GREEN, RED, VIOLET, "#c9a400", GREY)
_DASHES = ("solid", "dash", "dot", "dashdot")
_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "x")
_LEAST_SECONDS = 1e-3
_GAP = "Gap to the best known"


def gap_chart(runs: pl.DataFrame, methods: Sequence[str]) -> go.Figure:
    """Gaps of first tours can be huge, so the view opens on those that matter."""
    curves = gap_over_time(runs)
    traces = [
        _steps(look, part["seconds"].to_list(), part["gap"].to_list(), "%{y:.3f}%")
        for look, part in _by_method(curves, methods)
    ]
    gaps = curves["gap"].drop_nulls().sort().to_list() or [0.0]
    finals = [trace["y"][-1] or 0 for trace in traces]
    top = max(min(gaps[-1], max(5.0, gaps[int(0.8 * len(gaps))])), *finals, 0.1)
    gap_axis = axis(f"Mean {_GAP.lower()}", ticksuffix="%", range=[-0.04 * top, 1.1 * top])
    return figure(traces, xaxis=_log_axis("Time", " s"), yaxis=gap_axis, hovermode="x unified", showlegend=True)


def spread_chart(runs: pl.DataFrame, methods: Sequence[str]) -> go.Figure:
    traces = [
        {"type": "box", "boxpoints": "all", "pointpos": 0, "jitter": 0.6, "hoveron": "points", "name": look["name"]}
        | {"x": list(map(as_text, part["instance"])), "y": part["gap"].to_list(), "text": part["seed"].to_list()}
        | {"marker": look["marker"], "line": {"width": 1.2}, "hovertemplate": "Seed %{text}: %{y:.3f}%"}
        for look, part in _by_method(runs.drop_nulls("gap"), methods)
    ]
    top = max([0.1, *runs["gap"].drop_nulls()])
    gap_axis = axis(_GAP, ticksuffix="%", range=[-0.05 * top, 1.08 * top])
    return figure(traces, xaxis=axis(type="category"), yaxis=gap_axis, boxmode="group", showlegend=True)


def size_chart(runs: pl.DataFrame, methods: Sequence[str]) -> go.Figure:
    """An open marker is a size at which some run reached its limit, so that the true time is longer."""
    means = runs.drop_nulls("seconds").group_by("method", "nodes")
    sizes = means.agg(pl.col("seconds").mean().clip(_LEAST_SECONDS), cut=(pl.col("stop_reason") == "time limit").any())
    traces = []
    for look, part in _by_method(sizes.sort("nodes"), methods):
        symbols = [look["marker"]["symbol"] + "-open" * cut for cut in part["cut"]]
        trace = look | {"type": "scatter", "mode": "lines+markers", "hovertemplate": "%{x} nodes: %{y:.3f} s"}
        trace |= {"x": part["nodes"].to_list(), "y": part["seconds"].to_list()}
        traces.append(trace | {"marker": look["marker"] | {"symbol": symbols, "size": 10, "line": {"width": 0}}})
    nodes = axis("Nodes", type="log", tickvals=sizes["nodes"].unique().sort().to_list())
    return figure(traces, xaxis=nodes, yaxis=_log_axis("Mean time of a run", " s"), showlegend=True)


def profile_chart(runs: pl.DataFrame, methods: Sequence[str], tolerance: float) -> go.Figure:
    profile = performance_profile(runs, tolerance)
    end = 1.5 * max([2.0, *profile["ratio"]])
    traces = []
    for look, part in _by_method(profile, methods, keep_empty=True):
        later = part.filter(pl.col("ratio") > 1)
        shares = [max([0.0, *part.filter(ratio=1)["share"]]), *later["share"]]
        traces.append(_steps(look, [1, *later["ratio"], end], [*shares, shares[-1]], "%{y:.0%}"))
    ratios = _log_axis("Time, as a multiple of the fastest method's", "×") | {"range": [0, math.log10(end)]}
    shares_axis = axis("Share of the cases", tickformat=".0%", range=[-0.03, 1.03])
    return figure(traces, xaxis=ratios, yaxis=shares_axis, hovermode="x unified", showlegend=True)


def _by_method(
    table: pl.DataFrame, methods: Sequence[str], keep_empty: bool = False
) -> Iterator[tuple[Trace, pl.DataFrame]]:
    for at, method in enumerate(methods):
        colour, part = _COLOURS[at % len(_COLOURS)], table.filter(method=method)
        line = {"color": colour, "dash": _DASHES[at % len(_DASHES)], "width": 2.4}
        marker = {"color": colour, "symbol": _SYMBOLS[at % len(_SYMBOLS)], "size": 7}
        if part.height or keep_empty:
            yield {"name": as_text(method), "line": line, "marker": marker}, part


def _steps(look: Trace, x: list[Any], y: list[Any], hover: str) -> Trace:
    trace = {"type": "scatter", "mode": "lines", "x": x, "y": y, "hovertemplate": hover}
    return look | trace | {"line": look["line"] | {"shape": "hv"}}


def _log_axis(title: str, suffix: str) -> dict[str, Any]:
    ticks = [digit * 10.0**power for power in range(-3, 6) for digit in (1, 3)]
    return axis(title, type="log", tickvals=ticks, ticktext=[f"{tick:g}{suffix}" for tick in ticks], hoverformat=".3g")
