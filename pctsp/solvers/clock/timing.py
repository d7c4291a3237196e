"""A day's windows and breaks as arrays for kernels, forwards or mirrored in time.

Deadlines include the allowance for rounding, and kernels add up times in the order in which evaluation does. So a
forward search and evaluation agree on every tour.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numba import types

from pctsp.problem.arrays import Floats, Ints
from pctsp.problem.clock import allowed
from pctsp.solvers.kernel import FLOAT, FLOATS, INTS, inlined, new_structs, record, struct
from pctsp.solvers.normal import ClockProblem
from pctsp.solvers.normal.clock import Day


class Transition:
    """A leg from one state of the breaks, as in `BreakTransition`."""

    after: int
    departs_by: float
    duration: float
    ready_from: float


class Timing(NamedTuple):
    windows: Floats  # [node, number] is (earliest, latest); the places that a node does not use have passed for good
    service: Floats
    first_transition: Ints  # for each state, and one more to end the last
    transitions: np.ndarray
    leaves_by: Floats  # for each state, the time by which any visit in that state must end


TIMING = record(Timing, types.Array(FLOAT, 3, "C"), FLOATS, INTS, struct(Transition)[::1], FLOATS)


def forward_timing(problem: ClockProblem, days: Sequence[Day]) -> Timing:
    """The windows of these days, one day after the other. Each ends by `horizon`, so that every deadline is finite."""
    day_end, states = horizon(problem), problem.breaks
    all_spans = [spans for day in days for spans in day.windows]
    windows = np.full((len(all_spans), max(map(len, all_spans)), 2), -np.inf)
    for row, spans in enumerate(all_spans):
        for number, (earliest, latest) in enumerate(spans):
            if earliest <= day_end:
                windows[row, number] = earliest, min(allowed(latest), day_end)
    rows = [(t.before, t.after, allowed(t.departs_by), t.duration, t.ready_from) for t in states.transitions]
    leaves_by = [min(allowed(states.ends_by(state)), day_end) for state in range(len(states.pending))]
    return _timing(windows, problem.service, rows, leaves_by)


def mirrored_timing(problem: ClockProblem, day: Day, forward: Timing, tolerance: float) -> Timing:
    """The day from its end to its start, with every time negated. A visit then "ends" at minus its latest beginning.

    Subtracting rounds otherwise than adding does, so every deadline here is later by `tolerance`.
    """
    windows = np.full_like(forward.windows, -np.inf)
    for node, spans in enumerate(forward.windows):
        used = spans[spans[:, 1] > -np.inf]
        windows[node, : len(used)] = -(used[::-1, ::-1] + forward.service[node]) + (0, tolerance)
    transitions = problem.breaks.transitions
    rows = [(t.after, t.before, tolerance - t.ready_from, t.duration, -allowed(t.departs_by)) for t in transitions]
    # A break that counts as taken before the plan goes on need not have lasted its time.
    is_fresh = min(day.ready[1:], default=math.inf) == math.inf
    ready_from = [max(t.ready_from * is_fresh, min(day.ready)) for t in transitions if t.before == 0]
    return _timing(windows, problem.service, sorted(rows), [tolerance - time for time in ready_from])


def horizon(problem: ClockProblem) -> float:
    """A time by which every feasible tour is over."""
    breaks = problem.breaks.pending[0]
    waits_until = [time for day in problem.days for time in day.ready if time < math.inf]
    waits_until += [spans[-1][0] for day in problem.days for spans in (*day.windows, breaks) if spans]
    longest_legs = problem.times.max(axis=1, where=np.isfinite(problem.times), initial=0)
    longest_day = math.fsum([*longest_legs, *problem.service, *(duration for *_, duration in breaks)])
    return allowed(min(problem.day_end, allowed(max(waits_until) + longest_day)))


def _timing(
    windows: Floats, service: Floats, rows: list[tuple[int, int, float, float, float]], leaves_by: list[float]
) -> Timing:
    transitions = new_structs(Transition, len(rows))
    for number, row in enumerate(rows):
        transitions[number] = row[1:]
    first = np.searchsorted([row[0] for row in rows], np.arange(len(leaves_by) + 1))
    return Timing(windows, np.array(service), first, transitions, np.array(leaves_by, dtype=float))


@inlined
def first_beginning(windows: Floats, node: int, ready: float) -> float:
    """The first moment from `ready` on at which a visit to the node may begin, or infinity."""
    for number in range(windows.shape[1]):
        if ready <= windows[node, number, 1]:
            return max(ready, windows[node, number, 0])
    return np.inf


@inlined
def last_beginning(windows: Floats, node: int, deadline: float) -> float:
    """The last moment up to `deadline` at which a visit to the node may begin, or minus infinity."""
    last = -np.inf
    for number in range(windows.shape[1]):
        if windows[node, number, 0] <= deadline:
            last = max(last, min(deadline, windows[node, number, 1]))
    return last
