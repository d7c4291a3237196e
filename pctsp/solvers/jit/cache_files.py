"""Where compiled kernels are kept, and the checksums by which a damaged file is recognised."""

import contextlib
import hashlib
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import numba
import platformdirs

_BEFORE_CHECKSUM = b"\npctsp sha256 "


@cache
def source_digest(name: str) -> str:
    """Of a module and of the solvers' modules that it imports from. Numba itself sees only a kernel's own file."""
    module = sys.modules[name]
    used = {str(getattr(value, "__module__", "")) for value in vars(module).values()} - {name}
    parts = [source_digest(other) for other in sorted(used) if other.startswith("pctsp.solvers.")]
    return hashlib.sha256(Path(str(module.__file__)).read_bytes() + "".join(parts).encode()).hexdigest()[:16]


@contextlib.contextmanager
def caching_in(name: str) -> Iterator[Path]:
    """Inside, Numba's caches are opened in the folder of this name, under the user's cache folder or Numba's."""
    chosen = numba.config.CACHE_DIR
    folder = Path(chosen or platformdirs.user_cache_dir("pctsp")) / "kernels" / name
    numba.config.CACHE_DIR = str(folder)
    try:
        yield folder
    finally:
        numba.config.CACHE_DIR = chosen


def checksum_line(content: bytes) -> bytes:
    """What follows a file's content. Numba's files are pickles, and unpickling ignores what comes after one."""
    return _BEFORE_CHECKSUM + hashlib.sha256(content).hexdigest().encode()


def is_intact(path: Path) -> bool:
    """Whether a file is as it was written. Garbled machine code would load, and then crash or compute nonsense."""
    try:
        data = path.read_bytes()
    except OSError:
        return False
    content = data.rpartition(_BEFORE_CHECKSUM)[0]
    return data == content + checksum_line(content)
