"""The shapes of the fields of a day on the clock."""

import datetime
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from pctsp.problem.arrays import Floats, checked_list, from_json_index, int_if_whole, to_amount, to_node
from pctsp.problem.clock import ALWAYS_OPEN, Break, Window, allowed
from pctsp.problem.errors import InputError
from pctsp.problem.fields.alignment import Alignment
from pctsp.problem.fields.by_node import Matrix
from pctsp.problem.fields.field import Arguments, Field, Shape
from pctsp.problem.fields.settings import Number, Scalar
from pctsp.problem.metrics import METRICS
from pctsp.problem.wording import counted, joined

if TYPE_CHECKING:
    from pctsp.problem.network import Network

Windows = Mapping[int, Sequence[Window]]
MOST_BREAKS = 6  # a day; a search keeps a state for each set of them


class ClockTime(Number):
    """A time of day."""

    def text(self, field: Field, instance: "Network") -> str:
        value = getattr(instance, field.name)
        return "none" if value is None else instance.shown_units.clock_text(value)


class TimeMatrix(Matrix):
    def with_new_node(self, value: Floats, entry: None, arguments: Arguments) -> Floats:
        """The new node's times are its distances at the average pace of the others. Its place is the last one."""
        size, points = len(value), np.asarray(arguments["coordinates"], dtype=float)
        distances = METRICS[arguments["metric"]].between(points.T[:, :, None], points.T[:, None, :])
        known = np.isfinite(value)
        total = distances[:size, :size][known].sum()
        times = distances * (value[known].sum() / total if total else 1 / arguments.get("speed", 1))
        times[:size, :size] = value
        return times


class ByNode(Shape):
    """A mapping from some of the nodes to a value each. In JSON it is a list of `[node, value]`."""

    def for_nodes(self, value: Mapping[int, Any], field: Field, kept: Sequence[int]) -> dict[int, Any]:
        return {new: value[old] for new, old in enumerate(kept) if old in value}

    def to_json(self, value: Mapping[int, Any]) -> list[Any]:
        return [[node, entry] for node, entry in value.items()]

    def from_json(self, data: Any, field: Field, size: int) -> Mapping[int, Any]:
        entries = checked_list(data, field.name)
        if not all(isinstance(entry, list) and len(entry) == 2 for entry in entries):
            raise InputError(f"Each entry of the {field.name} must be a node and its {field.label}.")
        value = {to_node(from_json_index(node), size, f"A node of the {field.name}"): each for node, each in entries}
        if len(value) < len(entries):
            raise InputError(f"The {field.name} name a node more than once.")
        return value


class WindowsByNode(ByNode):
    """Each node's windows, in order and apart. A node that is always open has no entry.

    Where the days differ, the value is a list with one such mapping a day. In JSON that is `{"days": [...]}`.
    """

    def aligned(self, value: Any, field: Field, alignment: Alignment) -> Any:
        """A pandas Series has one entry a node, and a missing entry is always open."""
        if isinstance(value, list | tuple):
            return [self.aligned(day, field, alignment) if hasattr(day, "iloc") else day for day in value]
        rows = alignment.rows(value, "windows")
        if not hasattr(rows, "iloc") or rows.ndim != 1:
            return value
        return {node: entry for node, (entry, is_given) in enumerate(zip(rows, rows.notna(), strict=True)) if is_given}

    def checked(self, value: Any, field: Field, instance: "Network") -> Windows | list[Windows] | None:
        days = value if isinstance(value, list) and value else [None if isinstance(value, list) else value]
        if not all(day is None or isinstance(day, Mapping) for day in days):
            raise InputError("The windows must map nodes to lists of (earliest, latest), as in {3: [(9, 12)]}.")
        if isinstance(value, list) and len(value) not in (0, instance.days):
            raise InputError(f"There are windows for {counted(len(value), 'day')}, but days is {instance.days}.")
        checked = [_checked_day(day or {}, instance) for day in days]
        return checked if any(day != checked[0] for day in checked) else checked[0] or None

    def for_nodes(self, value: Any, field: Field, kept: Sequence[int]) -> Any:
        if isinstance(value, list):
            return [self.for_nodes(day or {}, field, kept) for day in value]
        return super().for_nodes(value, field, kept)

    def to_json(self, value: Any) -> Any:
        if isinstance(value, list):
            return {"days": [self.to_json(day) for day in value]}
        return [[node, [_json_times(window) for window in windows]] for node, windows in value.items()]

    def from_json(self, data: Any, field: Field, size: int) -> Any:
        if isinstance(data, dict) and data.keys() == {"days"}:
            days = checked_list(data["days"], "days of the windows")
            return [self.from_json(checked_list(day, field.name), field, size) for day in days]
        windows = super().from_json(data, field, size)
        return {node: checked_windows(given, f"node {node + 1}") for node, given in windows.items()}

    def text(self, field: Field, instance: "Network") -> str | None:
        return None if instance.windows else "none"


