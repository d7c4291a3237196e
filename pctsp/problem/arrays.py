"""Array types, and the checks that turn a caller's numbers into them."""

import math
import operator
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pctsp.problem.errors import InputError

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]

# Sums over a whole tour of whole numbers up to this size are still exact in a float.
LARGEST_NUMBER = 1e12


def to_floats(values: Any, what: str) -> Floats:
    """A fresh float array of `values`."""
    try:
        if np.iscomplexobj(values):
            raise TypeError
        return np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{what} must be numbers, in rows of equal length.") from None


def check_amounts(values: Floats, place: Callable[..., str], *, allow_infinite: bool = False) -> None:
    """Refuses NaN, negative and huge entries. `place` words the entry at an index."""
    usable = (values >= 0) & (values <= LARGEST_NUMBER)
    if allow_infinite:
        usable |= values == np.inf
    if not usable.all():
        index = np.unravel_index(np.argmin(usable), values.shape)
        raise InputError(f"{place(*index)} is {values[index]:g}; it must be a number from 0 to {LARGEST_NUMBER:g}.")


def to_amount(value: Any, what: str, *, positive: bool = False) -> float:
    """`value` as one number that is not negative, and with `positive` not 0 either."""
    try:
        number = math.nan if isinstance(value, bool) or np.ndim(value) else float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if positive and not 0 < number <= LARGEST_NUMBER:
        raise InputError(f"{what} is {value!r}; it must be a positive number.")
    if not 0 <= number <= LARGEST_NUMBER:
        raise InputError(f"{what} is {value!r}; it must be a number from 0 to {LARGEST_NUMBER:g}.")
    return number


def to_texts(values: object, what: str) -> tuple[str, ...]:
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise InputError(f"The {what} must be a list, not {values!r}.")
    return tuple(map(str, values))


def to_node(value: Any, size: int, what: str) -> int:
    """`value` as a node index."""
    try:
        node = operator.index(value)
    except TypeError:
        node = -1
    if isinstance(value, bool) or not 0 <= node < size:
        raise InputError(f"{what} is {value!r}; it must be a node index from 0 to {size - 1}.")
    return node


def to_nodes(values: Any, size: int, what: str) -> list[int]:
    """`values` as node indices, in their order."""
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise InputError(f"{what} must be a list of node indices, not {values!r}.")
    return [to_node(value, size, f"An entry of {what}") for value in values]


def frozen(values: NDArray[Any]) -> NDArray[Any]:
    values.flags.writeable = False
    return values


def all_whole(values: Floats) -> bool:
    """Whether every entry is a whole number or infinite. Goes by rows, so a large matrix is never copied."""
    return all(np.array_equal(row, np.rint(row)) for row in np.atleast_2d(values))


def int_if_whole(value: float) -> float:
    """A Python number, and an `int` where it is whole, so that it prints as people write it."""
    value = float(value)
    return int(value) if value.is_integer() else value


def to_json_lists(values: Floats) -> list[Any]:
    """An array as nested lists, with None for infinity."""
    if values.ndim > 1:
        return [to_json_lists(row) for row in values]
    missing = np.isinf(values)
    # A negative zero is whole, but only a float keeps its sign, and the fingerprint sees it.
    whole = all_whole(values) and not np.signbit(values[values == 0]).any()
    row: list[Any] = np.where(missing, 0, values).astype(np.int64 if whole else np.float64).tolist()
    for at in np.flatnonzero(missing).tolist():
        row[at] = None
    return row


def from_json_table(rows: list[Any], what: str) -> Floats:
    """The table that `to_json_lists` gave."""
    table = to_floats(rows, what)
    if table.ndim == 2:
        for row in np.flatnonzero(np.isnan(table).any(axis=1)).tolist():
            table[row, [value is None for value in rows[row]]] = np.inf
    return table


def from_json_index(value: Any) -> Any:
    """JSON has one kind of number, so 1.0 is an index too."""
    return int_if_whole(value) if isinstance(value, float) else value


def checked_list(data: Any, name: str) -> list[Any]:
    """The value of a key in JSON that must be a list."""
    if not isinstance(data, list):
        raise InputError(f"The {name} must be a list.")
    return data
