"""The day, and perhaps the time, that a stop is booked for, as an instance keeps it in `hours`.

A booking is a comment in OpenStreetMap's syntax. It stands alone, or after the stop's opening hours:

    "appointment on 2027-03-02 at 10:00"
    "appointment on Tu at 10:00"
    Mo-Fr 09:00-17:00 || "only on day 2"
    09:00-17:00 || "only on 2027-03-02, beginning 09:00-11:30,14:00-15:00"

`windows_of` and `depends_on_date` honour it, so the windows can be made again for another date or number of days. The
stop is closed on all other days. An appointment holds whatever the opening hours are, and whoever makes the windows
also makes its stop required, as long as one of the days has its window. An appointment with no day is not a booking,
but only a window.
"""

import datetime
import re
from dataclasses import dataclass

from pctsp.formats.hours.times_of_day import HOUR, Span, time_text
from pctsp.formats.hours.weekdays import OSM_DAYS

# A date, a day of the trip from 0, or a weekday such as "Tu", which is the first such day from the trip's beginning.
BookedDay = datetime.date | int | str

_SEPARATOR = " || "
_TIME = r"\d\d:\d\d(?::\d\d)?"
_BOOKING = re.compile(
    r'(?:(?P<hours>.*) \|\| )?"(?:only|(?P<is_appointment>appointment)) on '
    rf"(?:(?P<date>\d{{4}}-\d\d-\d\d)|day (?P<number>[1-9]\d{{0,3}})|(?P<weekday>{'|'.join(OSM_DAYS)}))"
    rf'(?(is_appointment) at (?P<time>{_TIME})|(?:, beginning (?P<spans>{_TIME}-{_TIME}(?:,{_TIME}-{_TIME})*))?)"'
)


@dataclass(frozen=True)
class Booking:
    day: BookedDay
    time: int | None = None  # of an appointment, in seconds after that day's midnight
    spans: tuple[Span, ...] = ()  # without an appointment: when the visit may begin, if not at any time; likewise

    @property
    def needs_date(self) -> bool:
        return not isinstance(self.day, int)

    def day_in_trip(self, first_date: datetime.date | None) -> int | None:
        """From 0, and negative for a date before the trip. None if that needs a date, and the trip has none."""
        if isinstance(self.day, int):
            return self.day
        if first_date is None:
            return None
        if isinstance(self.day, str):
            return (OSM_DAYS.index(self.day) - first_date.weekday()) % 7
        return (self.day - first_date).days

    @property
    def text(self) -> str:
        day = f"day {self.day + 1}" if isinstance(self.day, int) else str(self.day)
        if self.time is not None:
            return f"appointment on {day} at {time_text(self.time)}"
        spans = ",".join(f"{time_text(first)}-{time_text(last)}" for first, last in self.spans)
        return f"only on {day}, beginning {spans}" if spans else f"only on {day}"


def split_booking(hours: str) -> tuple[str, Booking | None]:
    """A stop's opening hours, which may be blank, and its booking."""
    found = _BOOKING.fullmatch(hours)
    if found is None:
        return hours, None
    day: BookedDay = found["weekday"] or int(found["number"] or 0) - 1
    try:
        day = datetime.date.fromisoformat(found["date"]) if found["date"] else day
    except ValueError:
        return hours, None
    ends = [_seconds(time) for time in re.findall(_TIME, found["spans"] or "")]
    time = _seconds(found["time"]) if found["time"] else None
    return found["hours"] or "", Booking(day, time, tuple(zip(ends[::2], ends[1::2], strict=True)))


def with_booking(hours: str, booking: Booking | None) -> str:
    """The text for `hours`, with this booking in place of any that it had. None takes the booking away."""
    parts = [split_booking(hours)[0], f'"{booking.text}"' if booking else ""]
    return _SEPARATOR.join(filter(None, parts))


def is_appointment(hours: str) -> bool:
    booking = split_booking(hours)[1]
    return booking is not None and booking.time is not None


def _seconds(time: str) -> int:
    return sum(int(part) * size for part, size in zip(time.split(":"), (HOUR, 60, 1), strict=False))
