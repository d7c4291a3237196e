"""Coasts, borders and a scale bar for a map in degrees, as Plotly shapes. Nothing is fetched from the internet.

The outlines are Natural Earth's at 1:10m, which are in the public domain. `tools/build_outlines.py` packs them.
"""

import math
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from pctsp.plots.style import GREY
from pctsp.problem.arrays import Floats, Ints
from pctsp.problem.metrics import EARTH_RADIUS_KM

FILE = Path(__file__).with_name("outlines.npz")
STEPS_PER_DEGREE = 500  # the file's grid, some 200 m
KM_PER_DEGREE = math.pi * EARTH_RADIUS_KM / 180

_SMALLEST_VIEW_KM = 8  # in a smaller one the outlines' error of some 500 m would put streets in the sea
_DETAIL = 1 / 700  # of the view's size, about a pixel: smaller bends are left out
_SURROUNDINGS = 3  # view sizes from the centre that are drawn, for wide charts and for panning
_COARSER_OUTSIDE = 4  # how much less detail the surroundings get
_SEA = "rgba(70, 150, 220, 0.14)"
_COAST = "rgba(110, 150, 190, 0.6)"
_BORDER = "rgba(138, 145, 156, 0.75)"

Shape = dict[str, Any]


class Viewport(NamedTuple):
    """The part of the world that a map shows, in degrees."""

    longitude: float
    latitude: float
    size: float  # the longer side, in degrees of latitude
    stretch: float  # how much longer a degree of latitude is than one of longitude


class _Lines(NamedTuple):
    points: Floats  # (longitude, latitude) of all lines, one after the other
    tolerances: Floats  # degrees by which the line would move without each point
    starts: Ints  # where each line begins, and where the last ends
    low: Floats  # the corners of each line's bounding box
    high: Floats


@lru_cache(maxsize=16)
def outlines(view: Viewport) -> tuple[Shape, ...]:
    """The sea with its coasts, and the borders, in and around a view."""
    if view.size * KM_PER_DEGREE < _SMALLEST_VIEW_KM:
        return ()
    low, high = surroundings_of(view)
    frame = np.array([low, (high[0], low[1]), high, (low[0], high[1])])
    coasts, borders = (_visible(_load(name), view, low, high) for name in ("coast", "border"))
    decimals = max(0, math.ceil(-math.log10(view.size * _DETAIL)))
    under = {"type": "path", "layer": "below", "xref": "x", "yref": "y"}
    # With the even-odd rule, the land is the holes in the frame.
    sea = under | {"name": "Coasts", "path": "".join(f"{_path(ring, decimals)}Z" for ring in [frame, *coasts])}
    shapes = [sea | {"fillcolor": _SEA, "fillrule": "evenodd", "line": {"color": _COAST, "width": 0.8}}]
    if borders:
        path = "".join(_path(line, decimals) for line in borders)
        shapes.append(under | {"name": "Borders", "path": path, "line": {"color": _BORDER, "width": 0.8}})
    return tuple(shapes)


def surroundings_of(view: Viewport) -> tuple[Floats, Floats]:
    """The corners of the area whose outlines are drawn."""
    centre = np.array([view.longitude, view.latitude])
    reach = np.minimum(_SURROUNDINGS * view.size * np.array([view.stretch, 1]), 360)
    return np.maximum(centre - reach, (-np.inf, -90)), np.minimum(centre + reach, (np.inf, 90))


def scale_bar(view: Viewport, west: float) -> Shape:
    """A bar of a round length that begins at the longitude `west`. It is true at the view's middle latitude."""
    most = view.size * KM_PER_DEGREE / 4
    power = 10.0 ** math.floor(math.log10(most))
    km = max(step * power for step in (1, 2, 5) if step * power <= most)
    text = f"{km:,.0f} km" if km >= 1 else f"{km * 1000:g} m"
    return {
        "type": "line",
        "name": "Scale",
        "xref": "x",
        "yref": "paper",
        "x0": west,
        "x1": west + km / KM_PER_DEGREE * view.stretch,
        "y0": 0.02,
        "y1": 0.02,
        "line": {"color": GREY, "width": 3},
        "label": {"text": text, "font": {"size": 11}, "yanchor": "bottom"},
    }


@cache
def _load(name: str) -> _Lines:
    with np.load(FILE) as arrays:
        points = np.cumsum(arrays[f"{name}_steps"], axis=1).T / STEPS_PER_DEGREE
        tolerances = 2.0 ** arrays[f"{name}_levels"] / STEPS_PER_DEGREE
        starts = np.concatenate([[0], np.cumsum(arrays[f"{name}_counts"])])
    low, high = np.minimum.reduceat(points, starts[:-1]), np.maximum.reduceat(points, starts[:-1])
    return _Lines(points, tolerances, starts, low, high)


def _visible(lines: _Lines, view: Viewport, low: Floats, high: Floats) -> list[Floats]:
    """The lines that reach into a box, simplified, with what lies outside it moved onto its edge."""
    tolerance = view.size * _DETAIL
    large = (lines.high - lines.low).max(axis=1) > 4 * tolerance
    found = []
    for turn in (-720, -360, 0, 360, 720):
        shift = np.array([turn, 0])
        reaching = ((lines.high + shift > low) & (lines.low + shift < high)).all(axis=1)
        for line in np.flatnonzero(large & reaching):
            span = slice(lines.starts[line], lines.starts[line + 1])
            points = lines.points[span] + shift
            near = (np.abs(points - (view.longitude, view.latitude)) < (view.size * view.stretch, view.size)).all(
                axis=1
            )
            kept = lines.tolerances[span] >= np.where(near, tolerance, _COARSER_OUTSIDE * tolerance)
            if kept.sum() > 2 or (points[0] != points[-1]).any():  # an island needs more than its first point
                found.append(_clamped(points[kept], low, high))
    return found


def _clamped(points: Floats, low: Floats, high: Floats) -> Floats:
    """A line pressed into a box, without the points that then lie between others on one edge."""
    points = np.clip(points, low, high)
    on_edges = np.hstack([points == low, points == high])
    needless = (on_edges[:-2] & on_edges[1:-1] & on_edges[2:]).any(axis=1)
    # Each turn at a corner stays, or the line would cut across the box.
    needless &= (on_edges[:-2] == on_edges[1:-1]).all(axis=1)
    return points[np.concatenate([[True], ~needless, [True]])]


def _path(points: Floats, decimals: int) -> str:
    return "M" + "L".join(f"{x:.{decimals}f},{y:.{decimals}f}" for x, y in points.tolist())
