"""An experiment's runs as jobs of the pool."""

from collections.abc import Callable, Iterator, Sequence
from queue import Empty, SimpleQueue
from typing import Any

from pctsp.experiments.plan import Task
from pctsp.experiments.runs import RunRecord, failed, run_task
from pctsp.problem.result import StopReason
from pctsp.workers.batch import Batch, Case
from pctsp.workers.job import Job
from pctsp.workers.pool import Pool
from pctsp.workers.settings import Settings
from pctsp.workers.worker import Channel


def task_job(channel: Channel, task: Task) -> RunRecord:
    with channel.compiling():
        task.load()
    return run_task(task, channel.stopped)


def start_runs(
    pool: Pool, owner: str, tasks: Sequence[Task], on_record: Callable[[RunRecord], object], **options: Any
) -> Batch:
    """Starts a batch, with its `options`, that hands each run's record to `on_record`.

    A run that is stopped leaves no record, since it would not compare with runs that had their whole time.
    """

    def record(job: Job, case: Case) -> None:
        if job.value is not None and job.value.stop_reason != StopReason.STOPPED:
            on_record(job.value)
        elif job.failure:
            on_record(failed(case[0], job.failure))

    deadline = Settings(time_limit=max((task.time_limit for task in tasks), default=0)).deadline
    return Batch(pool, owner, task_job, [(task,) for task in tasks], deadline, on_job=record, **options)


def run_locally(tasks: list[Task], jobs: int, should_stop: Callable[[], bool]) -> Iterator[RunRecord]:
    """The records of `tasks` as they finish, on processes of their own."""
    records: SimpleQueue[RunRecord | None] = SimpleQueue()
    pool = Pool(min(jobs, len(tasks)))
    try:
        running = start_runs(pool, "", tasks, records.put, at_once=jobs, on_end=lambda _: records.put(None))
        while True:
            if should_stop():
                running.stop()
            try:
                if (record := records.get(timeout=0.1)) is None:
                    return
                yield record
            except Empty:
                pass
    finally:
        pool.close()
