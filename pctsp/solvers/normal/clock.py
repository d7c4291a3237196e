"""The normal form of a PCTSP on the clock: a path from node 0 to the last node, the sink."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pctsp.problem.arrays import Floats, Ints, frozen
from pctsp.problem.clock import ALWAYS_OPEN, BreakStates, Window, allowed, break_states, breaks_of_day
from pctsp.problem.instance import Instance
from pctsp.problem.rules.budget import Budget
from pctsp.problem.rules.rule import Resource
from pctsp.solvers.normal.form import depot_first
from pctsp.solvers.normal.penalties import PenaltyForm, may_bind, objective_terms, with_dummies
from pctsp.solvers.normal.sparse_resources import SparseResources


@dataclass(frozen=True, eq=False)
class ClockProblem(PenaltyForm):
    """The order of the stops matters here: no tour may be reversed, and the cheapest order need not be feasible.

    The sink is the fixed end if there is one. Otherwise it is a dummy node: a copy of the depot for a closed tour, and
    a node that every other reaches at once for a tour that ends anywhere. No arc enters node 0 or leaves the sink.
    """

    instance: Instance
    times: Floats  # read-only, and infinite exactly where the costs are
    service: Floats
    windows: tuple[Sequence[Window], ...]
    breaks: BreakStates
    resources: tuple[Resource, ...]  # of the visits alone, and only those that some tour could break
    travel_weight: float = 1.0

    @property
    def sink(self) -> int:
        return self.size - 1

    @property
    def start_time(self) -> float:
        return self.instance.start_time

    @property
    def day_end(self) -> float:
        return math.inf if self.instance.budget is None else self.start_time + self.instance.budget

    @cached_property
    def _sparse_resources(self) -> SparseResources:
        return SparseResources(self.resources)

    def travel(self, tour: Ints) -> float:
        return math.fsum(self.costs[tour[:-1], tour[1:]].tolist())

    def length(self, tour: Ints) -> float:
        """Of two tours of equal value, the one with less travel and service is the better, even if it waits longer."""
        return math.fsum([*self.times[tour[:-1], tour[1:]].tolist(), *self.service[tour].tolist()])

    def value(self, tour: Ints) -> float:
        visits = np.bincount(tour, minlength=self.size)
        skipped, travel = visits == 0, self.travel(tour)
        if travel == math.inf or visits.max() > 1 or self.required[skipped].any():
            return math.inf
        for resource in self._sparse_resources.in_doubt(~skipped) if self.resources else ():
            if not resource.least <= resource.sum_over(tour) <= resource.most:
                return math.inf
        if not self._is_on_time(self.to_instance(tour)):
            return math.inf
        return self.travel_weight * travel + math.fsum(self.penalties[skipped].tolist())

    def to_instance(self, tour: Ints) -> list[int]:
        return super().to_instance(tour[:-1] if self.instance.fixed_end is None else tour)

    def from_instance(self, tour: Sequence[int]) -> Ints:
        index = {node: position for position, node in enumerate(self.nodes[:-1].tolist())}
        return np.array([*(index[node] for node in tour if node in index), self.sink])

    def _is_on_time(self, tour: list[int]) -> bool:
        """Asks the instance, so that no tour is accepted which evaluation would refuse."""
        if not self.instance.has_clock_rules:
            return not any(rule.violations(tour) for rule in Budget.of(self.instance))
        schedule = self.instance.schedule_of(tour)
        is_late = schedule.missed_breaks or any(stop.late for stop in schedule.stops)
        return not is_late and schedule.end <= allowed(self.day_end)


def normalise_clock(instance: Instance, left_out: Sequence[int] = (), needed: Sequence[int] = ()) -> ClockProblem:
    """`left_out` and `needed` are further forbidden and required nodes."""
    ends = [] if instance.fixed_end is None else [instance.fixed_end]
    nodes = np.array([*depot_first(instance, [*instance.forbidden, *left_out, *ends])[0], *ends])
    dummies = 1 - len(ends)
    places = np.pad(nodes, (0, dummies), constant_values=instance.depot)
    costs, times = (_as_path(instance, table, places) for table in (instance.costs, instance.travel_times))
    missing = np.isinf(costs) | np.isinf(times)
    costs[missing] = times[missing] = np.inf

    def at_nodes(amounts: Floats) -> Floats:
        return np.pad(amounts[nodes], (0, dummies))

    windows, service = instance.windows_on(0), at_nodes(instance.service)
    service[0] = 0
    of_visits = (rule.resource() for rule in instance.additive_rules if not isinstance(rule, Budget))
    resources = (replace(each, amounts=at_nodes(each.amounts)) for each in of_visits)
    return ClockProblem(
        costs=frozen(costs),
        symmetric=False,
        nodes=places,
        instance=instance,
        times=frozen(times),
        service=service,
        windows=tuple(windows.get(node, ALWAYS_OPEN) for node in places.tolist()),
        breaks=break_states(breaks_of_day(instance.breaks, instance.start_time)),
        resources=tuple(filter(may_bind, resources)),
        **with_dummies(objective_terms(instance, nodes, costs, needed), dummies),
    )


def _as_path(instance: Instance, table: Floats, places: Ints) -> Floats:
    """A table of legs between the places, of which the first only begins legs and the last only ends them."""
    legs = table[np.ix_(places, places)]
    if instance.end == "any":
        legs[:, -1] = 0
    legs[:, 0] = legs[-1] = np.inf
    np.fill_diagonal(legs, np.inf)
    return legs
