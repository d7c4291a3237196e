"""An experiment in a notebook: its plan, the runs so far, and those that are under way."""

import time
from collections.abc import Iterable
from functools import cached_property
from typing import Self

from pctsp.experiments.plan import Plan, Task
from pctsp.experiments.results import Results
from pctsp.experiments.runs import FAILED, RunRecord
from pctsp.notebook.entry import Entry
from pctsp.notebook.notebook import Notebook
from pctsp.notebook.store import StoreError
from pctsp.workers.experimenting import ExperimentRunner
from pctsp.workers.pool import Pool

KIND = "experiment"
_SAVE_SHARE = 0.05  # of the time, at most, goes to rewriting the entry


class Experiment:
    """Kept as the runs end, so that a crash of the server loses at most the last few, which `start` does again."""

    def __init__(
        self, notebook: Notebook, name: str, plan: Plan, records: Iterable[RunRecord] = (), entry: Entry | None = None
    ) -> None:
        self.notebook = notebook
        self.name = name
        self.plan = plan
        self.entry = entry
        self.save_error = ""  # why it is not in the notebook
        self.running: ExperimentRunner | None = None
        self._records = {record.key: record for record in records}
        self._results = Results(plan, [])
        self._save_after = 0.0

    @classmethod
    def from_entry(cls, notebook: Notebook, entry: Entry) -> Self:
        stored = Results.from_body(entry.body, [notebook.store.instance(key) for key in entry.instances])
        return cls(notebook, str(entry.body.get("name", "")), stored.plan, stored.records, entry)

    @cached_property
    def _tasks(self) -> dict[str, Task]:
        return {task.key: task for task in self.plan.tasks()}

    @property
    def busy(self) -> bool:
        return self.running is not None and not self.running.over

    @property
    def rows(self) -> list[RunRecord]:
        """The runs so far, in the plan's order."""
        return [record for key in self._tasks if (record := self._records.get(key)) is not None]

    @property
    def results(self) -> Results:
        """The same object until something changes, so that its tables are made once."""
        rows = self.rows
        if self._results.plan is not self.plan or rows != self._results.records:
            self._results = Results(self.plan, rows)
        return self._results

    def missing(self) -> list[Task]:
        return [task for key, task in self._tasks.items() if key not in self._records]

    def start(self, pool: Pool, owner: str, at_once: int) -> None:
        """Runs what is missing, and what has failed."""
        if not self.busy:
            self._records = {key: record for key, record in self._records.items() if record.status != FAILED}
            self.save()
            self.running = ExperimentRunner(pool, owner, self.missing(), at_once, self._add, self.save)

    def stop(self) -> None:
        if self.running is not None:
            self.running.stop()

    def save(self) -> None:
        began = time.monotonic()
        body = self.results.to_body(self.name)
        try:
            if self.entry is None:
                self.entry = self.notebook.keep(KIND, body, list(self.plan.instances.values()))
            else:
                self.notebook.store.update([self.entry.id], body=body)
            self.save_error = ""
        except StoreError as error:
            self.save_error = str(error)
        self._save_after = began + (time.monotonic() - began) / _SAVE_SHARE

    def _add(self, record: RunRecord) -> None:
        self._records[record.key] = record
        if time.monotonic() >= self._save_after:
            self.save()
