"""Keeps the stops' windows in step with the opening hours from which they were made."""

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Self

from pctsp.formats.hours.opening import depends_on_date, windows_of
from pctsp.problem.arrays import to_amount
from pctsp.problem.clock import ALWAYS_OPEN, Window
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.fields.clock import checked_windows
from pctsp.problem.fields.field import Arguments
from pctsp.problem.units import seconds_in

_ALWAYS = "24/7"  # in OpenStreetMap's syntax


class StopHours:
    """A view of an instance's arguments, which its methods change in place. `unit` is the unit of length.

    A stop with opening hours is in one of three states. Its windows follow from the hours. Or it has other windows,
    such as an appointment, which no edit of the date or the service touches. Or it has no windows yet, because the day
    was not known when the file was read: then its hours are unapplied.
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
    def windows(self) -> dict[int, tuple[Window, ...]]:
        return self._arguments.get("windows") or {}

    def follows_hours(self, node: int) -> bool:
        """The windows of the first day alone count too, since `replace` may have made the day longer."""
        candidates = (self._from_hours(node, until) for until in (self._day_end(), None))
        return any(made is not None and _are_same(made, self.windows.get(node, ALWAYS_OPEN)) for made in candidates)

    def following(self) -> list[int]:
        """The stops whose windows are those that their hours give."""
        return [node for node in self._stops() if self.follows_hours(node)]

    def unapplied(self) -> list[int]:
        """The stops that have opening hours, but count as always open."""
        without_windows = (node for node in self._stops() if node not in self.windows and self.hours[node] != _ALWAYS)
        return [node for node in without_windows if not self.follows_hours(node)]

    def lacking_date(self, nodes: Iterable[int]) -> list[int]:
        """Those of the nodes whose hours cannot be applied until there is a date."""
        if self._arguments.get("date") is not None:
            return []
        return [node for node in nodes if node in self.hours and depends_on_date(self.hours[node])]

    def appointment(self, node: int) -> float | None:
        """The one moment at which a visit may begin, unless the opening hours leave only that."""
        windows = self.windows.get(node, ())
        is_moment = len(windows) == 1 and windows[0][0] == windows[0][1]
        return windows[0][0] if is_moment and not self.follows_hours(node) else None

    def apply_hours(self, nodes: Iterable[int]) -> None:
        """Makes the windows of these nodes from their hours, where that is possible."""
        made = {node: self._from_hours(node, self._day_end()) for node in nodes if node != self._arguments["depot"]}
        self.set_windows({node: windows for node, windows in made.items() if windows is not None})

    def set_windows(self, changed: dict[int, tuple[Window, ...]]) -> None:
        if changed:
            merged = self.windows | changed
            self._arguments["windows"] = {node: each for node, each in merged.items() if each != ALWAYS_OPEN} or None

    def set_hours(self, changed: dict[int, str]) -> None:
        """Blank text takes a node's hours away. The windows stay as they are."""
        self._arguments["hours"] = {node: text for node, text in (self.hours | changed).items() if text} or None

    def _from_hours(self, node: int, until: float | None) -> tuple[Window, ...] | None:
        """The windows that a node's hours give. None if it has no hours, or they need a date or a unit of time."""
        hours, date, service = self.hours.get(node), self._arguments.get("date"), self._arguments.get("service")
        if hours is None or seconds_in(self._unit) is None:
            return None
        duration = 0 if service is None else to_amount(service[node], f"The service time of {self._name(node)}")
        return _windows(hours, date, duration, self._unit, until)

    def _day_end(self) -> float | None:
        budget = self._arguments.get("budget")
        return None if budget is None else self._arguments.get("start_time", 0) + to_amount(budget, "The budget")

    def _name(self, node: int) -> str:
        return f"node {self._arguments['labels'][node]}"

    def _stops(self) -> list[int]:
        return [node for node in self.hours if node != self._arguments["depot"]]


@lru_cache(maxsize=4096)
def _windows(hours: str, date: str | None, service: float, unit: str, until: float | None) -> tuple[Window, ...] | None:
    if date is None and depends_on_date(hours):
        return None
    return checked_windows(windows_of(hours, date, service, unit, until=until), "a stop")


def _are_same(first: Sequence[Window], second: Sequence[Window]) -> bool:
    """Apart from the rounding of a change of units."""
    times = [[time for window in windows for time in window] for windows in (first, second)]
    return len(first) == len(second) and all(map(math.isclose, *times))
