"""Finds out why a run ended with no tour: which rules collide, and by how much."""

import math

import numpy as np

from pctsp.problem.arrays import Mask
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.explanation import (
    fixed_demands,
    try_shortest_paths,
    why_cut_off,
    why_no_tour,
    why_unreachable,
)
from pctsp.problem.instance import Instance
from pctsp.problem.rules.budget import Budget
from pctsp.problem.rules.minimum_prize import MinimumPrize
from pctsp.solvers.loading import load_module
from pctsp.solvers.normal import PrizeProblem
from pctsp.solvers.normal.prize import LENGTH, PRIZE, normalise_prize
from pctsp.solvers.precision import MOST_WIDENING, PROOF_TOLERANCE
from pctsp.solvers.reach import distances, within_reach
from pctsp.solvers.run import Run

SEARCH_SECONDS = 2.0  # for each search that a sentence needs, within the run's own limit
SHORTEST_PATHS_UP_TO = 500  # nodes, for trying whether a budget could be kept with them


def explain_no_tour(instance: AnyInstance, run: Run) -> str:
    """The message. Where a heuristic has left time, the rules that collide may prove the run infeasible."""
    if reason := why_unreachable(instance):
        return reason
    if isinstance(instance, Instance) and (run.proven or (instance.budget is not None and _has_time(run))):
        reason = _collision(instance, run)
    if reason:
        run.raise_bound(math.inf)
    reason = reason or why_no_tour(instance, run.proven)
    return f"{reason} {try_shortest_paths()}" if _has_a_tour_by_shortest_paths(instance, run) else reason


def _collision(instance: Instance, run: Run) -> str:
    """Adds the rules one by one, and words the first that cannot be kept: connections, required stops, prize."""
    problem = normalise_prize(instance)
    reachable = within_reach(problem.with_resource(LENGTH, most=math.inf))
    cut_off = (problem.required & ~reachable)[: problem.size - problem.dummies]
    if cut_off.any():
        return why_cut_off(instance, problem.nodes[np.flatnonzero(cut_off)].tolist())
    if problem.falls_short(np.flatnonzero(reachable)):
        return MinimumPrize(instance).why_no_tour(math.fsum(problem.prizes[reachable]), [], exact=False)
    if instance.budget is None:
        return ""
    for_prize = problem.falls_short(np.flatnonzero(problem.required))
    # Without a proof from the run, a length counts only if it is over the budget by more than its own tolerance.
    allowed = problem.budget if run.proven else problem.budget * (1 + 2 * MOST_WIDENING * PROOF_TOLERANCE)
    if problem.required[1 : problem.size - problem.dummies].any():
        least, exact = _least_length(problem.with_resource(PRIZE, least=0.0), run)
        if least > allowed or not for_prize:
            return _over_budget(instance, allowed, least, exact, for_prize=False)
    least, exact = _least_length(problem, run)
    if sentence := _over_budget(instance, allowed, least, exact, for_prize=True):
        return sentence
    near = np.flatnonzero(within_reach(problem))
    if not problem.falls_short(near):
        return ""
    return MinimumPrize(instance).why_no_tour(math.fsum(problem.prizes[near]), [Budget(instance).demand], exact=False)


def _over_budget(instance: Instance, allowed: float, least: float, exact: bool, *, for_prize: bool) -> str:
    if not allowed < least < math.inf:
        return ""  # the search ended too early to tell, or the connections allow no tour whatever the budget
    others = [*fixed_demands(instance), *([MinimumPrize(instance).demand] if for_prize else [])]
    return Budget(instance).why_no_tour(least, others, exact=exact)


def _least_length(problem: PrizeProblem, run: Run) -> tuple[float, bool]:
    """A bound on the length of any tour, and whether one is that short."""
    farthest = float(np.add(*distances(problem, problem.service, math.inf))[problem.required].max())
    if not _has_time(run):
        return farthest, False
    part = _search(problem, run)
    return (part.bound, True) if part.proven else (max(part.bound, farthest), False)


def _has_time(run: Run) -> bool:
    return run.remaining > 0 and not run.stop_requested()


def _search(problem: PrizeProblem, run: Run) -> Run:
    part: Run = load_module("pctsp.solvers.mip.shortest").least_length(problem, run, SEARCH_SECONDS)
    return part


def _has_a_tour_by_shortest_paths(instance: AnyInstance, run: Run) -> bool:
    if instance.shortest_paths:
        return False
    if instance.budget is not None or instance.roads is not None:
        if instance.size > SHORTEST_PATHS_UP_TO or not _has_time(run):
            return False
        passing = instance.replace(shortest_paths=True)
        if np.array_equal(passing.costs, instance.costs):
            return False
        if isinstance(passing, Instance):
            problem = normalise_prize(passing)
            length = _search(problem, run).value
            return length < math.inf and length <= problem.budget
        return bool(passing.costs.max() < np.inf)
    exists = np.isfinite(instance.costs)
    if exists.all():
        return False
    connected = _reached(exists, instance.depot) & _reached(exists.T, instance.depot)
    if not isinstance(instance, Instance):
        return bool(connected.all())
    connected[list(instance.forbidden)] = False
    ends = [] if instance.fixed_end is None else [instance.fixed_end]
    has_prize = math.fsum(instance.prizes[connected]) >= instance.enough_prize
    return bool(connected[[*instance.required, *ends]].all()) and has_prize


def _reached(exists: Mask, source: int) -> Mask:
    reached = frontier = np.arange(len(exists)) == source
    while frontier.any():
        frontier = exists[frontier].any(axis=0) & ~reached
        reached = reached | frontier
    return reached
