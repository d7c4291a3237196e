"""The ways that the legs of a tour take through the streets."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from pctsp.problem.arrays import Floats
from pctsp.problem.errors import InputError
from pctsp.problem.network import Network
from pctsp.problem.streets import Leg
from pctsp.streets import polyline
from pctsp.streets.places import points_of
from pctsp.streets.sources import known_router
from pctsp.streets.watch import Watch


def fetch_shapes(instance: Network, tour: Sequence[int] | None) -> None:
    """Lets the instance keep the shape of each leg. Where the engine is not at hand or fails, they stay unknown."""
    streets = instance.streets
    if streets is None or tour is None:
        return
    points, (starts, ends) = points_of(instance), instance.arcs(tour)
    driven = np.isfinite(instance.costs[starts, ends])
    legs = [(points[start], points[end]) for start, end in zip(starts[driven], ends[driven], strict=True)]
    missing = [leg for leg in dict.fromkeys(legs) if leg[0] != leg[1] and leg not in streets.known.shapes]
    with suppress(InputError):
        if missing and (router := known_router(streets.source_id)):
            for leg, route in zip(missing, router.routes(missing, streets.mode, Watch()), strict=True):
                if route is not None and route.points:
                    streets.known.shapes[leg] = polyline.encode(route.points)


def leg_shapes(instance: Network, legs: Sequence[tuple[int, int]]) -> list[Floats | None]:
    """Each leg's way from node to node, as rows of longitude and latitude; None where the instance keeps none."""
    if instance.streets is None:
        return [None] * len(legs)
    points, shapes = points_of(instance), instance.streets.known.shapes
    return [_shape((points[start], points[end]), shapes) for start, end in legs]


def _shape(leg: Leg, shapes: dict[Leg, str]) -> Floats | None:
    start, end = leg
    if start != end and leg not in shapes:
        return None
    try:
        points = np.array([start, *polyline.decode(shapes.get(leg, "")), end])
    except InputError:  # from a damaged file
        return None
    return points[:, ::-1] if (np.abs(points) <= (90, 180)).all() else None
