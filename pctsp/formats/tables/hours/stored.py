"""The clock in a table that `write` makes: two columns and three settings that people can read, and that are exact.

The column "opening hours" holds the instance's hours. The column "visit begins" holds a node's windows, unless they
are just those that its hours give. Windows that differ by day are written as in "day 1: at 10:00; day 3: any time".
"""

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

from pctsp.formats.hours.opening import is_osm, normalised_hours
from pctsp.formats.hours.stored import DailyWindows, always_open, day_count, windows_by_node, windows_from_hours
from pctsp.formats.hours.typed import clock_time, exact_clock_text
from pctsp.formats.source import shortened
from pctsp.formats.tables.exact_text import cell_for
from pctsp.problem.clock import ALWAYS_OPEN, Window
from pctsp.problem.errors import InputError
from pctsp.problem.fields.clock import checked_windows

HOURS_HEADER = "opening hours"
WINDOWS_HEADER = "visit begins"
_NEVER, _ALWAYS = "never", "any time"
_DAY = re.compile(r"(?:^|[,;] ?)day ([1-9]\d?): ?", re.IGNORECASE)


def has_legible_hours(arguments: Mapping[str, Any]) -> bool:
    """Whether cells can hold the hours exactly. If not, the hours and the windows are stored as lines of JSON."""
    hours = (arguments.get("hours") or {}).values()
    has_unit = "length" in arguments.get("units", {})
    return all(has_unit and cell_for(text) == text and _is_kept_as_it_is(text) for text in hours)


def clock_columns(arguments: Mapping[str, Any], size: int) -> list[tuple[str, list[object]]]:
    hours, windows, always = arguments.get("hours") or {}, windows_by_node(arguments), always_open(day_count(arguments))
    made, unit = windows_from_hours(arguments), arguments.get("units", {}).get("length")
    own = {node: windows.get(node, always) for node in range(size)}
    texts = {node: _daily_text(each, unit) for node, each in own.items() if each != made.get(node, always)}
    columns = {HOURS_HEADER: hours, WINDOWS_HEADER: texts}
    return [(header, [cells.get(node, "") for node in range(size)]) for header, cells in columns.items() if cells]


def hours_in_cell(cell: str) -> str:
    """A cell that has been retyped may be in any spelling."""
    return cell if _is_kept_as_it_is(cell) else normalised_hours(cell)


def _is_kept_as_it_is(text: str) -> bool:
    """Whether it is in OpenStreetMap's syntax, and means the same there as it does to a person."""
    try:
        normalised = normalised_hours(text)
    except InputError:
        return False
    return normalised == text or (is_osm(text) and bool(re.match(r"[A-Z][a-z]\S* \d\d:|\d\d:[^;]*$", text)))


def windows_in_cell(cell: str, unit: str | None, days: int) -> DailyWindows:
    """A cell that names days leaves the stop closed on the others."""
    before, *parts = _DAY.split(cell)
    if not parts:
        return (_windows_in(cell, unit),) * days
    by_day = {int(day) - 1: _windows_in(text, unit) for day, text in zip(parts[::2], parts[1::2], strict=True)}
    if before or 2 * len(by_day) < len(parts):
        raise InputError(f"The windows {shortened(cell)} must begin with a day, and name each day once.")
    return tuple(by_day.get(day, ()) for day in range(days))


def _daily_text(windows: DailyWindows, unit: str | None) -> str:
    if len(set(windows)) == 1:
        return _windows_text(windows[0], unit)
    return "; ".join(f"day {day}: {_windows_text(own, unit)}" for day, own in enumerate(windows, 1) if own)


def _windows_in(cell: str, unit: str | None) -> tuple[Window, ...]:
    if cell.casefold() in (_NEVER, _ALWAYS):
        return () if cell.casefold() == _NEVER else ALWAYS_OPEN
    windows = []
    for span in re.split(r"[,;] ", cell):
        found = re.fullmatch(r"from (.+)|(?:at )?(.+?)(?:(?: to |(?<!e)[-–])(.+))?", span.strip())
        if found is None:
            raise InputError(f"The window {shortened(span)} is not understood; write it as in 09:00 to 11:30.")
        earliest = clock_time(found[1] or found[2], unit, "The earliest time")
        latest = math.inf if found[1] else clock_time(found[3] or found[2], unit, "The latest time")
        windows.append((earliest, latest))
    return checked_windows(windows, "this stop")


def _windows_text(windows: Sequence[Window], unit: str | None) -> str:
    """With words, so that no spreadsheet turns a cell into a time or a date."""
    if tuple(windows) in ((), ALWAYS_OPEN):
        return _ALWAYS if windows else _NEVER
    texts = []
    for earliest, latest in windows:
        first = exact_clock_text(earliest, unit)
        if latest == math.inf:
            texts.append(f"from {first}")
        else:
            texts.append(f"at {first}" if earliest == latest else f"{first} to {exact_clock_text(latest, unit)}")
    return ", ".join(texts)
