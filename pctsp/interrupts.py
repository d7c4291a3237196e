"""Lets Ctrl-C end the `pctsp` command quietly from its first moment.

Python imports the package before any code of the command runs, so the package imports this module first. It takes over
Ctrl-C only in a process that was started as the command. A program that imports pctsp keeps its `KeyboardInterrupt`.
"""

import os
import sys

INTERRUPTED = 130  # the exit code


def _started_as_command() -> bool:
    """Whether this process is `python -m pctsp` or the installed `pctsp` script."""
    program = sys.argv[0] if sys.argv else ""
    if program == "-m":  # Python is still looking for the module, whose name stands just before the arguments
        named = sys.orig_argv[-len(sys.argv) :]
        return bool(named) and (named[0] == "pctsp" or (named[0].startswith("-") and named[0].endswith("mpctsp")))
    return os.path.basename(program).lower() in ("pctsp", "pctsp.exe", "pctsp-script.py")


try:  # these take some milliseconds, in which there is no handler yet
    import contextlib
    import signal
    from collections.abc import Iterator
    from types import FrameType
except KeyboardInterrupt:
    if _started_as_command():
        os._exit(INTERRUPTED)
    raise

# An exception raised inside an import or inside the compiler may be printed and dropped, or turned into another.
_LOADERS = ("importlib._bootstrap", "_frozen_importlib", "numba.", "llvmlite.")


@contextlib.contextmanager
def raising_keyboard_interrupt() -> Iterator[None]:
    """Inside, Ctrl-C raises `KeyboardInterrupt` where that is safe, so that a half-written file is tidied away."""
    if signal.getsignal(signal.SIGINT) is not _exit:
        yield
        return
    signal.signal(signal.SIGINT, _raise_unless_loading)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, _exit)


def _exit(number: int, frame: FrameType | None) -> None:
    with contextlib.suppress(Exception):
        sys.stdout.flush()
    os._exit(INTERRUPTED)


def _raise_unless_loading(number: int, frame: FrameType | None) -> None:
    while frame is not None:
        if str(frame.f_globals.get("__name__")).startswith(_LOADERS):
            _exit(number, frame)
        frame = frame.f_back
    raise KeyboardInterrupt


if _started_as_command() and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
    with contextlib.suppress(ValueError):  # only the main thread may set a handler
        signal.signal(signal.SIGINT, _exit)
