"""Finds the columns that hold times of day, so that none is dropped in silence."""

import re
from collections.abc import Mapping
from itertools import islice
from typing import NamedTuple

from pctsp.formats.hours.times_of_day import plain_text
from pctsp.formats.hours.weekdays import day_names_in
from pctsp.formats.hours.written_week import written_week
from pctsp.formats.quantities import currency_in, quantity
from pctsp.formats.tables.hours import header_words as known
from pctsp.formats.tables.hours.cells import is_date
from pctsp.formats.tables.notation import is_number, value_of
from pctsp.formats.tables.roles import NO, YES

_PLAIN_BOUNDS = {"deadline", "opens", "closes", "earliest", "latest"}
_CLOCK = r"(?:[01]?\d|2[0-4]):[0-5]\d(?::\d\d)?(?: ?[ap]\.?m\b\.?)?|(?:1[0-2]|0?\d)(?:\.[0-5]\d)? ?[ap]\.?m\b\.?"
_HOUR = r"(?:[01]?\d|2[0-4])(?:[.h]?[0-5]\d| ?h| ?uhr)?"
_NO_HOUR = r" ?(?:min|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
_TO = r" ?(?:[-–—~]|to|till|until|bis|à|a) ?"
_CLOCK_TIME = re.compile(rf"(?<![\d.:+])(?:{_CLOCK})(?!\d)|\bnoon\b")
_HOUR_ALONE = re.compile(r"(?:[5-9]|0[5-9]|1\d|2[0-4])(?: ?h ?(?:[0-5]\d)?|(?:\.[0-5]\d)? ?uhr)")  # 9h30, 14 Uhr
_CLOCK_SPAN = re.compile(rf"(?<![\d.:-])(?:(?:{_CLOCK}|{_HOUR}){_TO}(?:{_CLOCK})|(?:{_CLOCK}){_TO}{_HOUR})(?![\d:])")
_OPEN_ENDED = re.compile(rf"(?:{_CLOCK}){_TO}[a-z]")  # 18:00-late
_HOUR_SPAN = re.compile(rf"(?<![\d./-])(?=0?[5-9]|1\d|2[0-3]){_HOUR}{_TO}{_HOUR}(?![\d/-]|{_NO_HOUR})")  # 9-17, not 1-2
_NUMBER_SPAN = re.compile(rf"[\[( ]*\d[\d.]*(?:{_TO}|[,; ]+)\d[\d.]*(?:[\])].*)?")  # 30-90, or [[30, 90]]
_PART_OF_DAY = re.compile(r"(?:am|pm|mornings?|afternoons?|evenings?)(?: only)?")
_ALL_DAY = re.compile(r"(?:mo-su )?0?0:00(?::00)? ?[-–] ?(?:24:00|23:59|0?0:00)|0 ?[-–] ?24|24/7|24 ?(?:h|hrs|hours)")
_TIME_ZONE = re.compile(r"(?<=\d{4}-\d\d-\d\d[ t]\d\d:\d\d:\d\d)(?:\.\d+)?(?:z|[-+]\d\d:?\d\d)$")
_MIDNIGHT_OF_A_DATE = re.compile(r"(?<=\d)[ t]00:00(?::00(?:\.0+)?)?$")
_DATE_AS_NUMBER = re.compile(
    r"(?:1[5-9]|20)\d\d(?:[01]\d[0-3]\d)?|4[3-9]\d{3}"
)  # 2027, 20270302, or Excel's day number
_TIME_AS_NUMBER = re.compile(r"(?:0?[7-9]|1\d|2[0-3])(?:[.,]?(?:00|15|30|45)|[.,][035])?")
_DAY_AND_HOUR = re.compile(rf"[a-z]+[.,]* (?:(?:at|um|a) )?{_HOUR}")
_EARLIEST_HOUR = 5  # a smaller time under a header such as "Visit time" is a duration
_LONGEST_CELL = 200
_SAMPLED_CELLS = 200


class Column(NamedTuple):
    title: str
    cells: list[str]


