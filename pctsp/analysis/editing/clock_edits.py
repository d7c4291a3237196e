"""Applies the edits of the clock and of the days, and says in clock times what each one does."""

import contextlib
import datetime
import math
from collections.abc import Iterator, Sequence
from typing import Any

from pctsp.analysis.editing.conversion import scaled
from pctsp.analysis.editing.edit import breaks_of, windows_by_node
from pctsp.analysis.editing.stop_hours import StopHours
from pctsp.formats.hours.bookings import Booking, split_booking, with_booking
from pctsp.formats.hours.opening import NOT_APPLIED, normalised_hours
from pctsp.formats.hours.typed import clock_time, typed_breaks
from pctsp.problem.arrays import int_if_whole, to_amount
from pctsp.problem.clock import ALWAYS_OPEN, Window
from pctsp.problem.days import name_of_day
from pctsp.problem.errors import InputError
from pctsp.problem.fields.clock import checked_breaks, checked_date, checked_windows, date_text
from pctsp.problem.fields.days import checked_days
from pctsp.problem.fields.field import Arguments
from pctsp.problem.units import Units, seconds_in
from pctsp.problem.wording import counted, joined, listed, node_phrase

_SECONDS_A_DAY = 24 * 3600


class ClockEditor:
    """Changes an instance's arguments in place. It has a method for each kind in `CLOCK_EDITS`."""

    def __init__(self, arguments: Arguments, units: Units) -> None:
        self._arguments, self._units = arguments, units
        self._stops = StopHours(arguments, units.length)

    def day(self, _: Any, values: Sequence[Any]) -> str:
        start = self._time(values[0], "The day's start")
        end = self._time(values[1], "The day's end") if values[1:] else None
        if end is not None and end < start:
            if not isinstance(values[1], str):
                first, last = map(self._units.clock_text, (start, end))
                raise InputError(f"The day would end at {last}, before its start at {first}.")
            end += _SECONDS_A_DAY / (seconds_in(self._units.length) or 1)
        self._arguments |= {"start_time": start, "budget": None if end is None else scaled(end - start, 1)}
        until = "with no fixed end" if end is None else f"to {self._units.clock_text(end)}"
        return f"a day from {self._units.clock_text(start)} {until}{self._apply_unapplied()}"

    def date(self, _: Any, values: Sequence[str]) -> str:
        following = self._stops.following()
        with self._keeping_pins(following):
            date = self._arguments["date"] = checked_date(values[0]).isoformat() if values else None
        if lacking := self._stops.lacking_date(following):
            raise InputError(f"The hours of {self._names(lacking)} depend on the date, so the day needs one.")
        verb = "go" if self._stops.days == 1 else "begin"
        return "no date" if date is None else f"{verb} on {date_text(date)}{self._apply_unapplied()}"

    def days(self, _: Any, values: Sequence[float]) -> str:
        stops, before, days = self._stops, self._stops.days, checked_days(int_if_whole(values[0]))
        if days <= (today := self._today):
            raise InputError(f"The trip has reached {self._day_name(today)}, so it needs {today + 1} days or more.")
        following = stops.following()
        if days > before and (unknown := stops.irregular()):
            raise InputError(
                f"The windows of {self._names(unknown)} differ from day to day, and there are none for day "
                f"{before + 1}. Give the same windows for all days, or opening hours."
            )
        with self._keeping_pins(following):
            stops.set_days(days)
        return f"{counted(days, 'day')} instead of {before}"

    def pin(self, nodes: list[int], values: Sequence[Any]) -> str:
        (node,), stops, name = nodes, self._stops, self._names(nodes)
        if not values:
            if stops.booking(node) is not None:
                self._book(node, None, time := stops.appointment(node))
                if time is None:
                    self._arguments["required"] = set(self._arguments["required"]) - {node}
            return f"let {name} take any day"
        if node in (self._arguments["depot"], self._arguments.get("end")):
            raise InputError(f"Every day begins or ends at {node_phrase(name)}, so it cannot be pinned to one.")
        if node in self._arguments.get("done", ()):
            raise InputError(f"The visit to {node_phrase(name)} has been made, so it cannot be pinned to a day.")
        day = self._day_of_trip(values[0])
        if day < self._today:
            raise InputError(f"The trip has left {self._day_name(day)} behind, so no stop can be pinned to it.")
        if node in stops.unapplied():
            raise InputError(f"The hours of {name} are not applied yet, so give the day a start and a date first.")
        self._book(node, day, stops.appointment(node))
        if not stops.windows(node)[day]:
            raise InputError(f"On {self._day_name(day)}, {node_phrase(name)} is closed, so it cannot be pinned to it.")
        self._require(node)
        return f"pin {name} to {self._day_name(day)}"

    def done(self, nodes: list[int], values: Sequence[Any]) -> str:
        arguments, depot = self._arguments, self._arguments["depot"]
        made = nodes[1:] if nodes[:1] == [depot] else nodes
        now = self._time(values[0], "The present time") if values else None
        arguments |= {"done": tuple(made), "now": now, "forbidden": set(arguments["forbidden"]) - set(made)}
        if not made and now is None:
            return "no stop made yet"
        words = f"go on from {self._names(made[-1:] or [depot])}"
        words += f" on {self._day_name(self._today)}" if self._stops.days > 1 else ""
        words += "" if now is None else f" at {self._units.clock_text(now)}"
        return f"{words}, with {counted(len(set(made) - {depot, arguments.get('end')}), 'stop')} made"

    def breaks(self, _: Any, values: Sequence[Any]) -> str:
        given = typed_breaks(values[0], self._units.length) if len(values) == 1 else breaks_of(values)
        breaks = self._arguments["breaks"] = checked_breaks(given)
        return joined([self._units.break_text(*each) for each in breaks]) or "no break"

    def hours(self, nodes: list[int], values: Sequence[str]) -> str:
        given = {node: normalised_hours(text) if text.strip() else "" for node, text in zip(nodes, values, strict=True)}
        limited = [node for node in nodes if given[node]]
        self._refuse_depot(limited, "opening hours")
        if limited:
            self._require_times(f"The hours of {self._names(limited)} are times of day")
        booked = {node for node in nodes if self._stops.appointment(node) is not None}
        bookings = {node: split_booking(given[node])[1] or self._stops.booking(node) for node in nodes}
        self._stops.set_hours({node: with_booking(given[node], bookings[node]) for node in nodes})
        if lacking := self._stops.lacking_date(nodes):
            raise InputError(f"The hours of {self._names(lacking)} depend on the date, so give the date first.")
        self._follow_hours([node for node in nodes if node not in booked])
        if len(set(given.values())) > 1:
            return f"other hours for {self._names(nodes)}"
        names = self._names(nodes)
        words = f"hours of {names} set to {given[nodes[0]]}" if limited else f"{names} always open"
        return f"{words}, with the appointment kept" if booked else words

    def windows(self, nodes: list[int], values: Sequence[Any]) -> str:
        given = {
            node: ALWAYS_OPEN if spans is None else checked_windows(spans, f"node {self._names([node])}")
            for node, spans in windows_by_node(nodes, values).items()
        }
        self._refuse_depot([node for node, spans in given.items() if spans != ALWAYS_OPEN], "window")
        for node, windows in given.items():
            self._stops.set_hours({node: with_booking("", self._booking(self._stops.booked_day(node)))})
            self._stops.set_daily_windows(node, windows)
        names, spans = self._names(list(given)), given[nodes[0]]
        if len(set(given.values())) > 1:
            return f"other windows for {names}"
        if spans in ((), ALWAYS_OPEN):
            return f"{names} {windows_in_words(spans, self._units)}"
        return f"begin the visit to {names} {windows_in_words(spans, self._units)}"

    def appointment(self, nodes: list[int], values: Sequence[Any]) -> str:
        (node,), arguments, name = nodes, self._arguments, self._names(nodes)
        if not values:
            booking = self._stops.booking(node)
            if self._stops.appointment(node) is not None or (booking and booking.time is not None):
                self._stops.set_hours({node: self._stops.opening_hours(node)})
                self._follow_hours(nodes)
                arguments["required"] = set(arguments["required"]) - {node}
            return f"no appointment at {name}"
        self._refuse_depot(nodes, "appointment")
        time = self._time(values[0], f"The appointment at {name}")
        self._book(node, self._stops.booked_day(node), time)
        self._require(node)
        return f"an appointment at {name} at {self._units.clock_text(time)}"

    def _book(self, node: int, day: int | None, time: float | None) -> None:
        """Gives a node a day or none, and an appointment or none, and the windows that follow from them."""
        stops = self._stops
        booking = stops.booking(node)
        is_timed = booking is not None and booking.time is not None
        has_own_windows = stops.has_windows(node) and not stops.follows_hours(node) and not is_timed
        before, windows = stops.booked_day(node), stops.windows(node)
        stops.set_hours({node: with_booking(stops.opening_hours(node), self._booking(day, time))})
        if time is not None:
            stops.set_daily_windows(node, ((time, time),))
        elif not has_own_windows:
            self._follow_hours([node])
        elif (known := day if before is None else before) is not None:
            stops.set_daily_windows(node, windows[known])

    def _booking(self, day: int | None, time: float | None = None) -> Booking | None:
        """It names the date where there is one. It holds a time only if that is a whole second of the day."""
        if day is None:
            return None
        date, seconds = self._arguments.get("date"), None
        if time is not None and (unit := seconds_in(self._units.length)):
            is_exact = math.isclose(round(time * unit), time * unit, rel_tol=1e-12) and time * unit < _SECONDS_A_DAY
            seconds = round(time * unit) if is_exact else None
        return Booking(day if date is None else checked_date(date) + datetime.timedelta(day), seconds)

    @contextlib.contextmanager
    def _keeping_pins(self, following: list[int]) -> Iterator[None]:
        """While the date or the days change, a pinned stop that has windows of its own keeps them on its day."""
        stops = self._stops
        days = {node: stops.booked_day(node) for node in stops.hours if node not in following}
        pinned = {node: stops.windows(node)[day] for node, day in days.items() if day is not None}
        yield
        for node, windows in pinned.items():
            if stops.booked_day(node) is None:
                name = node_phrase(self._names([node]))
                raise InputError(f"The trip would not include the day that {name} is pinned to. Unpin it first.")
            stops.set_daily_windows(node, windows)

    def _require(self, node: int) -> None:
        self._arguments["required"] = {*self._arguments["required"], node}
        self._arguments["forbidden"] = set(self._arguments["forbidden"]) - {node}

    @property
    def _today(self) -> int:
        return self._arguments.get("done", ()).count(self._arguments["depot"])

    def _day_name(self, day: int) -> str:
        return name_of_day(self._arguments.get("date"), day)

    def _day_of_trip(self, given: float | str) -> int:
        first, days = self._arguments.get("date"), self._stops.days
        if not isinstance(given, str):
            if given not in range(days):
                raise InputError(f"There is no day with index {given:g}; the days run from 0 to {days - 1}.")
            return int(given)
        if first is None:
            raise InputError(f"The trip has no date, so {given} is none of its days.")
        if (day := (checked_date(given) - checked_date(first)).days) not in range(days):
            span = f"{counted(days, 'day')} from {date_text(first)}"
            raise InputError(f"{date_text(given)} is not a day of the trip, which is {span}.")
        return day

    def _follow_hours(self, nodes: list[int]) -> None:
        """Gives the nodes the windows of their hours, or none."""
        for node in nodes:
            self._stops.set_daily_windows(node, ALWAYS_OPEN)
        self._stops.apply_hours(nodes)

    def _apply_unapplied(self) -> str:
        """Returns the words that end the description."""
        before = self._stops.unapplied()
        self._stops.apply_hours(before)
        if not before or self._stops.unapplied():
            return ""
        self._arguments["notices"] = [each for each in self._arguments["notices"] if not each.startswith(NOT_APPLIED)]
        return ", keeping the opening hours"

    def _time(self, value: float | str, what: str) -> float:
        if not isinstance(value, str):
            return to_amount(value, what)
        self._require_times(f"{what} is a time of day")
        return clock_time(value, self._units.length, what)

    def _require_times(self, fault: str) -> None:
        if not self._units.length_is_time:
            raise InputError(f"{fault}, but this instance's lengths are not times. Give it a unit of time first.")

    def _refuse_depot(self, nodes: list[int], what: str) -> None:
        if (depot := self._arguments["depot"]) in nodes:
            name = node_phrase(self._arguments["labels"][depot])
            raise InputError(f"The depot, {name}, has no {what}. Change the day's start or its end instead.")

    def _names(self, nodes: list[int]) -> str:
        return listed([self._arguments["labels"][node] for node in nodes])


def windows_in_words(windows: Sequence[Window], units: Units) -> str:
    """When a visit may begin, such as "between 09:00 and 11:30 or at 14:00"."""
    if tuple(windows) == ALWAYS_OPEN:
        return "always open"
    return " or ".join(units.window_text(*window) for window in windows) or "closed"
