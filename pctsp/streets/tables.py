"""Asks a router for the travel between places, and keeps what later edits and maps will need of the answer."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from pctsp.problem.arrays import Floats
from pctsp.problem.errors import InputError
from pctsp.problem.streets import KnownWays, Point, Streets
from pctsp.streets.places import metres_between
from pctsp.streets.routers.blocks import furthest
from pctsp.streets.routers.router import Router
from pctsp.streets.sources import known_router
from pctsp.streets.watch import Watch

# A place that is further than this from any street is outside the map, and the travel to that street is not its own.
MOST_METRES_TO_A_STREET = 3000


def travel_between(
    router: Router, origins: Sequence[Point], destinations: Sequence[Point], mode: str, known: KnownWays, watch: Watch
) -> tuple[Floats, Floats]:
    """Metres and seconds, both infinite where there is no way. `known` learns where each place joins the streets."""
    table = router.table(origins, destinations, mode, watch)
    joins: dict[Point, list[Point]] = defaultdict(list)
    for place, join in zip([*origins, *destinations], [*table.origins, *table.destinations], strict=True):
        joins[place] += [] if join is None else [join]
    for place, found in joins.items():
        known.joins.setdefault(place, furthest(place, found))  # an earlier one belongs to the travel that is kept
    starts, ends = ([has_street(place, known) for place in places] for places in (origins, destinations))
    exists = np.isfinite(table.metres) & np.isfinite(table.seconds) & np.outer(starts, ends)
    return np.where(exists, table.metres, np.inf), np.where(exists, table.seconds, np.inf)


def has_street(place: Point, known: KnownWays) -> bool:
    join = known.joins.get(place, place)
    return join is not None and metres_between(place, join) <= MOST_METRES_TO_A_STREET


def row_and_column(streets: Streets, place: Point, others: Sequence[Point]) -> tuple[Floats, Floats]:
    """The travel from a new place to each of the others, and back, as rows of metres and seconds.

    The engine is asked only for the legs that the instance does not keep, so an edit can be made again without it.
    """
    legs = streets.known.legs
    missing = [other for other in dict.fromkeys(others) if not {(place, other), (other, place)} <= legs.keys()]
    if missing:
        router = known_router(streets.source_id)
        if router is None:
            raise InputError(
                f"A new place needs its travel times from {streets.source_name}, which is not open here. "
                "Put the instance on those streets again, and then add or move the stop."
            )
        for origins, destinations in (([place], missing), (missing, [place])):
            metres, seconds = travel_between(router, origins, destinations, streets.mode, streets.known, Watch())
            pairs = [(origin, destination) for origin in origins for destination in destinations]
            legs |= zip(pairs, zip(metres.ravel().tolist(), seconds.ravel().tolist(), strict=True), strict=True)
    row, column = [legs[place, other] for other in others], [legs[other, place] for other in others]
    return np.reshape(row, (-1, 2)), np.reshape(column, (-1, 2))
