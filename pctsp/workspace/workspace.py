"""What one visitor has open, and the solves that belong to each state of it."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, replace
from typing import Any

from pctsp.analysis.change import Change, compare, facing
from pctsp.analysis.day_matching import in_order_of
from pctsp.analysis.editing.edits import Edit, EditedInstance, start_tour
from pctsp.analysis.sensitivity import Answer
from pctsp.methods import find_method
from pctsp.notebook.notebook import Notebook
from pctsp.problem.evaluation import AnyInstance, evaluate, result_fields
from pctsp.problem.result import Progress, Result, Status, StopReason
from pctsp.streets.shapes import fetch_shapes
from pctsp.workers.caps import Caps
from pctsp.workers.pool import Pool
from pctsp.workers.settings import Settings
from pctsp.workers.solving import Solving
from pctsp.workers.study import Study
from pctsp.workspace.lookahead import Lookahead
from pctsp.workspace.open_work import OpenWork


class Workspace(OpenWork):
    """The open work, solved in a pool on behalf of its `owner`."""

    def __init__(self, pool: Pool, owner: str, notebook: Notebook, caps: Caps) -> None:
        super().__init__(notebook, caps)
        self.pool = pool
        self.owner = owner
        self._change: Change | None = None  # the last one computed

    @property
    def studies(self) -> dict[str, Study]:
        """Of the instance as it is now."""
        return self.work.studies

    @property
    def solving(self) -> Solving | None:
        """The last solve of the instance as it is now, over or not."""
        return self.work.solves.get(self.work.key())

    @property
    def busy(self) -> bool:
        return (solving := self.solving) is not None and not solving.over

    @property
    def result(self) -> Result | None:
        """Of the instance as it is now; while it is being solved, the best so far."""
        if (solving := self.solving) is not None and not solving.over:
            return solving.so_far()
        return self._result_at(None)

    def solve(self, start: list[int] | None = None) -> None:
        """Solves with the chosen settings, unless that is under way."""
        if start is not None:
            self.check_same_nodes()
        if not self.busy:
            self.work.results.pop(self.work.key(), None)
            self._start(len(self.history.steps), self.usable_settings, start, automatic=False)

    def stop(self) -> None:
        self.pool.stop(*(solving.job for solving in list(self.work.solves.values())))

    def keep_up(self, from_start: bool = False) -> Solving | None:
        """Starts what a before and after still lacks, and returns the solve to wait for, if there is one."""
        now = len(self.history.steps)
        for steps in (now, self._before(from_start)):
            solving = self.work.solves.get(self.work.key(steps))
            if solving is not None and not solving.over:
                return solving
            if not self._settled(steps) and (solving is None or solving.settings.method != "auto"):
                return self._start(steps, self.automatic, self._warm_start(steps), automatic=True)
        return None

    @property
    def lookahead(self) -> Lookahead:
        """For the instance as it is now, and its last finished result."""
        work, key, settings = self.work, self.work.key(), self.automatic
        result, last = work.results.get(key), work.lookaheads.get(key)
        if last is None or last.is_closed or last.result is not result or last.settings != settings:
            if last is not None:
                last.close()
            last = Lookahead(self.pool, self.owner, self.instance, key, result, settings, work.solved_ahead)
            work.lookaheads[key] = last
        return last

    def edit_to(self, edit: Edit, answer: Answer | None) -> None:
        """Makes an edit whose `answer` may have been solved ahead. Short of a proof, a solve goes on from there."""
        before = self.history
        self.edit(edit)
        steps, instance = len(self.history.steps), self.instance
        if self.history is before or self._settled(steps):
            return
        tour = answer.tour if answer else None
        if answer is None or tour is None or not (parts := evaluate(instance, tour)).feasible:
            self._start(steps, self.automatic, self._warm_start(steps), automatic=True)
        elif answer.proven:
            result = Result(
                tour=tour,
                **result_fields(instance, tour, parts),
                bound=parts.objective,
                status=Status.OPTIMAL,
                seconds=answer.seconds,
                stop_reason=StopReason.PROVEN,
                method="auto",
                seed=self.settings.seed,
            )
            self._keeper(steps, self.automatic, self._warm_start(steps), automatic=True)(result)
        else:
            solving = self._start(steps, self.automatic, tour, automatic=True)
            solving.progress = solving.progress or Progress(0, "Starting", tour, parts.objective, None)

    def retry(self) -> None:
        """Solves this state again, from its best tour."""
        if not self.busy:
            steps = len(self.history.steps)
            self._start(steps, self.automatic, self._warm_start(steps), automatic=True)

    @property
    def automatic(self) -> Settings:
        """The settings of the solves that start by themselves."""
        return replace(self.settings, method="auto", options={})

    @property
    def usable_settings(self) -> Settings:
        """The chosen settings, or the automatic method for as long as the chosen one cannot keep every rule."""
        takes = find_method(self.settings.method, self.instance.problem).takes(self.instance)
        return self.settings if takes else self.automatic

    def change(self, from_start: bool = False) -> tuple[Change, list[str]] | None:
        """The result now against the one before the last edit, or at the start, with the edits between them."""
        steps, after = self._before(from_start), self.result
        before, last = self._result_at(steps), self._change
        if not self.history.steps or before is None or after is None:
            return None
        if last is None or last.before is not before or last.after is not after or last.instance is not self.instance:
            same_start = last is not None and last.before is before and last.instance is self.instance
            original = last.original if last and same_start else self.history.at(steps)
            edits = self.history.edits()[len(self.history.edits(steps)) :]
            origins = EditedInstance(original, edits).origins
            last = self._change = compare(original, before, self.instance, after, origins, edits)
        return last, self.history.descriptions[steps:]

    def study(
        self, name: str, function: Callable[..., Any], cases: Sequence[tuple[Any, ...]], known: Sequence[Any] = ()
    ) -> Study:
        """Starts a study of the instance as it is now, in place of the last of that name.

        `known` has the answers that need no solve, beside those of the `cases`.
        """
        self.check_same_state()
        if name in self.studies:
            self.studies[name].stop()
        history, best, settings = self.history, self.result, self.automatic

        def keep(answers: list[Any]) -> None:
            for answer in answers:  # a point of a curve has a result, and a break-even its own tour
                fetch_shapes(history.instance, getattr(answer, "result", answer).tour)
            with self._saving("result"):
                self.notebook.record_study(history.base, history.edits(), answers, best=best, settings=asdict(settings))

        on_end = keep if cases else None  # answers that were all known are in the history already
        study = Study(self.pool, self.owner, function, self.instance, settings, cases, known=known, on_end=on_end)
        self.studies[name] = study
        return study

    def _result_at(self, steps: int | None) -> Result | None:
        return self.work.results.get(self.work.key(steps))

    def _settled(self, steps: int) -> bool:
        """Whether there is a result that is fit to compare. A weak method's slack would pass for an edit's gain."""
        result = self._result_at(steps)
        return result is not None and (result.method == "auto" or result.status in (Status.OPTIMAL, Status.INFEASIBLE))

    def _before(self, from_start: bool) -> int:
        earlier = range(0 if from_start else len(self.history.steps) - 1, 0, -1)
        return next((steps for steps in earlier if self._settled(steps)), 0)

    def _warm_start(self, steps: int) -> list[int] | None:
        edits = self.history.edits(steps)
        for earlier in range(steps, -1, -1):
            done = self.history.edits(earlier)
            if (result := self._result_at(earlier)) is not None and result.tour is not None:
                draft = EditedInstance(self.history.at(earlier), edits[len(done) :])
                return start_tour(draft, self._instance_at(steps), result.tour)
        return None

    def _instance_at(self, steps: int) -> AnyInstance:
        return self.instance if steps == len(self.history.steps) else self.history.at(steps)

    def _start(self, steps: int, settings: Settings, start: list[int] | None, automatic: bool) -> Solving:
        keep = self._keeper(steps, settings, start, automatic)
        solving = Solving(self.pool, self.owner, self._instance_at(steps), settings, start, keep, automatic)
        self.work.solves[self.work.key(steps)] = solving
        return solving

    def _keeper(
        self, steps: int, settings: Settings, start: list[int] | None, automatic: bool
    ) -> Callable[[Result], None]:
        """The function that files the final result of a state, in any thread."""
        base, edits, work = self.history.base, self.history.edits(steps), self.work
        instance = self._instance_at(steps)

        def keep(result: Result) -> None:
            result = in_order_of(instance, facing(instance, result, start if automatic else None), start)
            fetch_shapes(instance, result.tour)
            work.results[work.key(steps)] = result
            with self._saving("result"):
                self.notebook.record(
                    base, result, edits, time_limit=settings.time_limit, start=start, automatic=automatic
                )

        return keep
