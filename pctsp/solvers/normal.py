"""The forms that solvers see: always minimised, with the depot at 0, no forbidden node and no profit objective."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pctsp.problem.arrays import Floats, Ints, Mask, all_whole, frozen
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.priority import PriorityInstance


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


@dataclass(frozen=True, eq=False)
class PrizeProblem(NormalForm):
    """Minimise travel plus the penalties of the nodes left out."""

    prizes: Floats
    penalties: Floats  # 0 for a required node
    required: Mask  # includes the depot
    min_prize: float  # compared with no further tolerance

    def value(self, tour: Ints) -> float:
        skipped = np.ones(self.size, dtype=bool)
        skipped[tour] = False
        if self.required[skipped].any() or math.fsum(self.prizes[tour].tolist()) < self.min_prize:
            return math.inf
        return self.travel(tour) + float(self.penalties[skipped].sum())


@dataclass(frozen=True, eq=False)
class PriorityProblem(NormalForm):
    """Minimise travel less the extras won. What every tour collects is in the offset."""

    extras: Floats  # [k, node] for the node at tour[k]; never negative, and 0 in row 0 and column 0

    def without_prizes(self, costs: Floats) -> PrizeProblem:
        """The plain TSP on these nodes."""
        zeros, required = np.zeros(self.size), np.ones(self.size, dtype=bool)
        symmetric = self.symmetric and costs is self.costs
        return PrizeProblem(frozen(costs), symmetric, self.whole, self.nodes, 1, 0.0, zeros, zeros, required, 0.0)

    def value(self, tour: Ints) -> float:
        if len(tour) != self.size:
            return math.inf
        return self.travel(tour) - float(self.extras[np.arange(self.size), tour].sum())


def normalise(instance: AnyInstance) -> PrizeProblem | PriorityProblem:
    forbidden = [] if isinstance(instance, PriorityInstance) else list(instance.forbidden)
    nodes = np.concatenate([[instance.depot], np.setdiff1d(np.arange(instance.size), [instance.depot, *forbidden])])
    as_given = instance.depot == 0 and not forbidden
    costs = instance.costs if as_given else frozen(instance.costs[np.ix_(nodes, nodes)])

    if isinstance(instance, PriorityInstance):
        prizes = instance.prizes[:, nodes]
        extras, certain = np.zeros(prizes.shape), prizes[-1, 0]
        if len(nodes) > 1:
            base = prizes[:-1, 1:].min(axis=0)
            extras[1:, 1:], certain = prizes[:-1, 1:] - base, certain + base.sum()
        whole = all_whole(extras) and all_whole(costs)
        return PriorityProblem(costs, instance.symmetric, whole, nodes, -1, -float(certain), extras)

    penalties, sign, offset = instance.penalties.copy(), 1, 0.0
    if instance.maximise:
        penalties, sign, offset = penalties + instance.prizes, -1, -instance.total_prize
    offset += float(penalties[forbidden].sum())
    required = np.isin(nodes, [instance.depot, *instance.required])
    penalties, prizes = np.where(required, 0, penalties[nodes]), instance.prizes[nodes]
    minimum = float(math.ceil(instance.enough_prize)) if all_whole(prizes) else instance.enough_prize
    whole = all_whole(penalties) and all_whole(costs)
    return PrizeProblem(costs, instance.symmetric, whole, nodes, sign, offset, prizes, penalties, required, minimum)