def time_window_columns(columns: Mapping[int, Column]) -> list[int]:
    """Header and cells must agree: "Hours" may be a duration, "Due" money owed, and "Due date" a day."""
    found: set[int] = set()
    clocks: list[int] = []  # the columns that hold one time of day in each cell
    openings: list[int] = []  # those with plain numbers that could be the start of a window
    closings: list[int] = []
    for at, (title, written) in columns.items():
        parts = known.header_words(title)
        cells = _sample(written)
        if parts & known.DURATIONS or not cells:
            continue
        is_known = bool(parts) and parts <= known.VOCABULARY
        is_clock = _mostly(cells, _CLOCK_TIME, whole=True) and not all(map(_is_short_duration, cells))
        if is_clock and not parts & known.LOGGED:
            clocks.append(at)
        holds_times = _mostly(cells, _CLOCK_SPAN) or ((is_known or is_clock) and _holds_times_of_day(parts, cells))
        if (
            holds_times
            or (is_known and _holds_appointments_as_numbers(parts, cells))
            or _holds_hours_in_words(parts, cells)
        ):
            found.add(at)
        elif is_known and parts & known.BOUNDS and _holds_plain_times(title, written):
            are_dates = all(map(_DATE_AS_NUMBER.fullmatch, cells))
            if (_names_a_bound_alone(parts) and not are_dates) or (
                parts & known.WEEKDAYS and parts & (known.OPENS | known.CLOSES)
            ):
                found.add(at)
            if _names_a_bound(parts) or (parts <= {"start", "begin", "end", "finish"} and not are_dates):
                (closings if parts & known.CLOSING or not parts & (known.OPENING | known.STARTS) else openings).append(
                    at
                )
    # Two times of day side by side are a window, whatever they are called.
    found.update(at for at in clocks if at - 1 in clocks or at + 1 in clocks)
    for opening in openings:
        for closing in closings:
            if _are_in_order(columns[opening].cells, columns[closing].cells):
                found |= {opening, closing}
    return sorted(found)


def mostly_days(cells: list[str]) -> bool:
    """Whether most of the cells name days of the week, and no times."""
    filled = list(islice(filter(None, cells), _SAMPLED_CELLS))
    context = day_names_in(cell[:_LONGEST_CELL] for cell in filled)
    weeks = [written_week(cell, context) if 1 < len(cell) <= _LONGEST_CELL else None for cell in filled]
    day_counts = [len(week.open_days) for week in weeks if week is not None and week.has_whole_days]
    return 2 * len(day_counts) > len(filled) and any(0 < count < 7 for count in day_counts)


def _holds_hours_in_words(parts: set[str], cells: list[str]) -> bool:
    """Cells such as "Mon-Fri 9-5" are hours under any header, and any words are under one such as "Opening hours"."""
    if known.names_opening_hours(parts) and not all(is_number(cell) or quantity(cell) for cell in cells):
        return not mostly_days(cells) and not set(cells) <= YES | NO
    with_digits = [cell for cell in cells if _has_digit(cell)]
    names_hours = bool(parts & (known.HOURS | known.OPENS))
    if names_hours and not with_digits:
        return bool(known.CLOSED.intersection(cells)) and bool(parts & known.HOURS)
    if parts & known.HOURS and any(map(_OPEN_ENDED.match, with_digits)):
        return True
    context = day_names_in(with_digits)
    if not context and not (names_hours and any(map(_HOUR_SPAN.search, with_digits))):
        return False
    return 2 * sum(written_week(cell, context) is not None for cell in with_digits) > len(with_digits)


def _holds_appointments_as_numbers(parts: set[str], cells: list[str]) -> bool:
    """As 10.30, 1030, 0.4375 and "Tue 10" are. A bare 10 could be a count, so it needs a header with "time"."""
    if not parts & known.APPOINTMENTS or parts & {"min", "minutes", "fixed", "booking", "reservation"}:
        return False
    if any(day_names_in([cell]) and _DAY_AND_HOUR.fullmatch(cell) for cell in cells):
        return True
    are_times = all(map(_TIME_AS_NUMBER.fullmatch, cells))
    shows_minutes = any(not cell.isdecimal() or len(cell) > 2 for cell in cells)
    return all(map(_is_fraction_of_day, cells)) or (are_times and (shows_minutes or bool(parts & known.TIMES)))


def _is_fraction_of_day(cell: str) -> bool:
    """As a spreadsheet's time is once its format has been lost: 0.375 is 09:00."""
    minutes = value_of(cell) % 1 * 24 * 60 if is_number(cell) and (value_of(cell) < 1 or is_date(cell)) else 0
    return _EARLIEST_HOUR * 60 <= minutes < 24 * 60 and abs(minutes - 5 * round(minutes / 5)) < 0.1


