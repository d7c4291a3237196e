"""What each column of times means, and which two columns are the ends of one span."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

from pctsp.formats.hours.times_of_day import plain_text
from pctsp.formats.hours.weekdays import day_names_in
from pctsp.formats.hours.written_week import written_week
from pctsp.formats.tables.hours import header_words as known
from pctsp.formats.tables.hours.cells import as_date_cell, holds_spans, is_date
from pctsp.formats.tables.hours.detection import Column, mostly_days, time_window_columns
from pctsp.formats.tables.roles import NO, YES

# The kinds of column, as a notice calls them.
HOURS = "opening hours, within which a visit must end"
WINDOW = "when a visit may begin"
APPOINTMENT = "appointments, which are required and begin on time"
APPOINTMENT_DATE = "the dates of the appointments"
CLOSURE = "when a place is closed for a break"
OPEN_DAYS = "the days on which a place is open"
CLOSED_DAYS = "the days on which a place is closed"


@dataclass(frozen=True)
class TimeColumns:
    """One column whose cells say all, or the columns of the two ends of a span, of which one may be missing."""

    kind: str
    whole: int | None = None
    first: int | None = None
    last: int | None = None
    days: frozenset[int] | None = None  # where the header names some

    @property
    def places(self) -> list[int]:
        return [at for at in (self.whole, self.first, self.last) if at is not None]


def find_time_columns(columns: Mapping[int, Column]) -> list[TimeColumns]:
    timed = time_window_columns(columns)
    context = day_names_in(column.title for column in columns.values())
    weekdays = {at: days for at, column in columns.items() if (days := _days_in_header(column.title, context))}
    marked = weekdays.keys() if _hold_marks([columns[at] for at in weekdays]) else ()
    found: list[TimeColumns] = []
    for at, column in columns.items():
        days = weekdays.get(at)
        if days and at in marked:
            found.append(TimeColumns(OPEN_DAYS, at, days=days))
        elif at in timed or (days and set(timed) & weekdays.keys() and not mostly_days(column.cells)):
            # Beside other weekdays' hours, a column counts even if it says only "closed".
            _add(found, at, column, days, next_is_timed=at + 1 in timed)
        elif kind := _kind_of_days(column):
            found.append(TimeColumns(kind, at))
    if any(each.kind == APPOINTMENT for each in found):
        dates = [at for at, column in columns.items() if at not in timed and _holds_appointment_dates(column)]
        found += [TimeColumns(APPOINTMENT_DATE, at) for at in dates[:1]]
    return found


def _add(
    found: list[TimeColumns], at: int, column: Column, days: frozenset[int] | None, *, next_is_timed: bool
) -> None:
    parts = known.header_words(column.title)
    kind = _kind(parts)
    is_last = bool(parts & known.CLOSING or (parts & known.ENDS and not parts & known.EARLIEST))
    is_first = not is_last and bool(parts & (known.OPENING | known.STARTS))
    if parts & {"not", "no"} and parts & {"before", "after", "earlier", "later"}:
        kind, is_first, is_last = WINDOW, bool(parts & {"before", "earlier"}), bool(parts & {"after", "later"})
    names_no_end = known.names_opening_hours(parts) and not parts & (known.STARTS | known.ENDS) and not next_is_timed
    if holds_spans(column.cells) or names_no_end or (days and not is_first and not is_last):
        found.append(TimeColumns(kind or HOURS, at, days=days))
        return
    waiting = [each for each in found if each.first is not None and each.last is None]
    unpaired_ends = [each for each in found if each.first is None and each.last is not None]
    partners = [each for each in waiting if kind in (None, each.kind) and days in (None, each.days)]
    if partners and not is_first and (is_last or (kind is None and partners[-1].first == at - 1)):
        partner = partners[-1] if partners[-1].first == at - 1 else partners[0]
        found[found.index(partner)] = replace(partner, last=at)
    elif is_first and (ends := [each for each in unpaired_ends if (each.kind, each.days) == (kind, days)]):
        found[found.index(ends[0])] = replace(ends[0], first=at)
    elif is_last:
        found.append(TimeColumns(kind or WINDOW, last=at, days=days))
    elif is_first or (kind is None and next_is_timed):
        found.append(TimeColumns(kind or HOURS, first=at, days=days))
    else:
        found.append(TimeColumns(kind or APPOINTMENT, at, days=days))


def _kind(parts: set[str]) -> str | None:
    """None for a header such as "From", which does not say what begins."""
    if parts & (known.BREAKS | known.CLOSED) and not parts & (known.OPENS | known.CLOSES):
        return CLOSURE
    if parts & known.LATEST and parts & {"finish", "end", "departure"}:
        return HOURS
    if parts & (known.EARLIEST | known.LATEST | (known.WINDOWS - known.AVAILABILITY)):
        return WINDOW
    if parts & known.APPOINTMENTS:
        return APPOINTMENT
    if parts & (known.OPENS | known.CLOSES | known.HOURS | known.AVAILABILITY):
        return HOURS
    return WINDOW if parts & known.ARRIVALS else None


def _days_in_header(title: str, context: frozenset[str]) -> frozenset[int] | None:
    """The days of a header such as "Sat" or "Opens Mon-Fri"."""
    parts = known.header_words(title)
    if not parts <= known.VOCABULARY or (parts & known.OPENING_HOURS and parts & known.WEEKDAYS == {"di"}):
        return None
    tokens = re.findall(r"[^\W\d_]+|-", plain_text(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title)))
    named = [at for at, token in enumerate(tokens) if token in known.WEEKDAYS]
    week = written_week(" ".join(tokens[named[0] : named[-1] + 1]), context) if named else None
    return week.open_days if week else None


def _hold_marks(weekdays: list[Column]) -> bool:
    """Whether the weekdays' columns only tick the days on which a place is open."""
    cells = {cell.casefold() for column in weekdays for cell in column.cells}
    return len(weekdays) > 1 and cells <= YES | NO | known.CLOSED | {"open"}


def _kind_of_days(column: Column) -> str | None:
    parts = known.header_words(column.title)
    is_closed = bool(parts & (known.CLOSED | known.CLOSES))
    is_open = bool(parts & (known.DAYS | known.OPENS | known.HOURS | known.AVAILABILITY))
    if not (is_closed or is_open) or parts & {"last", "previous"} or not mostly_days(column.cells):
        return None
    return CLOSED_DAYS if is_closed else OPEN_DAYS


def _holds_appointment_dates(column: Column) -> bool:
    parts = known.header_words(column.title)
    is_named = bool(parts) and parts <= known.DATES | known.APPOINTMENTS | known.DAYS | {"of", "visit", "vous", "fecha"}
    return is_named and any(is_date(as_date_cell(cell)) for cell in column.cells)
