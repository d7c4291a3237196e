"""The normal form of a PCTSP on the clock: for each day, a path from its origin to the last node, the sink."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pctsp.problem.arrays import Floats, Ints, Mask, frozen
from pctsp.problem.clock import ALWAYS_OPEN, BreakStates, Window, allowed
from pctsp.problem.instance import Instance
from pctsp.problem.rules import CLOCK_RULES
from pctsp.problem.rules.budget import Budget
from pctsp.problem.rules.limits import LimitRule
from pctsp.problem.rules.rule import Resource
from pctsp.problem.scheduling import ready_times, states_of
from pctsp.solvers.normal.form import refuse_rules_of_order
from pctsp.solvers.normal.penalties import PenaltyForm, may_bind, objective_terms


class Day(NamedTuple):
    """One day that is still to be planned. Equal days are interchangeable."""

    origin: int
    ready: tuple[float, ...]  # at the origin, for each state of the breaks; infinite for a state that it cannot be in
    windows: tuple[Sequence[Window], ...]


@dataclass(frozen=True, eq=False)
class ClockProblem(PenaltyForm):
    """The order of the stops matters here: no tour may be reversed, and the cheapest order need not be feasible.

    A tour is the days' paths end to end. Node 0 is the first day's origin: the depot, or the last stop that has been
    made. In the second case, node 1 is the depot for any later days. The sink is the fixed end if there is one.
    Otherwise it is a dummy node: a copy of the depot for a closed tour, and a node that every other reaches at once
    for a tour that ends anywhere. No arc enters an origin or leaves the sink.
    """

    instance: Instance
    times: Floats  # read-only, and infinite exactly where the costs are
    service: Floats
    days: tuple[Day, ...]
    breaks: BreakStates
    # Of the visits alone, and only those that some tour could break. The stops made count in node 0's amounts.
    resources: tuple[Resource, ...]  # of the whole trip
    daily_resources: tuple[Resource, ...] = ()  # of each of several days
    travel_weight: float = 1.0

    @property
    def sink(self) -> int:
        return self.size - 1

    @cached_property
    def is_stop(self) -> Mask:
        """False for the origins and the sink."""
        return ~np.isin(np.arange(self.size), [*(day.origin for day in self.days), self.sink])

    @property
    def day_end(self) -> float:
        return math.inf if self.instance.budget is None else self.instance.start_time + self.instance.budget

    @property
    def without_stops(self) -> Ints:
        """The tour that goes straight to the end on every day."""
        return np.array([node for day in self.days for node in (day.origin, self.sink)], dtype=np.int64)

    @cached_property
    def has_driven_a_missing_leg(self) -> bool:
        """Whether the stops made use a connection that does not exist, so that no tour is feasible."""
        instance = self.instance
        made = [instance.depot, *instance.done]
        return bool(np.isinf(instance.legs(made) + instance.leg_times(made))[: -1 if instance.closed else None].any())

    def paths(self, tour: Ints) -> list[Ints]:
        """A tour day by day."""
        return np.split(tour, np.flatnonzero(tour == self.sink)[:-1] + 1)

    def travel(self, tour: Ints) -> float:
        return self._sum_of_legs(self.costs, tour)

    def length(self, tour: Ints) -> float:
        """Of two tours of equal value, the one with less travel and service is the better, even if it waits longer."""
        return self._sum_of_legs(self.times, tour) + math.fsum(self.service[tour].tolist())

    def value(self, tour: Ints) -> float:
        visits = np.bincount(tour, minlength=self.size)
        skipped, travel = visits == 0, self.travel(tour)
        if travel == math.inf or (visits[self.is_stop] > 1).any() or self.required[skipped].any():
            return math.inf
        if self.has_driven_a_missing_leg:
            return math.inf
        sums = [(each, ~skipped) for each in self.resources]
        sums += [(each, path) for each in self.daily_resources for path in self.paths(tour)]
        if any(not each.least <= each.sum_over(nodes) <= each.most for each, nodes in sums):
            return math.inf
        if not self._is_on_time(self.to_instance(tour)):
            return math.inf
        return self.travel_weight * travel + math.fsum(self.penalties[skipped].tolist())

    def to_instance(self, tour: Ints) -> list[int]:
        stops = tour if self.instance.fixed_end is not None else tour[tour != self.sink]
        return [self.instance.depot, *self.instance.done, *self.nodes[stops[1:]].tolist()]

    def from_instance(self, tour: Sequence[int]) -> Ints:
        index = {int(self.nodes[stop]): stop for stop in np.flatnonzero(self.is_stop).tolist()}
        given = [*self.instance.split(tour)[self.instance.today :], *[[]] * len(self.days)]
        paths = (
            [day.origin, *(index[node] for node in nodes if node in index), self.sink]
            for day, nodes in zip(self.days, given, strict=False)
        )
        return np.concatenate(list(paths))

    def _sum_of_legs(self, table: Floats, tour: Ints) -> float:
        return math.fsum(table[tour[:-1], tour[1:]][tour[:-1] != self.sink].tolist())

    def _is_on_time(self, tour: list[int]) -> bool:
        """Asks the instance, so that no tour is accepted which evaluation would refuse."""
        if not self.instance.has_clock_rules:
            return not any(rule.violations(tour) for rule in Budget.of(self.instance))
        schedule = self.instance.schedule_of(tour)
        if not schedule.is_complete or schedule.missed_breaks or any(stop.late for stop in schedule.stops):
            return False
        return all(day.end <= allowed(self.day_end) for day in schedule.by_day[self.instance.today :])


def normalise_clock(instance: Instance, left_out: Sequence[int] = ()) -> ClockProblem:
    """`left_out` are further forbidden nodes."""
    refuse_rules_of_order(instance, but=CLOCK_RULES)
    depot, numbers = instance.depot, range(instance.today, instance.days)
    here = instance.made_on(instance.today)[-1]
    origins = [here] if len(numbers) == 1 or not instance.is_under_way else [here, depot]
    end = depot if instance.fixed_end is None else instance.fixed_end
    past = np.setdiff1d([depot, *instance.done], [] if end == depot else [end]).astype(np.int64)
    stops = np.setdiff1d(np.arange(instance.size), [*past, end, *instance.forbidden, *left_out])
    nodes = np.array([*origins, *stops, end], dtype=np.int64)
    costs, times = (
        _as_paths(instance, table, nodes, len(origins)) for table in (instance.costs, instance.travel_times)
    )
    missing = np.isinf(costs) | np.isinf(times)
    costs[missing] = times[missing] = np.inf

    def at_nodes(amounts: Floats, first: float = 0.0) -> Floats:
        """With `first` at node 0. The depot's amount is nowhere else."""
        return np.r_[first, [0.0] * (len(origins) - 1), amounts[stops], 0.0 if end == depot else amounts[end]]

    def day(number: int) -> Day:
        windows = instance.windows_on(number)
        spans = (ALWAYS_OPEN if at < len(origins) else windows.get(node, ALWAYS_OPEN) for at, node in enumerate(nodes))
        return Day(
            0 if number == instance.today else len(origins) - 1, tuple(ready_times(instance, number)), tuple(spans)
        )

    of_trip, of_days = list[Resource](), list[Resource]()
    for rule in (rule for rule in instance.additive_rules if not isinstance(rule, Budget)):
        resource, is_daily = rule.resource(), isinstance(rule, LimitRule) and rule.is_daily
        so_far = resource.sum_over(np.array(instance.made_on(instance.today)) if is_daily else past)
        (of_days if is_daily and len(numbers) > 1 else of_trip).append(
            replace(resource, amounts=at_nodes(resource.amounts, so_far))
        )

    terms = objective_terms(instance, np.unique([*past, *nodes]), costs, past.tolist())
    terms |= {
        name: terms[name][np.searchsorted(np.unique([*past, *nodes]), nodes)] for name in ("penalties", "required")
    }
    terms["offset"] += terms["travel_weight"] * _travel_so_far(instance)
    return ClockProblem(
        costs=frozen(costs),
        symmetric=False,
        nodes=nodes,
        instance=instance,
        times=frozen(times),
        service=at_nodes(instance.service),
        days=tuple(map(day, numbers)),
        breaks=states_of(instance),
        resources=tuple(filter(may_bind, of_trip)),
        daily_resources=tuple(filter(may_bind, of_days)),
        **terms,
    )


def _travel_so_far(instance: Instance) -> float:
    """Of the legs that have been driven. One that does not exist leaves no tour, and is left out here."""
    legs = instance.legs([instance.depot, *instance.done])[: -1 if instance.closed else None]
    return math.fsum(legs[np.isfinite(legs)])


def _as_paths(instance: Instance, table: Floats, nodes: Ints, origins: int) -> Floats:
    """A table of legs between the nodes, of which the first only begin legs and the last only ends them."""
    legs = table[np.ix_(nodes, nodes)]
    if instance.end == "any":
        legs[:, -1] = 0
    legs[:, :origins] = legs[-1] = np.inf
    np.fill_diagonal(legs, np.inf)
    return legs