def _sample(cells: list[str]) -> list[str]:
    """The first cells that could limit a visit, in lower case. A date loses its time zone, and a time of midnight."""
    filled = (plain_text(cell[:_LONGEST_CELL]) for cell in cells if cell)
    limiting = islice((cell for cell in filled if not _ALL_DAY.fullmatch(cell)), _SAMPLED_CELLS)
    return [_MIDNIGHT_OF_A_DATE.sub("", _TIME_ZONE.sub("", cell)) for cell in limiting]


def _holds_times_of_day(parts: set[str], cells: list[str]) -> bool:
    is_bound = bool(parts & (known.BOUNDS - {"min", "max", "a", "b", "last"})) or parts in (
        {"last", "entry"},
        {"last", "admission"},
    )
    if parts & known.WINDOWS and (_mostly(cells, _NUMBER_SPAN, whole=True) or _mostly(cells, _PART_OF_DAY, whole=True)):
        return True
    if (
        is_bound
        or parts
        & (known.WINDOWS | known.HOURS | known.WEEKDAYS | known.APPOINTMENTS | known.BREAKS | known.PARTS_OF_DAY)
    ) and _mostly(cells, _HOUR_SPAN):
        return True
    if not (_mostly(cells, _CLOCK_TIME) or _mostly(cells, _HOUR_ALONE, whole=True)):
        return False
    if parts & (known.OPENING | known.CLOSING | known.WINDOWS):
        return True
    is_fixed_time = bool(parts & known.APPOINTMENTS or (parts & known.EVENTS and parts & known.TIMES))
    is_fixed_time |= (
        parts <= known.TIMES and bool(parts) and _mostly(cells, _CLOCK_TIME, whole=True)
    )  # and no time stamp
    return (is_bound or is_fixed_time) and not all(map(_is_short_duration, filter(_has_digit, cells)))


def _names_a_bound(parts: set[str]) -> bool:
    """As "Ready" and "Start time" do, and "From" or "Min time" do not."""
    return bool(
        parts & (known.OPENING | known.CLOSING | known.WINDOWS)
        or (parts & (known.TIMES | known.HOURS) and not parts & {"min", "max"})
    )


def _names_a_bound_alone(parts: set[str]) -> bool:
    """As "Deadline", "Ready time" and "TW end" do, and "Due" or "Open" do not."""
    is_qualified = bool(parts & (known.TIMES | known.HOURS | known.EVENTS | {"date"})) and not parts & {"hours", "hrs"}
    return bool(parts & (known.WINDOWS | _PLAIN_BOUNDS) or (parts & (known.OPENING | known.CLOSING) and is_qualified))


def _holds_plain_times(title: str, cells: list[str]) -> bool:
    """Whether the cells are numbers or durations that are neither money nor marks of 0 and 1."""
    filled = [cell for cell in cells if _has_digit(cell)]
    is_marks = "1" in filled and set(filled) <= {"0", "1"}
    if not filled or is_marks or any(map(currency_in, [title, *filled[:20]])):
        return False
    return 2 * sum(is_number(cell) or quantity(cell) is not None for cell in filled) > len(filled)


def _are_in_order(openings: list[str], closings: list[str]) -> bool:
    pairs = [(_amount(start), _amount(end)) for start, end in zip(openings, closings, strict=True) if start and end]
    return 2 * sum(start <= end for start, end in pairs) > len(pairs)


def _amount(cell: str) -> float:
    found = quantity(cell)
    return value_of(found.number if found else cell)


def _is_short_duration(cell: str) -> bool:
    found = re.fullmatch(r"(\d+):\d\d(?::\d\d)?", cell)
    return found is not None and int(found[1]) < _EARLIEST_HOUR


def _has_digit(cell: str) -> bool:
    return any(map(str.isdecimal, cell))


def _mostly(cells: list[str], pattern: re.Pattern[str], *, whole: bool = False) -> bool:
    """Whether at least half of the cells match, not counting those that are only words, such as "closed"."""
    matches = [bool(pattern.fullmatch(cell) if whole else pattern.search(cell)) for cell in cells]
    others = sum(_has_digit(cell) for cell, matched in zip(cells, matches, strict=True) if not matched)
    return sum(matches) >= max(1, others)
