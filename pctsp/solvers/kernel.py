"""How hot loops are compiled and cached.

A kernel that Python calls states its one signature, so importing its module compiles it and nothing compiles in a
timed run. A helper, which only kernels call, takes its types from the caller.
"""

import hashlib
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
import platformdirs
from numba import types

INT, FLOAT, BOOL = types.int64, types.float64, types.boolean
INTS, FLOATS, MASK = INT[::1], FLOAT[::1], BOOL[::1]
INT_TABLE, FLOAT_TABLE = INT[:, ::1], FLOAT[:, ::1]
COSTS = types.Array(FLOAT, 2, "C", readonly=True)

Function = TypeVar("Function", bound=Callable[..., Any])

# Without Numba's runtime a kernel cannot allocate, and in return passes arrays with no reference counting.
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}


def record(fields: type, *members: Any) -> Any:
    """The Numba type of a named tuple."""
    return types.BaseTuple.from_types(members, fields)


def kernel(*arguments: Any, allocates: bool = False) -> Callable[[Function], Function]:
    """Compiles a function now, or reads it from the cache. It releases the interpreter lock while it runs."""

    def compiled(function: Function) -> Function:
        dispatcher = numba.njit(nogil=True, **_OPTIONS | {"_nrt": allocates})(function)
        if not numba.config.DISABLE_JIT:
            _cache(dispatcher, function.__module__)
            dispatcher.compile(arguments)
            dispatcher.disable_compile()
        return dispatcher

    return compiled


def helper(function: Function) -> Function:
    """Saves compile time by having no wrapper for Python, so a call from Python crashes the process."""
    return numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function)


def _cache(dispatcher: Any, module: str) -> None:
    """Numba notices a change only in a kernel's own file, so the folder is named after the files that it uses too."""
    chosen = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(Path(chosen or platformdirs.user_cache_dir("pctsp")) / "kernels" / _digest(module))
    try:
        dispatcher.enable_caching()
    except RuntimeError:
        pass  # No folder can be written, so each start compiles.
    finally:
        numba.config.CACHE_DIR = chosen


@cache
def _digest(name: str) -> str:
    module = sys.modules[name]
    used = {str(getattr(value, "__module__", "")) for value in vars(module).values()} - {name}
    parts = [_digest(other) for other in sorted(used) if other.startswith("pctsp.solvers.")]
    return hashlib.sha256(Path(str(module.__file__)).read_bytes() + "".join(parts).encode()).hexdigest()[:16]
