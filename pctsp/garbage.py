"""Keeps Python's garbage collector away from the imports and the exit, where it took a third of a short command."""

import atexit
import contextlib
import gc
from collections.abc import Iterator


def pause_collecting() -> None:
    """While libraries are imported, which makes many objects and next to no garbage."""
    gc.disable()
    atexit.register(gc.freeze)


def resume_collecting() -> None:
    """What exists by now stays until the end, so the collector need not look at it again."""
    if not gc.isenabled():
        gc.freeze()
        gc.enable()


@contextlib.contextmanager
def collecting_paused() -> Iterator[None]:
    gc.disable()
    try:
        yield
    finally:
        resume_collecting()
