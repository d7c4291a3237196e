"""One run of an experiment, and the row that it leaves."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from pctsp.analysis.root_relaxation import root_relaxation
from pctsp.experiments.configuration import ROOT
from pctsp.experiments.plan import Task
from pctsp.methods import solve
from pctsp.problem.errors import InputError
from pctsp.problem.instance import Instance
from pctsp.problem.result import Result, StopReason

VERSION = 1  # of a row, wherever it is stored
FAILED = "failed"
RELAXED = "relaxed"
_MOST_POINTS = 60  # of a run's history, which is thinned to about so many


@dataclass(frozen=True, kw_only=True)
class RunRecord:
    instance: str
    method: str  # with its options, as `Configuration.label` spells it
    seed: int
    objective: float | None = None
    bound: float | None = None
    status: str  # a result's, "failed", or "relaxed" where only the root was solved
    seconds: float | None = None
    seconds_to_best: float | None = None
    stop_reason: str = ""
    message: str = ""  # for a run that failed, the reason
    problem: str
    nodes: int
    maximise: bool
    time_limit: float
    travel: float | None = None
    penalties: float | None = None
    prize: float | None = None
    tour: list[int] | None = None
    details: dict[str, Any] = field(default_factory=dict)
    history: list[list[float]] = field(default_factory=list)  # seconds and objective, at each better tour
    key: str
    version: int = VERSION


def run_task(task: Task, should_stop: Callable[[], bool] | None = None) -> RunRecord:
    """Never raises: whatever goes wrong is the row's message."""
    try:
        if task.configuration.method == ROOT.name:
            return _root_row(task, task.configuration.arguments(task.instance.problem))
        result = _solve(task, should_stop)
    except InputError as error:
        return failed(task, str(error))
    except Exception as error:
        return failed(task, f"The solver failed ({type(error).__name__}: {error}).")
    firsts = {point.objective: point.seconds for point in reversed(result.history) if point.objective is not None}
    history = [[round(seconds, 4), objective] for objective, seconds in reversed(firsts.items())]
    fields = result.to_dict()
    if task.instance.budget is not None:
        fields["details"]["length"] = result.length
    kept = ("objective", "bound", "status", "seconds", "stop_reason", "message", "travel", "penalties", "prize", "tour")
    return _row(
        task,
        **{key: fields[key] for key in (*kept, "details")},
        seconds_to_best=result.seconds_to_best,
        history=history[: -1 : 1 + len(history) // _MOST_POINTS] + history[-1:],
    )


def failed(task: Task, reason: str) -> RunRecord:
    return _row(task, status=FAILED, message=" ".join(reason.split()))


def _solve(task: Task, should_stop: Callable[[], bool] | None) -> Result:
    instance, method = task.instance, task.configuration.method
    if task.registered is None:
        options = task.configuration.arguments(instance.problem)
        return solve(instance, method, task.time_limit, task.seed, should_stop=should_stop, **options)
    if instance.problem not in task.registered.problems:
        raise InputError(f"The method {method} does not solve the {instance.problem}.")
    return task.registered.solve(instance, task.time_limit, task.seed, should_stop=should_stop)


def _root_row(task: Task, options: dict[str, Any]) -> RunRecord:
    assert isinstance(task.instance, Instance)
    root = root_relaxation(task.instance, time_limit=task.time_limit, **options)
    reason = str(StopReason.FINISHED if root.finished else StopReason.TIME_LIMIT)
    details = {"cuts": dict(root.cuts)}
    return _row(task, status=RELAXED, bound=root.bound, seconds=root.seconds, stop_reason=reason, details=details)


def _row(task: Task, **outcome: Any) -> RunRecord:
    instance = task.instance
    return RunRecord(
        instance=task.name,
        method=task.configuration.label,
        seed=task.seed,
        problem=instance.problem,
        nodes=instance.size,
        maximise=instance.maximise,
        time_limit=task.time_limit,
        key=task.key,
        **outcome,
    )
