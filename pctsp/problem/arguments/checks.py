"""The checks of the arguments that both kinds of instance take. Each error names the node by its label."""

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from pctsp.problem.arguments.alignment import Alignment
from pctsp.problem.arrays import LARGEST_NUMBER, Floats, check_amounts, frozen, to_floats, to_node, to_texts
from pctsp.problem.errors import InputError
from pctsp.problem.metrics import Metric
from pctsp.problem.roads import Roads

End = int | Literal["any"] | None


def count_nodes(costs: Any, coordinates: Any, roads: object) -> int:
    if roads is not None and not isinstance(roads, Roads):
        raise InputError("The roads must be those of another instance; give costs with shortest_paths=True.")
    if costs is None and roads is not None:
        return roads.stops
    if costs is None and coordinates is None:
        raise InputError("An instance needs costs or coordinates.")
    try:
        return len(coordinates if costs is None else costs)
    except TypeError:
        raise InputError("Costs and coordinates must be tables with one row a node.") from None


def checked_costs(costs: ArrayLike, labels: Sequence[str]) -> Floats:
    matrix = to_floats(costs, "The costs")
    if matrix.shape != (len(labels), len(labels)):
        raise InputError(f"The costs must be a square matrix, but their shape is {matrix.shape}.")
    np.fill_diagonal(matrix, 0)
    check_amounts(matrix, lambda i, j: f"The cost from {labels[i]} to {labels[j]}", allow_infinite=True)
    return frozen(matrix)


def checked_coordinates(coordinates: ArrayLike, labels: Sequence[str], metric: Metric, cost_per_unit: float) -> Floats:
    points = to_floats(coordinates, "The coordinates")
    if points.ndim != 2 or len(points) != len(labels) or points.shape[1] not in metric.dimensions:
        expected = f"{len(labels)} rows of {metric.dimensions[0]} numbers"
        raise InputError(f"The coordinates must be {expected}, but their shape is {points.shape}.")
    reach = LARGEST_NUMBER / 10 / max(1, cost_per_unit)
    axes = (("latitude", 90.0), ("longitude", 360.0)) if metric.geographic else [(axis, reach) for axis in "xyz"]
    for values, (axis, limit) in zip(points.T, axes, strict=False):
        for node in np.flatnonzero(~(np.abs(values) <= limit)).tolist():
            where = f"The {axis} of node {labels[node]} is {values[node]:g}"
            raise InputError(f"{where}; it must lie between {-limit:g} and {limit:g}.")
    return frozen(points)


def node_amounts(values: ArrayLike | None, labels: Sequence[str], what: str) -> Floats:
    """One non-negative amount a node. A single number stands for every node, and None for zeros."""
    amounts = to_floats(0 if values is None else values, f"Each {what}")
    if amounts.ndim == 0:
        amounts = np.full(len(labels), amounts)
    if amounts.shape != (len(labels),):
        raise InputError(f"Each of the {len(labels)} nodes needs one {what}, but the shape given is {amounts.shape}.")
    check_amounts(amounts, lambda node: f"The {what} of node {labels[node]}")
    return frozen(amounts)


def checked_end(end: object, size: int, depot: int) -> End:
    """An end at the depot is a closed tour."""
    if end is None:
        return None
    if isinstance(end, str) and end == "any":
        return "any"
    try:
        node = to_node(end, size, "The end")
    except InputError as error:
        raise InputError(f"{str(error).removesuffix('.')}, 'any', or None to return to the depot.") from None
    return None if node == depot else node


def checked_columns(columns: Any, size: int, alignment: Alignment) -> dict[str, tuple[str, ...]]:
    if columns is None:
        return {}
    if not hasattr(columns, "items"):
        raise InputError("The columns must map each header to one text a node.")
    checked = {}
    for header, values in columns.items():
        what = f"values of the column {header!r}"
        texts = to_texts(alignment.rows(values, what), what)
        if len(texts) != size:
            raise InputError(f"There are {len(texts)} {what} for {size} nodes.")
        checked[str(header)] = texts
    return checked
