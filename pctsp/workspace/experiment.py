"""An experiment in a notebook: its plan, the rows so far, and the runs that are under way."""

import time
from dataclasses import asdict, replace
from typing import Any, Self

import polars as pl

from pctsp.experiments.plan import Entrant, Plan, Task
from pctsp.experiments.runs import Row
from pctsp.experiments.summary import runs_table
from pctsp.notebook.entry import Entry
from pctsp.notebook.notebook import Notebook
from pctsp.notebook.store import StoreError
from pctsp.problem.arrays import plain
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import evaluate
from pctsp.workers.experimenting import Experimenting
from pctsp.workers.pool import Pool

KIND = "experiment"
VERSION = 1
_SAVE_SHARE = 0.05  # of the time, at most, goes to rewriting the entry


class Experiment:
    """Kept as the runs end, so that a crash of the server loses at most the last few, which `start` does again."""

    def __init__(self, notebook: Notebook, name: str, plan: Plan, entry: Entry | None = None) -> None:
        self.notebook, self.name, self.plan, self.entry = notebook, name, plan, entry
        self.trouble = ""  # why it is not in the notebook
        self.running: Experimenting | None = None
        self._tasks = {task.key: task for task in plan.tasks()}
        self._rows: dict[str, Row] = {}
        self._table = runs_table([])
        self._save_after = 0.0

    @classmethod
    def from_entry(cls, notebook: Notebook, entry: Entry) -> Self:
        """An entry may have come from anyone's exported file, so its tours are scored again."""
        body = entry.body
        if body.get("version") != VERSION:
            raise InputError(f"The experiment {entry.heading!r} is in a format that this pctsp does not read.")
        try:
            named = zip(body["instances"], entry.instances, strict=True)
            instances = [notebook.store.instance(key).replace(name=name) for name, key in named]
            plan = Plan.of(instances, [Entrant(**each) for each in body["entrants"]], body["seeds"], body["time_limit"])
            experiment = cls(notebook, str(body["name"]), plan, entry)
            for row in (Row(**fields) for fields in body["rows"]):
                instance = plan.instances[row.instance]
                if row.objective != (None if row.tour is None else evaluate(instance, row.tour).objective):
                    raise ValueError
                history = [[float(seconds), plain(objective)] for seconds, objective in row.history]
                experiment._rows[row.key] = replace(row, history=history)
            experiment.table()
        except StoreError:
            raise
        except (AttributeError, LookupError, TypeError, ValueError, pl.exceptions.PolarsError):
            raise InputError(f"The experiment {entry.heading!r} is damaged, and cannot be opened.") from None
        return experiment

    @property
    def busy(self) -> bool:
        return self.running is not None and not self.running.over

    @property
    def rows(self) -> list[Row]:
        """In the plan's order."""
        return [self._rows[key] for key in self._tasks if key in self._rows]

    def missing(self) -> list[Task]:
        return [task for key, task in self._tasks.items() if key not in self._rows]

    def table(self) -> pl.DataFrame:
        if self._table.height != len(rows := self.rows):
            self._table = runs_table(rows)
        return self._table

    def start(self, pool: Pool, owner: str, at_once: int) -> None:
        """Runs what is missing."""
        if not self.busy:
            self._save()
            self.running = Experimenting(pool, owner, self.missing(), at_once, self._add, self._save)

    def stop(self) -> None:
        if self.running is not None:
            self.running.stop()

    def _add(self, row: Row) -> None:
        self._rows[row.key] = row
        if time.monotonic() >= self._save_after:
            self._save()

    def _save(self) -> None:
        plan, began = self.plan, time.monotonic()
        body: dict[str, Any] = {"version": VERSION, "name": self.name, "instances": list(plan.instances)}
        body |= {"entrants": list(map(asdict, plan.entrants)), "seeds": plan.seeds, "time_limit": plan.time_limit}
        body["rows"] = list(map(vars, self.rows))
        try:
            if self.entry is None:
                self.entry = self.notebook.keep(KIND, body, list(plan.instances.values()))
            else:
                self.notebook.store.update([self.entry.id], body=body)
            self.trouble = ""
        except StoreError as error:
            self.trouble = str(error)
        self._save_after = began + (time.monotonic() - began) / _SAVE_SHARE
