"""One call of a function in a worker, as its owner sees it."""

import logging
import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, Self

_log = logging.getLogger(__name__)


class State(StrEnum):
    WAITING = "waiting"
    RUNNING = "running"
    FINISHED = "finished"  # the function returned `value`, perhaps early because it was asked to stop
    STOPPED = "stopped"  # it never began, or was killed because it did not stop; `latest` is all there is
    FAILED = "failed"  # `error` says why


@dataclass(eq=False)
class Job:
    """Only the pool writes to it. The callbacks run in a thread of the pool, `on_end` before the job counts as over."""

    owner: str
    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    background: bool = False
    speculative: bool = False  # nobody waits for it yet, so any other job interrupts it. It is also in the background.
    deadline: float = math.inf
    on_update: Callable[[Any], object] | None = None
    on_end: "Callable[[Job], object] | None" = None

    state: State = State.WAITING
    latest: Any = None
    value: Any = None
    error: str = ""
    compiling: bool = False
    submitted: float = field(default_factory=time.monotonic)
    began: float | None = None  # on the monotonic clock, once compiling was done
    stop_wanted: bool = False
    interrupted: bool = False  # it is giving way to another job, and will start again
    overdue: bool = False  # it was asked to stop because it had passed its deadline
    ended: threading.Event = field(default_factory=threading.Event)

    @classmethod
    def finished(cls, value: Any) -> Self:
        """A job that never ran, because its value was known."""
        job = cls("", lambda: value, (), state=State.FINISHED, value=value)
        job.ended.set()
        return job

    @property
    def failure(self) -> str:
        """Why the job failed or was ended by the pool, or an empty string."""
        return self.error or ("The run was ended because it went far beyond its time limit." if self.overdue else "")

    @property
    def over(self) -> bool:
        return self.ended.is_set()

    @property
    def seconds(self) -> float:
        return 0.0 if self.began is None else time.monotonic() - self.began

    def wait(self, timeout: float | None = None) -> bool:
        """Whether the job ended within `timeout` seconds."""
        return self.ended.wait(timeout)


def call_back(callback: Callable[..., object] | None, *arguments: Any) -> None:
    """Calls `callback`, if there is one. An exception is logged, so that it cannot end a thread of the pool."""
    try:
        if callback is not None:
            callback(*arguments)
    except Exception:
        _log.exception("A job's callback failed")
