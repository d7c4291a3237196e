"""Solves ahead for the sliders of one state of the open work, for as long as a page asks for their answers."""

import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from functools import partial
from typing import NamedTuple

from pctsp.analysis.editing.history import Edits
from pctsp.analysis.parameters import Parameter
from pctsp.analysis.sensitivity import Answer, Sensitivity, Trial, answer_of
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.result import Result
from pctsp.workers.batch import Batch, Case
from pctsp.workers.job import Job, State
from pctsp.workers.pool import Pool
from pctsp.workers.settings import Settings
from pctsp.workers.trials import trial_job

_BRIEF_LIMIT = 2.0  # seconds for each of many solves
_PATIENCE = 15.0  # seconds after a page last asked, for which further solves are started
_MOST_STATES = 12  # whose answers are kept


@dataclass
class Series:
    """What has been solved for one parameter. It stays true while nothing but that parameter is edited."""

    answers: list[Answer] = field(default_factory=list)
    steps: list[float] = field(default_factory=list)  # of its slider, which keeps its scale from one edit to the next


Kept = dict[Edits, dict[Parameter, Series]]  # by the edits before those of the parameter


class Urgency(IntEnum):
    AT_HAND = 0  # the user is looking at it
    ASKED = 1  # it is one of many that the user has asked for
    IDLE = 2  # the user may come to it


class Wish(NamedTuple):
    parameter: Parameter
    whole_slider: bool  # or only the threshold
    urgency: Urgency = Urgency.AT_HAND


class Lookahead:
    """One speculative job runs at a time, for the first wish that is not met. Any thread may call it."""

    def __init__(
        self,
        pool: Pool,
        owner: str,
        instance: AnyInstance,
        edits: Edits,
        result: Result | None,
        settings: Settings,
        kept: Kept,
    ) -> None:
        self.instance, self.edits, self.result, self.settings = instance, edits, result, settings
        self.failures: dict[Parameter, str] = {}  # why nothing more is solved for a parameter
        self._pool, self._owner, self._kept = pool, owner, kept
        self._series: dict[Parameter, Series] = {}
        self._wishes: dict[str, tuple[float, Sequence[Wish]]] = {}  # by tab, with the time at which it asked
        self._met: set[Wish] = set()
        self._running: tuple[Wish, Batch] | None = None
        self._own = None if result is None else answer_of(instance, Trial(0), result)
        self.is_closed = False
        self._lock = threading.RLock()

    def sensitivity(self, parameter: Parameter) -> Sensitivity:
        """The instance's own result comes first, so that it wins any tie."""
        value = parameter.value(self.instance)
        answers = self._series_of(parameter).answers
        return Sensitivity(self.instance, parameter, sorted(answers, key=lambda answer: answer.value != value))

    def steps(self, parameter: Parameter) -> list[float]:
        """The values of a slider, the present one among them. The scale grows only where it has to."""
        series, found = self._series_of(parameter), self.sensitivity(parameter)
        threshold = found.threshold()
        reach = threshold.value if threshold and 0 < threshold.value < float("inf") else 0
        if not series.steps or max(found.current, reach) >= series.steps[-1]:
            series.steps = parameter.steps(self.instance, reach)
        return sorted({*series.steps, found.current})

    def ask(self, tab: str, wishes: Sequence[Wish]) -> None:
        """Replaces what a tab wishes for."""
        with self._lock:
            self._wishes.pop(tab, None)
            self._wishes = {tab: (time.monotonic(), wishes)} | self._wishes
            running = self._running
            unmet = self._first_unmet() if running else None
        if running is None:
            self._go_on()
        elif unmet is None or (unmet[0].urgency < running[0].urgency and unmet[0][:2] != running[0][:2]):
            running[1].stop()

    def is_met(self, wish: Wish) -> bool:
        return self._trial_for(wish) is None

    @property
    def is_waiting(self) -> bool:
        """Whether the next solve is giving way to others."""
        return (running := self._running) is not None and running[1].job.state == State.WAITING

    def close(self) -> None:
        with self._lock:
            self.is_closed, running = True, self._running
        if running is not None:
            running[1].stop()

    def _series_of(self, parameter: Parameter) -> Series:
        with self._lock:
            if parameter not in self._series:
                edits = self.edits
                while edits and parameter.is_set_by(edits[-1]):
                    edits = edits[:-1]
                self._kept[edits] = of_state = self._kept.pop(edits, {})
                for old in list(self._kept)[:-_MOST_STATES]:
                    self._kept.pop(old, None)
                series = self._series[parameter] = of_state.setdefault(parameter, Series())
                if self._own is not None and (self._own.tour is not None or self._own.proven):
                    own = replace(self._own, value=parameter.value(self.instance))
                    series.answers = [own, *(answer for answer in series.answers if answer != own)]
            return self._series[parameter]

    def _trial_for(self, wish: Wish) -> Trial | None:
        if wish in self._met or wish.parameter in self.failures:
            return None
        trial = self.sensitivity(wish.parameter).next_trial(self.steps(wish.parameter) if wish.whole_slider else ())
        if trial is None:
            self._met.add(wish)
        return trial

    def _first_unmet(self) -> tuple[Wish, Trial] | None:
        now = time.monotonic()
        self._wishes = {tab: asked for tab, asked in self._wishes.items() if now - asked[0] < _PATIENCE}
        wishes = [wish for _, of_tab in self._wishes.values() for wish in of_tab]
        for wish in sorted(wishes, key=lambda wish: wish.urgency):
            if (trial := self._trial_for(wish)) is not None:
                return wish, trial
        return None

    def _go_on(self) -> None:
        with self._lock:
            if self.is_closed or self._running is not None or (unmet := self._first_unmet()) is None:
                return
            wish, trial = unmet
            settings = self.settings
            if wish.urgency != Urgency.AT_HAND or not wish.parameter.is_linear(self.instance):
                settings = replace(settings, time_limit=min(settings.time_limit, _BRIEF_LIMIT))
            case = (self.instance, settings, wish.parameter, trial, self.result and self.result.tour)
            note = partial(self._note, wish.parameter)
            try:
                batch = Batch(
                    self._pool,
                    self._owner,
                    trial_job,
                    [case],
                    settings.deadline,
                    speculative=True,
                    on_job=note,
                    on_end=self._ended,
                )
            except InputError as error:
                self.failures[wish.parameter] = str(error)
            else:
                self._running = wish, batch

    def _note(self, parameter: Parameter, job: Job, _: Case) -> None:
        """What a stopped job returns is no fair answer, so it is dropped."""
        if job.failure:
            self.failures[parameter] = job.failure
        elif job.state == State.FINISHED and not job.stop_wanted:
            self._series[parameter].answers.append(job.value)

    def _ended(self, _: object) -> None:
        with self._lock:
            self._running = None
        if not self._pool.closed:
            self._go_on()
