"""Shows in the terminal how far the work on streets has come."""

import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING

from pctsp.cli.console import printable
from pctsp.streets.watch import Watch

if TYPE_CHECKING:
    from rich.status import Status


class _StatusLine(Watch):
    """The line appears at the first report, so a file that needs no streets shows none."""

    def __init__(self, showing: ExitStack) -> None:
        super().__init__()
        self._showing = showing
        self._status: Status | None = None

    def report(self, step: str, share: float | None = None) -> None:
        from rich.console import Console
        from rich.text import Text

        super().report(step, share)
        self._status = self._status or self._showing.enter_context(Console(stderr=True).status(""))
        self._status.update(Text(printable(step) + ("" if share is None else f"  {share:.0%}")))


@contextmanager
def shown_progress() -> Iterator[Watch]:
    """Ctrl-C also stops the work's other threads and processes."""
    with ExitStack() as showing:
        watch = _StatusLine(showing) if sys.stderr.isatty() else Watch()
        try:
            yield watch
        except KeyboardInterrupt:
            watch.stop()
            raise
