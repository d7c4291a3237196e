"""A tour on the clock: when each stop is reached, begun and left, and when the breaks are taken."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any


@dataclass(frozen=True)
class Stop:
    """One visit. Times are on the instance's clock, in its unit of length.

    Attributes:
        node: The node's index.
        day: The day, from 0.
        arrival: When the traveller gets there.
        begin: When the visit begins, after any waiting and any break taken there.
        departure: When the visit ends.
        slack: How much later the visit could end with the rest of the day still kept; None if there is no limit.
        late: Whether the stop is reached after all its windows, so that the tour is not feasible.
        done: Whether the stop has been made already, as `Edit.done` says. Its times are then an estimate.
    """

    node: int
    day: int
    arrival: float
    begin: float
    departure: float
    slack: float | None = None
    late: bool = False
    done: bool = False


@dataclass(frozen=True)
class TakenBreak:
    """One break.

    Attributes:
        day: The day, from 0.
        leg: The break is on the way from `stops[leg]` to the next stop, or at that stop before its visit.
        begin: When it begins.
        end: When it ends.
    """

    day: int
    leg: int
    begin: float
    end: float


@dataclass(frozen=True)
class Schedule:
    """The times of a tour.

    Attributes:
        stops: One for each node of the tour, in its order. Each day begins with the depot, which is left at `start`.
        breaks: Those that are taken, in order.
        end: When the last day is over: on the return to the depot, or at the end of an open tour's last visit.
        missed_breaks: The `(earliest, latest, duration)` of each break that the tour leaves no room for.
        on_clock: Whether the instance has a start time, windows or breaks. If not, times count from the start.
        days: For a trip of several days, the schedule of each. Otherwise it is empty.
    """

    stops: tuple[Stop, ...]
    breaks: tuple[TakenBreak, ...]
    end: float
    missed_breaks: tuple[tuple[float, float, float], ...] = ()
    on_clock: bool = True
    days: tuple["Schedule", ...] = ()

    @classmethod
    def joined(cls, days: Sequence["Schedule"]) -> "Schedule":
        """The schedule of a whole trip, from one for each day."""
        if len(days) == 1:
            return days[0]
        stops: list[Stop] = []
        breaks: list[TakenBreak] = []
        for day in days:
            breaks += [replace(each, leg=each.leg + len(stops)) for each in day.breaks]
            stops += day.stops
        missed = tuple(each for day in days for each in day.missed_breaks)
        return cls(tuple(stops), tuple(breaks), days[-1].end, missed, days[0].on_clock, tuple(days))

    @property
    def by_day(self) -> tuple["Schedule", ...]:
        """One schedule for each day, also where there is only one."""
        return self.days or (self,)

    @property
    def start(self) -> float:
        return self.stops[0].arrival

    @property
    def length(self) -> float:
        """From the start to the end, with waiting and breaks, and added up over the days."""
        return math.fsum(day.end - day.start for day in self.by_day)

    @property
    def is_complete(self) -> bool:
        """False for a tour that uses a connection that does not exist, and so never arrives."""
        return all(math.isfinite(day.end) for day in self.by_day)

    def to_dict(self) -> dict[str, Any]:
        """The schedule of a feasible tour on the clock, as values that JSON takes."""
        if self.days:
            return {"days": [day.to_dict() for day in self.days]}
        stops = [{key: value for key, value in asdict(stop).items() if key != "done" or value} for stop in self.stops]
        return {"stops": stops, "breaks": list(map(asdict, self.breaks)), "end": self.end}

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "Schedule":
        if "days" in data:
            return cls.joined([cls.from_dict(day) for day in data["days"]])
        stops, breaks = (Stop(**stop) for stop in data["stops"]), (TakenBreak(**each) for each in data["breaks"])
        return cls(tuple(stops), tuple(breaks), data["end"])
