"""How long work on streets reports its progress, and learns that it should stop."""

import threading
from dataclasses import dataclass, field

from pctsp.problem.errors import InputError


class Stopped(InputError):
    """The user stopped the work."""


@dataclass
class Watch:
    """One thread works and calls `report`. Another reads the progress, and may call `stop`."""

    step: str = ""  # such as "Building the street graph"
    share: float | None = None  # of the step that is done, where that is known
    _stopping: threading.Event = field(default_factory=threading.Event)

    def report(self, step: str, share: float | None = None) -> None:
        """Raises `Stopped` once `stop` has been called, so it belongs in every loop."""
        self.step, self.share = step, share
        self.wait(0)

    def wait(self, seconds: float) -> None:
        """Sleeps, and raises `Stopped` as soon as `stop` is called."""
        if self._stopping.wait(seconds):
            raise Stopped("The work on the streets was stopped.")

    def stop(self) -> None:
        self._stopping.set()
