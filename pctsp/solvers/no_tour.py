"""Finds out why a run ended with no tour: which rules collide, and by how much. The rules supply the words."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from pctsp.problem.arrays import Floats, Mask
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.explanation import (
    MOST_NAMED_RULES,
    demands_of,
    fixed_demands,
    has_upper_bounds,
    try_shortest_paths,
    why_between_sums,
    why_cut_off,
    why_in_conflict,
    why_no_tour,
    why_unreachable,
)
from pctsp.problem.instance import Instance
from pctsp.problem.rules.rule import AdditiveRule
from pctsp.solvers.loading import load_module
from pctsp.solvers.normal import PrizeProblem
from pctsp.solvers.normal.prize import LENGTH, normalise_prize
from pctsp.solvers.params import EXPLANATION
from pctsp.solvers.precision import MOST_WIDENING, PROOF_TOLERANCE
from pctsp.solvers.reach import distances, falls_short, is_plainly_infeasible, within_reach
from pctsp.solvers.run import Run


def explain_no_tour(instance: AnyInstance, run: Run) -> str:
    """The message. Where a heuristic has left time, the rules that collide may prove the run infeasible."""
    if reason := why_unreachable(instance):
        return reason
    if isinstance(instance, Instance) and (run.proven or (has_upper_bounds(instance) and _has_time(run))):
        problem = normalise_prize(instance)
        reason = _collision_without_search(instance, problem) or _collision(instance, problem, run)
    if reason:
        run.raise_bound(math.inf)
    reason = reason or why_no_tour(instance, run.proven)
    return f"{reason} {try_shortest_paths()}" if _has_a_tour_by_shortest_paths(instance, run) else reason


def conflict_of_visits(problem: PrizeProblem, run: Run, reachable: Mask | None = None) -> list[int]:
    """Resources that allow no choice of nodes together, whatever the travel. It is empty if none are found at once."""
    if not any(resource.is_bounded for resource in problem.resources[LENGTH + 1 :]) or not _has_time(run):
        return []
    conflict: list[int] = _visit_relaxation(problem, run, reachable).conflict()
    return conflict


def try_to_prove_no_tour(problem: PrizeProblem, run: Run) -> None:
    """For a heuristic that finds no tour, and would otherwise leave no time to say why. It never gives it a tour."""
    if run.remaining < EXPLANATION.least_seconds_for_proof:
        return
    with run.phase("Checking the rules"):
        if _is_infeasible(problem, run, min(EXPLANATION.search_seconds, run.remaining / 2)):
            run.raise_bound(math.inf)


def _collision_without_search(instance: Instance, problem: PrizeProblem) -> str:
    """Words a required node that is cut off, or one rule that the reachable or the required nodes' amounts break."""
    reachable = within_reach(problem.bounded_only_by([]))
    cut_off = (problem.required & ~reachable)[: problem.size - problem.dummies]
    if cut_off.any():
        return why_cut_off(instance, problem.nodes[np.flatnonzero(cut_off)].tolist())
    if sentence := _shortfall(problem, reachable, []):
        return sentence
    for index, resource in enumerate(problem.resources):
        if not resource.travel and (total := resource.sum_over(problem.required)) > resource.most:
            causes = problem.nodes[problem.required & (resource.amounts > 0)].tolist()
            return _rule(problem, index).why_no_tour(total, fixed_demands(instance, causes), exact=False)
    return ""


def _collision(instance: Instance, problem: PrizeProblem, run: Run) -> str:
    """Words the budget if the required stops alone exceed it, and otherwise one rule of a small conflicting set."""
    conflict = [index for index in range(len(problem.resources)) if _can_be_broken(problem, index)]
    if of_visits := conflict_of_visits(problem, run):
        run.raise_bound(math.inf)
        return _collision_of_many(instance, problem, of_visits, run, searches=problem.size <= EXPLANATION.exact_up_to)
    if LENGTH in conflict and problem.required[1 : problem.size - problem.dummies].any():
        sentence = _distance_to_bounds(instance, problem, [LENGTH], run)
        if sentence or conflict == [LENGTH]:
            return sentence
    if max(conflict, default=LENGTH) > LENGTH:
        return _collision_of_many(instance, problem, conflict, run)
    if LENGTH not in conflict:
        return ""
    return _distance_to_bounds(instance, problem, conflict, run) or _shortfall_within_budget(problem)


