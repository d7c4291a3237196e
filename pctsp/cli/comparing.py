"""Carries out `pctsp compare`: the runs that are missing, a progress bar, and the summary."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack
from pathlib import Path

import polars as pl
from rich import progress
from rich.console import Console

from pctsp.cli.console import INTERRUPTED, catching_interrupt, note, printable
from pctsp.experiments.exports import EXPORTS, HEADINGS, printed
from pctsp.experiments.plan import Plan, Task, duration_in_words, longest_seconds
from pctsp.experiments.runs import FAILED, Row
from pctsp.experiments.runs_file import Ledger
from pctsp.experiments.summary import by_instance, by_method, for_reading, runs_table
from pctsp.formats.writing import save
from pctsp.workers.cluster import run_on_cluster
from pctsp.workers.experimenting import run_locally

_ONLY_IN_FILES = ("nodes", "runs", "best_known", "known_optimal", "best_gap")


def carry_out(plan: Plan, out: Path | None, export: tuple[Path, str] | None, jobs: int, scheduler: str | None) -> int:
    """Returns the exit code."""
    tasks = plan.tasks()
    with ExitStack() as stack:
        ledger = None if out is None else stack.enter_context(Ledger(out))
        done = {row.key: row for row in ledger.rows} if ledger else {}
        missing = [task for task in tasks if task.key not in done]
        if len(missing) < len(tasks):
            note(f"{len(tasks) - len(missing)} of the {len(tasks)} runs are in {out} already.")
        interrupted = stack.enter_context(catching_interrupt())
        for row in _run(missing, len(tasks), jobs, scheduler, interrupted) if missing else ():
            done[row.key] = row
            if ledger:
                ledger.add(row)
    rows = [done[task.key] for task in tasks if task.key in done]
    for name, method, reason in dict.fromkeys((r.instance, r.method, r.message) for r in rows if r.status == FAILED):
        note(f"{method} failed on {name}: {reason}")
    if rows:
        runs = runs_table(rows)
        _print(by_instance(runs).drop(_ONLY_IN_FILES))
        print()
        _print(by_method(runs))
        if export is not None:
            save(export[0], EXPORTS[export[1]](by_instance(runs)))
    if len(rows) < len(tasks):
        note(f"Stopped after {len(rows)} of {len(tasks)} runs.{' The same command does the rest.' if out else ''}")
        return INTERRUPTED
    return 0 if any(row.objective is not None or row.bound is not None for row in rows) else 1


def _run(tasks: list[Task], total: int, jobs: int, scheduler: str | None, stop: Callable[[], bool]) -> Iterator[Row]:
    if scheduler is None:
        longest = duration_in_words(longest_seconds(len(tasks), tasks[0].time_limit, jobs))
        note(f"{len(tasks)} to run, {jobs} at a time: at most {longest}, once the solvers are compiled.")
    columns = (
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeElapsedColumn(),
        progress.TimeRemainingColumn(),
    )
    with progress.Progress("Runs", *columns, console=Console(stderr=True), speed_estimate_period=3600) as bar:
        line = bar.add_task("", total=total, completed=total - len(tasks))
        for row in (
            run_locally(tasks, jobs, stop) if scheduler is None else run_on_cluster(tasks, scheduler, stop, note)
        ):
            yield row
            bar.advance(line)


def _print(table: pl.DataFrame) -> None:
    columns = []
    for series in for_reading(table):
        cells = [HEADINGS[series.name], *(printable(printed(series.name, value)) for value in series)]
        width = max(map(len, cells))
        columns.append([cell.ljust(width) if series.dtype == pl.String else cell.rjust(width) for cell in cells])
    print("\n".join("  ".join(line).rstrip() for line in zip(*columns, strict=True)))
