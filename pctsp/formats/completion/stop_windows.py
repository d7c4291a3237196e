"""Makes the windows, the required stops and the working day from what a table says about each stop's times."""

import datetime
import math
from collections.abc import Sequence

from pctsp.formats.drafts.draft import Draft
from pctsp.formats.drafts.stop_times import StopTimes, common_windows
from pctsp.formats.hours.opening import NOT_APPLIED, depends_on_date, windows_of
from pctsp.formats.hours.stored import day_end, service_at
from pctsp.formats.hours.times_of_day import DAY, HOUR
from pctsp.formats.hours.week import Week, span_text
from pctsp.formats.quantities import SECONDS, converted, unit_named
from pctsp.formats.source import listed
from pctsp.problem.arrays import int_if_whole
from pctsp.problem.clock import ALWAYS_OPEN, Window, first_beginning
from pctsp.problem.errors import InputError
from pctsp.problem.fields.clock import date_text
from pctsp.problem.units import Units

# A day that has no start time begins at this hour, or an hour before its first deadline if that is earlier.
USUAL_START_HOUR = 8


class StopWindows:
    def __init__(self, draft: Draft, unit: str) -> None:
        self.draft, self.fields, self.notices = draft, draft.fields, draft.notices
        self.unit, self.units = unit_named(unit) or "", Units(length=unit)
        self.labels, self.depot = draft.labels, draft.fields.get("depot", 0)
        known = draft.stop_times
        self.stops = {node: known[label] for node, label in enumerate(self.labels) if label in known}
        self.of_depot = self.stops.pop(self.depot, None)

    def settle(self) -> None:
        self._take_date()
        if self.of_depot:
            self._take_working_day(self.of_depot)
        self._assume_start()
        made = {node: self._windows(node, times) for node, times in self.stops.items()}
        windows = {node: own for node, own in made.items() if own is not None}
        self.fields["windows"] = (self.fields.get("windows") or {}) | windows
        self._require_appointments(windows)
        self._tell(windows)

    def _in_unit(self, seconds: float) -> float:
        return seconds if math.isinf(seconds) else int_if_whole(converted(float(seconds), "s", self.unit))

    def _take_date(self) -> None:
        dates = sorted({times.date for times in self.stops.values() if times.date})
        if dates and "date" not in self.fields:
            self.fields["date"] = dates[0].isoformat()
            which = "the first date in the table" if len(dates) > 1 else "the date in the table"
            self.notices.append(f"No date is given, so it is {date_text(self.fields['date'])}, {which}.")

    def _from_hours(self, hours: str, service: float) -> list[Window] | None:
        """None while the hours need a date that is not given, or a unit of time."""
        date = self.fields.get("date")
        if self.unit not in SECONDS or (date is None and depends_on_date(hours)):
            return None
        return windows_of(hours, date, service, self.unit, until=day_end(self.fields))

    def _own_windows(self, times: StopTimes, service: float) -> list[Window]:
        """In the unit of length, from the midnight of the day that is planned."""
        spans = times.windows or []
        if times.are_seconds:
            planned = datetime.date.fromisoformat(self.fields["date"]) if times.date and "date" in self.fields else None
            shift = (times.date - planned).days * DAY if times.date and planned else 0
            horizon = max(self._in_unit(DAY), day_end(self.fields) or 0) if times.date else math.inf
            spans = [(self._in_unit(start + shift), self._in_unit(end + shift)) for start, end in spans]
            spans = [(max(0, start), end) for start, end in spans if start < horizon]
        taken_off = service if times.ends_in_window else 0
        return sorted((start, end - taken_off) for start, end in spans if end - taken_off >= start)

    def _windows(self, node: int, times: StopTimes) -> list[Window] | None:
        """Also keeps the hours on the instance, unless they would then replace a window that they do not show."""
        service, hours = service_at(self.fields, node), times.hours_text
        own = None if times.windows is None else self._own_windows(times, service)
        if hours is None:
            return own
        if own is not None and not times.is_appointment and times.are_seconds and depends_on_date(hours):
            hours, own = self._narrowed(times.hours or hours, own, service), None
        from_hours = self._from_hours(hours, service)
        if own is None or times.is_appointment:
            self.fields["hours"] = self.fields.get("hours", {}) | {node: hours}
            return from_hours if own is None else own
        if from_hours is None:
            self.notices.append(f"{NOT_APPLIED} to {self.labels[node]!r} until a date is given when the file is read.")
        return common_windows(own, ALWAYS_OPEN if from_hours is None else from_hours)

    def _narrowed(self, hours: Week | str, windows: Sequence[Window], service: float) -> str:
        """The hours within which a visit lies that begins in one of the windows."""
        spans = [(start, min(end + service, self._in_unit(2 * DAY))) for start, end in windows]
        seconds = [(round(start * SECONDS[self.unit]), round(end * SECONDS[self.unit])) for start, end in spans]
        closed = Week.daily([(0, 2 * DAY if isinstance(hours, Week) else DAY)]).without(Week.daily(seconds))
        if isinstance(hours, Week):
            return hours.without(closed).text
        return f"{hours}; {','.join(map(span_text, closed.days[0]))} off" if closed.days[0] else hours

    def _take_working_day(self, times: StopTimes) -> None:
        """The depot's hours are the day, and its break is the traveller's, unless the caller has given those."""
        name, fields = repr(self.labels[self.depot]), self.fields
        if times.closure and "breaks" not in fields:
            start, end = map(self._in_unit, times.closure)
            fields["breaks"] = [(start, start, end - start)]
            self.notices.append(f"The row of {name} gives the day {self.units.break_text(*fields['breaks'][0])}.")
        hours = times.hours_text
        spans = self._own_windows(times, 0) if times.windows is not None else self._from_hours(hours or "24/7", 0)
        if not spans:
            reason = "it is closed on that day" if spans == [] else "they need a date"
            self.notices.append(f"{NOT_APPLIED} to the depot, {name}, since {reason}. The day is not limited by them.")
            return
        opens, closes = spans[0][0], math.inf if times.is_appointment else spans[-1][1]
        if times.windows is None and opens == 0 and closes >= self._in_unit(DAY):
            return
        taken = []
        if "start_time" not in fields and (opens or times.windows is not None):
            fields["start_time"] = opens
            taken.append(f"starts at {self.units.clock_text(opens)}")
        start = fields.get("start_time", 0)
        if "budget" not in fields and closes < math.inf:
            if start > closes:
                ends = f"{name} closes at {self.units.clock_text(closes)}"
                raise InputError(f"The day starts after the depot {ends}; start earlier, or give a budget.")
            self.draft.take_day_as_budget(closes - start)
            taken.append(f"ends by {self.units.clock_text(closes)}")
        if taken:
            self.notices.append(f"The day {' and '.join(taken)}, as the times of the depot, {name}, say.")
        if start < opens or (day_end(fields) or 0) > closes * (1 + 1e-9):
            self.notices.append(f"{NOT_APPLIED} to the depot, {name}: the start time and the budget set the day.")

    def _assume_start(self) -> None:
        if "start_time" in self.fields or not any(times.names_times_of_day for times in self.stops.values()):
            return
        timed = [times.windows for times in self.stops.values() if times.windows and times.are_seconds]
        start = min([USUAL_START_HOUR * HOUR, *(max(0, windows[-1][1] - HOUR) for windows in timed)])
        self.fields["start_time"] = self._in_unit(start)
        self.notices.append(
            f"No start time is given, so the day starts at {self.units.clock_text(self.fields['start_time'])}."
        )

    def _require_appointments(self, windows: dict[int, list[Window]]) -> None:
        booked = [node for node, times in self.stops.items() if times.is_appointment]
        self.draft.appointments = [node for node in booked if windows[node]]
        if others := [self.labels[node] for node in booked if not windows[node]]:
            self.notices.append(f"Stops whose appointment is on another day are not visited: {listed(others)}.")
        outside = []
        for node in self.draft.appointments:
            hours, time = self.stops[node].hours_text, windows[node][0][0]
            allowed = self._from_hours(hours, service_at(self.fields, node)) if hours else None
            if allowed is not None and first_beginning(allowed, time) != time:
                outside.append(self.labels[node])
        if outside:
            self.notices.append(f"An appointment holds although it is outside the opening hours: {listed(outside)}.")

    def _tell(self, windows: dict[int, list[Window]]) -> None:
        if not all(times.are_seconds for times in self.stops.values()):
            unit = self.units.length or "the unit of length"
            self.notices.append(f"The windows are plain numbers, so they count in {unit}, as the budget does.")
        blank = [label for node, label in enumerate(self.labels) if node != self.depot and node not in self.stops]
        if blank and any(times.hours for times in self.stops.values()):
            self.notices.append(f"A stop with no hours is always open: {listed(blank)}.")
        closed = [node for node, own in windows.items() if not own and not self.stops[node].is_appointment]
        if closed:
            day = f" on {date_text(self.fields['date'])}" if "date" in self.fields else ""
            names = listed([self.labels[node] for node in closed])
            self.notices.append(f"Closed{day}, or not open for as long as the visit takes: {names}.")
