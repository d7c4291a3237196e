"""The rules of a day on the clock: travel times, time windows and breaks."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Self

import numpy as np

from pctsp.problem.clock import breaks_of_day
from pctsp.problem.days import on_day
from pctsp.problem.rules.rule import Rule
from pctsp.problem.schedule import Stop
from pctsp.problem.wording import counted, joined, node_phrase

if TYPE_CHECKING:
    from pctsp.problem.network import Network

_MOST_NAMED_BREAKS = 2  # in a question


class TravelTimes(Rule):
    """Legs take times of their own, so the cheapest order of some stops need not be the quickest."""

    name = "times"
    noun = "travel times of their own"

    def violations(self, tour: Sequence[int]) -> list[str]:
        labels, (starts, ends) = self.instance.labels, self.instance.arcs(tour)
        has_no_time = np.isinf(self.instance.leg_times(tour)) & np.isfinite(self.instance.legs(tour))
        return [
            f"There is no travel time from {labels[starts[leg]]} to {labels[ends[leg]]}."
            for leg in np.flatnonzero(has_no_time)
        ]


class TimeWindows(Rule):
    """Each visit begins within one of its node's windows."""

    name = "windows"
    noun = "time windows"

    @property
    def clause(self) -> str:
        return "keeps each stop's hours" if self.instance.shown_units.length_is_time else "keeps the time windows"

    def violations(self, tour: Sequence[int]) -> list[str]:
        schedule = self.instance.schedule_of(tour)
        late = [stop for stop in schedule.stops if stop.late] if schedule.is_complete else []
        return [on_day(self.instance, stop.day, self._why_late(stop)) for stop in late]

    def _why_late(self, stop: Stop) -> str:
        name, units = node_phrase(self.instance.labels[stop.node]), self.instance.shown_units
        windows = self.instance.windows_on(stop.day)[stop.node]
        if not windows:
            return f"The tour visits {name}, which is closed."
        latest = windows[-1][1]
        begin, deadline = units.clock_text(stop.begin), units.clock_text(latest)
        delay = units.length_text(stop.begin - latest)
        return f"The visit to {name} begins at {begin}, which is {delay} after its latest time, {deadline}."


class Breaks(Rule):
    """Each break begins within its times, unless the day is over by then."""

    name = "breaks"
    noun = "breaks"

    @classmethod
    def of(cls, instance: "Network") -> list[Self]:
        return [cls(instance)] if instance.breaks else []

    @property
    def clause(self) -> str:
        breaks = breaks_of_day(self.instance.breaks, self.instance.start_time)
        if len(breaks) > _MOST_NAMED_BREAKS:
            return f"has {counted(len(breaks), 'break')}"
        return f"has {joined([self.instance.shown_units.break_text(*each) for each in breaks])}" if breaks else ""

    def violations(self, tour: Sequence[int]) -> list[str]:
        schedule, units = self.instance.schedule_of(tour), self.instance.shown_units
        return [
            on_day(self.instance, day, f"The tour leaves no room for {units.break_text(*each)}.")
            for day, times in enumerate(schedule.by_day if schedule.is_complete else ())
            for each in times.missed_breaks
        ]
