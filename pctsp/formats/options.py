"""The arguments of `read`, as one checked value that every reader can consult."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from typing import Any

from pctsp.formats.corrections import Correction, checked_corrections
from pctsp.formats.source import Readable
from pctsp.problem.errors import InputError

Columns = Mapping[str, str | int | None]

LAYOUTS = {
    "nodes": "a table of nodes",
    "matrix": "a cost matrix",
    "connections": "a list of connections",
    "benchmark": "a benchmark layout",
}
# Cells are "aligned" where tabs or several spaces part them. "words" is like "space", but keeps a name in one piece.
SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "aligned": "  ", "space": " ", "words": "   "}
MATRIX_LABELS = ("both", "above", "beside", "diagonal", "none")
HOURS = "hours"  # in `leave_out`, it stands for a table's time windows and for no node


@dataclass(frozen=True)
class ReadOptions:
    """`read` documents each of them. None leaves the matter to the file."""

    min_prize: float | str | None = None
    objective: str | None = None
    cost_per_unit: float | None = None
    columns: Columns | None = None
    sheet: str | None = None
    costs: Readable | None = None
    one_way: bool | None = None
    priority_prizes: Readable | None = None
    decimal: str | None = None
    encoding: str | None = None
    budget: float | str | None = None
    service: Any = None
    speed: float | str | None = None
    depot: str | int | None = None
    end: str | int | None = None
    metric: str | None = None
    shortest_paths: bool = False
    units: Mapping[str, str] | None = None
    position_factors: Any = None
    position_costs: Any = None
    layout: str | None = None
    separator: str | None = None
    header_row: int | None = None
    matrix_labels: str | None = None
    no_connection: float | None = None
    leave_out: Iterable[str] | str = ()
    corrections: Iterable[Correction] = ()  # only the page makes these, so they are no argument of `read`

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise InputError(f"The decimal mark is {self.decimal!r}; it must be '.' or ','.")
        if not isinstance(self.columns or {}, Mapping):
            raise InputError("columns must map roles to columns, such as {'prize': 'Revenue'}.")
        for name, choices in (("layout", tuple(LAYOUTS)), ("matrix_labels", MATRIX_LABELS)):
            if getattr(self, name) not in (None, *choices):
                raise InputError(f"{name} is {getattr(self, name)!r}; it must be one of {', '.join(choices)}.")
        is_character = isinstance(self.separator, str) and len(self.separator) == 1 and self.separator not in '"\r\n\0'
        if self.separator not in (None, *SEPARATORS) and not is_character:
            raise InputError(f"separator is {self.separator!r}; give one character, or one of {', '.join(SEPARATORS)}.")
        if self.header_row is not None and not (isinstance(self.header_row, int) and self.header_row >= 0):
            raise InputError(f"header_row is {self.header_row!r}; give a row's number from 1, or 0 for no header.")
        if not isinstance(self.no_connection, int | float | None):
            raise InputError(f"no_connection is {self.no_connection!r}; it must be a number.")
        if not isinstance(self.leave_out, Iterable | None):
            raise InputError(f"leave_out is {self.leave_out!r}; it must be a list of names.")
        names = [self.leave_out] if isinstance(self.leave_out, str) else self.leave_out
        object.__setattr__(self, "leave_out", () if names is None else tuple(map(str, names)))
        object.__setattr__(self, "corrections", checked_corrections(self.corrections))

    @property
    def sets_own_goal(self) -> bool:
        """Whether the caller asks another question than a benchmark's own limit does."""
        return self.min_prize is not None or self.objective in ("cost", "profit")


# An argument as a message spells it, such as leave_out='far', unless it is part of a quoted name. The groups are its
# name, a key and value in a mapping, a text, and any other value.
ARGUMENT_IN_MESSAGE = re.compile(
    rf"(?<![\w'])({'|'.join(field.name for field in fields(ReadOptions))})="
    r"(?:\{'(\w+)': '?([\w.]+)'?\}|'(\w+)'|(\w+))"
)
