"""The shapes of the TSPPP's fields, whose first axis runs over the positions of a tour.

The depot has the last position, so positions are added and removed just before that one.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from pctsp.problem.arrays import Floats, check_amounts, from_json_table, frozen, to_floats
from pctsp.problem.errors import InputError
from pctsp.problem.fields.alignment import Alignment
from pctsp.problem.fields.by_node import Array, node_amounts
from pctsp.problem.fields.field import Arguments, Field

if TYPE_CHECKING:
    from pctsp.problem.network import Network

# The full table of position costs has n³ entries: 216 MB at this size.
MAX_NODES_WITH_POSITION_COSTS = 300


class PositionPrizes(Array):
    def aligned(self, value: Any, field: Field, alignment: Alignment) -> Any:
        by_position = getattr(value, "ndim", 1) == 2
        return alignment.columns(value, "prizes") if by_position else alignment.rows(value, "prizes")

    def checked(self, value: Any, field: Field, instance: "Network") -> Floats:
        """The instance checks the amounts, after it has added the priority prizes to them."""
        matrix, size = to_floats(0 if value is None else value, "The prizes"), instance.size
        if matrix.ndim < 2:
            matrix = np.tile(node_amounts(matrix, instance.labels, "prize"), (size, 1))
        if matrix.shape != (size, size):
            raise InputError(f"The prizes must be {size} positions by {size} nodes, not {matrix.shape}.")
        return matrix

    def with_new_node(self, value: Floats, entry: float, arguments: Arguments) -> Floats:
        rows = np.insert(value, -1, value.min(axis=0), axis=0)
        return np.column_stack([rows, np.full(len(rows), entry)])

    def for_nodes(self, value: Floats, field: Field, kept: Sequence[int]) -> Floats:
        return value[np.ix_(_positions(kept), kept)]


class PositionFactors(Array):
    def checked(self, value: Any, field: Field, instance: "Network") -> Floats | None:
        if value is None:
            return None
        factors = to_floats(value, "The position factors")
        if factors.shape != (instance.size,):
            raise InputError(f"There must be {instance.size} position factors, but their shape is {factors.shape}.")
        check_amounts(factors, lambda leg: f"The position factor of leg {leg + 1}")
        return frozen(factors)

    def with_new_node(self, value: Floats, entry: None, arguments: Arguments) -> Floats:
        if step := _countdown_step(value):
            return np.insert(value, 0, value[0] + step)
        return np.insert(value, -1, value[max(0, len(value) - 2)])

    def for_nodes(self, value: Floats, field: Field, kept: Sequence[int]) -> Floats:
        return value[-len(kept) :] if _countdown_step(value) else value[_positions(kept)]


class PositionCosts(Array):
    def checked(self, value: Floats | None, field: Field, instance: "Network") -> Floats | None:
        """The value comes from `position_cost_table`."""
        if value is None:
            return None
        if len(value) != instance.size:
            raise InputError(f"The position costs are for {len(value)} nodes, and there are {instance.size}.")
        labels = instance.labels
        check_amounts(
            value, lambda k, i, j: f"The cost from {labels[i]} to {labels[j]} as leg {k + 1}", allow_infinite=True
        )
        return frozen(value)

    def for_nodes(self, value: Floats, field: Field, kept: Sequence[int]) -> Floats:
        return value[np.ix_(_positions(kept), kept, kept)]

    def from_json(self, data: Any, field: Field, size: int) -> Floats:
        return to_floats([from_json_table(rows, "The costs") for rows in data], "The costs")


def position_cost_table(position_costs: ArrayLike) -> Floats:
    """The position costs as an array of n legs by n by n nodes, with 0 from each node to itself."""
    costs = to_floats(position_costs, "The position costs")
    if costs.ndim != 3 or len(set(costs.shape)) != 1 or not costs.size:
        raise InputError(f"The position costs must be n legs by n by n nodes, but their shape is {costs.shape}.")
    if len(costs) > MAX_NODES_WITH_POSITION_COSTS:
        raise InputError(
            f"Position costs are for up to {MAX_NODES_WITH_POSITION_COSTS} nodes; position factors have no such limit."
        )
    nodes = np.arange(len(costs))
    costs[:, nodes, nodes] = 0
    return costs


def _positions(kept: Sequence[int]) -> list[int]:
    return [*range(len(kept) - 1), -1]


def _countdown_step(factors: Floats) -> float:
    """By how much factors such as n, n - 1, ..., 1 fall from leg to leg, or 0 for any others.

    Such factors count those who still wait, so they go on doing that when nodes come and go.
    """
    steps = -np.diff(factors)
    return float(steps[0]) if len(steps) and steps[0] > 0 and np.allclose(steps, steps[0]) else 0
