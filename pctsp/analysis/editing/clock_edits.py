"""Applies the edits of a day on the clock, and says in clock times what each one does."""

from collections.abc import Sequence
from typing import Any

from pctsp.analysis.editing.conversion import scaled
from pctsp.analysis.editing.edit import breaks_of, windows_by_node
from pctsp.analysis.editing.stop_hours import StopHours
from pctsp.formats.hours.opening import NOT_APPLIED, normalised_hours
from pctsp.formats.hours.typed import clock_time, typed_breaks
from pctsp.problem.arrays import to_amount
from pctsp.problem.clock import ALWAYS_OPEN, Window
from pctsp.problem.errors import InputError
from pctsp.problem.fields.clock import checked_breaks, checked_date, checked_windows, date_text
from pctsp.problem.fields.field import Arguments
from pctsp.problem.units import Units, seconds_in
from pctsp.problem.wording import joined, listed, node_phrase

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
        date = self._arguments["date"] = checked_date(values[0]).isoformat() if values else None
        if lacking := self._stops.lacking_date(following):
            raise InputError(f"The hours of {self._names(lacking)} depend on the date, so the day needs one.")
        return "no date" if date is None else f"go on {date_text(date)}{self._apply_unapplied()}"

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
        self._stops.set_hours(given)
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
        self._stops.set_hours(dict.fromkeys(given, ""))
        self._stops.set_windows(given)
        names, spans = self._names(list(given)), given[nodes[0]]
        if len(set(given.values())) > 1:
            return f"other windows for {names}"
        if spans in ((), ALWAYS_OPEN):
            return f"{names} {windows_in_words(spans, self._units)}"
        return f"begin the visit to {names} {windows_in_words(spans, self._units)}"

    def appointment(self, nodes: list[int], values: Sequence[Any]) -> str:
        (node,), arguments, name = nodes, self._arguments, self._names(nodes)
        if not values:
            if self._stops.appointment(node) is not None:
                self._follow_hours(nodes)
                arguments["required"] = set(arguments["required"]) - {node}
            return f"no appointment at {name}"
        self._refuse_depot(nodes, "appointment")
        time = self._time(values[0], f"The appointment at {name}")
        self._stops.set_windows({node: ((time, time),)})
        arguments["required"] = {*arguments["required"], node}
        arguments["forbidden"] = set(arguments["forbidden"]) - {node}
        return f"an appointment at {name} at {self._units.clock_text(time)}"

    def _follow_hours(self, nodes: list[int]) -> None:
        """Gives the nodes the windows of their hours, or none."""
        self._stops.set_windows(dict.fromkeys(nodes, ALWAYS_OPEN))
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
