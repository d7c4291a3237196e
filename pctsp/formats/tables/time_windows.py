"""Finds columns of time windows or opening hours. No method keeps them, so they are never dropped in silence."""

import re
from collections.abc import Mapping
from itertools import islice
from typing import NamedTuple

from pctsp.formats.options import HOURS, ReadOptions
from pctsp.formats.quantities import currency_in, quantity
from pctsp.formats.source import Remedy, listed
from pctsp.formats.tables.grid import Grid, Row
from pctsp.formats.tables.notation import is_number, value_of
from pctsp.formats.tables.roles import words


def _word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


# Headers of the two ends of a window. Under these, plain numbers are times too.
_OPENING = _word_set(
    "open opens opening ready earliest release offnet offnung fruhestens ouverture apertura abertura abre"
)
_CLOSING = _word_set(
    "close closes closing due latest deadline cutoff schliesst spatestens fermeture cierre chiusura fecha "
    "fechamento cierra"
)
# These name many other things, so plain numbers under them are times only beside a word such as "time" or "window".
_STARTS = _word_set("start starts begin begins from after early lower min a von ab beginn debut inicio desde")
_ENDS = _word_set("end ends finish to until till before by late last upper max b bis ende fin fim hasta")
_WINDOWS = _word_set(
    "window windows timewindow timewindows tw slot timeslot availability available zeitfenster creneau ventana janela"
)
_HOURS = _word_set(
    "hours hour hrs openinghours offnungszeiten offnungszeit geoffnet horaires horaire heures horario horarios orario "
    "orari openingstijden"
)
_APPOINTMENTS = _word_set(
    "appointment appointments appt meeting booking booked reservation scheduled fixed termin rendez rdv cita "
    "appuntamento afspraak"
)
_WEEKDAYS = _word_set(
    "monday tuesday wednesday thursday friday saturday sunday mon tue tues wed thu thur thurs fri sat sun "
    "mo tu we th fr sa su di mi do so montag dienstag mittwoch donnerstag freitag samstag sonntag "
    "weekday weekdays weekend weekends"
)
_TIMES = _word_set("time times zeit uhrzeit heure hora")
_EVENTS = _word_set("arrival arrive visit visiting delivery deliver pickup service entry admission departure")
_OTHER_WORDS = _word_set(
    "date at of the no not later earlier than in must be business shop store office working trading preferred "
    "requested customer lunch break morning afternoon am pm h s minutes seconds sec vous de d"
)
_PLAIN_BOUNDS = _word_set("deadline opens closes earliest latest")
_LOGGED = _word_set(
    "arrive arrives arrived arrival leave leaves left depart departs departed departure"
)  # of a past tour
_BOUNDS = _OPENING | _CLOSING | _STARTS | _ENDS
_VOCABULARY = _BOUNDS | _WINDOWS | _HOURS | _APPOINTMENTS | _WEEKDAYS | _TIMES | _EVENTS | _OTHER_WORDS
_DURATIONS = _word_set("duration length stay dwell needed spent dauer duree")

_CLOCK = r"(?:[01]?\d|2[0-4]):[0-5]\d(?::\d\d)?(?: ?[ap]\.?m\b\.?)?|(?:1[0-2]|0?\d)(?:\.[0-5]\d)? ?[ap]\.?m\b\.?"
_HOUR = r"(?:[01]?\d|2[0-4])(?:[.h]?[0-5]\d| ?h| ?uhr)?"
_NO_HOUR = r" ?(?:min|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
_TO = r" ?(?:[-–—~]|to|till|until|bis|à|a) ?"
_CLOCK_TIME = re.compile(rf"(?<![\d.:+])(?:{_CLOCK})(?!\d)|\bnoon\b")
_HOUR_ALONE = re.compile(r"(?:[5-9]|0[5-9]|1\d|2[0-4])(?: ?h ?(?:[0-5]\d)?|(?:\.[0-5]\d)? ?uhr)")  # 9h30, 14 Uhr
_CLOCK_SPAN = re.compile(rf"(?<![\d.:-])(?:(?:{_CLOCK}|{_HOUR}){_TO}(?:{_CLOCK})|(?:{_CLOCK}){_TO}{_HOUR})(?![\d:])")
_HOUR_SPAN = re.compile(rf"(?<![\d./-])(?=0?[5-9]|1\d|2[0-3]){_HOUR}{_TO}{_HOUR}(?![\d/-]|{_NO_HOUR})")  # 9-17, not 1-2
_NUMBER_SPAN = re.compile(rf"[\[( ]*\d[\d.]*(?:{_TO}|[,; ]+)\d[\d.]*(?:[\])].*)?")  # 30-90, or [[30, 90]]
_PART_OF_DAY = re.compile(r"(?:am|pm|mornings?|afternoons?|evenings?)(?: only)?")
_ALL_DAY = re.compile(r"(?:mo-su )?0?0:00(?::00)? ?[-–] ?(?:24:00|23:59|0?0:00)|0 ?[-–] ?24|24/7|24 ?(?:h|hrs|hours)")
_TIME_ZONE = re.compile(r"(?<=\d{4}-\d\d-\d\d[ t]\d\d:\d\d:\d\d)(?:\.\d+)?(?:z|[-+]\d\d:?\d\d)$")
_MIDNIGHT_OF_A_DATE = re.compile(r"(?<=\d)[ t]00:00(?::00(?:\.0+)?)?$")
_DATE_AS_NUMBER = re.compile(
    r"(?:1[5-9]|20)\d\d(?:[01]\d[0-3]\d)?|4[3-9]\d{3}"
)  # 2027, 20270302, or Excel's day number
_EARLIEST_HOUR = 5  # a smaller time under a header such as "Visit time" is a duration
_LONGEST_CELL = 200
_SAMPLED_CELLS = 200
_IGNORE = Remedy("Plan without these hours", {"leave_out": [HOURS]})


