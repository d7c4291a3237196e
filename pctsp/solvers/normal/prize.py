"""The normal form of the PCTSP. An open tour is closed through dummy nodes, which keeps symmetric costs symmetric."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from pctsp.problem.arrays import Floats, Ints, all_whole, frozen
from pctsp.problem.instance import Instance
from pctsp.problem.rules.budget import Budget
from pctsp.problem.rules.minimum_prize import MinimumPrize
from pctsp.problem.rules.rule import Resource
from pctsp.solvers.normal.form import depot_first, refuse_rules_of_order
from pctsp.solvers.normal.penalties import PenaltyForm, may_bind, objective_terms, with_dummies
from pctsp.solvers.normal.sparse_resources import SparseResources

PRIZE, LENGTH = 0, 1  # the indices of the two resources that every problem has


@dataclass(frozen=True, eq=False)
class PrizeProblem(PenaltyForm):
    """Minimise `travel_weight` times travel, plus the penalties of the nodes left out, within the resources' bounds.

    No rule here depends on the order of the stops. So code that takes this form may reverse a tour where the costs are
    symmetric, and may take the cheapest order of a set of nodes for the best.
    """

    # The prize and the length come first, and are there even where no rule bounds them. The length counts in the unit
    # of the costs, and no other resource counts travel. A rule that no tour can break has no further resource.
    resources: tuple[Resource, ...]
    travel_weight: float = 1.0  # 0 where travel is free
    # For an open tour, the two nodes that every tour passes on its way back to 0, at no cost: a fixed end and a dummy
    # node, or two dummy nodes of which the first can be reached from anywhere. With symmetric costs a tour may also
    # run the other way round. Dummy nodes come last, and `nodes` has the depot for them.
    closing: tuple[int, ...] = ()
    dummies: int = 0
    # What each leg adds to the value, where legs have a price as well as a time. `costs` are then the times, which the
    # length counts, scaled to be near these values. The local search goes by them, and so only finds good tours, while
    # the relaxation and the trees are exact. The cheapest order of some nodes need not fit the budget.
    leg_values: Floats | None = None

    @property
    def prizes(self) -> Floats:
        return self.resources[PRIZE].amounts

    @property
    def min_prize(self) -> float:
        return self.resources[PRIZE].least

    @property
    def service(self) -> Floats:
        return self.resources[LENGTH].amounts

    @property
    def budget(self) -> float:
        return self.resources[LENGTH].most

    def with_resource(self, index: int, **changes: Any) -> "PrizeProblem":
        """The problem with other amounts or bounds for one of its resources."""
        resources = list(self.resources)
        resources[index] = replace(resources[index], **changes)
        return replace(self, resources=tuple(resources))

    def bounded_only_by(self, indices: Sequence[int]) -> "PrizeProblem":
        """The problem in which only these resources have bounds. Every resource keeps its index."""
        kept = set(indices)
        resources = (
            each if index in kept else replace(each, least=0.0, most=math.inf)
            for index, each in enumerate(self.resources)
        )
        return replace(self, resources=tuple(resources))

    @cached_property
    def _further(self) -> SparseResources:
        return SparseResources(self.resources[LENGTH + 1 :])

    def total(self, resource: Resource, tour: Ints) -> float:
        """How much of a resource a tour uses."""
        legs = self.costs[tour, np.roll(tour, -1)].tolist() if resource.travel else []
        return math.fsum([*legs, *resource.amounts[tour].tolist()])

    def values_of_legs(self, tails: Ints, heads: Ints) -> Floats:
        """What each of these connections adds to the value."""
        if self.leg_values is None:
            return self.travel_weight * self.costs[tails, heads]
        return self.leg_values[tails, heads]

    def length(self, tour: Ints) -> float:
        return self.total(self.resources[LENGTH], tour)

    def value(self, tour: Ints) -> float:
        skipped = np.ones(self.size, dtype=bool)
        skipped[tour] = False
        travel = self.travel(tour)
        if travel == math.inf or self.required[skipped].any():
            return math.inf
        resources = self.resources[: LENGTH + 1]
        if len(self.resources) > len(resources):
            resources += self._further.in_doubt(~skipped)
        for resource in resources:
            if resource.is_bounded and not resource.least <= self.total(resource, tour) <= resource.most:
                return math.inf
        if self.leg_values is not None:
            travel = float(self.leg_values[tour, np.roll(tour, -1)].sum())
        return self.travel_weight * travel + float(self.penalties[skipped].sum())

    def minimising(self, index: int) -> "PrizeProblem":
        """The problem whose objective is a resource's sum, which then has no upper bound.

        The sum takes the place of the costs, so a problem with a budget can minimise only its length.
        """
        resource, zeros = self.resources[index], np.zeros(self.size)
        assert resource.travel or self.budget == math.inf
        costs = self.costs if resource.travel else frozen(np.where(np.isfinite(self.costs), 0.0, np.inf))
        amounts = np.r_[0, resource.amounts[1:]]
        if amounts.any():
            costs = frozen(costs + (amounts[:, None] + amounts) / 2)  # a tour enters and leaves each node
        lifted = replace(self, costs=costs).with_resource(index, most=math.inf).with_resource(LENGTH, amounts=zeros)
        offset = float(resource.amounts[0])
        return replace(lifted, whole=all_whole(costs), sign=1, offset=offset, penalties=zeros, travel_weight=1.0)

    def maximising(self, index: int) -> "PrizeProblem":
        """The problem whose objective is the sum of a resource of the visits, which then has no lower bound."""
        amounts = self.resources[index].amounts
        penalties, offset = np.where(self.required, 0, amounts), -math.fsum(amounts.tolist())
        lifted = self.with_resource(index, least=0.0)
        return replace(
            lifted, whole=all_whole(penalties), sign=-1, offset=offset, penalties=penalties, travel_weight=0.0
        )

    def to_instance(self, tour: Ints) -> list[int]:
        if self.closing and len(tour) > 1 and tour[1] == self.closing[-1]:
            tour = np.roll(tour[::-1], 1)
        return super().to_instance(tour[tour < self.size - self.dummies])

    def from_instance(self, tour: Sequence[int]) -> Ints:
        index = {node: position for position, node in enumerate(self.nodes[: self.size - self.dummies].tolist())}
        stops = [index[node] for node in tour if node in index and index[node] not in self.closing]
        return np.array([*stops, *self.closing])


def normalise_prize(
    instance: Instance, left_out: Sequence[int] = (), needed: Sequence[int] = (), dearest: float = math.inf
) -> PrizeProblem:
    """`left_out` and `needed` are further forbidden and required nodes, and a cost above `dearest` is no connection."""
    refuse_rules_of_order(instance)
    nodes, costs = depot_first(instance, [*instance.forbidden, *left_out])
    if dearest < math.inf:
        costs = frozen(np.where(costs > dearest, np.inf, costs))
    terms = objective_terms(instance, nodes, costs, needed)

    closing: tuple[int, ...] = ()
    if not instance.closed:
        costs, closing = _closed_through_dummies(instance, nodes, costs)
    dummies = len(costs) - len(nodes)
    padding = (0, dummies)
    resources = [replace(each, amounts=np.append(each.amounts[nodes], [0] * dummies)) for each in _resources(instance)]
    further = (each for each in resources[LENGTH + 1 :] if may_bind(each))
    return PrizeProblem(
        costs=costs,
        symmetric=instance.symmetric,
        nodes=np.pad(nodes, padding, constant_values=instance.depot),
        resources=(*resources[: LENGTH + 1], *further),
        closing=closing,
        dummies=dummies,
        **with_dummies(terms, dummies),
    )


def unbounded_resources(size: int) -> tuple[Resource, Resource]:
    """The prize and the length of a problem with no prizes, no service and no rule on either."""
    return Resource(np.zeros(size), least=0.0), Resource(np.zeros(size), travel=1.0)


def _resources(instance: Instance) -> list[Resource]:
    """On the instance's own nodes."""
    resources = [MinimumPrize(instance).resource(), unbounded_resources(instance.size)[LENGTH]]
    for rule in instance.additive_rules:
        if isinstance(rule, Budget):
            resources[LENGTH] = rule.resource()
        elif not isinstance(rule, MinimumPrize):
            resources.append(rule.resource())
            assert not resources[-1].travel, "only the length may count travel"
    return resources


def _closed_through_dummies(instance: Instance, nodes: Ints, costs: Floats) -> tuple[Floats, tuple[int, int]]:
    """The costs with the dummy nodes, and the two closing nodes."""
    size = len(nodes)
    if instance.fixed_end is None:
        closing = (size, size + 1)
        free_arcs = [(node, size) for node in range(size)]
    else:
        closing = (int(np.flatnonzero(nodes == instance.fixed_end)[0]), size)
        free_arcs = []
    free_arcs += [closing, (closing[-1], 0)]
    closed = np.pad(costs, (0, closing[-1] + 1 - size), constant_values=np.inf)
    np.fill_diagonal(closed, 0)
    tails, heads = np.transpose(free_arcs)
    closed[tails, heads] = 0
    if instance.symmetric:
        closed[heads, tails] = 0
    return frozen(closed), closing
