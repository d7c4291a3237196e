"""Single runs, kept in a file. They are limited by processor time, so other work on the machine hardly changes them."""

import csv
import json
import time
from collections.abc import Callable
from dataclasses import astuple, dataclass, fields
from pathlib import Path
from typing import Any

import pctsp
from pctsp.methods import find_method
from pctsp.problem.evaluation import AnyInstance
from tests.support import SHARED

KEY_COLUMNS = ("case", "method", "options", "limit")


@dataclass(frozen=True)
class Case:
    name: str
    instance: AnyInstance
    best: float | None = None  # the optimum, or the best value known
    proven: bool = False  # `best` is the optimum


@dataclass(frozen=True)
class Outcome:
    objective: float | None
    bound: float | None  # of a compact model, its linear relaxation
    finished: bool  # with a proof, or a root relaxation with no further cut
    seconds: float
    cuts: int = 0


def reference_case(file: str, min_prize: str = "") -> Case:
    with (SHARED / "reference.csv").open(newline="") as table:
        row = next(row for row in csv.DictReader(table) if (row["file"], row["min_prize"]) == (file, min_prize))
    instance = pctsp.read(SHARED / file, min_prize=min_prize or None)
    return Case(f"{Path(file).stem} {min_prize}".strip(), instance, int(row["value"]), row["status"] == "optimal")


class Runs:
    def __init__(self, path: Path, limit: float, largest: float, again: bool) -> None:
        self.path, self.limit, self.largest = path, limit, largest
        self._kept: dict[tuple[str, ...], Outcome] = {}
        if path.exists():
            with path.open(newline="") as table:
                for row in list(csv.reader(table))[1:]:
                    self._kept[tuple(row[: len(KEY_COLUMNS)])] = Outcome(*map(json.loads, row[len(KEY_COLUMNS) :]))
        self._stale = set(self._kept) if again else set()

    def within_size(self, cases: list[Case]) -> list[Case]:
        return [case for case in cases if case.instance.size <= self.largest]

    def solve(self, case: Case, method: str, **options: Any) -> Outcome:
        """A method that cannot prove an optimum is stopped once it has reached one that is known."""
        entry = find_method(method, case.instance.problem)

        def run() -> Outcome:
            entry.load()
            started, best = time.process_time(), list[float | None]()

            def should_stop() -> bool:
                at_optimum = case.proven and not entry.exact and best[-1:] == [case.best]
                return at_optimum or time.process_time() - started > self.limit

            def note(progress: pctsp.Progress) -> None:
                best.append(progress.objective)

            result = pctsp.solve(case.instance, method, None, on_progress=note, should_stop=should_stop, **options)
            bound = result.details.get("relaxation", result.bound)
            return Outcome(result.objective, bound, result.status == "optimal", _since(started))

        return self._once(case, method, options, run)

    def root(self, case: Case, separation: str, combs: bool = False) -> Outcome:
        def run() -> Outcome:
            assert isinstance(case.instance, pctsp.Instance)
            find_method("bc", "PCTSP").load()
            started = time.process_time()
            found = pctsp.root_relaxation(
                case.instance, separation, combs, None, should_stop=lambda: time.process_time() - started > self.limit
            )
            return Outcome(None, found.bound, found.finished, _since(started), sum(found.cuts.values()))

        return self._once(case, "root", {"separation": separation, "combs": combs}, run)

    def _once(self, case: Case, method: str, options: dict[str, Any], run: Callable[[], Outcome]) -> Outcome:
        settings = " ".join(f"{name}={value}" for name, value in sorted(options.items()))
        key = (case.name, method, settings, f"{self.limit:g}")
        if key not in self._kept or key in self._stale:
            self._kept[key] = run()
            self._stale.discard(key)
            print(*key, self._kept[key], flush=True)
            self._save()
        return self._kept[key]

    def _save(self) -> None:
        unfinished = self.path.with_suffix(".tmp")
        with unfinished.open("w", newline="") as table:
            writer = csv.writer(table, lineterminator="\n")
            writer.writerow([*KEY_COLUMNS, *(field.name for field in fields(Outcome))])
            writer.writerows([*key, *map(json.dumps, astuple(outcome))] for key, outcome in self._kept.items())
        unfinished.replace(self.path)


def _since(started: float) -> float:
    return round(time.process_time() - started, 2)
