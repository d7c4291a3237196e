"""A tour on the clock: when each stop is reached, begun and left, and when the breaks are taken."""

import math
from dataclasses import asdict, dataclass
from typing import Any, Self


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
    """

    node: int
    day: int
    arrival: float
    begin: float
    departure: float
    slack: float | None = None
    late: bool = False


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
        stops: One for each node of the tour, in its order. The first is the depot, which is left at `start`.
        breaks: Those that are taken, in order.
        end: When the day is over: on the return to the depot, or at the end of an open tour's last visit.
        missed_breaks: The `(earliest, latest, duration)` of each break that the tour leaves no room for.
        on_clock: Whether the instance has a start time, windows or breaks. If not, times count from the start.
    """

    stops: tuple[Stop, ...]
    breaks: tuple[TakenBreak, ...]
    end: float
    missed_breaks: tuple[tuple[float, float, float], ...] = ()
    on_clock: bool = True

    @property
    def start(self) -> float:
        return self.stops[0].departure

    @property
    def length(self) -> float:
        """From the start to the end, with waiting and breaks."""
        return self.end - self.start

    @property
    def is_complete(self) -> bool:
        """False for a tour that uses a connection that does not exist, and so never arrives."""
        return math.isfinite(self.end)

    def to_dict(self) -> dict[str, Any]:
        """The schedule of a feasible tour on the clock, as values that JSON takes."""
        return {"stops": list(map(asdict, self.stops)), "breaks": list(map(asdict, self.breaks)), "end": self.end}

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> Self:
        stops, breaks = (Stop(**stop) for stop in data["stops"]), (TakenBreak(**each) for each in data["breaks"])
        return cls(tuple(stops), tuple(breaks), data["end"])
