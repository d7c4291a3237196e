"""Opening hours in OpenStreetMap's syntax, which is how an instance keeps them, and the windows that they give.

An instance that `read` returns has the windows of all its `hours`, with two exceptions. While it has no `date`, a node
whose hours depend on the date has no window, and a notice that begins with `NOT_APPLIED` says so. And an appointment
with no day is a node's window, whatever its hours are; `bookings.py` says how the hours hold one that has a day. Where
a table gives times of day, the unit of length is a time; a notice states the speed and the start time if they were
assumed. Earliest and latest times are windows without `hours`.
"""

import datetime
import math
import re
from collections.abc import Collection, Iterator
from functools import lru_cache
from typing import TYPE_CHECKING

from pctsp.formats.hours.bookings import Booking, split_booking, with_booking
from pctsp.formats.hours.times_of_day import DAY, Span
from pctsp.formats.hours.week import Week, common_windows, merged
from pctsp.formats.hours.written_week import written_week
from pctsp.formats.quantities import SECONDS, unit_named
from pctsp.formats.source import shortened
from pctsp.problem.arrays import int_if_whole
from pctsp.problem.clock import ALWAYS_OPEN, Window
from pctsp.problem.errors import InputError
from pctsp.problem.fields.clock import checked_date

if TYPE_CHECKING:
    from opening_hours import OpeningHours

NOT_APPLIED = "Opening hours are not applied"
HOW_TO_WRITE = "write hours as in 09:00-17:00, Mon-Fri 9am-5pm, 24/7 or closed"

_LONGEST_TEXT = 1000
_MOST_DAYS = 31  # for which windows are made
_ANY_DAY = datetime.date(2001, 1, 1)
_COMMENT = re.compile(r'"[^"]*"')
_NAMES_NO_DAY = re.compile(r"(?:\d\d:\d\d|24/7|open|closed|off|PH|[-+,; ])*")
_STATES_HOURS = re.compile(r"\d:\d\d|24/7|\b(?:off|closed|open)\b")
_SUN = re.compile(r"sunrise|sunset|dawn|dusk")


def normalised_hours(text: str, context: Collection[str] = ()) -> str:
    """Opening hours in any spelling, such as "Mon-Fri 9am-5pm", in OpenStreetMap's syntax.

    Args:
        text: The hours.
        context: The names of weekdays that stand nearby, from `day_names_in`. They may show the language.

    Raises:
        InputError: If any part of the text is not understood, or it does not say when the place is open.
    """
    opening, booking = split_booking(text.strip())
    hours = parsed_hours(opening, context) if opening or booking is None else ""
    return with_booking(hours.text if isinstance(hours, Week) else hours, booking)


def parsed_hours(text: str, context: Collection[str] = ()) -> Week | str:
    """As `normalised_hours`, but hours that repeat every week stay a `Week`."""
    text, advice = text.strip(), HOW_TO_WRITE
    if text and len(text) <= _LONGEST_TEXT:
        if week := written_week(text, context, commas_add=is_osm(text)):
            return week
        rules = re.split(r";|\|\|", _COMMENT.sub("", text).rstrip("; "))
        if _SUN.search(" ".join(rules)):
            advice = "the times of sunrise and sunset are not known, so write them as in 07:00-19:00"
        elif is_osm(text) and all(map(_STATES_HOURS.search, rules)) and "unknown" not in " ".join(rules):
            return " ".join(text.split())
    raise InputError(f"The opening hours {shortened(text)} are not understood; {advice}.")


def is_osm(text: str) -> bool:
    """Whether the text is in OpenStreetMap's syntax."""
    return len(text) <= _LONGEST_TEXT and _parser_of(text) is not None


@lru_cache(maxsize=4096)
def depends_on_date(hours: str) -> bool:
    """Whether hours in OpenStreetMap's syntax may differ from one day to another, public holidays aside."""
    hours, booking = split_booking(hours)
    if booking and booking.needs_date:
        return True
    if booking and booking.time is not None:
        return False
    if _NAMES_NO_DAY.fullmatch(_COMMENT.sub("", hours)):
        return False
    week = written_week(re.sub(r"; ?PH (?:off|closed)$", "", hours), commas_add=True)
    return week is None or len(set(week.days)) > 1


