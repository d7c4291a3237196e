"""A worker process: the program that it runs, and the handle that the pool holds on it.

Workers are fresh interpreters that talk pickle over their standard streams. `multiprocessing` would run the
parent's main module again in each of them, and under Streamlit that module is the page.
"""

import contextlib
import ctypes
import os
import pickle
import pkgutil
import queue
import signal
import subprocess
import sys
import threading
import traceback
from collections.abc import Iterator
from typing import IO, Any

from pctsp.problem.errors import InputError

_PR_SET_PDEATHSIG = 1
# Ctrl-C in the terminal reaches the workers too, but is meant for the program that started them.
_IGNORE_INTERRUPTS = "import signal; signal.signal(signal.SIGINT, signal.SIG_IGN)"


class Channel:
    """A job's line to the pool. It is the first argument of the job's function."""

    def __init__(self, stream: IO[bytes], stop: threading.Event, alone: bool) -> None:
        self.alone = alone  # no other job was running or waiting when this one began
        self._stream = stream
        self._stop = stop

    def send(self, update: Any) -> None:
        """Hands an update to the job's `on_update`, and keeps it as the job's `latest`."""
        _write(self._stream, ("update", update))

    def stopped(self) -> bool:
        """Whether the job has been asked to return what it has."""
        return self._stop.is_set()

    @contextlib.contextmanager
    def compiling(self) -> Iterator[None]:
        """The time inside counts toward no deadline, and the worker is not killed there."""
        _write(self._stream, ("compiling", True))
        try:
            yield
        finally:
            _write(self._stream, ("compiling", False))


class Worker:
    """The pool's end of one process. On Linux the process dies with the thread that started it."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
        self._environment.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads spin on cores that jobs need

    @property
    def alive(self) -> bool:
        return self._process is not None and self._process.poll() is None

    def start(self, preload: str = "") -> None:
        """`preload` names a function, as in `module:name`, that the process calls before it looks for its first job."""
        self.close()
        command = [
            sys.executable,
            "-P",
            "-c",
            f"{_IGNORE_INTERRUPTS}; from {__name__} import serve; serve({preload!r})",
        ]
        pipe = subprocess.PIPE
        with _interrupts_blocked():
            self._process = subprocess.Popen(command, stdin=pipe, stdout=pipe, env=self._environment)

    def send(self, message: bytes | None) -> None:
        """Sends a pickled job, or None to ask the current one to stop."""
        assert self._process is not None
        assert self._process.stdin is not None
        _write(self._process.stdin, message)

    def receive(self) -> tuple[str, Any]:
        assert self._process is not None
        assert self._process.stdout is not None
        return pickle.load(self._process.stdout)

    def kill(self) -> None:
        if self._process is not None:
            self._process.kill()

    def close(self) -> None:
        """Ends the process, if it has not ended, and frees what it held."""
        if self._process is not None:
            with contextlib.suppress(OSError), self._process:
                self._process.kill()


@contextlib.contextmanager
def _interrupts_blocked() -> Iterator[None]:
    """A process that is started inside inherits the block, which covers it until its first line has run."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def serve(preload: str = "") -> None:
    """Runs jobs until the pool goes away."""
    if sys.platform == "linux":  # ends even a worker that is stuck in native code
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    # The streams move aside, so that what a library prints or reads cannot corrupt them.
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    jobs: queue.SimpleQueue[tuple[bytes, threading.Event]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(incoming, jobs), daemon=True).start()
    if preload:
        with contextlib.suppress(Exception):  # the job that needs it fails in the same way, and reports that
            pkgutil.resolve_name(preload)()
    while True:
        _run(outgoing, *jobs.get())


def _listen(incoming: IO[bytes], jobs: queue.SimpleQueue[tuple[bytes, threading.Event]]) -> None:
    stop = threading.Event()
    try:
        while True:
            if (job := pickle.load(incoming)) is None:
                stop.set()
            else:
                stop = threading.Event()
                jobs.put((job, stop))
            del job
    finally:
        os._exit(0)


def _run(outgoing: IO[bytes], job: bytes, stop: threading.Event) -> None:
    try:
        function, arguments, alone = pickle.loads(job)
        _write(outgoing, ("value", function(Channel(outgoing, stop, alone), *arguments)))
    except InputError as error:
        _write(outgoing, ("error", str(error)))
    except MemoryError:
        _write(outgoing, ("error", "The solver ran out of memory. Try a smaller instance or another method."))
    except Exception as error:
        traceback.print_exc()
        _write(outgoing, ("error", f"The solver failed ({type(error).__name__}: {error})."))


def _write(stream: IO[bytes], message: Any) -> None:
    stream.write(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))
    stream.flush()
