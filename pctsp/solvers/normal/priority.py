"""The normal form of the TSPPP. An open tour returns to the depot at no cost, from where it may end."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pctsp.problem.arrays import Floats, Ints, all_whole, frozen
from pctsp.problem.priority import PriorityInstance
from pctsp.solvers.normal.form import NormalForm, depot_first
from pctsp.solvers.normal.prize import PrizeProblem


@dataclass(frozen=True, eq=False)
class PriorityProblem(NormalForm):
    """Minimise travel less the extras won. What every tour collects is in the offset."""

    extras: Floats  # [k, node] for the node at tour[k]; never negative, and 0 in row 0 and column 0
    position_factors: Floats | None = None  # [k] multiplies the cost of the leg that leaves tour[k]
    position_costs: Floats | None = None  # [k, i, j] for that leg; `costs` is then the least over k
    end: int | None = None  # the node that must come last

    def without_prizes(self, costs: Floats) -> PrizeProblem:
        """The plain TSP on these nodes."""
        zeros, required = np.zeros(self.size), np.ones(self.size, dtype=bool)
        symmetric = self.symmetric and costs is self.costs
        return PrizeProblem(frozen(costs), symmetric, self.whole, self.nodes, 1, 0.0, zeros, zeros, required, 0.0)

    def travel(self, tour: Ints) -> float:
        if self.position_costs is not None:
            return float(self.position_costs[np.arange(len(tour)), tour, np.roll(tour, -1)].sum())
        travel = super().travel(tour)
        if self.position_factors is None or travel == math.inf:
            return travel
        return float(self.costs[tour, np.roll(tour, -1)] @ self.position_factors[: len(tour)])

    def value(self, tour: Ints) -> float:
        if len(tour) != self.size:
            return math.inf
        return self.travel(tour) - float(self.extras[np.arange(self.size), tour].sum())

    def from_instance(self, tour: Sequence[int]) -> Ints:
        stops = super().from_instance(tour)
        return stops if self.end is None else np.append(stops[stops != self.end], self.end)


def normalise_priority(instance: PriorityInstance) -> PriorityProblem:
    nodes, costs = depot_first(instance)
    prizes = instance.prizes[:, nodes]
    extras, certain = np.zeros(prizes.shape), prizes[-1, 0]
    if len(nodes) > 1:
        base = prizes[:-1, 1:].min(axis=0)
        extras[1:, 1:], certain = prizes[:-1, 1:] - base, certain + base.sum()

    end = None if instance.fixed_end is None else int(np.flatnonzero(nodes == instance.fixed_end)[0])
    factors, position_costs = instance.position_factors, instance.position_costs
    symmetric = instance.symmetric and instance.closed and position_costs is None
    if position_costs is not None:
        position_costs = position_costs[np.ix_(np.arange(len(nodes)), nodes, nodes)]
        if not instance.closed:
            position_costs = _with_free_return(position_costs, end)
        costs = frozen(position_costs.min(axis=0))
    elif not instance.closed:
        costs = _with_free_return(costs, end)

    amounts = [extras, costs, factors, position_costs]
    whole = all(all_whole(values) for values in amounts if values is not None)
    return PriorityProblem(costs, symmetric, whole, nodes, -1, -float(certain), extras, factors, position_costs, end)


def _with_free_return(costs: Floats, end: int | None) -> Floats:
    """A copy in which the leg to the depot is free from the end, or from every node, and else does not exist."""
    opened = costs.copy()
    if end is None:
        opened[..., 0] = 0
    else:
        opened[..., 1:, 0] = np.inf
        opened[..., end, 0] = 0
    return frozen(opened)
