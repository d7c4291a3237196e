"""The user's cache folder, in which a file or folder gets its name only once it is whole."""

import errno
import os
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import platformdirs

from pctsp.problem.errors import InputError
from pctsp.streets.watch import Watch

FOLDER_VARIABLE = "PCTSP_STREETS_CACHE"
_SCRATCH = "unfinished-"  # a scratch folder is named by this, its target's name, "~" and random letters


def cache_folder() -> Path:
    return Path(os.environ.get(FOLDER_VARIABLE) or platformdirs.user_cache_path("pctsp") / "streets").absolute()


def make_once(target: Path, make: Callable[[Path], object], watch: Watch) -> None:
    """Has `make` write `target` in a scratch folder, unless it exists. Whoever wants it meanwhile waits."""
    if os.path.exists(target):
        return
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        _remove_abandoned()
        while not target.exists():
            with _lock(target) as held:
                if held and not target.exists():
                    _make(target, make)
            if not held:
                watch.report("Waiting for another run that prepares the same extract")
                watch.wait(0.1)
    except OSError as error:
        raise unwritable(error.strerror or str(error)) from None


def unwritable(cause: str = os.strerror(errno.ENOSPC)) -> InputError:
    return InputError(
        f"Cannot write to the cache of extracts, {cache_folder()}: {cause}. "
        f"Make room there, or name another folder in the variable {FOLDER_VARIABLE}."
    )


def is_being_written(folder: Path) -> bool:
    _remove_abandoned()
    return any(folder.glob(f"{_SCRATCH}*"))


def _make(target: Path, make: Callable[[Path], object]) -> None:
    scratch = Path(tempfile.mkdtemp(prefix=f"{_SCRATCH}{target.name}~", dir=target.parent))
    try:
        make(scratch / target.name)
        (scratch / target.name).rename(target)
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


@contextmanager
def _lock(target: Path) -> Iterator[bool]:
    """Whether the right to make `target` was free. The system frees it when its holder dies."""
    import filelock

    lock = filelock.FileLock(target.with_name(f"{target.name}.lock"))
    with suppress(filelock.Timeout):
        lock.acquire(blocking=False)
    try:
        yield lock.is_locked
    finally:
        lock.release()


def _remove_abandoned() -> None:
    """Removes the scratch folders of processes that were killed."""
    for scratch in cache_folder().glob(f"*/{_SCRATCH}*~*"):
        target = scratch.with_name(scratch.name.removeprefix(_SCRATCH).rpartition("~")[0])
        with suppress(OSError), _lock(target) as held:
            if held:
                shutil.rmtree(scratch, ignore_errors=True)
