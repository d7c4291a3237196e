"""Questions that take many solves, as jobs of the pool whose answers are read as they arrive."""

import threading
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from pctsp.analysis.break_even import BreakEven, break_even
from pctsp.analysis.priorities import without_prizes
from pctsp.analysis.questions import budget_steps
from pctsp.analysis.trade_off import Point, Swept, minimums, trade_off_point
from pctsp.methods import solve
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.priority import PriorityInstance
from pctsp.problem.result import Result
from pctsp.workers.job import Job, State
from pctsp.workers.pool import Pool
from pctsp.workers.solving import Settings, solve_arguments
from pctsp.workers.worker import Channel

_MINIMUMS = 33  # on a curve; halving the steps five times reaches them all


class Study:
    """One job for each case: `function(channel, instance, settings, *case)`.

    `on_end` gets the answers once, when the last job ends, whether or not the study was stopped. Answers that are
    `known` already count as jobs that have ended.
    """

    def __init__(
        self,
        pool: Pool,
        owner: str,
        function: Callable[..., Any],
        instance: AnyInstance,
        settings: Settings,
        cases: Sequence[tuple[Any, ...]],
        on_end: Callable[[list[Any]], object] | None = None,
        known: Sequence[Any] = (),
    ) -> None:
        self._pool = pool
        self._on_end = on_end
        self._unfinished = len(cases)
        self._lock = threading.Lock()
        with self._lock:  # a job may end before all are known here
            submitted = pool.submit_all(
                owner,
                function,
                [(instance, settings, *case) for case in cases],
                background=len(cases) > 1,
                deadline=settings.deadline,
                on_end=self._count,
            )
            ended = [Job(owner, function, (), state=State.FINISHED, value=answer) for answer in known]
            for job in ended:
                job.ended.set()
            self.jobs = [*submitted, *ended]

    def _count(self, _: Job) -> None:
        with self._lock:
            self._unfinished -= 1
            is_last = self._unfinished == 0
        if is_last and self._on_end is not None:
            self._on_end(self.answers)

    @property
    def answers(self) -> list[Any]:
        return [job.value for job in self.jobs if job.state == State.FINISHED]

    @property
    def errors(self) -> list[str]:
        return list(dict.fromkeys(job.error for job in self.jobs if job.error))

    @property
    def over(self) -> bool:
        return all(job.over for job in self.jobs)

    def stop(self) -> None:
        self._pool.stop(*self.jobs)


def break_even_job(
    channel: Channel, instance: AnyInstance, settings: Settings, best: Result, node: int, position: int | None
) -> BreakEven:
    return break_even(instance, node, position, best, **solve_arguments(channel, instance.problem, settings))


def trade_off_job(
    channel: Channel,
    instance: AnyInstance,
    settings: Settings,
    value: float,
    start: list[int] | None,
    over: Swept = "min_prize",
) -> Point:
    arguments = solve_arguments(channel, instance.problem, settings)
    return trade_off_point(instance, value, over=over, start=start, **arguments)


def trade_off_cases(instance: AnyInstance, over: Swept, start: list[int] | None = None) -> list[tuple[Any, ...]]:
    """The cases of `trade_off_job` for a whole curve. The instance's own minimum or budget comes first."""
    values = budget_steps(instance) if over == "budget" else minimums(instance, _MINIMUMS)
    tried = dict.fromkeys([getattr(instance, over), *coarse_first(values)])
    return [(value, start, over) for value in tried if value is not None]


def shortest_job(channel: Channel, instance: PriorityInstance, settings: Settings, start: list[int]) -> Result:
    return solve(without_prizes(instance), start=start, **solve_arguments(channel, "PCTSP", settings))


def coarse_first(values: Iterable[float]) -> list[float]:
    """The ends, then every eighth, every fourth and so on, so that a curve has its shape early."""
    values = list(values)
    ends = (0, len(values) - 1)
    return [values[at] for at in sorted(range(len(values)), key=lambda at: (at not in ends, -(at & -at)))]
