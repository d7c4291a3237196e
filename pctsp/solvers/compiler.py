"""Compiles kernels, keeps them in a cache on disk, and can run them as plain Python until they are in it."""

import contextlib
import hashlib
import sys
import threading
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

import numba
import numpy as np
import platformdirs
from numba.core.caching import FunctionCache
from numba.core.registry import CPUDispatcher

_lock = threading.RLock()
_pending: list["Kernel"] = []  # imported while compiling was deferred, and not found in the cache
_deferred = False


class Kernel(CPUDispatcher):
    """A function with one signature that Python calls."""

    def __call__(self, *arguments: Any) -> Any:
        if _pending:
            if _deferred:
                with np.errstate(all="ignore"):  # compiled code wraps round and makes NaN in silence
                    return self.py_func(*arguments)
            compile_pending()
        return super().__call__(*arguments)

    def prepare(self, signature: tuple[Any, ...]) -> None:
        """Reads the kernel from the cache or compiles it; or while that is deferred, notes it as pending."""
        self._signature = signature
        self._enable_cache()
        with _lock:
            if _deferred and not self.is_cached():
                _pending.append(self)
            else:
                self.compile_now()

    def is_cached(self) -> bool:
        return isinstance(self._cache, _KernelCache) and self._cache.holds(self._signature, self.targetctx)

    def compile_now(self) -> None:
        self.compile(self._signature)
        self.disable_compile()

    def _enable_cache(self) -> None:
        """Numba sees a change only in a kernel's own file, so the folder is named after the files that it uses too."""
        chosen = numba.config.CACHE_DIR
        root = Path(chosen or platformdirs.user_cache_dir("pctsp"))
        numba.config.CACHE_DIR = str(root / "kernels" / _digest(self.py_func.__module__))
        try:
            self._cache = _KernelCache(self.py_func, self.targetoptions["_nrt"])
        except RuntimeError:
            pass  # No folder can be written, so each start compiles.
        finally:
            numba.config.CACHE_DIR = chosen


class _KernelCache(FunctionCache):
    """Numba's cache, which before each read would set up the whole compiler. Only a kernel that allocates needs that.

    Setting up imports the implementation of everything that Numba can compile, which would slow every start.
    """

    def __init__(self, function: Any, allocates: bool) -> None:
        super().__init__(function)
        self._allocates = allocates

    def holds(self, signature: Any, context: Any) -> bool:
        with contextlib.suppress(OSError):
            return self._index_key(signature, context.codegen()) in self._cache_file._load_index()
        return False

    def load_overload(self, signature: Any, context: Any) -> Any:
        if self._allocates:
            return super().load_overload(signature, context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, context)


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


def compile_pending() -> None:
    """Compiles what was deferred. While compiling is deferred, it takes only what has reached the cache since."""
    with _lock:
        while _pending and (not _deferred or _pending[0].is_cached()):
            _pending[0].compile_now()
            del _pending[0]


def all_compiled() -> bool:
    """Whether every kernel that has been imported is compiled."""
    return not _pending


@cache
def _digest(name: str) -> str:
    module = sys.modules[name]
    used = {str(getattr(value, "__module__", "")) for value in vars(module).values()} - {name}
    parts = [_digest(other) for other in sorted(used) if other.startswith("pctsp.solvers.")]
    return hashlib.sha256(Path(str(module.__file__)).read_bytes() + "".join(parts).encode()).hexdigest()[:16]
