"""The rows of a table that have an address in place of coordinates, and what was found for each."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from pctsp.formats.source import Remedy
from pctsp.problem.errors import InputError
from pctsp.streets.addresses import Address, Match

MATCH_COLUMN = "address match"


@dataclass(frozen=True)
class RowMatch:
    row: int  # the line of a text, or the row of a sheet
    label: str  # `leave_out` takes it
    address: Address
    chosen: Match | None = None  # None if there is no match, or several are equally good
    alternatives: list[Match] = field(default_factory=list)  # all matches, best first
    is_picked: bool = False  # by the user

    @property
    def sureness(self) -> str:
        """A word or two on how sure the match is."""
        if self.chosen is None:
            return "several matches" if self.alternatives else "not found"
        if self.is_picked:
            return "picked"
        return "house, doubtful" if self.chosen.level == "house" and self.chosen.doubt else self.chosen.level

    @property
    def note(self) -> str:
        """The cell of the match column."""
        return f"{self.sureness}: {self.chosen.doubt}" if self.chosen and self.chosen.doubt else self.sureness


class Sheet(NamedTuple):
    """A table as the user wrote it, so that it can be given back with coordinates."""

    rows: dict[int, list[str]]  # by number
    header_row: int | None
    width: int
    columns: dict[str, int]  # those of the coordinates, by role, and the match column
    delimiter: str
    decimal: str


@dataclass
class AddressRows:
    matches: dict[int, RowMatch]  # by node
    sheet: Sheet
    error: Callable[..., InputError]  # from a fault, a row, a column and remedies
    column: int  # the address's first
    without_source: InputError | None = None  # what to say if nothing is given to look them up in
    remedies: list[Remedy] = field(default_factory=list)  # for an address that is in several towns