def names_holidays(hours: str) -> bool:
    """Whether the hours have a rule for public or school holidays. No date counts as one."""
    return bool(re.search(r"\b[PS]H\b", _COMMENT.sub("", hours)))


def windows_of(
    hours: str, date: str | None, service: float, unit: str, *, until: float | None = None, day: int = 0
) -> list[Window]:
    """When a visit may begin, so that it ends by closing time. The list is empty if the place is closed.

    The windows are those of one day, with the hours that reach into it from the evening before, and with its own
    hours past midnight. A place that never closes has the one window (0, infinity).

    Args:
        hours: In OpenStreetMap's syntax, perhaps with a booking.
        date: Of the trip's first day, such as "2027-03-02". It may be None unless `depends_on_date(hours)`.
        service: How long the visit takes, in `unit`.
        unit: The unit of length, which must be one of time.
        until: When the day ends, which is `start_time + budget`. If that is past midnight, the hours of the following
            days count too.
        day: The day of the trip, from 0, whose windows are wanted. They count from that day's midnight.

    Raises:
        InputError: If the unit is no time, or the date is needed and missing.
    """
    seconds = SECONDS.get(unit_named(unit) or "")
    if seconds is None and needs_unit_of_time(hours):
        raise InputError("Opening hours need lengths that are times; give a speed, such as 50 km/h.")
    if date is None and depends_on_date(hours):
        raise InputError(f"The opening hours {shortened(hours)} depend on the day; give a date, such as 2027-03-02.")
    seconds = seconds or 1
    first_date, end = _ANY_DAY if date is None else checked_date(date), max(DAY, (until or 0) * seconds)
    hours, booking = split_booking(hours)
    spans = list(ALWAYS_OPEN) if booking is None else _booked_spans(booking, first_date, day, end)
    if hours != "24/7" and (booking is None or (hours and booking.time is None)):
        if not 1900 < first_date.year < 9999:
            raise InputError(f"The date is {date}; opening hours are known only for the years from 1901 to 9998.")
        open_spans = _open_spans(hours, first_date + datetime.timedelta(day), math.ceil(min(_MOST_DAYS, end / DAY)))
        duration = round(float(service) * seconds, 6)
        spans = common_windows(spans, [(opens, closes - duration) for opens, closes in open_spans])
    return [(int_if_whole(first / seconds), int_if_whole(last / seconds)) for first, last in spans]


def needs_unit_of_time(hours: str) -> bool:
    """As all hours do but a booking that names only a day."""
    opening, booking = split_booking(hours)
    return bool(opening or booking is None or booking.time is not None or booking.spans)


def _booked_spans(booking: Booking, first_date: datetime.date, day: int, end: float) -> list[Window]:
    """In seconds from the midnight of one day of the trip. A later day's times count if they are before `end`."""
    shift = ((booking.day_in_trip(first_date) or 0) - day) * DAY
    spans = booking.spans if booking.time is None else ((booking.time, booking.time),)
    if not spans:
        return [] if shift else list(ALWAYS_OPEN)
    return [(first + shift, last + shift) for first, last in spans if shift == 0 or 0 < first + shift < end]


@lru_cache(maxsize=4096)
def _open_spans(hours: str, date: datetime.date, days: int) -> tuple[Span, ...]:
    """The spans that begin within these days, in seconds from the first midnight."""
    parser = _parser_of(hours)
    if parser is None:
        raise InputError(f"The opening hours {shortened(hours)} are not in OpenStreetMap's syntax.")
    return tuple(span for span in merged(_intervals(parser, date, days + 1)) if span[0] < days * DAY)


def _intervals(parser: "OpeningHours", date: datetime.date, days: int) -> Iterator[Span]:
    from opening_hours import State

    midnight = datetime.datetime.combine(date, datetime.time())
    for start, end, state, _ in parser.intervals(midnight, midnight + datetime.timedelta(days)):
        if state == State.OPEN:
            yield int((start - midnight).total_seconds()), int((end - midnight).total_seconds())


@lru_cache(maxsize=4096)
def _parser_of(text: str) -> "OpeningHours | None":
    """The library is imported here, since few instances need it."""
    from opening_hours import OpeningHours, validate

    return OpeningHours(text) if text.isprintable() and validate(text) else None
