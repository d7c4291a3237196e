"""The two ends of every solve: answers that need no method, and the result of a finished run."""

import json
from dataclasses import replace
from typing import Any

import numpy as np

from pctsp.problem.evaluation import AnyInstance, evaluate, result_fields
from pctsp.problem.explanation import why_depot_alone
from pctsp.problem.explanation_of_hours import unapplied_hours_note
from pctsp.problem.instance import Instance
from pctsp.problem.result import Result, Status, StopReason
from pctsp.solvers.loading import load_module
from pctsp.solvers.no_tour import conflict_of_visits, explain_no_tour
from pctsp.solvers.normal import ClockProblem, PrizeProblem
from pctsp.solvers.presolve import presolve
from pctsp.solvers.run import Run
from pctsp.solvers.short_tours import offer_short_tours


def settle_at_once(instance: AnyInstance, run: Run) -> bool:
    """Narrows the problem, and tries its shortest tours. Returns whether that leaves nothing for a method to do."""
    if isinstance(run.problem, ClockProblem):
        load_module("pctsp.solvers.clock.presolve").presolve(run.problem, run)
    else:
        _settle_without_clock(instance, run)
    return run.proven or (run.tour is not None and run.stop_reason is not None)


def _settle_without_clock(instance: AnyInstance, run: Run) -> None:
    if isinstance(instance, Instance):
        presolve(instance, run)
    if not run.proven:
        offer_short_tours(run)
    undecided = run.tour is None and not run.proven
    if undecided and isinstance(run.problem, PrizeProblem) and conflict_of_visits(run.problem, run):
        run.raise_bound(np.inf)


def conclude(instance: AnyInstance, run: Run, **settings: Any) -> Result:
    run.report()
    no_tour = _why_no_tour(instance, run) if run.tour is None else ""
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
        return replace(result, message=" ".join([no_tour, *run.notes]))
    parts = evaluate(instance, result.tour)
    assert parts.feasible, parts.violations
    notes = [why_depot_alone(instance, run.proven), *run.notes] if len(result.tour) == 1 else run.notes
    if isinstance(instance, Instance) and (warning := unapplied_hours_note(instance)):
        notes = [warning, *notes]
    return replace(
        result,
        **result_fields(instance, result.tour, parts),
        bound=parts.objective if run.proven else _bound_beside(parts.objective, run),
        status=Status.OPTIMAL if run.proven else Status.FEASIBLE,
        message=" ".join(notes),
    )


def _why_no_tour(instance: AnyInstance, run: Run) -> str:
    if instance.has_clock_rules:
        return str(load_module("pctsp.solvers.clock.collisions").explain_no_tour(instance, run))
    return explain_no_tour(instance, run)


def _bound_beside(objective: float, run: Run) -> float | None:
    """The run's bound, which rounding in the offset must not carry to the objective or past it."""
    bound, sign = run.shown(run.bound), run.problem.sign
    if bound is None or sign * bound < sign * objective:
        return bound
    return float(np.nextafter(objective, -sign * np.inf))
