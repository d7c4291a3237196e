"""A small map of a day as inline SVG, with no tiles: the way, and the stops by their numbers."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pctsp.html_table import Html, element
from pctsp.problem.arrays import Floats
from pctsp.problem.network import Network
from pctsp.problem.streets import CREDIT
from pctsp.streets.basemap.simplification import tolerances
from pctsp.streets.shapes import leg_shapes

_WIDTH = 360
_LOWEST, _HIGHEST = 110, 260
_MARGIN = 16
_RADIUS = 9
_MOST_NUMBERED = 60  # more stops than this are dots
_SEPARATING_ROUNDS = 30
_FINEST = 0.2  # pixels
_STRAIGHT = "A dashed straight line only joins two stops: its streets are not known."


class Mark(NamedTuple):
    node: int
    number: int
    is_made: bool


def sketch(instance: Network, marks: Sequence[Mark], description: str) -> Html:
    """`marks` are the day's stops from the depot on. The map is empty where the instance has no coordinates."""
    if instance.place_points is None or len(marks) < 2:
        return Html("")
    legs = [(start.node, end.node) for start, end in pairwise(marks)]
    shapes = leg_shapes(instance, legs)
    ways = [
        instance.place_points[instance.way(*leg)] if way is None else way for leg, way in zip(legs, shapes, strict=True)
    ]
    ways = [_projected(instance, way[~np.isnan(way).any(axis=1)]) for way in ways]
    fitted, height = _fitting(np.vstack(ways))
    are_straight = [instance.streets is not None and shape is None for shape in shapes]
    lines = [
        element("polyline", class_=_line_class(end.is_made, is_straight), points=_pairs(fitted(way)))
        for way, end, is_straight in zip(ways, marks[1:], are_straight, strict=True)
    ]
    stops = [marks[0], *(mark for mark in marks[1:] if mark.node != instance.depot)]
    signs = _signs(stops, fitted(_projected(instance, instance.place_points[[mark.node for mark in stops]])), height)
    picture = element(
        "svg", lines, signs, class_="map", viewBox=f"0 0 {_WIDTH} {height}", role="img", aria_label=description
    )
    if instance.streets is None:
        return picture
    caption = f"{_STRAIGHT} {CREDIT}" if any(are_straight) else CREDIT
    return element("figure", picture, element("figcaption", caption, class_="note"))


def _line_class(is_made: bool, is_straight: bool) -> str:
    return " ".join(["made"] * is_made + ["straight"] * is_straight)


def _projected(instance: Network, points: Floats) -> Floats:
    """With y downwards. Longitudes count from the depot's, so that a day across the date line stays in one piece."""
    assert instance.place_points is not None
    x, y = points.T
    if instance.geographic:
        longitude, latitude = instance.place_points[instance.depot]
        x = ((x - longitude + 180) % 360 - 180) * math.cos(math.radians(latitude))
    return np.column_stack([x, -y])


def _fitting(shown: Floats) -> tuple[Callable[[Floats], Floats], int]:
    """A function that gives points in the picture's coordinates, and the picture's height."""
    low, high = shown.min(axis=0), shown.max(axis=0)
    room = np.array([_WIDTH, _HIGHEST]) - 2 * _MARGIN
    units_a_pixel = float(((high - low) / room).max()) or 1.0
    height = max(_LOWEST, round((high - low)[1] / units_a_pixel) + 2 * _MARGIN)
    return lambda points: (points - (low + high) / 2) / units_a_pixel + [_WIDTH / 2, height / 2], height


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


def _pairs(way: Floats) -> str:
    """Without the bends that are too small to see."""
    return " ".join(map(_pair, way[tolerances(way, np.array([0, len(way)]), _FINEST) > 0]))
