"""The arithmetic of a day: when a visit can begin, and which breaks a leg can hold."""

import itertools
import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

Window = tuple[float, float]  # the earliest and the latest time at which a visit may begin
Break = tuple[float, float, float]  # the earliest and the latest time at which it may begin, and its duration

# The clock may pass a deadline by this share of it, so that 0.1 + 0.2 meets a deadline of 0.3 after many stops too.
CLOCK_ALLOWANCE = 1e-12
ALWAYS_OPEN: tuple[Window, ...] = ((0, math.inf),)


def allowed(deadline: float) -> float:
    """A deadline with the allowance for rounding."""
    return deadline * (1 + CLOCK_ALLOWANCE)


def first_beginning(windows: Sequence[Window], ready: float) -> float | None:
    """The first moment from `ready` on that lies in one of the windows, which are in order. None if all have passed."""
    return next((max(ready, earliest) for earliest, latest in windows if ready <= allowed(latest)), None)


def last_beginning(windows: Sequence[Window], deadline: float) -> float:
    """The last moment up to `deadline` that lies in one of the windows, or minus infinity."""
    moments = (min(latest, deadline) for earliest, latest in windows if earliest <= allowed(deadline))
    return max(moments, default=-math.inf)


class BreakTransition(NamedTuple):
    """A leg on which some breaks are taken, or none. A state stands for the set of breaks that have been taken.

    The leg must depart by `departs_by`. The traveller is then ready at `max(arrival + duration, ready_from)`.
    """

    before: int
    after: int
    departs_by: float
    duration: float
    ready_from: float
    breaks: tuple[Break, ...]


class BreakStates(NamedTuple):
    """The ways to take a day's breaks. State 0 has taken none, and the last state has taken all."""

    pending: tuple[tuple[Break, ...], ...]  # for each state, the breaks that are still to be taken
    transitions: tuple[BreakTransition, ...]  # ordered by `before`, each state's leg without a break first

    def ends_by(self, state: int) -> float:
        """The time by which a day must be over if it takes no further break."""
        return min((latest for _, latest, _ in self.pending[state]), default=math.inf)


def breaks_of_day(breaks: Sequence[Break], start_time: float) -> tuple[Break, ...]:
    """The breaks that apply. One whose latest beginning is before the start of the day does not."""
    return tuple(each for each in breaks if start_time <= allowed(each[1]))


@lru_cache(maxsize=64)
def break_states(breaks: tuple[Break, ...], *, all_sets: bool = False) -> BreakStates:
    """`breaks` are in the order of their earliest beginning, which is the quickest order for several on one leg.

    Without `all_sets`, a set of breaks is no state if it is too late afterwards to take the others.
    """
    numbers = range(len(breaks))
    subsets = (set(taken) for count in range(len(breaks) + 1) for taken in itertools.combinations(numbers, count))
    states = [taken for taken in subsets if all_sets or _can_take_the_rest(breaks, taken)]
    transitions = [
        _transition(before, after, tuple(breaks[number] for number in sorted(later - taken)))
        for before, taken in enumerate(states)
        for after, later in enumerate(states)
        if taken <= later
    ]
    pending = (tuple(breaks[number] for number in numbers if number not in taken) for taken in states)
    return BreakStates(tuple(pending), tuple(transitions))


def _can_take_the_rest(breaks: Sequence[Break], taken: set[int]) -> bool:
    ready = max((breaks[number][0] + breaks[number][2] for number in taken), default=0)
    return all(ready <= allowed(latest) for number, (_, latest, _) in enumerate(breaks) if number not in taken)


def _transition(before: int, after: int, breaks: tuple[Break, ...]) -> BreakTransition:
    departs_by, total, ready_from = math.inf, 0.0, 0.0
    for earliest, latest, duration in breaks:
        departs_by, total, ready_from = min(departs_by, latest), total + duration, max(ready_from, earliest) + duration
    return BreakTransition(before, after, departs_by, total, ready_from, breaks)
