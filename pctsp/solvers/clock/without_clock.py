"""Bounds from the problem without its windows, which are the better ones where the windows hardly bind."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import cast

import numpy as np

from pctsp.problem.arrays import LARGEST_NUMBER, Floats, Ints, frozen
from pctsp.problem.clock import allowed
from pctsp.problem.fields.field import Arguments
from pctsp.problem.instance import Instance
from pctsp.solvers.mip.primal_heuristic import PrimalHeuristic
from pctsp.solvers.mip.proof import prove
from pctsp.solvers.mip.sparse_search import SparseSearch
from pctsp.solvers.normal import ClockProblem, PrizeProblem
from pctsp.solvers.normal.prize import normalise_prize
from pctsp.solvers.outcome import settle_at_once
from pctsp.solvers.run import Run
from pctsp.solvers.short_tours import offer_short_tours

FOUND_BY = "branch-and-cut without the clock"
_SUM_ERROR = 1e-12  # of the knapsack bound, as a share of the amounts in it


def knapsack_bound(problem: ClockProblem) -> float:
    """Each visit takes its service and half of its two quickest legs. The day is filled with the best, or parts."""

    def at_each_visit(legs: Floats) -> Floats:
        return np.nan_to_num([legs.min(axis=0), legs.min(axis=1)], posinf=0).mean(axis=0)

    sizes = at_each_visit(problem.times) + problem.service
    travel = problem.travel_weight * at_each_visit(problem.costs)
    gains = np.where(problem.required, 0, np.maximum(problem.penalties - travel, 0))
    room = max(0, _working_time(problem) - math.fsum(sizes[problem.required]) * (1 - _SUM_ERROR))
    order = np.argsort(np.divide(sizes, gains, out=np.full(problem.size, np.inf), where=gains > 0))
    used_before = np.cumsum(sizes[order]) - sizes[order]
    shares = np.clip(
        np.divide(room - used_before, sizes[order], out=np.ones(problem.size), where=sizes[order] > 0), 0, 1
    )
    total = math.fsum([*problem.penalties, *travel[problem.required]])
    return max(0.0, total * (1 - _SUM_ERROR) - float(shares @ gains[order]))


def without_clock(problem: ClockProblem) -> tuple[Instance, PrizeProblem]:
    """A problem with no rules of the clock, in which each of the problem's tours is feasible and worth the same.

    The instance is the one that it was made from. That lacks the prices of the legs if the problem has `leg_values`.
    """
    instance, budget = problem.instance, _working_time(problem)
    left_out = np.setdiff1d(np.arange(instance.size), problem.nodes).tolist()
    changes: Arguments = {"times": None, "windows": None, "breaks": (), "start_time": 0, "forbidden": left_out}
    changes["budget"] = budget if budget < 1e12 else None
    if instance.times is None:
        plain = instance.replace(**changes)
        return plain, normalise_prize(plain)
    changes |= {"roads": None, "shortest_paths": False, "cost_per_unit": 1, "speed": 1}
    exists = np.isfinite(instance.costs) & np.isfinite(instance.travel_times)
    costs, times = np.where(exists, instance.costs, np.inf), np.where(exists, instance.travel_times, np.inf)
    if not problem.travel_weight or changes["budget"] is None:
        plain = instance.replace(**changes, costs=costs if problem.travel_weight else times)
        return plain, normalise_prize(plain)
    rate = _usual_ratio(costs[exists], times[exists])
    timed = instance.replace(**changes | {"costs": times * rate, "speed": rate})
    by_time, by_cost = normalise_prize(timed), normalise_prize(timed.replace(costs=costs))
    return timed, replace(
        by_time,
        costs=frozen(np.where(np.isfinite(by_cost.costs), by_time.costs, np.inf)),  # their dummy nodes may differ
        leg_values=by_cost.costs,
        symmetric=by_time.symmetric and by_cost.symmetric,
        whole=False,
    )


def _usual_ratio(costs: Floats, times: Floats) -> float:
    """What a unit of time usually costs, as far as the times so scaled remain amounts that an instance takes."""
    has_both = (costs > 0) & (times > 0)
    if not has_both.any():
        return 1.0
    return float(min(np.median(costs[has_both] / times[has_both]), LARGEST_NUMBER / 2 / max(1, times.max())))


def bound_without_clock(
    problem: ClockProblem, run: Run, seconds: float, on_tour: Callable[[Ints], object], separation: str, combs: str
) -> bool:
    """Runs branch-and-cut for at most so many seconds. Returns whether it has given all that it can.

    Its tours are tried in both directions, and handed to `on_tour` as starts for a heuristic.
    """
    instance, relaxed = without_clock(problem)
    tried = None

    def in_own_terms(value: float) -> float:
        return value + (part.problem.offset - problem.offset)

    def share_results() -> bool:
        """Returns whether to stop: the relaxation has a tour that is no worse than the bound already known."""
        nonlocal tried
        if part.tour is not tried and (tour := part.shown_tour(part.tour)) is not None:
            tried = part.tour
            for stops in (tour, [tour[0], *tour[:0:-1]]):
                run.offer(problem.from_instance(stops), FOUND_BY)
            on_tour(problem.from_instance(tour))
        run.raise_bound(in_own_terms(part.bound))
        return run.over() or in_own_terms(part.value) <= run.bound

    part = run.for_part(relaxed, share_results)
    part.time_limit = min(run.time_limit, run.seconds + seconds)
    if (best := run.shown_tour(run.tour)) is not None:
        part.start = relaxed.from_instance(best)
        part.offer(part.start)
    if relaxed.leg_values is None:
        settle_at_once(instance, part)
    else:  # the presolve would build the problem again from the instance
        offer_short_tours(part)
    if not part.proven and (part.tour is None or part.stop_reason is None):
        prove(SparseSearch(PrimalHeuristic(cast(PrizeProblem, part.problem), part), separation, combs))
    share_results()
    return part.proven or part.remaining > 0


def _working_time(problem: ClockProblem) -> float:
    """The most that travel and service can take together: the days less the breaks that days of their length need."""
    states = problem.breaks
    return math.fsum(
        max(
            allowed(min(problem.day_end, states.ends_by(taken.after))) - day.ready[taken.before] - taken.duration
            for taken in states.transitions
            if day.ready[taken.before] < math.inf
        )
        for day in problem.days
    )
