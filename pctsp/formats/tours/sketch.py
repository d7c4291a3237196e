"""A small map of a day as inline SVG, with no tiles: the way, and the stops by their numbers."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pctsp.html_table import Html, element
from pctsp.problem.arrays import Floats
from pctsp.problem.network import Network

_WIDTH = 360
_LOWEST, _HIGHEST = 110, 260
_MARGIN = 16
_RADIUS = 9
_MOST_NUMBERED = 40  # more stops than this are dots
_SEPARATING_ROUNDS = 30


class Mark(NamedTuple):
    node: int
    number: int
    is_made: bool


def sketch(instance: Network, marks: Sequence[Mark], description: str) -> Html:
    """`marks` are the day's stops from the depot on. The map is empty where the instance has no coordinates."""
    if instance.place_points is None or len(marks) < 2:
        return Html("")
    ways = [instance.way(start.node, end.node) for start, end in pairwise(marks)]
    points = _projected(instance)
    ways = [[place for place in way if not np.isnan(points[place]).any()] for way in ways]
    points, height = _fitted(points, [marks[0].node, *(place for way in ways for place in way)])
    lines = [
        element("polyline", class_="made" if end.is_made else "", points=" ".join(map(_pair, points[way])))
        for way, end in zip(ways, marks[1:], strict=True)
    ]
    stops = [marks[0], *(mark for mark in marks[1:] if mark.node != instance.depot)]
    signs = _signs(stops, points[[mark.node for mark in stops]], height)
    return element(
        "svg", lines, signs, class_="map", viewBox=f"0 0 {_WIDTH} {height}", role="img", aria_label=description
    )


def _projected(instance: Network) -> Floats:
    """With y downwards. Longitudes count from the depot's, so that a day across the date line stays in one piece."""
    assert instance.place_points is not None
    x, y = instance.place_points.T
    if instance.geographic:
        x = ((x - x[instance.depot] + 180) % 360 - 180) * math.cos(math.radians(y[instance.depot]))
    return np.column_stack([x, -y])


def _fitted(points: Floats, shown: list[int]) -> tuple[Floats, int]:
    """The points in the picture's coordinates, and the picture's height."""
    low, high = points[shown].min(axis=0), points[shown].max(axis=0)
    room = np.array([_WIDTH, _HIGHEST]) - 2 * _MARGIN
    units_a_pixel = float(((high - low) / room).max()) or 1.0
    height = max(_LOWEST, round((high - low)[1] / units_a_pixel) + 2 * _MARGIN)
    return (points - (low + high) / 2) / units_a_pixel + [_WIDTH / 2, height / 2], height


def _signs(stops: list[Mark], points: Floats, height: int) -> list[Html]:
    """A square for the depot and a circle for each stop. A circle that had to move has a line to its place."""
    is_numbered = len(stops) <= _MOST_NUMBERED + 1
    centres = _separated(points, height) if is_numbered else points
    leaders, signs = [], []
    for stop, point, centre in zip(stops[1:], points[1:], centres[1:], strict=True):
        x, y = (f"{value:.1f}" for value in centre)
        if math.dist(point, centre) > _RADIUS:
            leaders.append(element("polyline", class_="leader", points=f"{_pair(point)} {_pair(centre)}"))
        circle = element("circle", cx=x, cy=y, r=str(_RADIUS if is_numbered else 2))
        number = element("text", str(stop.number), x=x, y=y) if is_numbered else ""
        signs.append(element("g", circle, number, class_="made" if stop.is_made else ""))
    x, y = (f"{value - 6:.1f}" for value in points[0])
    return [*leaders, *signs, element("rect", x=x, y=y, width="12", height="12")]


def _separated(points: Floats, height: int) -> Floats:
    """Pushes circles apart until their numbers can be read. The first, the depot, stays where it is."""
    turns = np.arange(len(points))
    centres = points + 0.01 * np.column_stack([np.cos(turns), np.sin(turns)])  # so that no two are at one point
    for _ in range(_SEPARATING_ROUNDS):
        apart = centres[:, None] - centres[None, :]
        distances = np.maximum(np.linalg.norm(apart, axis=2, keepdims=True), 1e-9)
        centres[1:] += (apart / distances * np.maximum(0, 2 * _RADIUS - distances) / 2).sum(axis=1)[1:]
        centres = np.clip(centres, _RADIUS, [_WIDTH - _RADIUS, height - _RADIUS])
    return centres


def _pair(point: Floats) -> str:
    return f"{point[0]:.1f},{point[1]:.1f}"
