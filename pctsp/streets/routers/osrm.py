"""The client of an OSRM server.

Such a server has one profile, and answers with it whichever a request names. So the client asks for a route with its
steps, each of which says how it is travelled.
"""

from collections.abc import Sequence
from typing import Any

from pctsp.problem.errors import InputError
from pctsp.problem.streets import MODES, Leg, Point
from pctsp.streets import polyline
from pctsp.streets.http import Reply, Server
from pctsp.streets.routers.blocks import PlaceRefused, TooLarge
from pctsp.streets.routers.client import Client, field, indexed, table_of
from pctsp.streets.routers.router import Route, Table
from pctsp.streets.watch import Watch

_SIDE = 100  # a server takes a table of 100 by 100 by default
_PROFILES = {"car": "driving", "bicycle": "cycling", "foot": "walking"}
_MODE_OF_STEP = {"driving": "car", "cycling": "bicycle", "pushing bike": "bicycle", "walking": "foot"}
_NO_WAY = ("NoSegment", "NoRoute", "NoTable")
_CODES = ("Ok", "InvalidUrl", "InvalidService", "InvalidVersion", "InvalidOptions", "InvalidQuery", *_NO_WAY)
_ANYWHERE = (0.0, 0.0)  # OSRM moves it to the nearest street, however far that is


def probe(server: Server, watch: Watch) -> Reply:
    """For a server behind a proxy that passes on only OSRM's own paths."""
    return server.ask(f"/table/v1/driving/{_coordinates([_ANYWHERE] * 2)}", watch)


def is_osrm(reply: Reply) -> bool:
    return field(reply.data, "code") in _CODES


class Osrm(Client):
    def __init__(self, server: Server, watch: Watch) -> None:
        super().__init__(server, "OSRM", _SIDE)
        self._given: dict[str, str] = {}  # the mode that the server gives, by the mode that is asked for
        for mode in MODES:  # a proxy may pass each on to a server of its own
            self._learn_mode(mode, (_ANYWHERE, _ANYWHERE), watch)

    def _learn_mode(self, mode: str, leg: Leg, watch: Watch) -> None:
        reply = self._request("route", leg, mode, {"steps": "true", "overview": "false"}, watch)
        with self._malformed_as_error():
            legs = [leg for route in field(reply.data, "routes") or () for leg in route.get("legs", ())]
            given = {_MODE_OF_STEP.get(step.get("mode")) for leg in legs for step in leg.get("steps", ())}
        if found := next((each for each in MODES if each in given), None):
            self._given[mode] = found
            if len(self._given) == len(MODES) or found != mode:
                self.modes = tuple(each for each in MODES if self._given.get(each, found) == each) or self.modes

    def _confirm_mode(self, mode: str, leg: Leg, watch: Watch) -> None:
        if mode not in self._given:
            self._learn_mode(mode, leg, watch)
            self._check_mode(mode)
        # A server that does not say is taken for one of cars, as most are.
        if self._given.get(mode, "car") != mode:
            raise InputError(f"{self.name} does not confirm that its travel is {MODES[mode]}, so it may be by car.")

    def _block(self, origins: list[Point], destinations: list[Point], mode: str, watch: Watch) -> Table:
        places, sources, targets = indexed(origins, destinations)
        options = {"annotations": "duration,distance", "generate_hints": "false"}
        options |= {"sources": ";".join(map(str, sources)), "destinations": ";".join(map(str, targets))}
        table = table_of(self._answer(self._request("table", places, mode, options, watch)), origins, destinations)
        self._confirm_mode(mode, (origins[0], destinations[-1]), watch)
        return table

    def _route(self, leg: Leg, mode: str, watch: Watch) -> Route | None:
        options = {"overview": "full", "geometries": "polyline6", "generate_hints": "false"}
        try:
            route = self._answer(self._request("route", leg, mode, options, watch))["routes"][0]
        except PlaceRefused:
            return None
        self._confirm_mode(mode, leg, watch)
        return Route(float(route["distance"]), float(route["duration"]), polyline.decode(route["geometry"]))

    def _request(
        self, service: str, places: Sequence[Point], mode: str, options: dict[str, str], watch: Watch
    ) -> Reply:
        return self._server.ask(f"/{service}/v1/{_PROFILES[mode]}/{_coordinates(places)}", watch, params=options)

    def _answer(self, reply: Reply) -> Any:
        code = field(reply.data, "code")
        if code == "Ok":
            return reply.data
        error = self._refusal(reply)
        raise TooLarge(str(error)) if code == "TooBig" else PlaceRefused(str(error)) if code in _NO_WAY else error


def _coordinates(places: Sequence[Point]) -> str:
    return ";".join(f"{longitude:.6f},{latitude:.6f}" for latitude, longitude in places)
