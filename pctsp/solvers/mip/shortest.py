"""Searches for least length: to shorten a tour whose travel is free, and to say what the rules need of a budget."""

import math
from dataclasses import replace

import numpy as np

from pctsp.problem.result import StopReason
from pctsp.problem.rules.rule import ROUNDING_ALLOWANCE
from pctsp.solvers.local_search.improver import Improver
from pctsp.solvers.mip.primal_heuristic import PrimalHeuristic
from pctsp.solvers.mip.proof import prove
from pctsp.solvers.mip.sparse_search import SparseSearch
from pctsp.solvers.normal import PrizeProblem
from pctsp.solvers.normal.prize import PRIZE
from pctsp.solvers.run import Run
from pctsp.solvers.short_tours import offer_short_tours

SHORTEST_UP_TO = 25  # nodes, up to which the shortest of the best tours is sought exactly
SHORTENING_SECONDS = 2.0  # the most for that
SHORTENING_EFFORT_PER_NODE = 3000  # of the local search, on larger instances


def least_length(problem: PrizeProblem, run: Run, seconds: float) -> Run:
    """Searches for the shortest tour that keeps all rules but the budget, in a run of its own, even after a proof."""
    part = _run_for_length(problem, run, seconds)
    offer_short_tours(part)
    if not part.over():
        assert isinstance(part.problem, PrizeProblem)
        prove(SparseSearch(PrimalHeuristic(part.problem, part)))
    return part


def shorten(problem: PrizeProblem, run: Run) -> None:
    """Where travel is free, looks for a shorter tour of the same value. On a small instance it finds the shortest."""
    if problem.travel_weight or run.tour is None or run.stop_reason in (StopReason.STOPPED, StopReason.TIME_LIMIT):
        return
    visited = np.isin(np.arange(problem.size), run.tour)
    saved = math.fsum(problem.penalties[visited]) * (1 - ROUNDING_ALLOWANCE)
    as_good = problem.with_resource(
        PRIZE, amounts=problem.penalties, least=float(math.ceil(saved)) if problem.whole else saved
    )
    optional = ~problem.required
    if problem.min_prize and not np.array_equal(problem.prizes[optional], problem.penalties[optional]):
        as_good = replace(problem, required=visited)  # a problem has one quota, so here only the order may change
    with run.phase("Shortening"):
        if problem.size <= SHORTEST_UP_TO:
            part = least_length(as_good, run, SHORTENING_SECONDS)
        else:
            part = _run_for_length(as_good, run, math.inf)
            part.start = run.tour
            assert isinstance(part.problem, PrizeProblem)
            Improver(part.problem, part).work(SHORTENING_EFFORT_PER_NODE * problem.size)
        if part.tour is not None:
            run.offer(part.tour, "shortening")


def _run_for_length(problem: PrizeProblem, run: Run, seconds: float) -> Run:
    part = run.for_part(problem.by_length(), run.stop_requested)
    part.time_limit = min(run.time_limit, run.seconds + seconds)
    return part
