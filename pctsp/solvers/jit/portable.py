"""Compiles through Numba's documented decorators alone, for a Numba that lacks a private part which `fast.py` needs.

The results are the same. But compiling is never deferred, the files of the cache have no checksums, and kernels count
references to their arrays, which takes time.
"""

import contextlib
from functools import partial
from typing import Any

import numba
from numba.extending import register_jitable

from pctsp.solvers.jit.cache_files import caching_in, source_digest


def compile_kernel(function: Any, signature: tuple[Any, ...], allocates: bool) -> Any:
    decorator = partial(numba.njit, [signature], nogil=True, error_model="numpy")
    with caching_in(f"{source_digest(function.__module__)}-portable") as folder:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            return decorator(cache=True)(function)
        except Exception:  # the cache is damaged or cannot be written; a fault of the kernel's is raised again below
            with contextlib.suppress(OSError):
                for file in list(folder.rglob(f"*.{function.__name__}-*")):
                    file.unlink()
    return decorator()(function)


def compile_helper(function: Any, inline: bool) -> Any:
    return register_jitable(error_model="numpy")(function)
