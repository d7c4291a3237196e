"""One entry of a notebook."""

import math
import time
import uuid
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import cached_property
from typing import Any

from pctsp.analysis.edits import Edit
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance, evaluate
from pctsp.problem.result import Result
from pctsp.problem.wording import amount, counted
from pctsp.version import __version__

_BURST_SECONDS = 600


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
        changes = self.body.get("changes", [])
        name = self.body.get("name") or self.kind.capitalize()
        more = f" (edit {len(changes)})" * (len(changes) > 1)
        return self.title or (f"{name}: {changes[-1]}{more}" if changes else str(name))


def check_result(instance: AnyInstance, result: Result) -> None:
    """Refuses a result that is not this instance's, so that none is ever shown with other data."""
    if result.tour is None and result.objective is None:
        return
    parts = evaluate(instance, result.tour or [])
    pairs = [(getattr(parts, key), getattr(result, key)) for key in ("objective", "travel", "penalties", "prize")]
    agrees = all(given is not None and math.isclose(true, given, abs_tol=1e-9) for true, given in pairs)
    if not (parts.feasible and agrees and result.tour and result.tour[0] == instance.depot):
        raise InputError("The result does not belong to this instance: its tour scores differently there.")


def folded(entries: Iterable[Entry]) -> list[tuple[Entry, int]]:
    """Entries, newest first, each with how many it hides: of a burst of what-if solves, only the last is listed.

    An entry with a title or a note is never hidden.
    """
    shown: list[tuple[Entry, int]] = []
    newer: Entry | None = None
    for entry in entries:
        if (
            newer is not None
            and newer.body.get("automatic")
            and entry.body.get("automatic")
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