def _collision_of_many(
    instance: Instance, problem: PrizeProblem, conflict: list[int], run: Run, *, searches: bool = True
) -> str:
    """Narrows the resources to those that conflict, and leaves out the required stops if they play no part.

    Without `searches`, it asks only the relaxation of the visits, which must have found the conflict.
    """
    if not run.proven and not _is_infeasible(problem, run, EXPLANATION.search_seconds):
        return ""
    run.raise_bound(math.inf)
    deadline = run.seconds + EXPLANATION.search_seconds

    def collide(indices: list[int], within: PrizeProblem = problem) -> bool:
        seconds = min(EXPLANATION.feasibility_seconds, deadline - run.seconds)
        if seconds <= 0 or not _has_time(run):
            return False
        within = within.bounded_only_by(indices)
        return _is_infeasible(within, run, seconds) if searches else bool(conflict_of_visits(within, run))

    # Hundreds of sparse resources seldom all matter, and the search drops its last candidates first.
    amounts = [resource.amounts for resource in problem.resources]
    conflict = sorted(conflict, key=lambda index: (index != LENGTH, -np.count_nonzero(amounts[index])))
    if searches or len(conflict) <= EXPLANATION.most_narrowed:
        conflict = small_conflict([], conflict, collide)
    if not conflict:
        return ""
    without_stops = replace(problem, required=np.isin(np.arange(problem.size), [0, *problem.closing]))
    if problem.required.sum() > without_stops.required.sum() and collide(conflict, without_stops):
        problem = without_stops
    if len(conflict) > MOST_NAMED_RULES and LENGTH not in conflict:
        return why_in_conflict(_demands(instance, problem, conflict))
    return (
        _distance_to_bounds(instance, problem, conflict, run, searches=searches)
        or (_shortfall_within_budget(problem) if LENGTH in conflict else "")
        or why_in_conflict(_demands(instance, problem, conflict))
    )


