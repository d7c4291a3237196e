"""Runs a document's questions through the pool, one after another from the top. It needs no page to go on."""

import logging
import threading
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from pctsp.analysis.break_even import decidable_nodes
from pctsp.analysis.editing.edits import EditedInstance, edited, start_tour
from pctsp.analysis.trade_off import evenly_up_to, minimums
from pctsp.notebook import answers, history
from pctsp.notebook.bodies import reading
from pctsp.notebook.cell import Cell
from pctsp.notebook.following import updated_question
from pctsp.notebook.store import instance_key
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.result import Result
from pctsp.ui.notebook.revisions import question_of
from pctsp.workers.job import Job, State
from pctsp.workers.solving import Settings, solve_job
from pctsp.workers.study import break_even_job, trade_off_job
from pctsp.workspace.workspace import Workspace

_log = logging.getLogger(__name__)


class _StoppedError(Exception):
    """The run was stopped, so the question keeps the answer that it had."""


class DocumentRun:
    """Each answer is stored as it arrives, with the state of the instance that it was computed for."""

    def __init__(self, workspace: Workspace, document_id: str, cell_ids: Sequence[str]) -> None:
        self.document_id = document_id
        self.waiting = list(cell_ids)  # the first is being run
        self.done = 0
        self.jobs: list[Job] = []  # of the cell that is being run
        self.errors: dict[str, str] = {}  # by the cell's id
        self.stopped = False
        self.over = False
        self._workspace, self._notebook = workspace, workspace.notebook
        self._answered: dict[str, Cell] = {}  # the cells that this run has stored, by their ids
        self._lock = threading.Lock()
        threading.Thread(target=self._run_all, daemon=True).start()

    def add(self, cell_ids: Sequence[str]) -> bool:
        """Queues more cells, and says whether it was not too late for that."""
        with self._lock:
            if self.over or self.stopped:
                return False
            self.waiting += [cell_id for cell_id in cell_ids if cell_id not in self.waiting[1:]]
            return True

    def stop(self) -> None:
        with self._lock:
            self.stopped = True
        self._workspace.pool.stop(*self.jobs)

    def _run_all(self) -> None:
        while (cell_id := self._next()) is not None:
            self.errors.pop(cell_id, None)
            try:
                for cell in self._notebook.documents.cells(self.document_id, [cell_id]):
                    self._run(cell)
            except _StoppedError:
                self.stopped = True
            except InputError as error:
                self.errors[cell_id] = str(error)
            except Exception:
                _log.exception("A cell failed")
                self.errors[cell_id] = "This cell could not be run. The server's log has the details."
            with self._lock:
                self.waiting, self.jobs, self.done = self.waiting[1:], [], self.done + 1

    def _next(self) -> str | None:
        with self._lock:
            if self.waiting and not self.stopped:
                return self.waiting[0]
            self.waiting, self.over = [], True
            return None

    def _run(self, asked: Cell) -> None:
        documents, cap = self._notebook.documents, self._workspace.caps.seconds
        source = next(iter(documents.cells(self.document_id, [asked.source])), None)
        if self._is_answered(asked, source):
            return
        with reading("This cell"):
            base = self._notebook.store.instance(asked.instances[0], asked.body["name"])
            computed = {} if source is None else updated_question(asked, source, base)
            cell = replace(asked, body=asked.body | computed)
            source_instance = edited(base, cell.edits("source_edits"))
            instance, settings = edited(source_instance, cell.edits("edits")), self._settings(cell)
        computed |= self._answer(cell, instance, settings)
        cell = replace(cell, body=cell.body | computed, state=instance_key(source_instance))

        def answered(stored: Cell) -> Cell:
            if question_of(stored, cap) != question_of(asked, cap):  # it was changed meanwhile
                return stored
            ran_with = stored.body["settings"] | {"time_limit": settings.time_limit}
            return replace(stored, body=stored.body | computed | {"settings": ran_with}, state=cell.state)

        documents.change(self.document_id, cell.id, answered)
        self._answered[cell.id] = cell
        if cell.kind == "solve":
            result, start = answers.result_of(cell, "result"), cell.body.get("start")
            self._notebook.record(base, result, cell.edits(), time_limit=settings.time_limit, start=start)
        else:
            self._notebook.keep(cell.kind, history.question_body(base, cell, automatic=False), [base])

    def _is_answered(self, asked: Cell, source: Cell | None) -> bool:
        """Whether this run has just answered the same question, as when Run was pressed again while it ran."""
        done, cap = self._answered.get(asked.id), self._workspace.caps.seconds
        if done is None or asked.state != done.state or (source is not None and source.state != done.state):
            return False
        return question_of(asked, cap) == question_of(done, cap)

    def _settings(self, cell: Cell) -> Settings:
        stored, cap = cell.body["settings"], self._workspace.caps.seconds
        limit = cap if stored["time_limit"] is None else min(cap, stored["time_limit"])
        return Settings(stored["method"], limit, stored["seed"], stored["options"])

    def _answer(self, cell: Cell, instance: AnyInstance, settings: Settings) -> dict[str, Any]:
        """The part of the cell's body that holds its new answer."""
        body = cell.body
        if cell.kind == "trade-off":
            return self._curve(cell, instance, settings)
        best = self._solve(instance, settings, body.get("start"))
        if cell.kind == "solve":
            return {"answer": answers.answer_of(best)[2]}
        if cell.kind == "change":
            changed = EditedInstance(instance, cell.edits("change"))
            after = changed.instance()
            return {
                "answer": answers.change_answer(
                    best, self._solve(after, settings, start_tour(changed, after, best.tour))
                )
            }
        nodes = [body["node"]] if cell.kind == "break-even" else decidable_nodes(instance)
        if not nodes:
            raise InputError("There is no node to decide about.")
        found = self._wait(break_even_job, instance, settings, [(best, node, body["position"]) for node in nodes])
        return {"answer": answers.answer_of(found[0] if cell.kind == "break-even" else found, best)[2]}

    def _curve(self, cell: Cell, instance: AnyInstance, settings: Settings) -> dict[str, Any]:
        over, points, up_to = cell.body["over"], cell.body["points"], cell.body["up_to"]
        if over == "budget" and up_to is None:
            up_to = self._solve(instance.replace(budget=None), settings).length or 0
        elif over == "budget":
            up_to = max(up_to, instance.budget or 0)
        values = minimums(instance, points) if up_to is None else evenly_up_to(up_to, points)
        curve = self._wait(trade_off_job, instance, settings, [(value, None, over) for value in values])
        return {"answer": answers.answer_of(curve)[2], "up_to": up_to}

    def _solve(self, instance: AnyInstance, settings: Settings, start: list[int] | None = None) -> Result:
        return self._wait(solve_job, instance, settings, [(start,)])[0]

    def _wait(
        self, function: Callable[..., Any], instance: AnyInstance, settings: Settings, cases: list[tuple[Any, ...]]
    ) -> list[Any]:
        """The values of one job for each case."""
        pool, owner = self._workspace.pool, self._workspace.owner
        with self._lock:
            if self.stopped:
                raise _StoppedError
            arguments = [(instance, settings, *case) for case in cases]
            is_batch = len(cases) > 1
            self.jobs = pool.submit_all(owner, function, arguments, background=is_batch, deadline=settings.deadline)
        for job in self.jobs:
            job.wait()
            if job.state != State.FINISHED or job.stop_wanted:
                pool.stop(*self.jobs)
                if job.error or job.seconds > job.deadline:
                    raise InputError(job.error or "The run was ended because it went far beyond its time limit.")
                raise _StoppedError
        return [job.value for job in self.jobs]


_runs: dict[str, DocumentRun] = {}  # each owner's last, so that another tab, or a refresh, finds it
_runs_lock = threading.Lock()
_MOST_RUNS_REMEMBERED = 200


def last_run(workspace: Workspace, document_id: str) -> DocumentRun | None:
    run = _runs.get(workspace.owner)
    return run if run is not None and run.document_id == document_id else None


def start_run(workspace: Workspace, document_id: str, cell_ids: Sequence[str]) -> None:
    """Adds the cells to the document's run that is under way, or starts one."""
    with _runs_lock:
        run = _runs.get(workspace.owner)
        if run is not None and run.document_id == document_id and run.add(cell_ids):
            return
        if run is not None and not run.over and not run.stopped:
            raise InputError("Another document is being run; stop it, or let it finish.")
        if len(_runs) >= _MOST_RUNS_REMEMBERED:
            for owner in [owner for owner, other in _runs.items() if other.over]:
                del _runs[owner]
        _runs[workspace.owner] = DocumentRun(workspace, document_id, cell_ids)
