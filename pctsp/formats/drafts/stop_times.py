"""What a table says about when one stop can be visited, before the date and the unit of length are known."""

import datetime
from dataclasses import dataclass

from pctsp.formats.hours.bookings import BookedDay, Booking
from pctsp.formats.hours.times_of_day import DAY
from pctsp.formats.hours.week import Week
from pctsp.problem.clock import Window


@dataclass
class StopTimes:
    hours: Week | str | None = None  # opening hours; text is in OpenStreetMap's syntax
    windows: list[Window] | None = None  # when the visit may begin
    are_seconds: bool = True  # whether the windows are seconds after midnight, and not in the unit of length
    ends_in_window: bool = False  # whether the visit must also end within its window
    date: datetime.date | None = None  # from whose midnight the windows count, if the table gives one
    day: BookedDay | None = None  # the only day for a visit, where the table gives it apart from a window
    is_appointment: bool = False
    closure: Window | None = None  # the first span of its break column, in seconds; on the depot's row, a break

    @property
    def hours_text(self) -> str | None:
        return self.hours.text if isinstance(self.hours, Week) else self.hours

    @property
    def names_times_of_day(self) -> bool:
        """Whether it says more than on which days the stop is open, and says it on the clock."""
        has_spans = self.hours is not None and not (isinstance(self.hours, Week) and self.hours.has_whole_days)
        return has_spans or self.closure is not None or (self.windows is not None and self.are_seconds)

    @property
    def booked_day(self) -> BookedDay | None:
        return self.date or self.day

    @property
    def booking(self) -> Booking | None:
        """The day with the windows. None if there is no day, or the windows are not whole seconds within that day."""
        if self.booked_day is None or self.windows is None:
            return None if self.booked_day is None else Booking(self.booked_day)
        are_times_of_day = all(0 <= time <= DAY and time % 1 == 0 for window in self.windows for time in window)
        if not (self.windows and self.are_seconds and are_times_of_day) or self.ends_in_window:
            return None
        spans = tuple(sorted((int(first), int(last)) for first, last in self.windows))
        return Booking(self.booked_day, spans[0][0]) if self.is_appointment else Booking(self.booked_day, spans=spans)
