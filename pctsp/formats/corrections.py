"""Corrections that a user makes to a table on the page: a cell that is retyped, or a row that is left out."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from pctsp.problem.errors import InputError


class Correction(NamedTuple):
    """It names its file and its table, so that it never applies to a cell other than the one that the user saw."""

    file: str  # a digest of the file's bytes
    table: str  # `Grid.key`
    row: int
    column: int | None  # None where the row is left out
    text: str  # what the cell holds now
    original: str  # what the file has in that cell or row
    place: str  # in words, such as "line 6, column D"

    @property
    def sentence(self) -> str:
        if self.column is None:
            return f"You left out {self.place} ({self.original[:60]!r})."
        before, after = (repr(text[:60]) if text else "a blank" for text in (self.original, self.text))
        return f"You changed {self.place} from {before} to {after}."

    def has_place_of(self, other: "Correction") -> bool:
        return (self.file, self.table, self.row, self.column) == (other.file, other.table, other.row, other.column)


def checked_corrections(entries: Iterable[Correction | Mapping[str, Any]]) -> tuple[Correction, ...]:
    """The page keeps each correction as a dictionary, so that it can be stored as JSON."""
    try:
        return tuple(entry if isinstance(entry, Correction) else Correction(**entry) for entry in entries)
    except TypeError:
        raise InputError("The corrections to the file's cells are damaged; take them back.") from None
