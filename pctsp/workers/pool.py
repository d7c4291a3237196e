"""A bounded pool of long-lived worker processes, shared fairly between visitors."""

import contextlib
import itertools
import logging
import math
import pickle
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

from pctsp.problem.errors import InputError
from pctsp.workers.job import Job, State
from pctsp.workers.worker import Worker

MOST_JOBS_AN_OWNER = 7000
_TICK = 0.05
_STAGGER = 3.0
_DIED = "The solver's process ended unexpectedly, perhaps for lack of memory. A new one has taken its place."
_log = logging.getLogger(__name__)


@dataclass(eq=False)
class _Seat:
    worker: Worker = field(default_factory=Worker)
    idle: bool = False
    job: Job | None = None
    listening: bool = False  # the job has been handed over in full, so the pipe is free
    asked_at: float | None = None
    killed: bool = False


class Pool:
    """Runs importable functions with picklable arguments.

    Each worker calls `warm_up` when it starts. The first does so alone, so that the others find its work in the
    cache. `warm_up_later` then runs once, in a process of its own. A job that does not return within `grace` seconds
    of being asked to stop is killed. The jobs of an owner not seen for `patience` seconds are stopped. One owner's
    background jobs take at most `share` workers.
    """

    def __init__(
        self,
        workers: int,
        *,
        warm_up: Callable[..., Any] | None = None,
        warm_up_later: Callable[..., Any] | None = None,
        grace: float = 2.0,
        patience: float = math.inf,
        share: float = math.inf,
    ) -> None:
        self.ready = threading.Event()  # the first worker is warm
        self._warm_up, self._grace, self._patience, self._share = warm_up, grace, patience, share
        self._changed = threading.Condition()
        self._waiting: list[Job] = []
        self._seen: dict[str, float] = {}
        self._served: dict[str, float] = {}
        self._closed = False
        self._seats = [_Seat() for _ in range(workers)]
        self._spare = _Seat()
        self._threads = [threading.Thread(target=self._drive, args=(seat,), daemon=True) for seat in self._seats]
        self._threads.append(threading.Thread(target=self._watch, daemon=True))
        if warm_up_later is not None:
            self._threads.append(threading.Thread(target=self._run_apart, args=(warm_up_later,), daemon=True))
        for thread in self._threads:
            thread.start()

    def submit(self, owner: str, function: Callable[..., Any], *arguments: Any, **options: Any) -> Job:
        """Queues `function(channel, *arguments)`. The options are those of `submit_all`."""
        return self.submit_all(owner, function, [arguments], **options)[0]

    def submit_all(
        self,
        owner: str,
        function: Callable[..., Any],
        cases: Iterable[tuple[Any, ...]],
        *,
        background: bool = False,
        deadline: float = math.inf,
        on_update: Callable[[Any], object] | None = None,
        on_end: Callable[[Job], object] | None = None,
    ) -> list[Job]:
        """Queues `function(channel, *case)` for all cases or none, each to be stopped after `deadline` seconds.

        Owners take turns, job by job, so submit long work as many short `background` jobs. Those let all others go
        first, and never take the last worker.
        """
        jobs = [Job(owner, function, case, background, deadline, on_update, on_end) for case in cases]
        with self._changed:
            if len(self.jobs(owner)) + len(jobs) > MOST_JOBS_AN_OWNER:
                raise InputError(f"At most {MOST_JOBS_AN_OWNER:,} runs can wait at once; stop some, or ask for fewer.")
            self._waiting += jobs
            self.touch(owner)
            self._changed.notify_all()
        return jobs

    def stop(self, *jobs: Job) -> None:
        """Takes waiting jobs off the queue, and asks running ones to return what they have."""
        with self._changed:
            for job in jobs:
                job.stop_wanted = True
            dropped = [job for job in self._waiting if job.stop_wanted]
            self._waiting = [job for job in self._waiting if not job.stop_wanted]
            for seat in self._seats:
                self._ask_to_stop(seat)
        for job in dropped:
            self._end(job, State.STOPPED)

    def touch(self, owner: str) -> None:
        """Notes that the owner is still there."""
        self._seen[owner] = time.monotonic()

    def jobs(self, owner: str) -> list[Job]:
        """The owner's jobs that are running or waiting."""
        with self._changed:
            return [job for job in self._running() + self._waiting if job.owner == owner]

    def owners_waiting(self) -> int:
        with self._changed:
            return len({job.owner for job in self._waiting})

    def place(self, job: Job) -> int | None:
        """The job's place in the queue, from 1, or None once it has left it."""
        with self._changed:
            return next((place for place, other in enumerate(self._queue(), 1) if other is job), None)

    def close(self) -> None:
        """Ends every job and every worker."""
        with self._changed:
            self._closed = True
            self.ready.set()
            self._changed.notify_all()
            jobs = self._running() + self._waiting
        self.stop(*jobs)
        for thread in self._threads:
            while thread.is_alive():
                for seat in [*self._seats, self._spare]:
                    seat.killed = True
                    seat.worker.kill()
                thread.join(_TICK)

    def _running(self) -> list[Job]:
        return [seat.job for seat in self._seats if seat.job is not None]

    def _queue(self) -> list[Job]:
        """The waiting jobs in the order of service: by rounds, in which whoever was served longest ago goes first."""
        rounds = Counter((job.owner, job.background) for job in self._running())
        keys = {}
        for job in self._waiting:
            rounds[job.owner, job.background] += 1
            keys[job] = (job.background, rounds[job.owner, job.background], self._served.get(job.owner, 0.0))
        return sorted(keys, key=keys.__getitem__)

    def _next(self) -> Job | None:
        owners = [job.owner for job in self._running() if job.background]
        room = len(owners) < max(1, len(self._seats) - 1)
        eligible = (
            job for job in self._queue() if not job.background or (room and owners.count(job.owner) < self._share)
        )
        return next(eligible, None)

    def _take(self, seat: _Seat) -> Job | None:
        with self._changed:
            seat.idle = True
            while not self._closed:
                # The first idle worker is preferred, because it is the likeliest to have the method loaded.
                if seat is next(other for other in self._seats if other.idle) and (job := self._next()) is not None:
                    self._waiting.remove(job)
                    self._served[job.owner] = time.monotonic()
                    seat.idle, seat.job, job.state = False, job, State.RUNNING
                    self._changed.notify_all()
                    return job
                self._changed.wait()
        return None

    def _drive(self, seat: _Seat) -> None:
        if seat is not self._seats[0]:
            self.ready.wait()
            self._stand_by(self._seats.index(seat))
        while not self._closed:
            if not seat.worker.alive and self._warm_up is not None:
                self._run(seat, Job("", self._warm_up, ()))
            self.ready.set()
            if (job := self._take(seat)) is not None:
                self._run(seat, job)
        seat.worker.bury()

    def _stand_by(self, turn: float) -> None:
        """Puts off a process's start, which would slow the first solve, unless jobs are waiting for it."""
        with self._changed:
            self._changed.wait_for(lambda: self._closed or (self._waiting and self._running()), _STAGGER * turn)

    def _run_apart(self, function: Callable[..., Any]) -> None:
        self.ready.wait()
        self._stand_by(0.5)
        if not self._closed:
            self._run(self._spare, Job("", function, ()))
        self._spare.worker.bury()

    def _run(self, seat: _Seat, job: Job) -> None:
        try:
            kind, content = self._converse(seat, job)
        except Exception:  # the process is gone, or what it sent cannot be read
            seat.worker.bury()
            kind, content = ("killed", None) if seat.killed else ("error", _DIED)
        with self._changed:
            if seat.killed:  # it may have answered just before the blow
                seat.worker.bury()
            seat.job, seat.listening, seat.asked_at, seat.killed = None, False, None, False
            self._changed.notify_all()
        if kind == "value":
            self._end(job, State.FINISHED, value=content)
        elif kind == "error":
            self._end(job, State.FAILED, error=content)
        else:
            self._end(job, State.STOPPED)

    def _converse(self, seat: _Seat, job: Job) -> tuple[str, Any]:
        with self._changed:
            alone = not self._waiting and len(self._running()) <= 1
        try:
            message = pickle.dumps((job.function, job.arguments, alone), pickle.HIGHEST_PROTOCOL)
        except (pickle.PicklingError, AttributeError, TypeError, MemoryError) as error:
            return "error", f"The job could not be sent to a worker ({error})."
        if not seat.worker.alive:
            seat.worker.start()
        seat.worker.send(message)
        del message
        job.began, seat.listening = time.monotonic(), True
        while True:
            kind, content = seat.worker.receive()
            if kind == "compiling":
                job.compiling, job.began = content, None if content else time.monotonic()
            elif kind != "update":
                return kind, content
            elif job.state == State.RUNNING:
                job.latest = content
                _call(job.on_update, content)

    def _end(self, job: Job, state: State, value: Any = None, error: str = "") -> None:
        with self._changed:
            if job.state not in (State.WAITING, State.RUNNING):
                return
            job.state, job.value, job.error, job.arguments = state, value, error, ()
        _call(job.on_end, job)
        job.ended.set()

    def _ask_to_stop(self, seat: _Seat) -> None:
        if seat.job is not None and seat.job.stop_wanted and seat.listening and seat.asked_at is None:
            seat.asked_at = time.monotonic()
            with contextlib.suppress(OSError, ValueError):  # a dead worker is its own thread's business
                seat.worker.send(None)

    def _watch(self) -> None:
        while not self._closed:
            time.sleep(_TICK)
            now = time.monotonic()
            with self._changed:
                gone = {owner for owner, seen in list(self._seen.items()) if now - seen > self._patience}
                for owner in gone:
                    del self._seen[owner]
                    self._served.pop(owner, None)
                jobs = itertools.chain(self._running(), self._waiting if gone else ())
                unwanted = [job for job in jobs if job.owner in gone or job.seconds > job.deadline]
                released = [job for seat in self._seats if (job := self._enforce(seat, now)) is not None]
            if unwanted:
                self.stop(*unwanted)
            for job in released:
                self._end(job, State.STOPPED)

    def _enforce(self, seat: _Seat, now: float) -> Job | None:
        """Kills a worker that will not stop. One that is compiling may go on; its job is returned, to be ended."""
        self._ask_to_stop(seat)
        if seat.job is None or seat.asked_at is None:
            return None
        if seat.job.compiling:
            seat.asked_at = now
            return seat.job
        if now - seat.asked_at > self._grace:
            seat.killed = True
            seat.worker.kill()
        return None


def _call(callback: Callable[[Any], object] | None, argument: Any) -> None:
    try:
        if callback is not None:
            callback(argument)
    except Exception:
        _log.exception("A job's callback failed")
