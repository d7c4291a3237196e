"""Narrows a PCTSP to what can matter before any method sees it.

Nodes that no tour can reach are left out, so that their prizes become a constant. Where some amounts are huge, such as
99999999 for "no road" or 1e9 for "must visit", a first tour shows which of them no better tour can pay.
"""

import math

import numpy as np

from pctsp.problem.arrays import Mask
from pctsp.problem.instance import Instance
from pctsp.solvers.loading import load_module
from pctsp.solvers.normal import PrizeProblem
from pctsp.solvers.normal.prize import normalise_prize
from pctsp.solvers.params import PRESOLVE
from pctsp.solvers.reach import SUM_ERROR, distances, is_plainly_infeasible, within_reach
from pctsp.solvers.run import Run


def presolve(instance: Instance, run: Run) -> None:
    """Narrows the run's problem, or proves that it has no tour."""
    problem = _problem(run)
    if run.remaining + PRESOLVE.grace_seconds < PRESOLVE.reach_seconds_per_edge * problem.size**2:
        return
    reachable = within_reach(problem)
    if is_plainly_infeasible(problem, reachable):
        run.raise_bound(np.inf)
        return
    if not reachable.all():
        _narrow(instance, run, reachable, problem.required, math.inf)
    for _ in range(PRESOLVE.most_rounds):
        problem = _problem(run)
        in_time = run.remaining > PRESOLVE.round_seconds_per_edge * problem.size**2
        if problem.size <= 2 or not in_time or not _has_huge_amounts(problem):
            return
        with run.phase("First tour"):
            improver = load_module("pctsp.solvers.local_search.improver").Improver(problem, run)
            improver.work(PRESOLVE.effort_per_node * problem.size)
        if not _tighten(instance, run):
            return


def _has_huge_amounts(problem: PrizeProblem) -> bool:
    if problem.penalties.max() > PRESOLVE.huge * problem.size * problem.typical_amount:
        return True
    return _dearest_leg(problem) > PRESOLVE.huge * problem.size * problem.typical_cost


def _tighten(instance: Instance, run: Run) -> bool:
    """Rules out what alone would cost more than the best tour. Returns whether there was any such thing."""
    problem, most = _problem(run), run.value * (1 + SUM_ERROR)
    kept, dearest = np.ones(problem.size, dtype=bool), problem.budget
    if problem.travel_weight and run.tour is not None:
        kept = np.add(*distances(problem, np.zeros(problem.size), most)) <= most
        kept[run.tour] = True
        skipped = kept.copy()
        skipped[run.tour] = False
        most = math.fsum([problem.travel(run.tour), *problem.penalties[skipped]]) * (1 + SUM_ERROR)
        dearest = min(dearest, most)
    needed = problem.required | (kept & (problem.penalties > most))
    if kept.all() and np.array_equal(needed, problem.required) and _dearest_leg(problem) <= dearest:
        return False
    _narrow(instance, run, kept, needed, dearest)
    return True


def _narrow(instance: Instance, run: Run, kept: Mask, needed: Mask, dearest: float) -> None:
    problem = _problem(run)
    left_out = np.setdiff1d(np.arange(instance.size), problem.nodes[kept]).tolist()
    run.narrow(normalise_prize(instance, left_out, problem.nodes[needed].tolist(), dearest), np.flatnonzero(kept))


def _dearest_leg(problem: PrizeProblem) -> float:
    dearest = problem.costs.max()
    return float(dearest if dearest < np.inf else problem.costs.max(where=np.isfinite(problem.costs), initial=0))


def _problem(run: Run) -> PrizeProblem:
    assert isinstance(run.problem, PrizeProblem)
    return run.problem
