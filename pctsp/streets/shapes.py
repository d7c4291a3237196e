"""The ways that the legs of a tour take through the streets."""

import math
import time
from collections.abc import Sequence
from functools import lru_cache
from weakref import WeakKeyDictionary

import numpy as np

from pctsp.problem.arrays import Floats, frozen
from pctsp.problem.errors import InputError
from pctsp.problem.network import Network
from pctsp.problem.streets import Leg
from pctsp.streets import polyline
from pctsp.streets.places import points_of
from pctsp.streets.routers.router import Router
from pctsp.streets.sources import known_router, named_router
from pctsp.streets.watch import Watch

_SECONDS_AFTER_A_FAILURE = 30  # or a server that is down would delay every solve by its time-outs
_failed_at: WeakKeyDictionary[Router, float] = WeakKeyDictionary()


def fetch_shapes(instance: Network, tour: Sequence[int] | None, *, only_if_open: bool = False) -> None:
    """Lets the instance keep the shape of each leg. Where the engine is not at hand or fails, they stay unknown.

    With `only_if_open`, no engine is opened from the cache.
    """
    streets = instance.streets
    if streets is None or tour is None:
        return
    points, (starts, ends) = points_of(instance), instance.arcs(tour)
    driven = np.isfinite(instance.costs[starts, ends])
    legs = [(points[start], points[end]) for start, end in zip(starts[driven], ends[driven], strict=True)]
    missing = [leg for leg in dict.fromkeys(legs) if leg[0] != leg[1] and leg not in streets.known.shapes]
    router = (named_router if only_if_open else known_router)(streets.source_id) if missing else None
    if router is None or time.monotonic() - _failed_at.get(router, -math.inf) < _SECONDS_AFTER_A_FAILURE:
        return
    try:
        routes = router.routes(missing, streets.mode, Watch())
    except InputError:
        _failed_at[router] = time.monotonic()
        return
    for leg, route in zip(missing, routes, strict=True):
        if route is not None and route.points:
            streets.known.shapes[leg] = polyline.encode(route.points)


def leg_shapes(instance: Network, legs: Sequence[tuple[int, int]]) -> list[Floats | None]:
    """Each leg's way from node to node, as rows of longitude and latitude; None where the instance keeps none."""
    if instance.streets is None:
        return [None] * len(legs)
    points, shapes = points_of(instance), instance.streets.known.shapes
    ends = [(points[start], points[end]) for start, end in legs]
    return [_shape(leg, shapes.get(leg, "")) if leg in shapes or leg[0] == leg[1] else None for leg in ends]


@lru_cache(maxsize=2048)  # a page draws the same legs at every run
def _shape(leg: Leg, encoded: str) -> Floats | None:
    try:
        points = np.array([leg[0], *polyline.decode(encoded), leg[1]])
    except InputError:  # from a damaged file
        return None
    return frozen(points[:, ::-1]) if (np.abs(points) <= (90, 180)).all() else None