def _checked_day(value: Mapping[Any, Any], instance: "Network") -> Windows:
    nodes = {to_node(node, instance.size, "A node of the windows"): given for node, given in value.items()}
    windows = {node: checked_windows(nodes[node], f"node {instance.labels[node]}") for node in sorted(nodes)}
    windows = {node: spans for node, spans in windows.items() if spans != ALWAYS_OPEN}
    if instance.depot in windows:
        raise InputError(
            f"Node {instance.labels[instance.depot]} is the depot, which has no window. "
            "Give the day's beginning as start_time, and its length as budget."
        )
    return windows


class HoursByNode(ByNode):
    """Opening hours as text, in OpenStreetMap's syntax."""

    def checked(self, value: Any, field: Field, instance: "Network") -> dict[int, str] | None:
        if value is None:
            return None
        if not isinstance(value, Mapping) or not all(isinstance(text, str) for text in value.values()):
            raise InputError("The hours must map nodes to text.")
        hours = {to_node(node, instance.size, "A node of the hours"): text for node, text in value.items()}
        return dict(sorted(hours.items())) or None


class BreakList(Shape):
    def checked(self, value: Any, field: Field, instance: "Network") -> tuple[Break, ...]:
        return checked_breaks(value)

    def to_json(self, value: Sequence[Break]) -> list[Any]:
        return [_json_times(each) for each in value]

    def from_json(self, data: Any, field: Field, size: int) -> tuple[Break, ...]:
        return checked_breaks(checked_list(data, field.name))

    def text(self, field: Field, instance: "Network") -> str:
        return joined([instance.shown_units.break_text(*each) for each in instance.breaks]) or "none"


class Date(Scalar):
    """A day of the calendar, kept as text such as 2027-03-02."""

    def checked(self, value: Any, field: Field, instance: "Network") -> str | None:
        return None if value is None else checked_date(value).isoformat()

    def text(self, field: Field, instance: "Network") -> str:
        return "none" if instance.date is None else date_text(instance.date)


def checked_date(value: object) -> datetime.date:
    if isinstance(value, datetime.date):
        return datetime.date(value.year, value.month, value.day)
    try:
        return datetime.date.fromisoformat(str(value).strip())
    except ValueError:
        raise InputError(f"The date is {str(value)[:40]!r}; give year, month and day, as in 2027-03-02.") from None


def date_text(date: str) -> str:
    """Such as "Tuesday 2 March 2027"."""
    day = datetime.date.fromisoformat(date)
    return f"{day:%A} {day.day} {day:%B %Y}"


def checked_windows(given: Any, owner: str) -> tuple[Window, ...]:
    """One node's windows in order, with those that overlap joined. A single pair stands for one window."""
    fault = f"The windows of {owner} must be a list of (earliest, latest)"
    windows: list[Window] = []
    spans = [_checked_span(earliest, latest, f"a window of {owner}") for earliest, latest in _rows(given, 2, fault)]
    for earliest, latest in sorted(spans):
        if windows and earliest <= windows[-1][1]:
            windows[-1] = (windows[-1][0], max(windows[-1][1], latest))
        else:
            windows.append((earliest, latest))
    return tuple(windows)


def checked_breaks(given: Any) -> tuple[Break, ...]:
    """The breaks in order. A single triple stands for one break."""
    rows = _rows(() if given is None else given, 3, "The breaks must be a list of (earliest, latest, duration)")
    if len(rows) > MOST_BREAKS:
        raise InputError(f"There are {counted(len(rows), 'break')}; a day takes at most {MOST_BREAKS}.")
    breaks = []
    for number, (earliest, latest, duration) in enumerate(rows, 1):
        length = int_if_whole(to_amount(duration, f"The duration of break {number}"))
        breaks.append((*_checked_span(earliest, latest, f"break {number}"), length))
    return tuple(sorted(breaks))


def _rows(given: Any, width: int, fault: str) -> list[Sequence[Any]]:
    def is_list(value: Any) -> bool:
        return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)

    rows = [list(row) if is_list(row) else row for row in given] if is_list(given) else [given]
    if len(rows) == width and not any(map(is_list, rows)):
        return [rows]
    for row in rows:
        if not is_list(row) or len(row) != width:
            raise InputError(f"{fault}, but one is {str(row)[:40]!r}.")
    return rows


def _checked_span(earliest: Any, latest: Any, what: str) -> Window:
    """The latest time may be infinite, for which None stands too."""
    first = to_amount(earliest, f"The earliest time of {what}")
    is_open_ended = latest is None or (isinstance(latest, float) and latest == math.inf)
    last = math.inf if is_open_ended else to_amount(latest, f"The latest time of {what}")
    if first > allowed(last):
        raise InputError(f"The latest time of {what} is {last:g}, which is before its earliest, {first:g}.")
    return int_if_whole(first), int_if_whole(max(first, last))


def _json_times(times: Sequence[float]) -> list[float | None]:
    return [None if time == math.inf else time for time in times]
