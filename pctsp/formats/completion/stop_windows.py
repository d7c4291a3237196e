"""Makes each day's windows, and the required stops, from what a table says about each stop's times."""

import datetime
import math
from collections.abc import Sequence
from dataclasses import replace

from pctsp.formats.completion.stored_windows import OUTSIDE_THE_TRIP
from pctsp.formats.completion.working_day import take_working_day
from pctsp.formats.drafts.draft import Draft
from pctsp.formats.drafts.stop_times import StopTimes
from pctsp.formats.hours.bookings import Booking, with_booking
from pctsp.formats.hours.opening import NOT_APPLIED, depends_on_date, needs_unit_of_time
from pctsp.formats.hours.stored import (
    DailyWindows,
    always_open,
    check_last_date,
    daily_windows_of,
    day_count,
    day_end,
    service_at,
    windows_argument,
    windows_by_node,
)
from pctsp.formats.hours.summary import dates_in_words
from pctsp.formats.hours.times_of_day import DAY, HOUR
from pctsp.formats.hours.week import Week, common_windows, span_text
from pctsp.formats.hours.weekdays import OSM_DAYS
from pctsp.formats.quantities import SECONDS, converted, unit_named
from pctsp.formats.source import Remedy, listed
from pctsp.problem.arrays import int_if_whole
from pctsp.problem.clock import Window, first_beginning
from pctsp.problem.fields.clock import date_text
from pctsp.problem.fields.days import MOST_DAYS
from pctsp.problem.units import Units

# A day that has no start time begins at this hour, or an hour before its first deadline if that is earlier.
USUAL_START_HOUR = 8


