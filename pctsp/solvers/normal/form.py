"""What the normal forms of both problems share."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pctsp.problem.arrays import Floats, Ints, frozen
from pctsp.problem.errors import InputError
from pctsp.problem.network import Network
from pctsp.problem.rules.rule import Rule

DISTANCE_TOLERANCE = 1e-6  # nodes closer than this count as one address, unless all distances are that small
SAMPLED_ROWS = 50  # of the costs, for their typical size
TYPICAL_SCALED_AMOUNT = 64
LARGEST_UNSCALED_AMOUNT = 1e4  # whole amounts that are typically smaller stay as they are


@dataclass(frozen=True, eq=False)
class NormalForm:
    """A tour here is an array of nodes that starts with 0."""

    costs: Floats  # read-only, infinite where there is no connection
    symmetric: bool
    whole: bool  # every tour's value is a whole number, so bounds may be rounded up
    nodes: Ints  # each node's index in the instance
    sign: int
    offset: float  # the instance's objective is sign * (value + offset)

    travel_weight = 1.0  # in the value; 0 where travel is free

    @property
    def size(self) -> int:
        return len(self.nodes)

    @cached_property
    def typical_cost(self) -> float:
        """The size of a short edge: the scale for tolerances and temperatures. Always positive."""
        rows = self.costs[:: max(1, self.size // SAMPLED_ROWS)]
        least = significant_amounts(rows).min(initial=np.inf)
        shortest = np.where(rows >= least, rows, np.inf).min(axis=1)
        return float(np.median(shortest[np.isfinite(shortest)])) if least < np.inf else 1.0

    @property
    def typical_amount(self) -> float:
        """The size of a usual term of the value. Always positive."""
        return self.typical_cost

    @property
    def step(self) -> float:
        """Every tour's value is a multiple of this, or it is 0."""
        return 1.0 if self.whole else 0.0

    @property
    def scale(self) -> float:
        """The factor that brings the value's terms to a size that suits the absolute tolerances of LP solvers."""
        if self.whole and self.typical_amount < LARGEST_UNSCALED_AMOUNT:
            return 1.0
        return 2.0 ** -round(math.log2(self.typical_amount / TYPICAL_SCALED_AMOUNT))

    def length(self, tour: Ints) -> float:
        """What a budget limits."""
        return self.travel(tour)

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


def significant_amounts(amounts: Floats) -> Floats:
    """The amounts that are positive and finite, and above `DISTANCE_TOLERANCE` if any is."""
    amounts = amounts[np.isfinite(amounts) & (amounts > 0)]
    return amounts[amounts > DISTANCE_TOLERANCE] if (amounts > DISTANCE_TOLERANCE).any() else amounts


def refuse_rules_of_order(instance: Network, but: tuple[type[Rule], ...] = ()) -> None:
    """Raises `InputError` for a rule that depends on the order of the stops, unless the form holds it.

    Without this, a search that tries a symmetric tour in only one direction would give false proofs.
    """
    for rule in instance.rules:
        if rule.depends_on_order and type(rule) not in but:
            raise InputError(f"This search does not take {rule.name}, which depends on the order of the stops.")


def depot_first(instance: Network, left_out: Sequence[int] = ()) -> tuple[Ints, Floats]:
    """The nodes that remain, the depot first, and the costs between them."""
    nodes = np.concatenate([[instance.depot], np.setdiff1d(np.arange(instance.size), [instance.depot, *left_out])])
    if instance.depot == 0 and not left_out:
        return nodes, instance.costs
    return nodes, frozen(instance.costs[np.ix_(nodes, nodes)])
