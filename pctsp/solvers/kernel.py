"""How hot loops are declared.

A kernel that Python calls states its one signature, so importing its module compiles it and nothing compiles in a
timed run. A helper takes its types from the kernel that calls it; called from Python, it runs as plain Python.
"""

from collections.abc import Callable
from functools import cache
from operator import itemgetter
from typing import Any, TypeVar

import numba
import numpy as np
from numba import types
from numba.core.registry import CPUDispatcher

from pctsp.solvers.compiler import Kernel

INT = types.int64
FLOAT = types.float64
BOOL = types.boolean
INTS = INT[::1]
FLOATS = FLOAT[::1]
MASK = BOOL[::1]
INT_TABLE = INT[:, ::1]
FLOAT_TABLE = FLOAT[:, ::1]
COSTS = types.Array(FLOAT, 2, "C", readonly=True)

Function = TypeVar("Function", bound=Callable[..., Any])
Fields = TypeVar("Fields")

# Without Numba's runtime a kernel cannot allocate, and in return passes arrays with no reference counting.
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}


def record(fields: type, *members: Any) -> Any:
    """The Numba type of a named tuple."""
    return types.BaseTuple.from_types(members, fields)


def struct(fields: type) -> Any:
    """The Numba type of a struct: a few named numbers that kernels can change, declared as a class's annotations."""
    return numba.from_dtype(_dtype(fields))


def new_struct(fields: type[Fields], **values: float) -> Fields:
    """A struct with these values, and zero in its other fields."""
    made = new_structs(fields, 1)[0]
    for name, value in values.items():
        made[name] = value
    return made


def new_structs(fields: type, *shape: int) -> Any:
    """An array of structs, all zero."""
    return np.zeros(shape, _dtype(fields))


@cache
def _dtype(fields: type) -> np.dtype:
    """Python reads a field as an attribute, as kernels do. NumPy's own `record` is twenty times slower at that."""
    names = fields.__annotations__
    scalar = type(fields.__name__, (np.void,), {name: _field(name) for name in names})
    return np.dtype((scalar, np.dtype(list(names.items()), align=True)))


def _field(name: str) -> property:
    return property(itemgetter(name), lambda scalar, value: scalar.__setitem__(name, value))


def kernel(*arguments: Any, allocates: bool = False) -> Callable[[Function], Function]:
    """Compiles a function now, or reads it from the cache. It releases the interpreter lock while it runs."""

    def compiled(function: Function) -> Function:
        if numba.config.DISABLE_JIT:
            return function
        dispatcher = Kernel(function, targetoptions=_OPTIONS | {"nopython": True, "nogil": True, "_nrt": allocates})
        dispatcher.prepare(arguments)
        return dispatcher

    return compiled


def helper(function: Function) -> Function:
    """Compiles a function as a part of the kernels that call it."""
    return _helper(function)


def inlined(function: Function) -> Function:
    """A helper of an innermost loop, whose call would cost more than its work."""
    return _helper(function, forceinline=True)


def _helper(function: Any, **options: bool) -> Any:
    if numba.config.DISABLE_JIT:
        return function
    return _Helper(function, targetoptions=_OPTIONS | options | {"nopython": True, "no_cpython_wrapper": True})


class _Helper(CPUDispatcher):
    """Saves compile time by having no wrapper for Python, and no version of its own for each constant argument."""

    def __call__(self, *arguments: Any) -> Any:
        return self.py_func(*arguments)

    def get_call_template(self, arguments: Any, keywords: Any) -> Any:
        return super().get_call_template(tuple(types.unliteral(argument) for argument in arguments), keywords)
