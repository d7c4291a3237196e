"""What the clients of all routing servers share."""

import math
from collections.abc import Sequence
from typing import Any

from pctsp.problem.errors import InputError
from pctsp.problem.streets import Point
from pctsp.streets.http import Reply, Server
from pctsp.streets.replies import waypoint
from pctsp.streets.routers.answers import Answers
from pctsp.streets.routers.blocks import BlockRouter, TooLarge, as_matrix
from pctsp.streets.routers.router import Table

_REQUEST_TOO_LARGE = (413, 414, 431)  # HTTP's own statuses, as a proxy gives them


class Client(BlockRouter):
    """It keeps the server's answers in memory, for as long as it lives."""

    is_server = True

    def __init__(self, server: Server, engine: str, side: int) -> None:
        super().__init__(Answers(), side)
        self._server = server
        self.id, self.name = server.id, f"{engine} at {server.host}"
        self.sent = f"The coordinates of the places and the mode of travel are sent to {server.host}, but no names."

    def _refusal(self, reply: Reply) -> InputError:
        error = self._server.refusal(reply, self.name)
        return TooLarge(str(error)) if reply.status in _REQUEST_TOO_LARGE else error


def field(data: Any, *names: str) -> Any:
    """A field of a reply that may have any form, or None."""
    for name in names:
        data = data.get(name) if isinstance(data, dict) else None
    return data


def indexed(origins: list[Point], destinations: list[Point]) -> tuple[list[Point], list[int], list[int]]:
    """Each place once, and the indices of the origins and of the destinations among them."""
    indices = {place: index for index, place in enumerate(dict.fromkeys([*origins, *destinations]))}
    places = list(indices)
    # OSRM and OpenRouteService want two places at least.
    return (
        places * 2 if len(places) == 1 else places,
        [*map(indices.__getitem__, origins)],
        [*map(indices.__getitem__, destinations)],
    )


def table_of(data: Any, origins: list[Point], destinations: list[Point]) -> Table:
    """From the reply of OSRM or OpenRouteService, which have the same form."""
    metres, seconds = (as_matrix(data[name], origins, destinations) for name in ("distances", "durations"))
    for row, column in data.get("fallback_speed_cells") or ():  # these are straight lines
        seconds[row, column] = math.inf
    return Table(metres, seconds, _joins(data["sources"]), _joins(data["destinations"]))


def _joins(waypoints: Sequence[Any]) -> list[Point | None]:
    return [None if math.isnan(each.latitude) else (each.latitude, each.longitude) for each in map(waypoint, waypoints)]
