"""Lets Stop take effect at once during a call that cannot be interrupted."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

Result = TypeVar("Result")


def in_background(work: Callable[[], Result], poll: Callable[[], None], *, name: str, daemon: bool) -> Result:
    """Runs `work` in a thread of its own, and calls `poll` meanwhile. If that raises, the work is left to end alone."""
    future: Future[Result] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, name=name, daemon=daemon).start()
    while not wait([future], 0.05).done:
        poll()
    return future.result()
