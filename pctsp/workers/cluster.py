"""An experiment's runs on a Dask cluster. Each run carries its instance, so workers need no shared files.

Runs are placed here, and not by Dask's scheduler: only on workers that have passed a check, and none queued behind
another. Dask counts a worker's death against every task that was queued on it.
"""

import logging
import pickle
import threading
import time
import uuid
import warnings
from collections import Counter, deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from importlib.util import find_spec
from typing import Any

from pctsp.experiments.plan import Task
from pctsp.experiments.runs import RunRecord, failed
from pctsp.problem.errors import InputError
from pctsp.problem.result import StopReason
from pctsp.workers.cluster_calls import fault_of_worker, methods_of, packed, run_on_worker

_CONNECT_SECONDS = 10
_POLL_SECONDS = 0.05
_JOIN_SECONDS = 15  # for a usable worker to join, when all so far were refused
_MOST_DEATHS = 2  # of workers that had nothing else to do, before a run is taken for their cause
_KILLS = "Every worker that tried this run died, perhaps for lack of memory."


class ClusterError(InputError):
    """The cluster can do no more runs. Those that it finished are good."""


def run_on_cluster(
    tasks: list[Task], address: str, should_stop: Callable[[], bool], tell: Callable[[str], object]
) -> Iterator[RunRecord]:
    """The records of `tasks` as they finish, one each. `tell` gets what the user should know meanwhile."""
    if find_spec("distributed") is None:
        raise InputError('A scheduler needs Dask. In the folder of pctsp, run: pip install ".[cluster]"')
    from distributed import Client

    for name in ("distributed", "distributed.client", "tornado"):
        logging.getLogger(name).setLevel(logging.CRITICAL)  # their tracebacks repeat what is reported here
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"No Dask scheduler answers at {address} ({str(error).strip()[:100]}).") from None
    # Closing the client cancels its runs, which the workers notice.
    with client, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        dispatcher = _Dispatcher(client, tasks, tell)
        while dispatcher.unfinished and not should_stop():
            yield from dispatcher.step()
            time.sleep(_POLL_SECONDS)


class _Waiter:
    """Waits for something in a thread of its own, since Dask may wait for a lost worker for ever."""

    def __init__(self, function: Callable[[], Any]) -> None:
        self.value: Any = None
        self.error: BaseException | None = None
        self.done = False
        threading.Thread(target=self._wait, args=(function,), daemon=True).start()

    def _wait(self, function: Callable[[], Any]) -> None:
        try:
            self.value = function()
        except BaseException as error:  # a cancelled future raises one that is no Exception
            self.error = error
        self.done = True


@dataclass(eq=False)
class _Run:
    task: Task
    future: Any
    waiter: _Waiter
    alone: bool  # no other run has shared its worker


@dataclass
class _Worker:
    name: str
    threads: int
    check: _Waiter
    verdict: str | None = None  # None until the check has ended; then its fault, or nothing
    paused: bool = False
    runs: list[_Run] = field(default_factory=list)

    @property
    def available(self) -> bool:
        return self.verdict == "" and not self.paused


