"""The two ends of every solve: answers that need no method, and the result of a finished run."""

import json
from dataclasses import replace
from typing import Any

import numpy as np

from pctsp.problem.evaluation import AnyInstance, evaluate
from pctsp.problem.explanation import why_depot_alone, why_no_tour, why_unreachable
from pctsp.problem.result import Result, Status, StopReason
from pctsp.solvers.normal import PrizeProblem
from pctsp.solvers.run import Run


def settle_at_once(instance: AnyInstance, run: Run) -> bool:
    """Offers the best tour of one or two nodes, which the edge models cannot express; so methods look for longer ones.

    Returns whether that settles the instance.
    """
    if reason := why_unreachable(instance):
        run.notes.append(reason)
        run.raise_bound(np.inf)
        return True
    problem = run.problem
    run.offer(np.array([0]), "enumeration")
    partners = np.arange(1, min(2, problem.size))
    if isinstance(problem, PrizeProblem):
        suffices = problem.prizes[0] + problem.prizes >= problem.min_prize
        suffices &= problem.required[1:].sum() == problem.required
        suffices &= problem.costs[0] + problem.costs[:, 0] + problem.service <= problem.budget
        suffices &= np.isfinite(problem.costs[0] + problem.costs[:, 0])
        suffices[0] = False
        partners = np.flatnonzero(suffices)
        values = (
            problem.travel_weight * (problem.costs[0] + problem.costs[:, 0])[partners] - problem.penalties[partners]
        )
        partners = partners[np.argsort(values, kind="stable")[:1]]
    for partner in partners:
        run.offer(np.array([0, partner]), "enumeration")
    if problem.size <= 2:
        run.raise_bound(np.inf)
    return problem.size <= 2


def conclude(instance: AnyInstance, run: Run, **settings: Any) -> Result:
    run.report()
    result = Result(
        tour=run.shown_tour(run.tour),
        objective=None,
        bound=run.shown(run.bound),
        status=Status.INFEASIBLE if run.proven else Status.UNKNOWN,
        seconds=run.seconds,
        stop_reason=StopReason.PROVEN if run.proven else run.stop_reason or StopReason.FINISHED,
        phases=run.phases,
        history=run.history,
        details=json.loads(json.dumps(run.details)),
        **settings,
    )
    if result.tour is None:
        return replace(result, message=" ".join(run.notes) or why_no_tour(instance, run.proven))
    parts = evaluate(instance, result.tour)
    assert parts.feasible, parts.violations
    notes = [why_depot_alone(instance, run.proven), *run.notes] if len(result.tour) == 1 else run.notes
    return replace(
        result,
        objective=parts.objective,
        bound=parts.objective if run.proven else result.bound,
        status=Status.OPTIMAL if run.proven else Status.FEASIBLE,
        travel=parts.travel,
        penalties=parts.penalties,
        prize=parts.prize,
        length=parts.length,
        message=" ".join(notes),
    )