def small_conflict(kept: list[int], candidates: list[int], collide: Callable[[list[int]], bool]) -> list[int]:
    """The candidates that are needed to collide with the kept ones, given that all do: Junker's QuickXplain.

    The result collides even where `collide` fails to prove a conflict. It is minimal if that never happens.
    """
    if collide(kept):
        return []
    if len(candidates) == 1:
        return candidates
    first, second = candidates[: len(candidates) // 2], candidates[len(candidates) // 2 :]
    of_second = small_conflict(kept + first, second, collide)
    return small_conflict(kept + of_second, first, collide) + of_second


def _distance_to_bounds(
    instance: Instance, problem: PrizeProblem, conflict: list[int], run: Run, *, searches: bool = True
) -> str:
    """Words how near one resource can come to its bounds under the others: the length, or else the last one."""
    index = LENGTH if LENGTH in conflict else max(conflict)
    problem, resource = problem.bounded_only_by(conflict), problem.resources[index]
    misses = []
    if resource.most < math.inf:
        total, exact = _least_total(problem, index, run, searches=searches)
        # Without a proof from the run, a sum counts only if it is over the bound by more than its own tolerance.
        allowed = resource.most if run.proven else resource.most * (1 + 2 * MOST_WIDENING * PROOF_TOLERANCE)
        misses.append((total - allowed, total, exact))
    if resource.least > 0:
        total, exact = _greatest_total(problem, index, run, searches=searches)
        misses.append((resource.least - total, total, exact))
    distance, total, exact = min(misses)
    if not 0 < distance < math.inf:
        return ""  # a search ended too early to tell, or the other rules allow no tour whatever these bounds are
    others = _demands(instance, problem, [other for other in conflict if other != index])
    sums = sorted(total for distance, total, _ in misses if distance < math.inf)
    if len(sums) == 2:
        return why_between_sums(_rule(problem, index), sums[0], sums[1], others)
    return _rule(problem, index).why_no_tour(total, others, exact=exact)


def _least_total(problem: PrizeProblem, index: int, run: Run, *, searches: bool) -> tuple[float, bool]:
    """A lower bound on a resource's sum once its upper bound is lifted, and whether a tour attains it."""
    resource, least = problem.resources[index], 0.0
    if resource.travel:
        least = float(np.add(*distances(problem, resource.amounts, math.inf))[problem.required].max())
    if not _has_time(run):
        return least, False
    if not searches:
        return _least_by_visits(problem.with_resource(index, most=math.inf), resource.amounts, run), False
    part = _searches().solve_part(problem.minimising(index), run, EXPLANATION.search_seconds)
    if part.proven and part.tour is not None:
        return problem.total(resource, part.tour), True
    return max(least, part.bound + part.problem.offset), False


def _greatest_total(problem: PrizeProblem, index: int, run: Run, *, searches: bool) -> tuple[float, bool]:
    """An upper bound on a resource's sum once its lower bound is lifted, and whether a tour attains it."""
    if not _has_time(run):
        return math.inf, False
    if not searches:
        lifted = problem.with_resource(index, least=0.0)
        return 0 - _least_by_visits(lifted, -lifted.resources[index].amounts, run), False
    part = _searches().solve_part(problem.maximising(index), run, EXPLANATION.search_seconds)
    if part.proven and part.tour is not None:
        return problem.total(problem.resources[index], part.tour), True
    return -(part.bound + part.problem.offset), False


def _least_by_visits(problem: PrizeProblem, amounts: Floats, run: Run) -> float:
    """A lower bound on a tour's sum of these amounts, from the relaxation of the visits."""
    relaxation = _visit_relaxation(problem, run)
    return math.inf if relaxation.conflict() else float(relaxation.least_sum(amounts))


def _shortfall(problem: PrizeProblem, nodes: Mask, others: list[str]) -> str:
    """Words the first lower bound that all these nodes together do not reach."""
    for index, resource in enumerate(problem.resources):
        if (total := resource.sum_over(nodes)) < resource.least:
            return _rule(problem, index).why_no_tour(total, others, exact=False)
    return ""


def _shortfall_within_budget(problem: PrizeProblem) -> str:
    if problem.budget == math.inf:
        return ""
    return _shortfall(problem, within_reach(problem.bounded_only_by([LENGTH])), [_rule(problem, LENGTH).demand])


def _can_be_broken(problem: PrizeProblem, index: int) -> bool:
    resource = problem.resources[index]
    greatest = math.inf if resource.travel else resource.sum_of_all
    return resource.sum_over(problem.required) < resource.least or greatest > resource.most


def _rule(problem: PrizeProblem, index: int) -> AdditiveRule:
    rule = problem.resources[index].rule
    assert rule is not None
    return rule


def _demands(instance: Instance, problem: PrizeProblem, indices: list[int]) -> list[str]:
    """The problem's required stops and end, and then the rules of these resources, as subjects of a sentence."""
    fixed = fixed_demands(instance, problem.nodes[problem.required].tolist())
    return fixed + demands_of([_rule(problem, index) for index in indices])


def _is_infeasible(problem: PrizeProblem, run: Run, seconds: float) -> bool:
    """Whether it is proven within so many seconds that the problem has no tour."""
    if seconds <= 0 or not _has_time(run):
        return False
    reachable = within_reach(problem)
    if is_plainly_infeasible(problem, reachable) or conflict_of_visits(problem, run, reachable):
        return True
    return bool(_searches().has_no_tour(problem, run, seconds))


def _has_time(run: Run) -> bool:
    return run.remaining > 0 and not run.stop_requested()


def _searches() -> Any:
    """The module of exact searches, whose kernels are loaded only when a sentence needs them."""
    return load_module("pctsp.solvers.mip.auxiliary")


def _visit_relaxation(problem: PrizeProblem, run: Run, reachable: Mask | None = None) -> Any:
    """It gets a run of its own, which goes on after the proof. Its module is loaded only when it is needed."""
    reachable = np.ones(problem.size, dtype=bool) if reachable is None else reachable
    part = run.for_part(problem, run.stop_requested, shares_tours=False)
    return load_module("pctsp.solvers.lp.visit_relaxation").VisitRelaxation(problem, reachable, part)


def _has_a_tour_by_shortest_paths(instance: AnyInstance, run: Run) -> bool:
    if instance.shortest_paths:
        return False
    if has_upper_bounds(instance) or instance.roads is not None:
        if instance.size > EXPLANATION.shortest_paths_up_to or not _has_time(run):
            return False
        passing = instance.replace(shortest_paths=True)
        if np.array_equal(passing.costs, instance.costs):
            return False
        if isinstance(passing, Instance):
            problem = normalise_prize(passing)
            length: float = _searches().solve_part(problem.minimising(LENGTH), run, EXPLANATION.search_seconds).value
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
    resources = [rule.resource() for rule in instance.additive_rules]
    return bool(connected[[*instance.required, *ends]].all()) and not falls_short(resources, connected)


def _reached(exists: Mask, source: int) -> Mask:
    reached = frontier = np.arange(len(exists)) == source
    while frontier.any():
        frontier = exists[frontier].any(axis=0) & ~reached
        reached = reached | frontier
    return reached
