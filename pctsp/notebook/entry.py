"""One entry of a notebook's history."""

import time
import uuid
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from pctsp.analysis.editing.edits import Edit
from pctsp.problem.result import Result
from pctsp.version import __version__

# Kinds that `Notebook.entries` leaves out, since programs written for release 0.1.0 do not expect them.
HISTORY_ONLY = ("change", "break-even", "ranking", "trade-off", "challenge")
_BURST_SECONDS = 600  # the longest pause between two steps of one burst


@dataclass(frozen=True, kw_only=True)
class Entry:
    """A solve, or something of another `kind`, such as an experiment, whose `body` is its own affair."""

    kind: str
    body: dict[str, Any] = field(repr=False)
    instances: tuple[str, ...] = field(default=(), repr=False)  # keys in the notebook; a body refers to their places
    title: str = ""
    note: str = ""
    id: str = field(default_factory=lambda: uuid.uuid4().hex)
    created: float = field(default_factory=time.time)
    version: str = __version__  # of the package that made it

    @cached_property
    def result(self) -> Result:
        """Of a solve. It holds the method, its options and the seed."""
        return Result.from_dict(self.body["result"])

    @cached_property
    def edits(self) -> tuple[Edit, ...]:
        return tuple(map(Edit.from_list, self.body.get("edits", ())))

    @property
    def heading(self) -> str:
        """The user's title, or else one made from what was solved."""
        if self.title:
            return self.title
        name, changes = str(self.body.get("name") or self.kind.capitalize()), self.body.get("changes")
        if subject := self.body.get("subject"):
            return f"{name}: {subject}"
        if not changes:
            return name
        return f"{name}: {changes[-1]}" if len(changes) == 1 else f"{name}: {changes[-1]} (edit {len(changes)})"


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
