"""What one visitor has open: an instance, its edits, and the solves that belong to each state of it."""

import contextlib
import copy
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict, replace
from typing import Any, Self

from pctsp.analysis.change import Change, compare
from pctsp.analysis.editing.edits import Edit, EditedInstance, start_tour
from pctsp.analysis.editing.history import Edits, History
from pctsp.formats.samples import list_samples
from pctsp.methods import find_method
from pctsp.notebook.entry import Entry
from pctsp.notebook.notebook import Notebook
from pctsp.notebook.store import instance_key
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.options import SEED
from pctsp.problem.result import Result, Status
from pctsp.workers.caps import Caps
from pctsp.workers.pool import Pool
from pctsp.workers.settings import Settings
from pctsp.workers.solving import Solving
from pctsp.workers.study import Study


class Workspace:
    """Results are filed under the edits that they were solved for, so none can be shown with other data.

    The workspace is kept in the notebook's file at every change, and starts as it was left.
    """

    history: History
    studies: dict[str, Study]  # of the instance as it is now
    _change: Change | None  # the last one computed

    def __init__(self, pool: Pool, owner: str, notebook: Notebook, caps: Caps) -> None:
        self.pool = pool
        self.owner = owner
        self.notebook = notebook
        self.caps = caps
        self.settings = Settings(time_limit=caps.time_limit(Settings.time_limit))
        self.save_errors: dict[str, str] = {}  # why something is not in the notebook
        self._set_state(History(list_samples()[0].load()), opened=0)
        with self._saving("workspace"):
            self._restore()

    def fork(self) -> Self:
        """A workspace for another tab, or for the same tab after a refresh. It sees the same solves."""
        return copy.copy(self)

    @property
    def instance(self) -> AnyInstance:
        return self.history.instance

    @property
    def solving(self) -> Solving | None:
        """The last solve of the instance as it is now, over or not."""
        return self._solves.get(self.history.edits())

    @property
    def busy(self) -> bool:
        return self.solving is not None and not self.solving.job.over

    @property
    def result(self) -> Result | None:
        """Of the instance as it is now; while it is being solved, the best so far."""
        if self.solving is not None and self.busy:
            return self.solving.so_far()
        return self._results.get(self.history.edits())

    def open(self, instance: AnyInstance) -> None:
        self._open(History(instance))

    def open_history(
        self, history: History, results: Mapping[Edits, Result] | None = None, settings: Settings | None = None
    ) -> None:
        """Opens an instance with its edits, and with the results that are known for some of its states."""
        self._open(history)
        self._results.update(results or {})
        if settings is not None:
            self.choose(settings)

    def reopen(self, entry: Entry) -> None:
        """Opens an entry's instance, edits and result. Its edits can be undone one by one."""
        result, limit = entry.result, entry.body["time_limit"]
        self._open(History(self.notebook.base(entry), steps=tuple((edit,) for edit in entry.edits)), entry)
        self.choose(Settings(result.method, self.caps.seconds if limit is None else limit, result.seed, result.options))

    def choose(self, settings: Settings) -> None:
        if (settings := self._allowed(settings)) != self.settings:
            self.settings = settings
            self._save()

    def edit(self, *edits: Edit) -> None:
        self.go_to(self.history.do(*edits))

    def go_to(self, history: History) -> None:
        """Moves to another state of the same base, and stops the work on this one."""
        if history is self.history:
            return
        self.caps.check_size(history.instance.size)
        if history.instance == self.instance and (result := self._results.get(self.history.edits())) is not None:
            self._results.setdefault(history.edits(), result)  # only what describes it differs, such as its units
        self._stop_all()
        self.history = history
        self.studies = {}
        self._change = None
        self._save()

    def solve(self, start: list[int] | None = None) -> None:
        """Solves with the chosen settings, unless that is under way."""
        if not self.busy:
            self._results.pop(self.history.edits(), None)
            self._start(len(self.history.steps), self.settings, start, automatic=False)

    def stop(self) -> None:
        self.pool.stop(*(solving.job for solving in list(self._solves.values())))

    def keep_up(self, from_start: bool = False) -> Solving | None:
        """Starts what a before and after still lacks, and returns the solve to wait for, if there is one."""
        now = len(self.history.steps)
        for steps in (now, self._before(from_start)):
            edits = self.history.edits(steps)
            solving = self._solves.get(edits)
            if solving is not None and not solving.job.over:
                return solving
            if not self._settled(steps) and (solving is None or solving.settings.method != "auto"):
                return self._start(steps, self.automatic, self._warm_start(steps), automatic=True)
        return None

    def retry(self) -> None:
        """Solves this state again, from its best tour."""
        if not self.busy:
            steps = len(self.history.steps)
            self._start(steps, self.automatic, self._warm_start(steps), automatic=True)

    @property
    def automatic(self) -> Settings:
        """The settings of the solves that start by themselves."""
        return replace(self.settings, method="auto", options={})

    def change(self, from_start: bool = False) -> tuple[Change, list[str]] | None:
        """The result now against the one before the last edit, or at the start, with the edits between them."""
        steps, after = self._before(from_start), self.result
        before = self._results.get(self.history.edits(steps))
        if not self.history.steps or before is None or after is None:
            return None
        if self._change is None or self._change.before is not before or self._change.after is not after:
            same_start = self._change is not None and self._change.before is before
            original = self._change.original if self._change and same_start else self.history.at(steps)
            edits = self.history.edits()[len(self.history.edits(steps)) :]
            self._change = compare(
                original, before, self.instance, after, EditedInstance(original, edits).origins, edits
            )
        return self._change, self.history.descriptions[steps:]

    def study(self, name: str, function: Callable[..., Any], cases: Sequence[tuple[Any, ...]]) -> Study:
        """Starts a study of the instance as it is now, in place of the last of that name."""
        if name in self.studies:
            self.studies[name].stop()
        history, best, settings = self.history, self.result, self.automatic

        def keep(answers: list[Any]) -> None:
            with self._saving("result"):
                self.notebook.record_study(history.base, history.edits(), answers, best=best, settings=asdict(settings))

        self.studies[name] = Study(self.pool, self.owner, function, self.instance, settings, cases, keep)
        return self.studies[name]

    def _allowed(self, settings: Settings) -> Settings:
        """The settings, as far as the problem and the host allow."""
        try:
            find_method(settings.method, self.instance.problem).checked(settings.options)
            SEED.checked(settings.seed)
        except InputError:  # as from an entry that another version made
            settings = Settings(time_limit=settings.time_limit)
        return replace(settings, time_limit=self.caps.time_limit(settings.time_limit))

    def _settled(self, steps: int) -> bool:
        """Whether there is a result that is fit to compare. A weak method's slack would pass for an edit's gain."""
        result = self._results.get(self.history.edits(steps))
        return result is not None and (result.method == "auto" or result.status in (Status.OPTIMAL, Status.INFEASIBLE))

    def _before(self, from_start: bool) -> int:
        earlier = range(0 if from_start else len(self.history.steps) - 1, 0, -1)
        return next((steps for steps in earlier if self._settled(steps)), 0)

    def _warm_start(self, steps: int) -> list[int] | None:
        edits = self.history.edits(steps)
        for earlier in range(steps, -1, -1):
            done = self.history.edits(earlier)
            if (result := self._results.get(done)) is not None and result.tour is not None:
                draft = EditedInstance(self.history.at(earlier), edits[len(done) :])
                return start_tour(draft, self._instance_at(steps), result.tour)
        return None

    def _instance_at(self, steps: int) -> AnyInstance:
        return self.instance if steps == len(self.history.steps) else self.history.at(steps)

    def _start(self, steps: int, settings: Settings, start: list[int] | None, automatic: bool) -> Solving:
        base, edits, results = self.history.base, self.history.edits(steps), self._results

        def keep(result: Result) -> None:
            results[edits] = result
            with self._saving("result"):
                self.notebook.record(
                    base, result, edits, time_limit=settings.time_limit, start=start, automatic=automatic
                )

        solving = Solving(self.pool, self.owner, self._instance_at(steps), settings, start, keep, automatic)
        self._solves[edits] = solving
        return solving

    def _stop_all(self) -> None:
        for edits in list(self._solves):
            if (solving := self._solves.pop(edits, None)) is not None:
                solving.cancel()
        for study in self.studies.values():
            study.stop()

    def _open(self, history: History, entry: Entry | None = None) -> None:
        self.caps.check_size(_largest_size(history))
        problem = self.instance.problem
        self._stop_all()
        self._set_state(history, time.time(), entry)
        if problem != self.instance.problem:
            self.settings = self.automatic
        self._save()

    def _set_state(self, history: History, opened: float, entry: Entry | None = None) -> None:
        self.history = history
        self._opened = opened
        self._reopened = None if entry is None else entry.id
        self._results: dict[Edits, Result] = {} if entry is None else {entry.edits: entry.result}
        self._solves: dict[Edits, Solving] = {}
        self.studies = {}
        self._change = None

    def _save(self) -> None:
        base = self.history.base
        body = {"name": base.name, "notices": base.notices, "opened": self._opened, "reopened": self._reopened}
        with self._saving("workspace"):
            self.notebook.store.set_workspace(base, body | self.history.to_dict() | {"settings": asdict(self.settings)})

    def _restore(self) -> None:
        key = instance_key(self.history.base)
        if (saved := self.notebook.store.workspace()) is not None:
            key, body = saved
            base = self.notebook.store.instance(key).replace(name=body["name"], notices=body["notices"])
            history = History.from_dict(base, body)
            if _largest_size(history) > self.caps.nodes:
                return
            self._set_state(history, body["opened"])
            self._reopened = body["reopened"]
            self.settings = self._allowed(Settings(**body["settings"]))
        for entry in reversed(self.notebook.store.solves_since(key, self._opened, self._reopened)):
            self._results[entry.edits] = entry.result

    @contextlib.contextmanager
    def _saving(self, what: str) -> Iterator[None]:
        """A notebook that fails is reported, and the work goes on."""
        try:
            yield
            self.save_errors.pop(what, None)
        except InputError as error:
            self.save_errors[what] = str(error)


def _largest_size(history: History) -> int:
    """A before and after solves the base too, which is larger than the instance if edits removed nodes."""
    return max(history.base.size, history.instance.size)
