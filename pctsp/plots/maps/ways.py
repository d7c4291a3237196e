"""Roads on a map: the network under the tour, and the way that each leg takes through it or through the streets."""

from collections.abc import Sequence
from itertools import pairwise
from weakref import WeakKeyDictionary

import numpy as np

from pctsp.analysis.change import Leg
from pctsp.plots.maps.canvas import Canvas
from pctsp.plots.style import GREY
from pctsp.problem.arrays import Floats
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.roads import Roads
from pctsp.streets.shapes import leg_shapes
from pctsp.streets.sources import known_extract

UNKNOWN_WAY = "Straight line: streets not known"
_UNKNOWN_DASH = (2, 5)
_ROAD_COLOUR = "rgba(138, 145, 156, 0.45)"
_MOST_ROADS_A_PLACE = 8  # counting each direction; a denser network would be a grey blur
_MOST_ROADS_DRAWN = 6000
_SURROUNDINGS = 0.25  # how far beyond the nodes roads are drawn, as a share of the map's size
# A live map is drawn several times a second, and each way is a search of the network.
_KNOWN_WAYS: WeakKeyDictionary[Roads, dict[Leg, list[int]]] = WeakKeyDictionary()


def draw_ways(
    canvas: Canvas,
    instance: AnyInstance,
    legs: Sequence[Leg],
    colour: str,
    name: str = "",
    *,
    width: float,
    dash: str | tuple[int, ...] = "solid",
    arrows: bool = True,
    first_point: int = 0,
) -> None:
    """Legs along their streets or roads. On streets, a leg whose shape is not known is a dotted, straight line.

    The instance's nodes are the canvas's points from `first_point` on.
    """
    if instance.streets is None:
        steps = _ways_taken(canvas, instance, legs, first_point)
        canvas.edges(steps, colour, name, width, dash)
    else:
        shapes = leg_shapes(instance, legs)
        known = [_beside_canvas(canvas, shape) for shape in shapes if shape is not None]
        canvas.paths(known, colour, name, width + 0.6, dash, arrows)
        steps = [(first_point + a, first_point + b) for (a, b), way in zip(legs, shapes, strict=True) if way is None]
        canvas.edges(steps, colour, "" if known else name, width, _UNKNOWN_DASH)
        if steps and not canvas.has_entry(UNKNOWN_WAY):
            canvas.key(UNKNOWN_WAY, GREY, _UNKNOWN_DASH, "circle")
    if arrows:
        canvas.arrows(steps, colour)


def _ways_taken(canvas: Canvas, instance: AnyInstance, legs: Sequence[Leg], first_point: int) -> list[Leg]:
    """The legs as pairs of the canvas's points, through the places that they pass.

    Junctions are added to the canvas, where it is known where they lie.
    """
    if instance.roads is None or not instance.shortest_paths:
        return [(first_point + start, first_point + end) for start, end in legs]
    known = _KNOWN_WAYS.setdefault(instance.roads, {})
    known |= {leg: instance.way(*leg) for leg in legs if leg not in known}
    point_of = {node: first_point + node for node in range(instance.size)}
    if (points := _place_points(canvas, instance)) is not None:
        passed = sorted({place for leg in legs for place in known[leg] if place >= instance.size})
        junctions = [junction for junction in passed if np.isfinite(points[junction]).all()]
        point_of |= dict(zip(junctions, canvas.add_points(points[junctions]), strict=True))
    return [step for leg in legs for step in pairwise(point_of[place] for place in known[leg] if place in point_of)]


def draw_roads(canvas: Canvas, instance: AnyInstance) -> None:
    """The streets of the instance's extract, or the connections of a sparse network, in grey."""
    if instance.streets is not None:
        canvas.show_streets(known_extract(instance.streets.source_id))
        return
    points = _place_points(canvas, instance)
    if points is None or not instance.explicit_costs:
        return
    most = _MOST_ROADS_A_PLACE * len(points)
    if instance.roads is not None:
        pairs = np.column_stack([instance.roads.tails, instance.roads.heads])
    elif np.isinf(instance.costs).any() and np.isfinite(instance.costs).sum() <= most + instance.size:
        pairs = np.argwhere(np.isfinite(instance.costs))
    else:
        return
    is_complete = len(pairs) >= len(points) * (len(points) - 1) and instance.roads is not None
    if len(pairs) > most or is_complete:
        return
    ends = points[np.unique(np.sort(pairs, axis=1), axis=0)]
    low, high = canvas.points.min(axis=0), canvas.points.max(axis=0)
    room = _SURROUNDINGS * (high - low).max()
    near = ends[((ends >= low - room) & (ends <= high + room)).all(axis=(1, 2))]
    if len(near) <= _MOST_ROADS_DRAWN:
        canvas.background_lines(near, _ROAD_COLOUR, "Road")


def _place_points(canvas: Canvas, instance: AnyInstance) -> Floats | None:
    """Of the nodes and junctions."""
    points = instance.place_points
    return None if points is None else _beside_canvas(canvas, points)


def _beside_canvas(canvas: Canvas, points: Floats) -> Floats:
    """The points on the same side of the date line as the canvas has its own."""
    if canvas.geographic and canvas.points[:, 0].max() > 180:
        return np.column_stack([points[:, 0] % 360, points[:, 1]])
    return points
