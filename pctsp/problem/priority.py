"""An instance of the travelling salesman problem with priority prizes."""

from collections.abc import Iterable, Mapping
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from pctsp.problem.arrays import Floats, Ints, check_amounts, frozen, plain, to_floats, to_node
from pctsp.problem.errors import InputError
from pctsp.problem.network import Network


class PriorityInstance(Network):
    """A tour of every node that maximises the prizes, which depend on each node's position, less travel.

    `prizes[position - 1, node]` is what a node pays at a position. Position 1 is the first stop after the depot,
    and the depot takes the last. `prizes` may also be one amount a node, paid at any position.
    `priority_prizes` maps `(position, node)` to an extra that is added to it. The other arguments are `Instance`'s.

    Only each node's lowest prize, and the places where it pays more, are held.
    """

    problem = "TSPPP"
    max_nodes = 1000
    maximise = True

    base_prizes: Floats
    _cells: Ints  # flat indices into the prize matrix, where it is above the base
    _amounts: Floats

    def __init__(
        self,
        costs: ArrayLike | None = None,
        prizes: ArrayLike | None = None,
        *,
        priority_prizes: Mapping[tuple[int, int], float] | None = None,
        coordinates: ArrayLike | None = None,
        metric: str = "euclidean",
        cost_per_unit: float = 1,
        labels: Iterable[object] | None = None,
        depot: int = 0,
        name: str = "",
        notices: Iterable[str] = (),
    ) -> None:
        super().__init__(costs, coordinates, metric, cost_per_unit, labels, depot, name, notices)
        matrix = to_floats(0 if prizes is None else prizes, "The prizes")
        if matrix.ndim < 2:
            matrix = np.tile(self._node_amounts(matrix, "prize"), (self.size, 1))
        if matrix.shape != (self.size, self.size):
            raise InputError(f"The prizes must be {self.size} positions by {self.size} nodes, not {matrix.shape}.")
        if priority_prizes is not None:
            self._add_extras(matrix, priority_prizes)
        check_amounts(matrix, lambda row, node: f"The prize of node {self.labels[node]} at position {row + 1}")
        base = matrix.min(axis=0)
        cells = np.flatnonzero(matrix != base)
        self._set(base_prizes=frozen(base), _cells=cells, _amounts=matrix.flat[cells])

    @property
    def prizes(self) -> Floats:
        """The whole matrix, `[position - 1, node]`, built anew at each use."""
        matrix = np.tile(self.base_prizes, (self.size, 1))
        matrix.flat[self._cells] = self._amounts
        return frozen(matrix)

    @property
    def priority_prizes(self) -> dict[tuple[int, int], float]:
        """What each `(position, node)` pays above the node's base prize, where it pays more."""
        rows, nodes = np.divmod(self._cells, self.size)
        places = zip((rows + 1).tolist(), nodes.tolist(), strict=True)
        return dict(zip(places, map(plain, self._amounts - self.base_prizes[nodes]), strict=True))

    def arguments(self) -> dict[str, Any]:
        return super().arguments() | {"prizes": self.prizes}

    def replace(self, **changes: Any) -> Self:
        """An edited copy. `priority_prizes` replaces all the extras; `prizes` replaces base and extras alike."""
        base = {"prizes": self.base_prizes} if "priority_prizes" in changes else {}
        return super().replace(**base | changes)

    def _add_extras(self, matrix: Floats, extras: Mapping[tuple[int, int], float]) -> None:
        try:
            entries = [(position, node, float(extra)) for (position, node), extra in extras.items()]
        except (AttributeError, TypeError, ValueError):
            raise InputError("priority_prizes must map (position, node) to an amount.") from None
        for position, node, extra in entries:
            if not isinstance(position, int | np.integer) or not 1 <= position <= self.size:
                raise InputError(f"A priority prize is for position {position!r}; positions run from 1 to {self.size}.")
            matrix[position - 1, to_node(node, self.size, "The node of a priority prize")] += extra
