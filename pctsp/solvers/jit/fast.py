"""Compiles through private parts of Numba, which makes compiling, loading and calling kernels faster.

Importing this module raises `ImportError` if the installed Numba lacks one of those parts. `portable.py` is then used.
"""

import contextlib
from operator import attrgetter
from typing import Any

import numpy as np
from numba import types
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.cpu import CPUTargetOptions
from numba.core.registry import CPUDispatcher

from pctsp.solvers.compiler import all_compiled, compile_or_defer, compile_pending, is_deferred
from pctsp.solvers.jit.cache import KernelCache

# Without Numba's runtime a kernel cannot allocate, and in return passes arrays with no reference counting.
_OPTIONS = {"nopython": True, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}


def compile_kernel(function: Any, signature: tuple[Any, ...], allocates: bool) -> Any:
    kernel = _Kernel(function, signature, allocates)
    compile_or_defer(kernel)
    return kernel


def compile_helper(function: Any, inline: bool) -> Any:
    inlining = {"forceinline": True} if inline else {}
    return _Helper(function, targetoptions=_OPTIONS | inlining | {"no_cpython_wrapper": True})


class _Kernel(CPUDispatcher):
    """A function with one signature that Python calls."""

    def __init__(self, function: Any, signature: tuple[Any, ...], allocates: bool) -> None:
        super().__init__(function, targetoptions=_OPTIONS | {"nogil": True, "_nrt": allocates})
        self._signature = signature
        # If no folder can be written, or Numba's cache is built differently, each start compiles.
        with contextlib.suppress(RuntimeError, OSError, AttributeError, TypeError):
            self._cache = KernelCache(function, allocates)

    def __call__(self, *arguments: Any) -> Any:
        if not all_compiled():
            if is_deferred():
                with np.errstate(all="ignore"):  # compiled code wraps round and makes NaN in silence
                    return self.py_func(*arguments)
            compile_pending()
        return super().__call__(*arguments)

    def is_cached(self) -> bool:
        return isinstance(self._cache, KernelCache) and self._cache.holds(self._signature, self.targetctx)

    def compile_now(self) -> None:
        self.compile(self._signature)
        self.disable_compile()


class _Helper(CPUDispatcher):
    """Saves compile time by having no wrapper for Python, and no version of its own for each constant argument."""

    def __call__(self, *arguments: Any) -> Any:
        return self.py_func(*arguments)

    def get_call_template(self, arguments: Any, keywords: Any) -> Any:
        return super().get_call_template(tuple(types.unliteral(argument) for argument in arguments), keywords)


def _check_private_parts() -> None:
    try:
        attrgetter("_nrt", "no_cfunc_wrapper", "no_cpython_wrapper", "forceinline")(CPUTargetOptions)
        attrgetter("load_overload", "_load_overload", "save_overload", "_index_key", "cache_path")(FunctionCache)
        attrgetter("_load_index", "_load_data", "_data_path", "_open_for_write")(IndexDataCacheFile)
        dispatcher = CPUDispatcher(lambda: None, targetoptions=dict(_OPTIONS))
        attrgetter("_cache", "targetctx", "get_call_template", "disable_compile")(dispatcher)
    except (AttributeError, TypeError) as error:
        raise ImportError(f"This version of Numba lacks a private part: {error}") from error


_check_private_parts()
