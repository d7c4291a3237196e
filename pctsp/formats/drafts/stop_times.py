"""What a table says about when one stop can be visited, before the date and the unit of length are known."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass

from pctsp.formats.hours.week import Week
from pctsp.problem.clock import Window


@dataclass
class StopTimes:
    hours: Week | str | None = None  # opening hours; text is in OpenStreetMap's syntax
    windows: list[Window] | None = None  # when the visit may begin
    are_seconds: bool = True  # whether the windows are seconds after midnight, and not in the unit of length
    ends_in_window: bool = False  # whether the visit must also end within its window
    date: datetime.date | None = None  # from whose midnight the windows count, if the table gives one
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


def common_windows(windows: Sequence[Window], others: Sequence[Window]) -> list[Window]:
    overlaps = ((max(start, first), min(end, last)) for start, end in windows for first, last in others)
    return [(start, end) for start, end in overlaps if start <= end]
