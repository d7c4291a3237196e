"""The column that gives a stop its day: a number such as 2 or "Day 2", a date, or a weekday."""

import re
from collections.abc import Collection, Mapping

from pctsp.formats.hours.bookings import BookedDay
from pctsp.formats.hours.times_of_day import plain_text
from pctsp.formats.hours.weekdays import day_names_in, weekday_named
from pctsp.formats.source import Remedy, shortened
from pctsp.formats.tables.hours import header_words as known
from pctsp.formats.tables.hours.cells import as_date_cell, day_comes_first, is_date, split_date
from pctsp.formats.tables.hours.detection import Column
from pctsp.formats.tables.hours.reader import HoursTable
from pctsp.problem.errors import InputError

_NUMBERED = re.compile(rf"(?:(?:{'|'.join(sorted(known.ONE_DAY))}|d) ?)?0?([1-9]\d{{0,2}})(?:[.,]0+)?")
_IGNORE_DAYS = Remedy("Plan without this column of days", {"columns": {"day": None}})


def day_columns(columns: Mapping[int, Column]) -> list[int]:
    """Those whose headers and cells could both give a stop's day, with the plainly named ones first."""
    found = []
    for at, (title, cells) in columns.items():
        if known.may_name_a_visits_day(title) and _holds_days(title, cells):
            found.append(at)
    return sorted(found, key=lambda at: not known.names_a_visits_day(columns[at].title))


def _holds_days(title: str, cells: list[str]) -> bool:
    """Weekdays under a header such as "Day" are the days on which a place is open, which are read with its hours."""
    filled = [cell for cell in cells if plain_text(cell) not in known.ANY_DAY]
    dates = sum(is_date(as_date_cell(cell)) for cell in filled)
    if not known.header_words(title) & (known.ONE_DAY | known.DATES):  # under "Appointment", a 1 may be a tick
        return 2 * (dates + sum(weekday_named(cell) is not None for cell in filled)) > len(filled)
    if known.names_a_visits_day(title):  # a cell that is no day is then a fault to report
        return any(re.search(r"\d", cell) for cell in filled)
    return 2 * dates > len(filled)


def read_days(table: HoursTable, at: int, column: Column) -> dict[str, BookedDay]:
    """The day of each stop that has one, by label."""
    days, day_first, context = {}, day_comes_first(column.cells), day_names_in(column.cells)
    for row, label in table.labels.items():
        try:
            if plain_text(cell := column.cells[row]) not in known.ANY_DAY:
                days[label] = _day_in(cell, day_first, context)
        except InputError as error:
            fault = f"{shortened(column.title)} of {shortened(label)} is {shortened(cell)}, {error}"
            raise table.grid.error(fault, table.rows[row], at, _IGNORE_DAYS) from None
    return days


def _day_in(cell: str, day_first: bool | None, context: Collection[str]) -> BookedDay:
    if numbered := _NUMBERED.fullmatch(plain_text(cell)):
        return int(numbered[1]) - 1
    date, rest = split_date(as_date_cell(cell), day_first)
    if date and not rest.strip("0:"):
        return date
    if weekday := weekday_named(cell, context):
        return weekday
    raise InputError("which is not one day; write it as in 2, Tue or 2027-03-02, or leave it blank for any day")
