"""Finding an entry of a table by its name."""

from collections.abc import Sequence
from typing import Protocol, TypeVar

from pctsp.problem.errors import InputError


class Named(Protocol):
    @property
    def name(self) -> str: ...


Entry = TypeVar("Entry", bound=Named)


def find_named(table: Sequence[Entry], name: str, noun: str) -> Entry:
    """The first entry of that name. The error lists the names that there are."""
    for entry in table:
        if entry.name == name:
            return entry
    raise InputError(f"There is no {noun} {name!r}; choose from {', '.join(dict.fromkeys(e.name for e in table))}.")
