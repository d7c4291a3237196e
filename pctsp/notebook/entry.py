"""One entry of a notebook's history."""

import time
import uuid
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import cached_property
from typing import Any

from pctsp.analysis.edits import Edit
from pctsp.problem.result import Result
from pctsp.problem.wording import amount, counted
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


def facts(entry: Entry) -> str:
    """When and how an entry was made, in one line."""
    parts = [f"{datetime.fromtimestamp(entry.created, UTC):%Y-%m-%d %H:%M} UTC"]
    if entry.kind == "solve":
        body, result = entry.body, entry.result
        options = ", ".join(f"{name} {value}" for name, value in result.options.items())
        limit = "no time limit" if body["time_limit"] is None else f"limit {amount(body['time_limit'])} s"
        parts += [f"{body['name'] or 'unnamed'}, {body['problem']}, {counted(body['size'], 'node')}"]
        parts += [f"{result.method} ({options})" if options else result.method, f"seed {result.seed}", limit]
    return " · ".join([*parts, f"pctsp {entry.version}"])


def experiment_rows(entry: Entry) -> list[dict[str, Any]]:
    """The `rows` of an entry that is not a solve, without the values that a table's cell cannot hold."""
    rows = entry.body.get("rows")
    return [
        {key: value for key, value in row.items() if not isinstance(value, list | dict)}
        for row in (rows if isinstance(rows, list) else [])
        if isinstance(row, dict)
    ]
