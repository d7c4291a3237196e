"""Further threads for the primal search. Kernels, HiGHS and SCIP all release the interpreter lock."""

import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path


def spare_threads(threads: int) -> int:
    """How many threads to run beside the caller's, for the option `threads`. More than the cores would not help."""
    if threads > 2:
        return min(threads, max(2, os.cpu_count() or 1)) - 1
    return int(second_core(threads))


def second_core(threads: int) -> bool:
    """Whether to use a second thread. For 0, that is whether a second core looks free."""
    if threads:
        return threads > 1
    cores = os.cpu_count() or 1
    if hasattr(os, "sched_getaffinity") and len(os.sched_getaffinity(0)) < 2:
        return False
    try:
        # Linux counts the threads that are running just now, this one included. One of them may be passing by.
        return int(Path("/proc/loadavg").read_text().split()[3].split("/")[0]) <= cores
    except OSError:
        return cores > 1


@contextmanager
def in_background(step: Callable[[], object], done: threading.Event | None = None) -> Iterator[None]:
    """Calls `step` again and again until the block ends, which sets `done`. An exception in it is raised then."""
    done, failures = done or threading.Event(), []

    def loop() -> None:
        try:
            while not done.is_set():
                step()
        except Exception as error:
            failures.append(error)

    thread = threading.Thread(target=loop, daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()
    if failures:
        raise failures[0]