class _Dispatcher:
    def __init__(self, client: Any, tasks: list[Task], tell: Callable[[str], object]) -> None:
        self._client = client
        self._tell = tell
        self._waiting = deque(tasks)
        self._needed = methods_of(tasks)
        self._workers: dict[str, _Worker] = {}  # by address
        self._suspects: set[str] = set()  # the keys of runs that were on a worker when it died; they then run alone
        self._deaths: Counter[str] = Counter()
        self._moved: set[str] = set()  # off a paused worker; only once, since the run may be what fills its memory
        self._any_accepted = False
        self._last_refusal = 0.0
        self._wait_told = ""

    @property
    def unfinished(self) -> bool:
        return bool(self._waiting) or any(worker.runs for worker in self._workers.values())

    def step(self) -> Iterator[RunRecord]:
        yield from self._collect()
        try:
            if self._client.status != "running":
                raise OSError("the connection was closed")
            identity = self._client.sync(self._client.scheduler.identity, callback_timeout=_CONNECT_SECONDS)
            yield from self._follow(identity["workers"])
            self._place()
        except TimeoutError:
            self._tell_wait("The scheduler does not answer; waiting for it.")
            return
        except Exception as error:
            yield from self._collect()
            raise ClusterError(
                f"The scheduler was lost ({str(error).strip()[:100] or type(error).__name__})."
            ) from None
        self._explain_wait()

    def _collect(self) -> Iterator[RunRecord]:
        for worker in self._workers.values():
            for run in [run for run in worker.runs if run.waiter.done]:
                worker.runs.remove(run)
                error = run.waiter.error
                if error is None and run.waiter.value.stop_reason != StopReason.STOPPED:
                    yield run.waiter.value
                elif error is None or _is_cancellation(error):  # its worker or the scheduler is closing
                    self._waiting.appendleft(run.task)
                elif type(error).__name__ == "KilledWorker":
                    yield from self._after_death(run)
                else:
                    yield failed(run.task, f"The worker {worker.name} failed ({type(error).__name__}: {error}).")

    def _follow(self, present: dict[str, dict[str, Any]]) -> Iterator[RunRecord]:
        """Notes the workers that have gone, joined, paused, or ended their check."""
        for address in self._workers.keys() - present.keys():
            worker = self._workers.pop(address)
            if worker.verdict == "":
                self._tell(f"The worker {worker.name} was lost.")
            for run in worker.runs:
                run.future.cancel()
                yield from self._after_death(run)
        for address, facts in present.items():
            if address not in self._workers:
                self._workers[address] = _Worker(str(facts["name"]), facts["nthreads"], self._check(address))
            worker = self._workers[address]
            worker.paused = facts["status"] != "running"
            if worker.verdict is None and worker.check.done:
                self._judge(worker)

    def _check(self, address: str) -> _Waiter:
        return _Waiter(
            lambda: fault_of_worker(lambda call: self._submit(call, address, _new_key()).result(), self._needed)
        )

    def _judge(self, worker: _Worker) -> None:
        error = worker.check.error
        worker.verdict = worker.check.value if error is None else f"its check failed ({type(error).__name__}: {error})"
        if worker.verdict:
            self._last_refusal = time.monotonic()
            self._tell(f"The worker {worker.name} gets no runs: {worker.verdict[:300]}.")
            return
        self._any_accepted = True
        if worker.threads > 1:
            self._tell(f"The worker {worker.name} has several threads, which slows its runs. Use --nthreads 1.")

    def _after_death(self, run: _Run) -> Iterator[RunRecord]:
        """The run goes to the back, so that if it is the cause, the others have their turn while there are workers."""
        key = run.task.key
        self._suspects.add(key)
        if run.alone:
            self._deaths[key] += 1
        if self._deaths[key] >= _MOST_DEATHS:
            yield failed(run.task, _KILLS)
        else:
            self._waiting.append(run.task)

    def _place(self) -> None:
        if not self._waiting and any(worker.available and not worker.runs for worker in self._workers.values()):
            self._take_from_paused_workers()
        for address, worker in self._workers.items():
            while self._waiting and worker.available and len(worker.runs) < worker.threads:
                together = [self._waiting[0], *(run.task for run in worker.runs)]
                if worker.runs and any(task.key in self._suspects for task in together):
                    break
                task, key = self._waiting.popleft(), _new_key()
                future = self._submit(packed(run_on_worker, task, key), address, key)
                for run in worker.runs:
                    run.alone = False
                worker.runs.append(_Run(task, future, _Waiter(future.result), alone=not worker.runs))

    def _take_from_paused_workers(self) -> None:
        for worker in self._workers.values():
            for run in [run for run in worker.runs if worker.paused and run.task.key not in self._moved]:
                run.future.cancel()
                worker.runs.remove(run)
                self._moved.add(run.task.key)
                self._waiting.append(run.task)

    def _submit(self, call: bytes, address: str, key: str) -> Any:
        return self._client.submit(pickle.loads, call, key=key, workers=[address])

    def _explain_wait(self) -> None:
        usable = [worker for worker in self._workers.values() if not worker.verdict]
        if self._workers and not usable and not self._any_accepted:
            if time.monotonic() - self._last_refusal > _JOIN_SECONDS:
                raise ClusterError("No worker can do these runs. Install this version of pctsp on each.")
            self._tell_wait(f"Waiting {_JOIN_SECONDS:g} s for a worker that can do the runs.")
        elif not usable:
            lost = "No usable worker is left" if self._any_accepted else "The scheduler has no workers yet"
            self._tell_wait(f"{lost}; waiting for one. Ctrl-C keeps what has finished.")
        elif paused := [each.name for each in usable if each.paused and (each.runs or self._waiting)]:
            self._tell_wait(
                f"Waiting for workers that have paused, which Dask does when memory is short: {', '.join(paused)}."
            )
        elif all(worker.verdict is None for worker in usable):
            self._tell_wait("Checking the workers. The first time, each must compile the solvers.")
        else:
            self._wait_told = ""

    def _tell_wait(self, words: str) -> None:
        if words != self._wait_told and self.unfinished:
            self._wait_told = words
            self._tell(words)


def _is_cancellation(error: BaseException) -> bool:
    return isinstance(error, OSError) or any(kind.__name__ == "CancelledError" for kind in type(error).__mro__)


def _new_key() -> str:
    return f"pctsp-{uuid.uuid4().hex}"
