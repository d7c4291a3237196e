"""Searches on derived problems: to shorten a tour whose travel is free, and to explain why there is no tour."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pctsp.problem.arrays import all_whole
from pctsp.problem.result import StopReason
from pctsp.problem.rules.rule import ROUNDING_ALLOWANCE
from pctsp.solvers.local_search.improver import Improver
from pctsp.solvers.mip.params import SHORTENING
from pctsp.solvers.mip.primal_heuristic import PrimalHeuristic
from pctsp.solvers.mip.proof import prove
from pctsp.solvers.mip.sparse_search import SparseSearch
from pctsp.solvers.normal import PrizeProblem
from pctsp.solvers.normal.prize import LENGTH, PRIZE
from pctsp.solvers.run import Run
from pctsp.solvers.short_tours import offer_short_tours


def solve_part(problem: PrizeProblem, run: Run, seconds: float) -> Run:
    """Solves the problem exactly in a run of its own, for at most so many seconds, even after the run's proof."""
    part = _timed_part(problem, run, seconds, run.stop_requested)
    _prove(problem, part)
    return part


def has_no_tour(problem: PrizeProblem, run: Run, seconds: float) -> bool:
    """Whether it is proven within so many seconds that the problem has no tour. The search ends at its first tour."""
    shortest = replace(problem, penalties=np.zeros(problem.size), travel_weight=1.0, whole=all_whole(problem.costs))
    part: Run = _timed_part(shortest, run, seconds, lambda: part.tour is not None or run.stop_requested())
    _prove(shortest, part)
    return part.proven and part.tour is None


def shorten(problem: PrizeProblem, run: Run) -> None:
    """Where travel is free, looks for a shorter tour of the same value. On a small instance it finds the shortest."""
    if problem.travel_weight or run.tour is None or run.stop_reason in (StopReason.STOPPED, StopReason.TIME_LIMIT):
        return
    visited = np.isin(np.arange(problem.size), run.tour)
    saved = math.fsum(problem.penalties[visited]) * (1 - ROUNDING_ALLOWANCE)
    # The value takes the prize's index, because the cuts and the local search are guided by that resource.
    as_good = problem.with_resource(
        PRIZE, amounts=problem.penalties, least=float(math.ceil(saved)) if problem.whole else saved
    )
    optional = ~problem.required
    if problem.min_prize and not np.array_equal(problem.prizes[optional], problem.penalties[optional]):
        as_good = replace(as_good, resources=(*as_good.resources, problem.resources[PRIZE]))
    shortest = as_good.minimising(LENGTH)
    with run.phase("Shortening"):
        if problem.size <= SHORTENING.exact_up_to:
            part = solve_part(shortest, run, SHORTENING.exact_seconds)
        else:
            part = _timed_part(shortest, run, math.inf, run.stop_requested)
            part.start = run.tour
            Improver(shortest, part).work(SHORTENING.effort_per_node * problem.size)
        if part.tour is not None:
            run.offer(part.tour, "shortening")


def _prove(problem: PrizeProblem, part: Run) -> None:
    offer_short_tours(part)
    if not part.over():
        prove(SparseSearch(PrimalHeuristic(problem, part)))


def _timed_part(problem: PrizeProblem, run: Run, seconds: float, should_stop: Callable[[], bool]) -> Run:
    part = run.for_part(problem, should_stop)
    part.time_limit = min(run.time_limit, run.seconds + seconds)
    return part
