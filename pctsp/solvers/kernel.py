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

try:
    from pctsp.solvers.jit.fast import compile_helper, compile_kernel
except ImportError:
    from pctsp.solvers.jit.portable import compile_helper, compile_kernel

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
        return function if numba.config.DISABLE_JIT else compile_kernel(function, arguments, allocates)

    return compiled


def helper(function: Function) -> Function:
    """Compiles a function as a part of the kernels that call it."""
    return function if numba.config.DISABLE_JIT else compile_helper(function, inline=False)


def inlined(function: Function) -> Function:
    """A helper of an innermost loop, whose call would cost more than its work."""
    return function if numba.config.DISABLE_JIT else compile_helper(function, inline=True)
