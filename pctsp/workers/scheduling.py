"""Which waiting job runs next, and whose owners have gone. The pool calls all of it under its lock."""

import math
import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from pctsp.workers.job import Job

_HEAD_START = 2.0  # seconds after its submission, for which a single solve runs with no speculative job beside it


@dataclass(frozen=True)
class Sharing:
    """The limits on one visitor. The defaults suit a pool that has only one."""

    workers: float = math.inf  # that a visitor's jobs may hold
    background_workers: float = math.inf  # that a visitor's background jobs may hold
    patience: float = math.inf  # seconds without a sign from an owner, after which their jobs are stopped


class Scheduler:
    """Visitors take turns, job by job. A visitor is an owner, or all the owners who came from one browser."""

    def __init__(self, workers: int, sharing: Sharing) -> None:
        self.waiting: list[Job] = []
        self._sharing = sharing
        self._background_workers = max(1, workers - 1)  # the last worker is kept for single solves
        self._seen: dict[str, float] = {}  # by owner
        self._browsers: dict[str, str] = {}  # by owner
        self._served: dict[str, float] = {}  # by visitor

    @property
    def background_share(self) -> int:
        """How many of one visitor's background jobs can run at once."""
        return int(min(self._background_workers, self._sharing.background_workers, self._sharing.workers))

    def touch(self, owner: str, browser: str = "") -> None:
        self._seen[owner] = time.monotonic()
        if browser:
            self._browsers.setdefault(owner, browser)

    def add(self, owner: str, jobs: list[Job], background: bool) -> None:
        """Background work queues its own next job, so that is no sign that its owner is still there."""
        if not background or owner not in self._seen:
            self.touch(owner)
        self.waiting += jobs

    def in_order(self, running: list[Job]) -> list[Job]:
        """The waiting jobs in the order of service: by rounds, in which whoever was served longest ago goes first."""
        rounds = Counter((self._visitor(job.owner), job.background + job.speculative) for job in running)
        keys = {}
        for job in self.waiting:
            visitor = self._visitor(job.owner)
            rank = job.background + job.speculative
            rounds[visitor, rank] += 1
            keys[job] = (rank, rounds[visitor, rank], self._served.get(visitor, 0.0))
        return sorted(keys, key=keys.__getitem__)

    def take(self, running: list[Job]) -> Job | None:
        """Takes the first job that the limits allow off the queue."""
        for job in self._allowed(self.in_order(running), running):
            if job.speculative and not self._has_room_to_speculate(running):
                return None
            self.waiting.remove(job)
            if not job.speculative:  # or it would cost the visitor their turn for a real solve
                self._served[self._visitor(job.owner)] = time.monotonic()
            return job
        return None

    @property
    def real_waiting(self) -> list[Job]:
        """The waiting jobs that are not speculative."""
        return [job for job in self.waiting if not job.speculative]

    def _has_room_to_speculate(self, running: list[Job]) -> bool:
        """No real job waits, a worker stays free, and no quick solve would have to share the processor.

        A job that only its own visitor's limits hold back does not count, since no worker would help it.
        """
        now = time.monotonic()
        is_fresh = any(not job.background and now - job.submitted < _HEAD_START for job in running)
        return not is_fresh and len(running) < self._background_workers and not self.could_start(running)

    def could_start(self, running: list[Job]) -> bool:
        """Whether the limits would let a real job start, if no speculative one were running."""
        real = [job for job in running if not job.speculative]
        return next(self._allowed(self.real_waiting, real), None) is not None

    def _allowed(self, jobs: list[Job], running: list[Job]) -> Iterator[Job]:
        held = Counter(self._visitor(job.owner) for job in running)
        in_background = Counter(self._visitor(job.owner) for job in running if job.background)
        background_is_full = in_background.total() >= self._background_workers
        for job in jobs:
            visitor = self._visitor(job.owner)
            is_over_share = background_is_full or in_background[visitor] >= self._sharing.background_workers
            if held[visitor] < self._sharing.workers and not (job.background and is_over_share):
                yield job

    def absent_owners(self) -> set[str]:
        """Each is remembered for as long again, so that a job that was being queued as they went is stopped too."""
        now, patience = time.monotonic(), self._sharing.patience
        absent = {owner for owner, seen in self._seen.items() if now - seen > patience}
        for owner in absent:
            if now - self._seen[owner] > 2 * patience:
                self._served.pop(self._visitor(owner), None)
                self._browsers.pop(owner, None)
                del self._seen[owner]
        return absent

    def _visitor(self, owner: str) -> str:
        return self._browsers.get(owner, owner)
