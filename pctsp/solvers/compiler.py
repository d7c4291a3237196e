"""Decides when kernels are compiled: on import, or later, so that they can run as plain Python until then."""

import contextlib
import threading
from collections.abc import Iterator
from typing import Protocol


class Compilable(Protocol):
    def is_cached(self) -> bool: ...

    def compile_now(self) -> None: ...


_lock = threading.RLock()
_pending: list[Compilable] = []  # imported while compiling was deferred, and not found in the cache
_deferred = False


def compile_or_defer(kernel: Compilable) -> None:
    """Reads a kernel from the cache or compiles it; or while that is deferred, notes it as pending."""
    with _lock:
        if _deferred and not kernel.is_cached():
            _pending.append(kernel)
        else:
            kernel.compile_now()


@contextlib.contextmanager
def compiling_deferred() -> Iterator[None]:
    """Inside, nothing compiles. If any kernel is missing from the cache, all run as Python, some 100 times slower.

    It holds for the whole process, so it is for one that runs one solve at a time.
    """
    global _deferred
    _deferred = True
    try:
        yield
    finally:
        _deferred = False


def is_deferred() -> bool:
    return _deferred


def compile_pending() -> None:
    """Compiles what was deferred. While compiling is deferred, it takes only what has reached the cache since."""
    with _lock:
        while _pending and (not _deferred or _pending[0].is_cached()):
            _pending[0].compile_now()
            del _pending[0]


def all_compiled() -> bool:
    """Whether every kernel that has been imported is compiled."""
    return not _pending
