"""Runs a document's questions through the pool, one after another from the top. It needs no page to go on."""

import logging
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from msgspec.structs import astuple

from pctsp.analysis.break_even import BreakEven
from pctsp.analysis.editing.edits import edited
from pctsp.analysis.trade_off import Point, Swept
from pctsp.notebook import history
from pctsp.notebook.bodies import reading
from pctsp.notebook.cell import Cell
from pctsp.notebook.following import question_of, updated_question
from pctsp.notebook.kinds.body import read_edits
from pctsp.notebook.kinds.question import SolveQuestion
from pctsp.notebook.store import instance_key
from pctsp.notebook.views.ways import fetch_ways
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.result import Result
from pctsp.workers.batch import StoppedError
from pctsp.workers.settings import Settings
from pctsp.workers.solving import solve_job
from pctsp.workers.study import Study, break_even_job, trade_off_job
from pctsp.workspace.workspace import Workspace

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class _PoolSolver:
    """The `Solver` of one question. `run_study` takes a job's function, an instance and the cases, and waits."""

    run_study: Callable[[Callable[..., Any], AnyInstance, list[tuple[Any, ...]]], list[Any]]

    def solve(self, instance: AnyInstance, start: list[int] | None = None) -> Result:
        return self.run_study(solve_job, instance, [(start,)])[0]

    def break_evens(
        self, instance: AnyInstance, best: Result, nodes: Sequence[int], position: int | None
    ) -> list[BreakEven]:
        return self.run_study(break_even_job, instance, [(best, node, position) for node in nodes])

    def sweep(self, instance: AnyInstance, over: Swept, values: Sequence[float]) -> list[Point]:
        return self.run_study(trade_off_job, instance, [(value, None, over) for value in values])


class DocumentRun:
    """Each answer is stored as it arrives, with the state of the instance that it was computed for."""

    def __init__(self, workspace: Workspace, document_id: str, cell_ids: Sequence[str]) -> None:
        self.document_id = document_id
        self.waiting = list(cell_ids)  # the first is being run
        self.done = 0
        self.study: Study | None = None  # the latest solves of the cell that is being run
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
        if (study := self.study) is not None:
            study.stop()

    def _run_all(self) -> None:
        while (cell_id := self._next()) is not None:
            self.errors.pop(cell_id, None)
            try:
                for cell in self._notebook.documents.cells(self.document_id, [cell_id]):
                    self._run(cell)
            except StoppedError:  # the question keeps the answer that it had
                self.stopped = True
            except InputError as error:
                self.errors[cell_id] = str(error)
            except Exception:
                _log.exception("A cell failed")
                self.errors[cell_id] = "This cell could not be run. The server's log has the details."
            with self._lock:
                self.waiting, self.study, self.done = self.waiting[1:], None, self.done + 1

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
            base = self._notebook.store.instance(asked.instances[0], asked.question.name)
            changes = {} if source is None else updated_question(asked, source, base)
            question = asked.updated(**changes).question
            source_instance = edited(base, read_edits(question.source_edits))
            instance = edited(source_instance, read_edits(question.edits))
        method, limit, seed, options = astuple(question.settings)
        settings = Settings(method, cap if limit is None else min(cap, limit), seed, options)
        changes |= question.run(instance, _PoolSolver(partial(self._run_study, settings)))
        cell = replace(asked.updated(**changes), state=instance_key(source_instance))

        def answered(stored: Cell) -> Cell:
            if question_of(stored, cap) != question_of(asked, cap):  # it was changed meanwhile
                return stored
            return replace(stored.updated(**changes).with_settings(time_limit=settings.time_limit), state=cell.state)

        if base.streets is not None:  # before the answer, which a page draws at once
            fetch_ways(base, cell.question)
            self._notebook.store.add([], [base])
        documents.change(self.document_id, cell.id, answered)
        self._answered[cell.id] = cell
        if isinstance(question, SolveQuestion):
            result = cell.question.results()[()]
            self._notebook.record(base, result, cell.edits(), time_limit=settings.time_limit, start=question.start)
        else:
            self._notebook.keep(cell.kind, history.question_body(base, cell, automatic=False), [base])

    def _is_answered(self, asked: Cell, source: Cell | None) -> bool:
        """Whether this run has just answered the same question, as when Run was pressed again while it ran."""
        done, cap = self._answered.get(asked.id), self._workspace.caps.seconds
        if done is None or asked.state != done.state or (source is not None and source.state != done.state):
            return False
        return question_of(asked, cap) == question_of(done, cap)

    def _run_study(
        self, settings: Settings, function: Callable[..., Any], instance: AnyInstance, cases: list[tuple[Any, ...]]
    ) -> list[Any]:
        with self._lock:
            if self.stopped:
                raise StoppedError
            study = self.study = Study(self._workspace.pool, self._workspace.owner, function, instance, settings, cases)
        return study.all_answers()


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
