"""One entry of a notebook's history."""

import time
import uuid
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

from pctsp.analysis.editing.edits import Edit
from pctsp.notebook.bodies import DamagedBody, intact, reading
from pctsp.notebook.schema import Date, Json
from pctsp.problem.errors import InputError
from pctsp.problem.result import Result
from pctsp.version import __version__

# Kinds that `Notebook.entries` leaves out, since programs written for release 0.1.0 do not expect them.
HISTORY_ONLY = ("change", "break-even", "ranking", "trade-off", "challenge")
_BURST_SECONDS = 600  # the longest pause between two steps of one burst


@dataclass(frozen=True, kw_only=True)
class Entry:
    """A solve, or something of another `kind`, such as an experiment, whose `body` is its own affair."""

    kind: str
    body: Json = field(repr=False)
    instances: tuple[str, ...] = field(default=(), repr=False)  # keys in the notebook; a body refers to their places
    title: str = ""
    note: str = ""
    id: str = field(default_factory=lambda: uuid.uuid4().hex)
    created: Date = field(default_factory=time.time)
    version: str = __version__  # of the package that made it

    @cached_property
    def result(self) -> Result:
        """Of a solve. It holds the method, its options and the seed."""
        if self.kind != "solve":
            return Result.from_dict(self.body["result"])
        with reading(entry_name(self)):
            return Result.from_dict(self.body["result"])

    @cached_property
    def edits(self) -> tuple[Edit, ...]:
        with reading(entry_name(self)):
            edits = tuple(map(Edit.from_list, intact(self.body).get("edits", ())))
            hash(edits)  # results are filed under their edits
            return edits

    @property
    def heading(self) -> str:
        """The user's title, or else one made from what was solved."""
        if self.title:
            return self.title
        if isinstance(self.body, DamagedBody):
            return "Damaged entry"
        name, changes = str(self.body.get("name") or self.kind.capitalize()), self.body.get("changes")
        if subject := self.body.get("subject"):
            return f"{name}: {subject}"
        if not changes or not isinstance(changes, list):
            return name
        return f"{name}: {changes[-1]}" if len(changes) == 1 else f"{name}: {changes[-1]} (edit {len(changes)})"


def entry_name(entry: Entry) -> str:
    """For the start of a message."""
    return f"The entry {entry.heading!r}"


def is_readable(entry: Entry) -> bool:
    """Whether the body, and a solve's result and edits, can be read."""
    try:
        return entry.edits is not None and (entry.kind != "solve" or entry.result is not None)
    except InputError:
        return False


def folded(entries: Iterable[Entry]) -> list[tuple[Entry, int]]:
    """Entries, newest first, each with how many it hides: of a burst of what-if runs, only the last is listed.

    An entry with a title or a note is never hidden.
    """
    shown: list[tuple[Entry, int]] = []
    newer: Entry | None = None
    for entry in entries:
        if (
            newer is not None
            and newer.body.get("automatic")
            and entry.body.get("automatic")
            and newer.kind == entry.kind
            and newer.instances == entry.instances
            and newer.created - entry.created < _BURST_SECONDS
            and not (entry.title or entry.note)
        ):
            shown[-1] = shown[-1][0], shown[-1][1] + 1
        else:
            shown.append((entry, 0))
        newer = entry
    return shown
