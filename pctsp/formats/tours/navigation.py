"""Links that open a stop or a day's route in a navigation app. They are only written here, and never requested.

The limits are those of Google's "Maps URLs" documentation.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple
from urllib.parse import quote

from pctsp.formats.quantities import METRES, unit_named
from pctsp.formats.tours.contacts import contacts_of
from pctsp.problem.network import Network
from pctsp.problem.units import seconds_in
from pctsp.problem.wording import node_phrase

WAYPOINTS_IN_A_PHONE_BROWSER = 3
WAYPOINTS_ELSEWHERE = 9
LONGEST_LINK = 2048

_DIRECTIONS = "https://www.google.com/maps/dir/?api=1"
_LONGEST_PLACE = 950  # once encoded, so that any two places fit in a link
_FASTEST_WALK = 7  # km/h
_SLOWEST_DRIVE = 20
_STREET_MODES = {"car": "driving", "bicycle": "bicycling", "foot": "walking"}
_APPLE_MODES = {"walking": "&dirflg=w", "driving": "&dirflg=d"}
_QUIET_ZONE = 4  # modules of white around a QR code, as its standard asks


class RoutePart(NamedTuple):
    """A piece of a day that fits in one link. It begins where the part before it ends."""

    nodes: list[int]
    link: str
    title: str  # by the stops' numbers, as in "Stops 5 to 8"


class Navigation:
    """The links of one tour. A place is its latitude and longitude, or else its address, and never its name."""

    def __init__(self, instance: Network, tour: Sequence[int], mode: str | None = None) -> None:
        """`mode` is one of Google's travel modes, or empty to let the app choose. None takes the instance's."""
        self._instance, self._days = instance, instance.split(tour)
        self.mode = _travel_mode(instance, tour) if mode is None else mode
        self._places = _places(instance)
        self.has_places = any(self._places)

    def why_no_route(self) -> str:
        """Empty if every stop that is still to come has a place."""
        nodes = [node for day in range(len(self._days)) for node in self.still_to_go(day)]
        if not self.has_places:
            return "A route needs latitudes and longitudes or a column of addresses, and this instance has neither."
        if unplaced := [node for node in nodes if not self._places[node]]:
            name = node_phrase(self._instance.labels[unplaced[0]])
            return f"A route needs the address of every stop, and {name} has none."
        return "" if nodes else "The tour has no stop left to go to."

    def still_to_go(self, day: int) -> list[int]:
        """Where the traveller is on one day, and the nodes from there to its end. Empty if there is no way to go."""
        instance, nodes = self._instance, self._days[day]
        if day < instance.today or len(nodes) == 1:
            return []
        rest = [*nodes[len(instance.made_on(day)) - 1 :], *([instance.depot] if instance.closed else [])]
        return rest if len(rest) > 1 else []

    def route(self, day: int, most_waypoints: int = WAYPOINTS_IN_A_PHONE_BROWSER) -> list[RoutePart]:
        """The rest of a day in as few links as the limits allow. There are none if one of its stops has no place."""
        nodes, parts, first = self.still_to_go(day), [], 0
        if not all(self._places[node] for node in nodes):
            return []
        while first < len(nodes) - 1:
            piece = nodes[first : first + most_waypoints + 2]
            while len(link := self._route_link(piece)) > LONGEST_LINK:
                piece.pop()
            parts.append(RoutePart(piece, link, self._title(day, first, len(piece) - 1)))
            first += len(piece) - 1
        return parts

    def google_link(self, node: int) -> str:
        """Directions to a node from wherever the phone is. Like the next two, it is empty if the node has no place."""
        return self._places[node] and f"{_DIRECTIONS}&destination={self._places[node]}{self._mode_parameter}"

    def apple_link(self, node: int) -> str:
        place = self._places[node]
        return place and f"https://maps.apple.com/?daddr={place}{_APPLE_MODES.get(self.mode, '')}"

    def geo_link(self, node: int) -> str:
        """A `geo:` link, which Android hands to the map app of the user's choice."""
        place = self._places[node]
        if self._instance.geographic:
            point = place.replace("%2C", ",")
            return f"geo:{point}?q={point}"
        return place and f"geo:0,0?q={place}"

    def _title(self, day: int, legs_before: int, legs: int) -> str:
        """Names the stops that some legs of the rest of a day lead to."""
        first, stops = len(self._instance.made_on(day)) + legs_before, len(self._days[day]) - 1
        last = first + legs - 1
        if first > stops:
            return "The way back"
        title = f"Stop {first}" if first == min(last, stops) else f"Stops {first} to {min(last, stops)}"
        return f"{title} and back" if last > stops else title

    @property
    def _mode_parameter(self) -> str:
        return f"&travelmode={self.mode}" if self.mode else ""

    def _route_link(self, nodes: list[int]) -> str:
        origin, *between, destination = (self._places[node] for node in nodes)
        waypoints = f"&waypoints={'%7C'.join(between)}" if between else ""
        return f"{_DIRECTIONS}&origin={origin}&destination={destination}{waypoints}{self._mode_parameter}"


def qr_code(link: str) -> str:
    """An SVG picture as a `data:` address. It is black on white in any theme, since phones read that best."""
    import segno

    return segno.make(link, error="m", micro=False).svg_data_uri(border=_QUIET_ZONE, light="white", omitsize=True)


def _places(instance: Network) -> list[str]:
    """Each node as a link names it, already encoded. It is empty for a node that has no place."""
    if instance.geographic and instance.map_points is not None:
        return [f"{_degrees(y)}%2C{_degrees((x + 180) % 360 - 180)}" for x, y in instance.map_points.tolist()]
    # A bar separates waypoints even where it is encoded.
    addresses = (quote(contact.address.replace("|", " "), safe="") for contact in contacts_of(instance))
    return [address if len(address) <= _LONGEST_PLACE else "" for address in addresses]


def _degrees(angle: float) -> str:
    """To six decimals, which is about ten centimetres."""
    return f"{angle:z.6f}".rstrip("0").removesuffix(".")


def _travel_mode(instance: Network, tour: Sequence[int]) -> str:
    """That of the streets, or else by the tour's mean speed.

    It is empty where the speed is unknown, or could be a bicycle's as well as a van's.
    """
    if instance.streets is not None:
        return _STREET_MODES[instance.streets.mode]
    units = instance.shown_units
    metres, seconds = METRES.get(unit_named(units.distance) or ""), seconds_in(units.length)
    time = math.fsum(instance.leg_times(tour))
    if metres is None or seconds is None or not 0 < time < math.inf:
        return ""
    speed = round(math.fsum(instance.distances(tour)) * metres / 1000 / (time * seconds / 3600), 6)
    return "walking" if speed <= _FASTEST_WALK else "driving" if speed >= _SLOWEST_DRIVE else ""