class StopWindows:
    def __init__(self, draft: Draft, unit: str) -> None:
        self.draft, self.fields, self.notices = draft, draft.fields, draft.notices
        self.unit, self.units = unit_named(unit) or "", Units(length=unit)
        self.labels, self.depot = draft.labels, draft.fields.get("depot", 0)
        known = draft.stop_times | {
            label: replace(draft.stop_times.get(label, StopTimes()), day=day) for label, day in draft.stop_days.items()
        }
        self.stops = {node: known[label] for node, label in enumerate(self.labels) if label in known}
        self.of_depot = self.stops.pop(self.depot, None)

    def settle(self) -> None:
        self._take_date()
        self._take_days()
        check_last_date(self.fields)
        if (times := self.of_depot) and self.labels[self.depot] in self.draft.stop_times:
            hours = times.hours_text or "24/7"
            own = self._own_windows(times, 0) if times.windows is not None else self._from_hours(hours, 0)
            take_working_day(self.draft, times, own, self._in_unit)
        self._assume_start()
        made = {node: self._windows(node, times) for node, times in self.stops.items()}
        windows = {node: own for node, own in made.items() if own is not None}
        self.fields["windows"] = windows_argument(windows_by_node(self.fields) | windows)
        self._require_appointments(windows)
        self._tell(windows)

    @property
    def _days(self) -> int:
        return day_count(self.fields)

    @property
    def _first_date(self) -> datetime.date | None:
        return datetime.date.fromisoformat(self.fields["date"]) if "date" in self.fields else None

    def _in_unit(self, seconds: float) -> float:
        return seconds if math.isinf(seconds) else int_if_whole(converted(float(seconds), "s", self.unit))

    def _day_of(self, times: StopTimes) -> int | None:
        """The day of the trip, from 0, that the table gives a stop."""
        return None if times.booked_day is None else Booking(times.booked_day).day_in_trip(self._first_date)

    def _take_date(self) -> None:
        dates = sorted({day for times in self.stops.values() if isinstance(day := times.booked_day, datetime.date)})
        if dates and "date" not in self.fields:
            self.fields["date"] = dates[0].isoformat()
            which = "the first date in the table" if len(dates) > 1 else "the date in the table"
            self.notices.append(f"No date is given, so it is {date_text(self.fields['date'])}, {which}.")

    def _take_days(self) -> None:
        """A column of days sets their number, unless that is given. Dated appointments and windows only suggest it."""
        days = max((self._day_of(times) or 0 for times in self.stops.values()), default=0) + 1
        if "days" in self.fields or not 1 < days <= MOST_DAYS:
            return
        if self.draft.stop_days:
            self.fields["days"] = days
            self.notices.append(f"No number of days is given, so it is {days}, which reaches the table's last day.")
        else:
            self.draft.remedies.append(Remedy(f"Plan all {days} days", {"days": days}))

    def _from_hours(self, hours: str, service: float) -> DailyWindows | None:
        """None while the hours need a date that is not given, or a unit of time."""
        lacks_unit = self.unit not in SECONDS and needs_unit_of_time(hours)
        lacks_date = "date" not in self.fields and depends_on_date(hours)
        return None if lacks_unit or lacks_date else daily_windows_of(hours, self.fields, service)

    def _own_windows(self, times: StopTimes, service: float) -> DailyWindows:
        return tuple(self._own_windows_on(day, times, service) for day in range(self._days))

    def _own_windows_on(self, day: int, times: StopTimes, service: float) -> tuple[Window, ...]:
        """In the unit of length, from that day's midnight."""
        spans = times.windows or []
        if times.are_seconds:
            shift = ((times.date - self._first_date).days - day) * DAY if times.date and self._first_date else 0
            horizon = max(self._in_unit(DAY), day_end(self.fields) or 0) if times.date else math.inf
            spans = [(self._in_unit(start + shift), self._in_unit(end + shift)) for start, end in spans]
            spans = [(max(0, start), end) for start, end in spans if start < horizon]
        taken_off = service if times.ends_in_window else 0
        return tuple(sorted((start, end - taken_off) for start, end in spans if end - taken_off >= start))

    def _windows(self, node: int, times: StopTimes) -> DailyWindows | None:
        """Also keeps the hours on the instance, unless they would then replace a window that they do not show."""
        service, hours = service_at(self.fields, node), times.hours_text
        if booking := times.booking:
            return self._from_kept_hours(node, with_booking(hours or "", booking))
        if times.windows is None:
            return self._from_kept_hours(node, hours) if hours else None
        own = self._own_windows(times, service)
        if hours and times.is_appointment:
            own = _on_open_days(own, self._from_kept_hours(node, hours))
        elif hours and times.are_seconds and times.booked_day is None and depends_on_date(hours):
            return self._from_kept_hours(node, self._narrowed(times.hours or hours, own[0], service))
        elif hours:
            own = self._within(node, own, hours)
        if times.day is not None:
            own = self._within(node, own, with_booking("", Booking(times.day)))
        return own

    def _from_kept_hours(self, node: int, hours: str) -> DailyWindows | None:
        self.fields["hours"] = self.fields.get("hours", {}) | {node: hours}
        return self._from_hours(hours, service_at(self.fields, node))

    def _within(self, node: int, windows: DailyWindows, hours: str) -> DailyWindows:
        allowed = self._from_hours(hours, service_at(self.fields, node))
        if allowed is None:
            self.notices.append(f"{NOT_APPLIED} to {self.labels[node]!r} until a date is given when the file is read.")
        pairs = zip(windows, allowed or always_open(self._days), strict=True)
        return tuple(tuple(common_windows(own, others)) for own, others in pairs)

    def _narrowed(self, hours: Week | str, windows: Sequence[Window], service: float) -> str:
        """The hours within which a visit lies that begins in one of the windows."""
        spans = [(start, min(end + service, self._in_unit(2 * DAY))) for start, end in windows]
        seconds = [(round(start * SECONDS[self.unit]), round(end * SECONDS[self.unit])) for start, end in spans]
        closed = Week.daily([(0, 2 * DAY if isinstance(hours, Week) else DAY)]).without(Week.daily(seconds))
        if isinstance(hours, Week):
            return hours.without(closed).text
        return f"{hours}; {','.join(map(span_text, closed.days[0]))} off" if closed.days[0] else hours

    def _assume_start(self) -> None:
        if "start_time" in self.fields or not any(times.names_times_of_day for times in self.stops.values()):
            return
        timed = [times.windows for times in self.stops.values() if times.windows and times.are_seconds]
        start = min([USUAL_START_HOUR * HOUR, *(max(0, windows[-1][1] - HOUR) for windows in timed)])
        self.fields["start_time"] = self._in_unit(start)
        self.notices.append(
            f"No start time is given, so the day starts at {self.units.clock_text(self.fields['start_time'])}."
        )

    def _require_appointments(self, windows: dict[int, DailyWindows]) -> None:
        booked = [node for node in windows if self.stops[node].is_appointment]
        kept = [node for node in booked if any(windows[node])]
        self.draft.appointments += kept
        self._tell_of(OUTSIDE_THE_TRIP, [node for node in booked if node not in kept])
        outside = []
        for node in kept:
            hours = self.stops[node].hours_text
            allowed = self._from_hours(hours, service_at(self.fields, node)) if hours else None
            if allowed is not None and not any(map(_is_open_for, windows[node], allowed)):
                outside.append(node)
        self._tell_of("An appointment holds although it is outside the opening hours: ", outside)
        if self._days > 1:
            undated = [node for node in kept if self.stops[node].booked_day is None]
            self._tell_of("An appointment with no date may be kept on any day on which the place is open: ", undated)

    def _tell(self, windows: dict[int, DailyWindows]) -> None:
        if not all(times.are_seconds for times in self.stops.values()):
            unit = self.units.length or "the unit of length"
            self.notices.append(f"The windows are plain numbers, so they count in {unit}, as the budget does.")
        if any(times.hours for times in self.stops.values()):
            blank = [node for node in range(len(self.labels)) if node != self.depot and node not in self.stops]
            self._tell_of("A stop with no hours is always open: ", blank)
        closed = [node for node, own in windows.items() if not any(own) and not self.stops[node].is_appointment]
        elsewhere = [node for node in closed if (self._day_of(self.stops[node]) or 0) not in range(self._days)]
        self._tell_of("Stops whose day is outside the trip are not visited: ", elsewhere)
        dated = {node: times for node, times in self.stops.items() if times.booking and times.date}
        differing = [
            node
            for node, times in dated.items()
            if self._day_of(replace(times, date=None)) not in (None, self._day_of(times))
        ]
        self._tell_of("Stops whose time has another date than their day are planned on that date: ", differing)
        if self._days > len(OSM_DAYS):
            weekly = [node for node, times in self.stops.items() if isinstance(times.booked_day, str)]
            self._tell_of("Stops whose day is only a weekday are visited on the first such day: ", weekly)
        days = dates_in_words(self.fields.get("date"), self._days)
        when = f" {'on' if self._days == 1 else 'from'} {days}" if days else ""
        others = [node for node in closed if node not in elsewhere]
        self._tell_of(f"Closed{when}, or not open for as long as the visit takes: ", others)

    def _tell_of(self, beginning: str, nodes: list[int]) -> None:
        if nodes:
            self.notices.append(f"{beginning}{listed([self.labels[node] for node in nodes])}.")


def _is_open_for(appointment: Sequence[Window], allowed: Sequence[Window]) -> bool:
    return any(first_beginning(allowed, time) == time for time, _ in appointment)


def _on_open_days(appointment: DailyWindows, allowed: DailyWindows | None) -> DailyWindows:
    """An appointment with no day, on those days on which the place is open at that time. If there is none, on all."""
    pairs = zip(appointment, allowed or appointment, strict=True)
    possible = tuple(own if _is_open_for(own, others) else () for own, others in pairs)
    return possible if any(possible) else appointment
