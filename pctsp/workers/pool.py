"""A bounded pool of long-lived worker processes, shared fairly between visitors."""

import contextlib
import pickle
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from pctsp.problem.errors import InputError
from pctsp.workers.caps import Caps
from pctsp.workers.job import Job, State, call_back
from pctsp.workers.scheduling import Scheduler, Sharing
from pctsp.workers.worker import Worker

MOST_JOBS_AN_OWNER = 7000
_TICK = 0.05  # seconds between two looks at deadlines
_STAGGER = 5.0  # seconds between the starts of workers that no job is waiting for
_DIED = "The solver's process ended unexpectedly, perhaps for lack of memory. A new one has taken its place."


@dataclass(eq=False)
class _Slot:
    """A place for one worker, which outlives the processes that fill it."""

    worker: Worker = field(default_factory=Worker)
    idle: bool = False
    job: Job | None = None
    listening: bool = False  # the job has been handed over in full, so the pipe is free
    asked_at: float | None = None  # when the job was asked to stop
    killed: bool = False

    def release(self) -> None:
        self.job = self.asked_at = None
        self.listening = self.killed = False


class Pool:
    """Runs importable functions with picklable arguments.

    Each worker calls `warm_up` when it starts, the first alone. `warm_up_later` then runs once, in a process of its
    own. If `warm_up` returned False, it found work left to do, and that is done by the first update of `warm_up_later`.

    A job that does not return within `grace` seconds of being asked to stop is killed. Every job is held to `caps`,
    and every visitor to `sharing`. A `first_worker` may have been started already, to save time.
    """

    def __init__(
        self,
        workers: int,
        *,
        warm_up: Callable[..., Any] | None = None,
        warm_up_later: Callable[..., Any] | None = None,
        grace: float = 2.0,
        sharing: Sharing | None = None,
        caps: Caps | None = None,
        first_worker: Worker | None = None,
    ) -> None:
        self.ready = threading.Event()  # the first worker can take jobs
        self.warm = threading.Event()  # and nothing is left of its warming up
        self._warm_up = warm_up
        self._grace = grace
        self._caps = caps
        self._changed = threading.Condition()
        self._scheduler = Scheduler(workers, sharing or Sharing())
        self._closed = False
        self._slots = [_Slot(first_worker or Worker()), *(_Slot() for _ in range(workers - 1))]
        self._spare = _Slot()
        self._threads = [threading.Thread(target=self._serve, args=(slot,), daemon=True) for slot in self._slots]
        self._threads.append(threading.Thread(target=self._watch, daemon=True))
        if warm_up_later is not None:
            self._threads.append(threading.Thread(target=self._run_apart, args=(warm_up_later,), daemon=True))
        for thread in self._threads:
            thread.start()

    @property
    def background_share(self) -> int:
        """How many of one visitor's background jobs can run at once."""
        return self._scheduler.background_share

    @property
    def closed(self) -> bool:
        return self._closed

    def submit(self, *jobs: Job) -> None:
        """Queues all of these jobs or none. They have one owner, and are all in the background or all not.

        Owners take turns, job by job, so submit long work as many short `background` jobs. Those let all others go
        first, and never take the last worker. `speculative` jobs run only on workers that nobody else could use.
        """
        owner = jobs[0].owner
        if self._caps is not None:
            for job in jobs:
                job.arguments, job.deadline = self._caps.admitted(job.arguments), min(job.deadline, self._caps.deadline)
        with self._changed:
            if len(self.jobs(owner)) + len(jobs) > MOST_JOBS_AN_OWNER:
                raise InputError(f"At most {MOST_JOBS_AN_OWNER:,} runs can wait at once; stop some, or ask for fewer.")
            self._scheduler.add(owner, list(jobs), jobs[0].background)
            self._interrupt_speculation()
            self._changed.notify_all()

    def stop(self, *jobs: Job) -> None:
        """Takes waiting jobs off the queue, and asks running ones to return what they have."""
        with self._changed:
            for job in jobs:
                job.stop_wanted = True
            dropped = [job for job in self._scheduler.waiting if job.stop_wanted]
            self._scheduler.waiting = [job for job in self._scheduler.waiting if not job.stop_wanted]
            for slot in self._slots:
                self._ask_to_stop(slot)
        for job in dropped:
            self._end(job, State.STOPPED)

    def touch(self, owner: str, browser: str = "") -> None:
        """Notes that the owner is still there. Owners who came from one `browser` share one visitor's limits."""
        with self._changed:
            self._scheduler.touch(owner, browser)

    def jobs(self, owner: str) -> list[Job]:
        """The owner's jobs that are running or waiting."""
        with self._changed:
            return [job for job in self._running() + self._scheduler.waiting if job.owner == owner]

    def owners_waiting(self) -> int:
        with self._changed:
            return len({job.owner for job in self._scheduler.real_waiting})

    def place(self, job: Job) -> int | None:
        """The job's place in the queue, from 1, or None once it has left it."""
        with self._changed:
            queue = self._scheduler.in_order(self._running())
        return queue.index(job) + 1 if job in queue else None

    def close(self) -> None:
        """Ends every job and every worker."""
        with self._changed:
            self._closed = True
            self.ready.set()
            self._changed.notify_all()
            jobs = self._running() + self._scheduler.waiting
        self.stop(*jobs)
        for thread in self._threads:
            while thread.is_alive():
                for slot in [*self._slots, self._spare]:
                    slot.killed = True
                    slot.worker.kill()
                thread.join(_TICK)

    def _running(self) -> list[Job]:
        return [slot.job for slot in self._slots if slot.job is not None]

    def _real_running(self) -> list[Job]:
        return [job for job in self._running() if not job.speculative]

    def _interrupt_speculation(self) -> None:
        """Frees the workers, and the processor, for a real job that could start."""
        slots = [slot for slot in self._slots if slot.job is not None and slot.job.speculative]
        if slots and self._scheduler.could_start(self._running()):
            for slot in slots:
                assert slot.job is not None
                slot.job.interrupted = True
                self._ask_to_stop(slot)

    def _take(self, slot: _Slot) -> Job | None:
        with self._changed:
            slot.idle = True
            while not self._closed:
                # The first idle worker is preferred, because it is the likeliest to have the method loaded.
                first_idle = next(other for other in self._slots if other.idle)
                if slot is first_idle and (job := self._scheduler.take(self._running())) is not None:
                    slot.idle = False
                    slot.job = job
                    job.state = State.RUNNING
                    self._changed.notify_all()
                    return job
                self._changed.wait()
        return None

    def _serve(self, slot: _Slot) -> None:
        if slot is not self._slots[0]:
            self.ready.wait()
            self._delay_start(self._slots.index(slot))
        is_new = True
        while not self._closed:
            if (is_new or not slot.worker.alive) and self._warm_up is not None:
                is_new = False
                self._run(slot, warming := Job("", self._warm_up, ()))
                if warming.value is not False:
                    self.warm.set()
            self.ready.set()
            if (job := self._take(slot)) is not None:
                self._run(slot, job)
        slot.worker.close()

    def _delay_start(self, turn: float) -> None:
        """Puts off a process's start, which would slow the first solve, unless jobs are waiting for it."""
        with self._changed:
            self._changed.wait_for(
                lambda: self._closed or (self._scheduler.real_waiting and self._real_running()), _STAGGER * turn
            )

    def _run_apart(self, function: Callable[..., Any]) -> None:
        self.ready.wait()
        if self.warm.is_set():
            self._delay_start(1.5)
        if not self._closed:
            self._run(self._spare, Job("", function, (), on_update=lambda _: self.warm.set(), state=State.RUNNING))
        self.warm.set()
        self._spare.worker.close()

    def _run(self, slot: _Slot, job: Job) -> None:
        try:
            kind, content = self._exchange(slot, job)
        except Exception:  # the process is gone, or what it sent cannot be read
            slot.worker.close()
            kind, content = ("killed", None) if slot.killed else ("error", _DIED)
        with self._changed:
            if slot.killed:  # it may have answered just before it was killed
                slot.worker.close()
            slot.release()
            self._changed.notify_all()
            if job.interrupted and not job.stop_wanted and not self._closed:
                job.state, job.interrupted, job.compiling, job.began = State.WAITING, False, False, None
                self._scheduler.waiting.append(job)
                return
            self._interrupt_speculation()  # the end of this job may let its visitor's next one start
        if kind == "value":
            self._end(job, State.FINISHED, value=content)
        elif kind == "error":
            self._end(job, State.FAILED, error=content)
        else:
            self._end(job, State.STOPPED)

    def _exchange(self, slot: _Slot, job: Job) -> tuple[str, Any]:
        with self._changed:
            alone = not (job.speculative or self._scheduler.real_waiting) and len(self._real_running()) <= 1
        try:
            message = pickle.dumps((job.function, job.arguments, alone), pickle.HIGHEST_PROTOCOL)
        except (pickle.PicklingError, AttributeError, TypeError, MemoryError) as error:
            return "error", f"The job could not be sent to a worker ({error})."
        if not slot.worker.alive:
            slot.worker.start()
        slot.worker.send(message)
        del message
        job.began = time.monotonic()
        slot.listening = True
        while True:
            kind, content = slot.worker.receive()
            if kind == "compiling":
                job.compiling = content
                job.began = None if content else time.monotonic()
            elif kind != "update":
                return kind, content
            elif job.state == State.RUNNING:
                job.latest = content
                call_back(job.on_update, content)

    def _end(self, job: Job, state: State, value: Any = None, error: str = "") -> None:
        with self._changed:
            if job.state not in (State.WAITING, State.RUNNING):
                return
            job.value, job.error = value, error
            job.state = state
            job.arguments = ()  # an instance may be large, and a finished job is kept
        call_back(job.on_end, job)
        job.ended.set()

    def _ask_to_stop(self, slot: _Slot) -> None:
        job = slot.job
        if job is not None and (job.stop_wanted or job.interrupted) and slot.listening and slot.asked_at is None:
            slot.asked_at = time.monotonic()
            with contextlib.suppress(OSError, ValueError):  # a dead worker is its own thread's business
                slot.worker.send(None)

    def _watch(self) -> None:
        while not self._closed:
            time.sleep(_TICK)
            now = time.monotonic()
            with self._changed:
                absent = self._scheduler.absent_owners()
                jobs = self._running() + (self._scheduler.waiting if absent else [])
                for job in jobs:
                    job.overdue |= job.seconds > job.deadline
                unwanted = [job for job in jobs if job.owner in absent or job.overdue]
                released = [held for slot in self._slots if (held := self._enforce(slot, now)) is not None]
                if any(job.speculative for job in self._scheduler.waiting):  # a head start may have passed
                    self._changed.notify_all()
            if unwanted:
                self.stop(*unwanted)
            for job in released:
                self._end(job, State.STOPPED)

    def _enforce(self, slot: _Slot, now: float) -> Job | None:
        """Kills a worker that will not stop. One that is compiling may go on; its job is returned, to be ended."""
        self._ask_to_stop(slot)
        if slot.job is None or slot.asked_at is None:
            return None
        if slot.job.compiling:
            slot.asked_at = now
            return slot.job if slot.job.stop_wanted else None
        if now - slot.asked_at > self._grace:
            slot.killed = True
            slot.worker.kill()
        return None
