"""Methods against each other, from an experiment's table of runs. A method looks the same in every chart."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import plotly.graph_objects as go
import polars as pl

from pctsp.analysis.change import legs_of
from pctsp.experiments.summary import gap_over_time, performance_profile
from pctsp.plots.maps.canvas import Canvas
from pctsp.plots.maps.places import places
from pctsp.plots.maps.tour_map import draw_nodes, line_width
from pctsp.plots.style import BLUE, GREEN, GREY, ORANGE, RED, VIOLET, Trace, as_text, axis, figure
from pctsp.problem.evaluation import AnyInstance

_COLOURS = (BLUE, ORANGE, GREEN, RED, VIOLET, "#c9a400", GREY)
_DASHES = ("solid", "dash", "dot", "dashdot")
_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "x")
_LEAST_SECONDS = 1e-3
_SMALL_GAP = 0.03  # percent; the axis of gaps is linear below it and logarithmic above


def gap_chart(runs: pl.DataFrame, methods: Sequence[str]) -> go.Figure:
    curves = gap_over_time(runs).drop_nulls("gap")
    traces = [
        _steps(look, part["seconds"].to_list(), _heights(part["gap"]), "%{customdata:.3f}%")
        | {"customdata": part["gap"].to_list()}
        for look, part in _by_method(curves, methods)
    ]
    gaps = _gap_axis("Mean gap to the best known", curves["gap"])
    return figure(traces, xaxis=_log_axis("Time", " s"), yaxis=gaps, hovermode="x unified", showlegend=True)


def spread_chart(runs: pl.DataFrame, methods: Sequence[str]) -> go.Figure:
    runs = runs.drop_nulls("gap")
    traces = [
        {"type": "box", "boxpoints": "all", "pointpos": 0, "jitter": 0.6, "hoveron": "points", "name": look["name"]}
        | {"x": list(map(as_text, part["instance"])), "y": _heights(part["gap"]), "line": {"width": 1.2}}
        | {"text": [f"Seed {seed}: {gap:.3f}%" for seed, gap in part.select("seed", "gap").rows()]}
        | {"marker": look["marker"], "hovertemplate": "%{text}"}
        for look, part in _by_method(runs, methods)
    ]
    gaps = _gap_axis("Gap to the best known", runs["gap"])
    return figure(traces, xaxis=axis(type="category"), yaxis=gaps, boxmode="group", showlegend=True)


def size_chart(runs: pl.DataFrame, methods: Sequence[str], to_best: bool = False) -> go.Figure:
    """An open marker is a size at which some run reached its limit, and might have needed longer."""
    if to_best:
        runs = runs.with_columns(seconds="seconds_to_best")
    means = runs.drop_nulls("seconds").group_by("method", "nodes")
    sizes = means.agg(pl.col("seconds").mean().clip(_LEAST_SECONDS), cut=(pl.col("stop_reason") == "time limit").any())
    traces = []
    for look, part in _by_method(sizes.sort("nodes"), methods):
        symbols = [look["marker"]["symbol"] + "-open" * cut for cut in part["cut"]]
        trace = look | {"type": "scatter", "mode": "lines+markers", "hovertemplate": "%{x} nodes: %{y:.3f} s"}
        trace |= {"x": part["nodes"].to_list(), "y": part["seconds"].to_list()}
        traces.append(trace | {"marker": look["marker"] | {"symbol": symbols, "size": 10, "line": {"width": 0}}})
    nodes = axis("Nodes", type="log", tickvals=sizes["nodes"].unique().sort().to_list())
    return figure(
        traces,
        xaxis=nodes,
        yaxis=_log_axis("Mean time to the best tour" if to_best else "Mean time of a run", " s"),
        showlegend=True,
    )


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


def tour_beside(instance: AnyInstance, tour: Sequence[int], best: Sequence[int]) -> go.Figure:
    """A tour in the layout of the best one, with the legs that the best one lacks picked out."""
    layout = places(instance, best)
    canvas = Canvas(
        layout._replace(caption=layout.caption.replace("in tour", "in the best tour's")), instance.geographic
    )
    shared = {*legs_of(best), *(legs_of(best[::-1]) if instance.symmetric else ())}
    for colour, is_shared in ((BLUE, True), (RED, False)):
        legs = [leg for leg in legs_of(tour) if (leg in shared) == is_shared]
        canvas.edges(legs, colour, width=line_width(instance))
        canvas.arrows(legs, colour)
    draw_nodes(canvas, instance, tour)
    return canvas.figure().update_layout(showlegend=False)


def _heights(gaps: Iterable[float]) -> list[float]:
    """Gaps run from 0 through hundredths of a percent to hundreds, and all of them should show."""
    return [math.log10(1 + max(0, gap) / _SMALL_GAP) for gap in gaps]


def _gap_axis(title: str, gaps: Iterable[float]) -> dict[str, Any]:
    top = max(_heights([0.1, *gaps]))
    ticks = [0, *(digit * 10.0**power for power in range(-1, 5) for digit in ((1,) if top > 3 else (0.3, 1)))]
    texts = [f"{tick:g}%" for tick in ticks]
    return axis(title, tickvals=_heights(ticks), ticktext=texts, range=[-0.04 * top, 1.06 * top])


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
