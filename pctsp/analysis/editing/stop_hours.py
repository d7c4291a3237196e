"""Keeps the stops' windows in step with the opening hours from which they were made."""

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Self

from pctsp.formats.hours.bookings import Booking, split_booking
from pctsp.formats.hours.opening import depends_on_date, windows_of
from pctsp.problem.arrays import to_amount
from pctsp.problem.clock import ALWAYS_OPEN, Window
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.fields.clock import checked_date, checked_windows
from pctsp.problem.fields.field import Arguments
from pctsp.problem.units import seconds_in

_ALWAYS = "24/7"  # in OpenStreetMap's syntax

Windows = tuple[Window, ...]  # of one stop on one day


class StopHours:
    """A view of an instance's arguments, which its methods change in place. `unit` is the unit of length.

    A stop with opening hours is in one of three states. Its windows follow from the hours. Or it has other windows,
    such as an appointment, which no edit of the date or the service touches. Or it has no windows yet, because the day
    was not known when the file was read: then its hours are unapplied. In each state, the hours may also hold the
    day that the stop is booked for.
    """

    def __init__(self, arguments: Arguments, unit: str) -> None:
        self._arguments, self._unit = arguments, unit

    @classmethod
    def of(cls, instance: AnyInstance) -> Self:
        return cls(instance.arguments(), instance.shown_units.length)

    @property
    def hours(self) -> dict[int, str]:
        return self._arguments.get("hours") or {}

    @property
    def days(self) -> int:
        return self._arguments.get("days", 1)

    def windows(self, node: int) -> list[Windows]:
        """A node's windows on each day."""
        return [day.get(node, ALWAYS_OPEN) for day in self._windows_by_day()]

    def has_windows(self, node: int) -> bool:
        return any(node in day for day in self._windows_by_day())

    def with_windows(self) -> list[int]:
        """The stops that are not always open."""
        return sorted({node for day in self._windows_by_day() for node in day})

    def opening_hours(self, node: int) -> str:
        """A node's hours without its booking. Blank if it has none."""
        return split_booking(self.hours.get(node, ""))[0]

    def booking(self, node: int) -> Booking | None:
        return split_booking(self.hours.get(node, ""))[1]

    def booked_day(self, node: int) -> int | None:
        """The day, from 0, that a node is booked for. None if it has no booking, or one for no day of the trip."""
        booking, date = self.booking(node), self._arguments.get("date")
        day = None if booking is None else booking.day_in_trip(None if date is None else checked_date(date))
        return day if day in range(self.days) else None

    def booked_in_trip(self) -> set[int]:
        """The stops that are booked for a day of the trip, or for an appointment in the night after one."""
        booked = (node for node in self._stops() if self.booking(node))
        return {node for node in booked if self.booked_day(node) is not None or self.appointment(node) is not None}

    def follows_hours(self, node: int) -> bool:
        """The windows up to midnight alone count too, since `replace` may have made the day longer."""
        candidates = (self._from_hours(node, until) for until in (self._day_end(), None))
        return any(made is not None and all(map(_are_same, made, self.windows(node))) for made in candidates)

    def following(self) -> list[int]:
        """The stops whose windows are those that their hours give."""
        return [node for node in self._stops() if self.follows_hours(node)]

    def unapplied(self) -> list[int]:
        """The stops that have opening hours, but count as always open."""
        limited = (node for node in self._stops() if self.hours[node] != _ALWAYS)
        without_windows = (node for node in limited if not self.has_windows(node) and not self._is_only_pinned(node))
        return [node for node in without_windows if not self.follows_hours(node)]

    def irregular(self) -> list[int]:
        """The stops whose windows were given day by day, so that those of a further day are not known."""
        varying = (node for node in self.with_windows() if len(set(self.windows(node))) > 1)
        return [node for node in varying if self.booking(node) is None and not self.follows_hours(node)]

    def lacking_date(self, nodes: Iterable[int]) -> list[int]:
        """Those of the nodes whose hours cannot be applied until there is a date."""
        if self._arguments.get("date") is not None:
            return []
        return [node for node in nodes if node in self.hours and depends_on_date(self.hours[node])]

    def appointment(self, node: int) -> float | None:
        """The one moment at which a visit may begin, unless the opening hours leave only that."""
        windows, booking = sorted({window for day in self.windows(node) for window in day}), self.booking(node)
        if not windows or windows[0][0] != windows[0][1]:
            return None
        if booking and booking.time is not None:
            return windows[0][0]
        return windows[0][0] if len(windows) == 1 and not self.follows_hours(node) else None

    def apply_hours(self, nodes: Iterable[int]) -> None:
        """Makes the windows of these nodes from their hours, where that is possible."""
        made = {node: self._from_hours(node, self._day_end()) for node in nodes if node != self._arguments["depot"]}
        self.set_windows({node: windows for node, windows in made.items() if windows is not None})

    def set_windows(self, changed: dict[int, list[Windows]]) -> None:
        """Gives each of some nodes its windows on each day."""
        if not changed:
            return
        days = []
        for day, before in enumerate(self._windows_by_day()):
            merged = before | {node: windows[day] for node, windows in changed.items()}
            days.append({node: each for node, each in merged.items() if each != ALWAYS_OPEN})
        self._arguments["windows"] = days if any(day != days[0] for day in days) else days[0] or None

    def set_daily_windows(self, node: int, windows: Windows) -> None:
        """Gives a node these windows on the day that it is booked for, or else on every day."""
        booked = self.booked_day(node)
        self.set_windows({node: [windows if booked in (None, day) else () for day in range(self.days)]})

    def set_days(self, days: int) -> None:
        """A new day begins with the windows of the first."""
        if isinstance(windows := self._arguments.get("windows"), list):
            self._arguments["windows"] = (windows + windows[:1] * days)[:days]
        self._arguments["days"] = days

    def set_hours(self, changed: dict[int, str]) -> None:
        """Blank text takes a node's hours away. The windows stay as they are."""
        self._arguments["hours"] = {node: text for node, text in (self.hours | changed).items() if text} or None

    def _windows_by_day(self) -> list[dict[int, Windows]]:
        windows = self._arguments.get("windows") or {}
        return windows if isinstance(windows, list) else [windows] * self.days

    def _is_only_pinned(self, node: int) -> bool:
        """Whether the hours say no more than which day of the trip the node has."""
        booking = self.booking(node)
        return self.booked_day(node) is not None and not self.opening_hours(node) and not (booking and booking.time)

    def _from_hours(self, node: int, until: float | None) -> list[Windows] | None:
        """The windows that a node's hours give on each day. None without hours, or if they need a date or a unit."""
        hours, date, service = self.hours.get(node), self._arguments.get("date"), self._arguments.get("service")
        if hours is None or seconds_in(self._unit) is None:
            return None
        duration = 0 if service is None else to_amount(service[node], f"The service time of {self._name(node)}")
        if date is None and depends_on_date(hours):
            return None
        return [_windows(hours, date, duration, self._unit, until, day) for day in range(self.days)]

    def _day_end(self) -> float | None:
        budget = self._arguments.get("budget")
        return None if budget is None else self._arguments.get("start_time", 0) + to_amount(budget, "The budget")

    def _name(self, node: int) -> str:
        return f"node {self._arguments['labels'][node]}"

    def _stops(self) -> list[int]:
        return [node for node in self.hours if node != self._arguments["depot"]]


@lru_cache(maxsize=4096)
def _windows(hours: str, date: str | None, service: float, unit: str, until: float | None, day: int) -> Windows:
    return checked_windows(windows_of(hours, date, service, unit, until=until, day=day), "a stop")


def _are_same(first: Sequence[Window], second: Sequence[Window]) -> bool:
    """Apart from the rounding of a change of units."""
    times = [[time for window in windows for time in window] for windows in (first, second)]
    return len(first) == len(second) and all(map(math.isclose, *times))
