"""What the normal forms of both problems share."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pctsp.problem.arrays import Floats, Ints, frozen
from pctsp.problem.network import Network


@dataclass(frozen=True, eq=False)
class NormalForm:
    """A tour here is an array of nodes that starts with 0."""

    costs: Floats  # read-only, infinite where there is no connection
    symmetric: bool
    whole: bool  # every tour's value is a whole number, so bounds may be rounded up
    nodes: Ints  # each node's index in the instance
    sign: int
    offset: float  # the instance's objective is sign * (value + offset)

    @property
    def size(self) -> int:
        return len(self.nodes)

    @cached_property
    def typical_cost(self) -> float:
        """The size of a short edge: the scale for tolerances and temperatures. Always positive."""
        rows = self.costs[:: max(1, self.size // 50)]
        shortest = np.where(rows > 0, rows, np.inf).min(axis=1)
        return float(np.median(shortest[np.isfinite(shortest)])) if np.isfinite(shortest).any() else 1.0

    @property
    def scale(self) -> float:
        """The factor that brings costs to a size that suits the absolute tolerances of LP solvers."""
        return 1.0 if self.whole and self.typical_cost < 1e4 else 2.0 ** -round(math.log2(self.typical_cost / 64))

    def travel(self, tour: Ints) -> float:
        return float(self.costs[tour[:-1], tour[1:]].sum() + self.costs[tour[-1], tour[0]])

    def value(self, tour: Ints) -> float:
        """What is minimised; infinite for a tour that is not feasible."""
        raise NotImplementedError

    def to_instance(self, tour: Ints) -> list[int]:
        """A tour in the instance's own nodes."""
        return self.nodes[tour].tolist()

    def from_instance(self, tour: Sequence[int]) -> Ints:
        """A tour of the instance, depot first, in these nodes. It need not be feasible."""
        index = {node: position for position, node in enumerate(self.nodes.tolist())}
        return np.array([index[node] for node in tour if node in index])


def depot_first(instance: Network, left_out: Sequence[int] = ()) -> tuple[Ints, Floats]:
    """The nodes that remain, the depot first, and the costs between them."""
    nodes = np.concatenate([[instance.depot], np.setdiff1d(np.arange(instance.size), [instance.depot, *left_out])])
    if instance.depot == 0 and not left_out:
        return nodes, instance.costs
    return nodes, frozen(instance.costs[np.ix_(nodes, nodes)])
