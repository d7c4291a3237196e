"""What every geocoder takes and gives: an address as it was typed, and the places that it may mean."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, Protocol, runtime_checkable

from pctsp.problem.streets import Point

Level = Literal["house", "street", "town"]

METRES_A_DEGREE = 111_195


@dataclass(frozen=True)
class Address:
    street: str = ""  # with or without the number. It may also be the whole address, or a place's name.
    house_number: str = ""
    postcode: str = ""
    town: str = ""
    name: str = ""  # of who or what is there. It helps only where the rest does not lead to a house.

    @property
    def text(self) -> str:
        """On one line. The name stands in for a missing street."""
        lines = (f"{self.street or self.name} {self.house_number}", f"{self.postcode} {self.town}")
        return ", ".join(" ".join(line.split()) for line in lines if line.strip())


@dataclass(frozen=True)
class Match:
    point: Point
    text: str  # the address that was found, in the source's own spelling
    level: Level  # how exact the point is. A named place counts as a house.
    doubt: str = ""  # why it may not be what was meant, in whole sentences; empty if the match is sure
    hours: str | None = None  # a named place's `opening_hours`, as OpenStreetMap writes them
    name: str = ""  # of a named place
    penalty: float = 0  # for all that differs from the address. Matches with the same penalty are equally good.


@runtime_checkable
class Geocoder(Protocol):
    @property
    def name(self) -> str:
        """The extract's file or the server's host."""

    def check_count(self, addresses: Sequence[Address]) -> None:
        """Refuses a list that is longer than the source allows, before anything is looked up."""

    def find(self, address: Address) -> list[Match]:
        """The places that the address may mean, best first."""

    def search(self, name: str) -> list[Match]:
        """The places with this name, or a part of it, or with this address, best first."""


def only_best(matches: Sequence[Match]) -> Match | None:
    """The first match, unless the second is as good."""
    is_tied = len(matches) > 1 and matches[1].penalty == matches[0].penalty
    return matches[0] if matches and not is_tied else None


def metres_between(first: Point, second: Point) -> float:
    """On a flat map, which is exact enough within a region."""
    east = (first[1] - second[1]) * math.cos(math.radians(first[0]))
    return METRES_A_DEGREE * math.hypot(first[0] - second[0], east)
