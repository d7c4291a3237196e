"""An experiment's runs as jobs of the pool."""

import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from queue import Empty, SimpleQueue

from pctsp.experiments.plan import Task
from pctsp.experiments.runs import RunRecord, failed, run_task
from pctsp.problem.result import StopReason
from pctsp.workers.job import Job, State
from pctsp.workers.pool import Pool
from pctsp.workers.settings import Settings
from pctsp.workers.worker import Channel


def task_job(channel: Channel, task: Task) -> RunRecord:
    with channel.compiling():
        task.load()
    return run_task(task, channel.stopped)


class ExperimentRunner:
    """Keeps `at_once` runs in the pool until all are done. `on_record` and `on_end` are called in a thread of the pool.

    A run that is stopped leaves no record, since it would not compare with runs that had their whole time.
    """

    def __init__(
        self,
        pool: Pool,
        owner: str,
        tasks: Iterable[Task],
        at_once: int,
        on_record: Callable[[RunRecord], object],
        on_end: Callable[[], object] = lambda: None,
        background: bool = True,
    ) -> None:
        self._submit = partial(pool.submit, owner, task_job, background=background)
        self._pool = pool
        self._at_once = at_once
        self._on_record = on_record
        self._on_end = on_end
        self._waiting = deque(tasks)
        self._jobs: dict[Job, Task] = {}
        self._lock = threading.RLock()
        self.over = False
        self._advance()

    @property
    def jobs(self) -> dict[Job, Task]:
        with self._lock:
            return dict(self._jobs)

    def stop(self) -> None:
        with self._lock:
            self._waiting.clear()
        self._pool.stop(*self.jobs)

    def _advance(self) -> None:
        with self._lock:
            while self._waiting and len(self._jobs) < self._at_once:
                task = self._waiting.popleft()
                deadline = Settings(time_limit=task.time_limit).deadline
                self._jobs[self._submit(task, deadline=deadline, on_end=self._conclude)] = task
            if not self._jobs and not self.over:
                try:
                    self._on_end()
                finally:
                    self.over = True

    def _conclude(self, job: Job) -> None:
        with self._lock:
            task = self._jobs.pop(job)
            try:
                if job.state == State.FAILED:
                    self._on_record(failed(task, job.error))
                elif job.value is not None and job.value.stop_reason != StopReason.STOPPED:
                    self._on_record(job.value)
                elif job.seconds > job.deadline:
                    self._on_record(failed(task, "The run was ended because it went far beyond its time limit."))
            finally:
                if job.stop_wanted and job.seconds <= job.deadline:  # also when the pool stops an absent owner's work
                    self._waiting.clear()
                self._advance()


def run_locally(tasks: list[Task], jobs: int, should_stop: Callable[[], bool]) -> Iterator[RunRecord]:
    """The records of `tasks` as they finish, on processes of their own."""
    records: SimpleQueue[RunRecord | None] = SimpleQueue()
    pool = Pool(min(jobs, len(tasks)))
    try:
        running = ExperimentRunner(pool, "", tasks, jobs, records.put, lambda: records.put(None), background=False)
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
