"""The client of OpenRouteService: the public service, which needs a key, or a server of the user's own."""

import re
from typing import Any

from pctsp.problem.streets import Leg, Point
from pctsp.streets import polyline
from pctsp.streets.http import Reply, Server
from pctsp.streets.routers.blocks import PlaceRefused, TooLarge
from pctsp.streets.routers.client import Client, field, indexed, table_of
from pctsp.streets.routers.router import Route, Table
from pctsp.streets.watch import Watch

PUBLIC_HOSTS = ("api.openrouteservice.org", "api.heigit.org")
_SIDE = 50  # a server takes 2,500 pairs by default, and the public service 3,500
_PROFILES = {"car": "driving-car", "bicycle": "cycling-regular", "foot": "foot-walking"}
_TOO_LARGE = (6004, 6020)  # too many pairs, or too many nodes visited
_NO_WAY = (2009, 2010, 6010)  # no route, or a point that was not found
_KEY_MISSING = re.compile("authorization|access to this api", re.IGNORECASE)
_MATRIX_CODES = range(6000, 6100)


def probe(server: Server, watch: Watch) -> Reply:
    return server.ask("/v2/matrix/driving-car", watch, body={"locations": [[0, 0], [0, 0]]})


def asks_for_key(reply: Reply, key_is_for_it: bool) -> bool:
    """Unless the user gave a key for this very server, its refusal must be worded as that of OpenRouteService."""
    wants_password = reply.headers.get("WWW-Authenticate", "").lower().startswith("basic")
    is_its_wording = bool(field(reply.data, "error") and _KEY_MISSING.search(reply.message))
    return reply.status in (401, 403) and not wants_password and (key_is_for_it or is_its_wording)


def is_openrouteservice(reply: Reply) -> bool:
    return field(reply.data, "error", "code") in _MATRIX_CODES or field(reply.data, "durations") is not None


class OpenRouteService(Client):
    def __init__(self, server: Server, key: str) -> None:
        super().__init__(server, "OpenRouteService", _SIDE)
        self._key = key
        self.sent += " Your key is sent with them." if key else ""

    def _block(self, origins: list[Point], destinations: list[Point], mode: str, watch: Watch) -> Table:
        places, sources, targets = indexed(origins, destinations)
        request = {"locations": [place[::-1] for place in places], "sources": sources, "destinations": targets}
        data = self._ask("matrix", mode, request | {"metrics": ["distance", "duration"], "units": "m"}, watch)
        return table_of(data, origins, destinations)

    def _route(self, leg: Leg, mode: str, watch: Watch) -> Route | None:
        # A radius of -1 lets a place be as far from its street as the server allows, as it may be in a table.
        request = {"coordinates": [place[::-1] for place in leg], "radiuses": [-1, -1], "instructions": False}
        try:
            route = self._ask("directions", mode, request, watch)["routes"][0]
        except PlaceRefused:
            return None
        metres, seconds = (float(route["summary"].get(name, 0)) for name in ("distance", "duration"))  # 0 is left out
        return Route(metres, seconds, polyline.decode(route["geometry"], precision=5))

    def _ask(self, service: str, mode: str, request: dict[str, Any], watch: Watch) -> Any:
        reply = self._server.ask(f"/v2/{service}/{_PROFILES[mode]}", watch, body=request, key=self._key)
        if reply.status == 200 and reply.data is not None:
            return reply.data
        code, error = field(reply.data, "error", "code"), self._refusal(reply)
        raise TooLarge(str(error)) if code in _TOO_LARGE else PlaceRefused(str(error)) if code in _NO_WAY else error
