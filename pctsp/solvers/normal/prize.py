"""The normal form of the PCTSP. An open tour is closed through dummy nodes, which keeps symmetric costs symmetric."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from pctsp.problem.arrays import Floats, Ints, Mask, all_whole, frozen
from pctsp.problem.instance import ROUNDING_ALLOWANCE, Instance
from pctsp.solvers.normal.form import NormalForm, depot_first


@dataclass(frozen=True, eq=False)
class PrizeProblem(NormalForm):
    """Minimise `travel_weight` times travel, plus the penalties of the nodes left out."""

    prizes: Floats
    penalties: Floats  # 0 for a required node
    required: Mask  # includes the depot and the closing nodes
    min_prize: float  # compared with no further tolerance
    travel_weight: float = 1.0  # 0 where travel is free
    # Travel plus the service of the visited nodes is at most the budget. Both are in the unit of the costs.
    budget: float = math.inf  # compared with no further tolerance
    service: Floats = field(default_factory=lambda: np.zeros(0))  # one a node; left out, it is 0 for all
    # For an open tour, the two nodes that every tour passes on its way back to 0, at no cost: a fixed end and a dummy
    # node, or two dummy nodes of which the first can be reached from anywhere. With symmetric costs a tour may also
    # run the other way round. Dummy nodes come last, and `nodes` has the depot for them.
    closing: tuple[int, ...] = ()
    dummies: int = 0

    def __post_init__(self) -> None:
        if not len(self.service):
            object.__setattr__(self, "service", np.zeros(self.size))

    def length(self, tour: Ints) -> float:
        """What the budget limits."""
        return math.fsum([*self.costs[tour, np.roll(tour, -1)].tolist(), *self.service[tour].tolist()])

    def value(self, tour: Ints) -> float:
        skipped = np.ones(self.size, dtype=bool)
        skipped[tour] = False
        if self.required[skipped].any() or math.fsum(self.prizes[tour].tolist()) < self.min_prize:
            return math.inf
        travel = self.travel(tour)
        if travel == math.inf or (self.budget < math.inf and self.length(tour) > self.budget):
            return math.inf
        return self.travel_weight * travel + float(self.penalties[skipped].sum())

    def to_instance(self, tour: Ints) -> list[int]:
        if self.closing and len(tour) > 1 and tour[1] == self.closing[-1]:
            tour = np.roll(tour[::-1], 1)
        return super().to_instance(tour[tour < self.size - self.dummies])

    def from_instance(self, tour: Sequence[int]) -> Ints:
        index = {node: position for position, node in enumerate(self.nodes[: self.size - self.dummies].tolist())}
        stops = [index[node] for node in tour if node in index and index[node] not in self.closing]
        return np.array([*stops, *self.closing])


def normalise_prize(instance: Instance) -> PrizeProblem:
    forbidden = list(instance.forbidden)
    nodes, costs = depot_first(instance, forbidden)
    penalties, sign, offset = instance.penalties.copy(), 1, 0.0
    if instance.maximise:
        penalties, sign, offset = penalties + instance.prizes, -1, -instance.total_prize
    offset += float(penalties[forbidden].sum())
    required = np.isin(nodes, [instance.depot, *instance.required]) | (nodes == instance.fixed_end)
    penalties = np.where(required, 0, penalties[nodes])
    prizes = instance.prizes[nodes]
    minimum = float(math.ceil(instance.enough_prize)) if all_whole(prizes) else instance.enough_prize
    travel_weight = 0.0 if instance.objective == "prize" else 1.0
    whole = all_whole(penalties) and (travel_weight == 0 or all_whole(costs))

    cost_of_length = instance.cost_per_unit * instance.speed
    budget, service = math.inf, np.zeros(len(nodes))
    if instance.budget is not None:
        # Half the allowance, so that rounding cannot make `evaluate` refuse a tour that is within this budget.
        budget = instance.budget * cost_of_length * (1 + ROUNDING_ALLOWANCE / 2)
        service[1:] = instance.service[nodes[1:]] * cost_of_length

    closing: tuple[int, ...] = ()
    if not instance.closed:
        costs, closing = _closed_through_dummies(instance, nodes, costs)
    dummies = len(costs) - len(nodes)
    padding = (0, dummies)
    return PrizeProblem(
        costs=costs,
        symmetric=instance.symmetric,
        whole=whole,
        nodes=np.pad(nodes, padding, constant_values=instance.depot),
        sign=sign,
        offset=offset,
        prizes=np.pad(prizes, padding),
        penalties=np.pad(penalties, padding),
        required=np.pad(required, padding, constant_values=True),
        min_prize=minimum,
        travel_weight=travel_weight,
        budget=budget,
        service=np.pad(service, padding),
        closing=closing,
        dummies=dummies,
    )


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
