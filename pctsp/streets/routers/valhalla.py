"""Valhalla's requests and replies, which are the same in this process and from a server."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Any

import numpy as np

from pctsp.problem.arrays import Floats
from pctsp.problem.errors import InputError
from pctsp.problem.streets import Leg, Point
from pctsp.streets import polyline
from pctsp.streets.routers.blocks import BlockRouter, PlaceRefused, TooLarge, as_matrix, furthest
from pctsp.streets.routers.router import Route, Table
from pctsp.streets.watch import Watch

COSTINGS = {"car": "auto", "bicycle": "bicycle", "foot": "pedestrian"}
_SEARCH_METRES = 5000  # around a place, for a street

_TOO_MANY_PLACES = 150
_TOO_FAR = 154
_NO_WAY = (170, 171, 441, 442)  # unconnected regions, no street near a place, an unreachable place, no path


class _TooFar(InputError):
    """Two of the places are further apart than the engine allows."""


def failure(code: object, error: InputError) -> InputError:
    """The error that Valhalla's code stands for."""
    if code == _TOO_FAR:
        return _TooFar(str(error))
    return TooLarge(str(error)) if code == _TOO_MANY_PLACES else PlaceRefused(str(error)) if code in _NO_WAY else error


class ValhallaRouter(BlockRouter):
    @abstractmethod
    def _ask(self, action: str, request: dict[str, Any], watch: Watch) -> Any:
        """`action` is locate, sources_to_targets or route."""

    def _block(self, origins: list[Point], destinations: list[Point], mode: str, watch: Watch) -> Table:
        joins = self._joins(list(dict.fromkeys([*origins, *destinations])), mode, watch)
        rows, columns = ([i for i, place in enumerate(side) if joins[place]] for side in (origins, destinations))
        metres, seconds = np.full((2, len(origins), len(destinations)), np.nan)
        if rows and columns:
            starts, ends = [origins[row] for row in rows], [destinations[column] for column in columns]
            metres[np.ix_(rows, columns)], seconds[np.ix_(rows, columns)] = self._matrix(starts, ends, mode, watch)
        return Table(metres, seconds, [joins[place] for place in origins], [joins[place] for place in destinations])

    def _joins(self, places: list[Point], mode: str, watch: Watch) -> dict[Point, Point | None]:
        """Where the nearest street is cut off, Valhalla also names the nearest connected one, and travels from that."""
        found = self._ask("locate", {"locations": _locations(places), "costing": COSTINGS[mode]}, watch)
        return {
            place: furthest(
                place, [(float(edge["correlated_lat"]), float(edge["correlated_lon"])) for edge in each["edges"] or ()]
            )
            for place, each in zip(places, found, strict=True)
        }

    def _matrix(
        self, origins: list[Point], destinations: list[Point], mode: str, watch: Watch
    ) -> tuple[Floats, Floats]:
        request = {"sources": _locations(origins), "targets": _locations(destinations), "costing": COSTINGS[mode]}
        try:
            cells = self._ask("sources_to_targets", request | {"verbose": False}, watch)["sources_to_targets"]
        except _TooFar as error:
            places = list(dict.fromkeys([*origins, *destinations]))
            latitude, longitude = furthest(tuple(np.median(places, axis=0)), places) or places[0]
            outlier = f"The place at {latitude:.5f}, {longitude:.5f} lies furthest from the others"
            raise InputError(f"{error} {outlier}; correct it or leave it out.") from None
        if isinstance(cells, list):  # from a version that has only the verbose form
            keys = {"distances": "distance", "durations": "time"}
            cells = {name: [[cell[key] for cell in row] for row in cells] for name, key in keys.items()}
        metres = (1000 * as_matrix(cells["distances"], origins, destinations)).round()
        # The table's times are rounded down to whole seconds, which would add up over a tour of short legs.
        seconds = as_matrix(cells["durations"], origins, destinations) + np.where(metres > 0, 0.5, 0)

        # The table may lack pairs that have a route, as into streets for residents only. So each missing pair is
        # asked for alone, until one fails: then its row or its column, whichever lacks more, is taken as it is.
        missing = np.isnan(metres + seconds)
        unsure = missing.copy()
        for row, column in np.argwhere(missing):
            if not unsure[row, column]:
                continue
            watch.wait(0)
            if route := self._route((origins[row], destinations[column]), mode, watch):
                metres[row, column], seconds[row, column] = route.metres, route.seconds
                missing[row, column] = False
            elif missing[row].mean() >= missing[:, column].mean():
                unsure[row] = False
            else:
                unsure[:, column] = False
        return metres, seconds

    def _route(self, leg: Leg, mode: str, watch: Watch) -> Route | None:
        """A route may fail on a place's nearest street where the table does not. It then takes the connected one."""
        if route := self._route_between(leg, mode, watch):
            return route
        start, end = map(self._joins(list(leg), mode, watch).get, leg)
        return self._route_between((start, end), mode, watch) if start and end else None

    def _route_between(self, leg: Leg, mode: str, watch: Watch) -> Route | None:
        request = {"locations": _locations(leg), "costing": COSTINGS[mode], "directions_type": "none"}
        try:
            (way,) = self._ask("route", request, watch)["trip"]["legs"]
        except PlaceRefused:
            return None
        summary = way["summary"]
        return Route(float(round(1000 * summary["length"])), float(summary["time"]), polyline.decode(way["shape"]))


def _locations(places: Sequence[Point]) -> list[dict[str, float]]:
    return [{"lat": latitude, "lon": longitude, "search_cutoff": _SEARCH_METRES} for latitude, longitude in places]
