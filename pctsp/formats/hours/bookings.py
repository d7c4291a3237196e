"""The day, and perhaps the time, that a stop is booked for, as an instance keeps it in `hours`.

A booking is a comment in OpenStreetMap's syntax. It stands alone, or after the stop's opening hours:

    "appointment on 2027-03-02 at 10:00"
    Mo-Fr 09:00-17:00 || "only on 2027-03-02"
    09:00-17:00 || "appointment on day 2 at 10:00"

`windows_of` and `depends_on_date` honour it, so the windows can be made again for another date or number of days. The
stop is closed on all other days. An appointment holds whatever the opening hours are, and whoever makes the windows
also makes its stop required, as long as one of the days has its window. An appointment with no day is not a booking,
but one window that all days share.
"""

import datetime
import re
from dataclasses import dataclass

from pctsp.formats.hours.times_of_day import HOUR, time_text

_SEPARATOR = " || "
_BOOKING = re.compile(
    r'(?:(?P<hours>.*) \|\| )?"(?:only|(?P<is_appointment>appointment)) on '
    r"(?:(?P<date>\d{4}-\d\d-\d\d)|day (?P<number>[1-9]\d{0,3}))"
    r'(?(is_appointment) at (?P<hour>\d\d):(?P<minute>\d\d)(?::(?P<second>\d\d))?)"'
)


@dataclass(frozen=True)
class Booking:
    day: datetime.date | int  # a date, or a day of the trip from 0
    time: int | None = None  # of an appointment, in seconds after that day's midnight

    def day_in_trip(self, first_date: datetime.date | None) -> int | None:
        """From 0, and negative for a date before the trip. None for a date while the trip has none."""
        if isinstance(self.day, int):
            return self.day
        return None if first_date is None else (self.day - first_date).days

    @property
    def text(self) -> str:
        day = f"day {self.day + 1}" if isinstance(self.day, int) else self.day.isoformat()
        return f"only on {day}" if self.time is None else f"appointment on {day} at {time_text(self.time)}"


def split_booking(hours: str) -> tuple[str, Booking | None]:
    """A stop's opening hours, which may be blank, and its booking."""
    found = _BOOKING.fullmatch(hours)
    if found is None:
        return hours, None
    try:
        day = datetime.date.fromisoformat(found["date"]) if found["date"] else int(found["number"]) - 1
    except ValueError:
        return hours, None
    time = found["hour"] and int(found["hour"]) * HOUR + int(found["minute"]) * 60 + int(found["second"] or 0)
    return found["hours"] or "", Booking(day, time)


def with_booking(hours: str, booking: Booking | None) -> str:
    """The text for `hours`, with this booking in place of any that it had. None takes the booking away."""
    parts = [split_booking(hours)[0], f'"{booking.text}"' if booking else ""]
    return _SEPARATOR.join(filter(None, parts))