class Column(NamedTuple):
    title: str
    cells: list[str]


def refuse_time_windows(grid: Grid, header: Row | None, columns: Mapping[int, Column], options: ReadOptions) -> None:
    """Refuses a table with time windows among these columns, unless the caller has chosen to plan without them."""
    found = time_window_columns(columns)
    if not found:
        return
    names = listed([columns[at].title for at in found], 14)
    subject = f"column {names} holds" if len(found) == 1 else f"columns {names} hold"
    if HOURS not in options.leave_out:
        fault = (
            f"the {subject} time windows or opening hours, and time windows are not supported; "
            f"leave_out={HOURS!r} plans without them, so that a visit may fall outside its hours"
        )
        raise grid.header_error(fault, header, found[0] if header else None, _IGNORE)
    grid.notices.append(f"The time windows in {names} are ignored, so a visit may fall outside its hours.")


def time_window_columns(columns: Mapping[int, Column]) -> list[int]:
    """Header and cells must agree: "Hours" may be a duration, "Due" money owed, and "Due date" a day."""
    found: set[int] = set()
    clocks: list[int] = []  # the columns that hold one time of day in each cell
    openings: list[int] = []  # those with plain numbers that could be the start of a window
    closings: list[int] = []
    for at, (title, written) in columns.items():
        parts = {word.rstrip("0123456789") for word in words(title)} - {""}
        cells = _sample(written)
        if parts & _DURATIONS or not cells:
            continue
        is_known = bool(parts) and parts <= _VOCABULARY
        is_clock = _mostly(cells, _CLOCK_TIME, whole=True) and not all(map(_is_short_duration, cells))
        if is_clock and not parts & _LOGGED:
            clocks.append(at)
        if _mostly(cells, _CLOCK_SPAN) or ((is_known or is_clock) and _holds_times_of_day(parts, cells)):
            found.add(at)
        elif is_known and parts & _BOUNDS and _holds_plain_times(title, written):
            are_dates = all(map(_DATE_AS_NUMBER.fullmatch, cells))
            if _names_a_bound_alone(parts) and not are_dates:
                found.add(at)
            if _names_a_bound(parts) or (parts <= {"start", "begin", "end", "finish"} and not are_dates):
                (closings if parts & _CLOSING or not parts & (_OPENING | _STARTS) else openings).append(at)
    # Two times of day side by side are a window, whatever they are called.
    found.update(at for at in clocks if at - 1 in clocks or at + 1 in clocks)
    for opening in openings:
        for closing in closings:
            if _are_in_order(columns[opening].cells, columns[closing].cells):
                found |= {opening, closing}
    return sorted(found)


def _sample(cells: list[str]) -> list[str]:
    """The first cells that could limit a visit, in lower case. A date loses its time zone, and a time of midnight."""
    filled = (cell[:_LONGEST_CELL].casefold() for cell in cells if cell)
    limiting = islice((cell for cell in filled if not _ALL_DAY.fullmatch(cell)), _SAMPLED_CELLS)
    return [_MIDNIGHT_OF_A_DATE.sub("", _TIME_ZONE.sub("", cell)) for cell in limiting]


def _holds_times_of_day(parts: set[str], cells: list[str]) -> bool:
    is_bound = bool(parts & (_BOUNDS - {"min", "max", "a", "b", "last"})) or parts in (
        {"last", "entry"},
        {"last", "admission"},
    )
    if parts & _WINDOWS and (_mostly(cells, _NUMBER_SPAN, whole=True) or _mostly(cells, _PART_OF_DAY, whole=True)):
        return True
    if (is_bound or parts & (_WINDOWS | _HOURS | _WEEKDAYS | _APPOINTMENTS)) and _mostly(cells, _HOUR_SPAN):
        return True
    if not (_mostly(cells, _CLOCK_TIME) or _mostly(cells, _HOUR_ALONE, whole=True)):
        return False
    if parts & (_OPENING | _CLOSING | _WINDOWS):
        return True
    is_fixed_time = bool(parts & _APPOINTMENTS or (parts & _EVENTS and parts & _TIMES))
    is_fixed_time |= parts <= _TIMES and bool(parts) and _mostly(cells, _CLOCK_TIME, whole=True)  # and no time stamp
    return (is_bound or is_fixed_time) and not all(map(_is_short_duration, filter(_has_digit, cells)))


def _names_a_bound(parts: set[str]) -> bool:
    """As "Ready" and "Start time" do, and "From" or "Min time" do not."""
    return bool(parts & (_OPENING | _CLOSING | _WINDOWS) or (parts & (_TIMES | _HOURS) and not parts & {"min", "max"}))


def _names_a_bound_alone(parts: set[str]) -> bool:
    """As "Deadline", "Ready time" and "TW end" do, and "Due" or "Open" do not."""
    is_qualified = bool(parts & (_TIMES | _HOURS | _EVENTS | {"date"})) and not parts & {"hours", "hrs"}
    return bool(parts & (_WINDOWS | _PLAIN_BOUNDS) or (parts & (_OPENING | _CLOSING) and is_qualified))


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
