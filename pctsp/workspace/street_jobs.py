"""Work on streets that runs in the background: building, finding addresses and measuring. A visitor has one at a time.

It runs in threads of the server, since the engines and their keys live there. So it outlasts a refresh of the page.
"""

import logging
import threading
from collections.abc import Callable
from typing import Any

from pctsp.problem.errors import InputError
from pctsp.streets.watch import Stopped, Watch

_MOST_AT_ONCE = 2  # for all visitors together, so that their solves keep most of the processor
_turns = threading.Semaphore(_MOST_AT_ONCE)
_jobs: dict[str, "StreetJob"] = {}
_lock = threading.Lock()
_log = logging.getLogger(__name__)


class StreetJob:
    """`work` runs in a thread, and changes nothing of the open work. Its `outcome` is for a page to apply.

    Args:
        subject: Tells what it is for. It is given up once something else is open.
        work: Does the job, and reports to the watch that it is given.
        seconds: How long it may run.
    """

    def __init__(self, subject: object, work: Callable[[Watch], Any], seconds: float) -> None:
        self.subject = subject
        self.watch = Watch("Waiting for other visitors' work on the streets")
        self.outcome: Any = None
        self.error = ""
        self.is_stopped = False
        self._ended = threading.Event()
        threading.Thread(target=self._run, args=(work, seconds), name="pctsp streets", daemon=True).start()

    @property
    def over(self) -> bool:
        return self._ended.is_set()

    def wait(self, seconds: float) -> bool:
        return self._ended.wait(seconds)

    def stop(self) -> None:
        self.is_stopped = True
        self.watch.stop()

    def _run(self, work: Callable[[Watch], Any], seconds: float) -> None:
        deadline = threading.Timer(seconds, self.watch.stop)
        deadline.daemon = True
        try:
            while not _turns.acquire(blocking=False):
                self.watch.wait(0.1)
            try:
                deadline.start()
                self.watch.report("Starting")
                self.outcome = work(self.watch)
            finally:
                _turns.release()
        except Stopped:
            if not self.is_stopped:
                self.error = f"The work on the streets took longer than the {seconds:,.0f} s that this server allows."
        except InputError as error:
            self.error = str(error)
        except Exception:
            _log.exception("Work on the streets failed")
            self.error = "The work on the streets failed. The server's log has the details."
        finally:
            deadline.cancel()
            self._ended.set()


def start_job(owner: str, subject: object, work: Callable[[Watch], Any], seconds: float) -> StreetJob:
    """Takes the place of the owner's last job."""
    with _lock:
        if owner in _jobs:
            _jobs[owner].stop()
        job = _jobs[owner] = StreetJob(subject, work, seconds)
    return job


def job_of(owner: str) -> StreetJob | None:
    return _jobs.get(owner)


def drop_job(owner: str, job: StreetJob) -> bool:
    """Stops and forgets a job. Of several tabs that try, only one is told True."""
    with _lock:
        if _jobs.get(owner) is not job:
            return False
        del _jobs[owner]
    job.watch.stop()
    return True
