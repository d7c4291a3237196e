"""The amounts that each node adds to a tour's sums.

Prize and length are scalars in `Totals`. The *further* resources are stored sparsely by node, so a move costs only the
resources that its nodes use. A tour keeps their sums in its `loads`, and `Totals.violation` is how far those lie
outside their bounds. The violation is a whole number, so that adding up its changes leaves no rounding error.

To evaluate a move of several nodes, `stage` each node before evaluating the next one, and `unstage` them afterwards.
"""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from pctsp.problem.arrays import Floats, Ints
from pctsp.problem.rules.rule import Resource
from pctsp.solvers.kernel import INTS, helper, inlined, new_structs, record, struct
from pctsp.solvers.local_search.evaluator.cost_evaluator import NODE_VIOLATION, Totals
from pctsp.solvers.local_search.params import PENALTY
from pctsp.solvers.normal.prize import LENGTH, PrizeProblem

JOINS, LEAVES = 1, -1  # the sign with which a node's amounts change the sums
LARGEST_VIOLATION = 2.0**50  # of one resource, so that the sum fits in 64 bits


class NodeAmounts:
    """A struct of one node's scalar amounts, and the first of its `entries`. They end where the next node's begin."""

    penalty: float
    prize: float
    service: float
    first: int


class Entry:
    """A struct of a node's positive amount of one further resource."""

    resource: int
    amount: float


class Bounds:
    """A struct of one further resource's bounds, and the range of its `members`."""

    least: float
    most: float
    scale: float  # the violation for each unit outside the bounds
    staged: float  # the change to the load by the nodes that are staged
    first: int
    last: int


class Resources(NamedTuple):
    nodes: Any  # [node] of NodeAmounts, and one more that ends the last node's entries
    entries: Any  # of Entry, by node
    bounds: Any  # [further resource] of Bounds
    members: Ints  # the nodes with a positive amount, by resource


RESOURCES = record(Resources, struct(NodeAmounts)[::1], struct(Entry)[::1], struct(Bounds)[::1], INTS)


def new_resources(problem: PrizeProblem) -> Resources:
    further = [resource for resource in problem.resources[LENGTH + 1 :] if resource.is_bounded]
    amounts = np.array([_capped_amounts(resource) for resource in further]).reshape(len(further), problem.size)
    nodes = new_structs(NodeAmounts, problem.size + 1)
    nodes["first"][1:] = np.cumsum(np.count_nonzero(amounts, axis=0))
    own = nodes[:-1]
    own["penalty"], own["prize"], own["service"] = problem.penalties, problem.prizes, problem.service
    entries = new_structs(Entry, int(np.count_nonzero(amounts)))
    entries["resource"], entries["amount"] = np.nonzero(amounts.T)[1], amounts.T[amounts.T > 0]
    bounds, counts = new_structs(Bounds, len(further)), np.count_nonzero(amounts, axis=1)
    bounds["first"], bounds["last"] = np.cumsum(counts) - counts, np.cumsum(counts)
    bounds["least"] = [resource.least if resource.least > 0 else -math.inf for resource in further]
    bounds["most"] = [resource.most for resource in further]
    bounds["scale"] = [NODE_VIOLATION / (row.max() or 1.0) for row in amounts]
    return Resources(nodes, entries, bounds, np.nonzero(amounts)[1].copy())


def node_weights(problem: PrizeProblem) -> Floats:
    """The shares of their upper bounds that each node takes of the further resources, without those that only count."""
    weights = np.zeros(problem.size)
    for resource in problem.resources[LENGTH + 1 :]:
        amounts = resource.amounts[resource.amounts > 0]
        if 0 < resource.most < math.inf and amounts.min(initial=math.inf) < amounts.max(initial=0):
            weights += _capped_amounts(resource) / resource.most
    return weights + PENALTY.negligible * weights.mean()  # so that a node with no amount ranks first


def merged_resources(problem: PrizeProblem, labels: Ints) -> tuple[Resource, ...]:
    """The resources of a coarse model that merges the nodes with the same label.

    A further resource loses its upper bound if one cluster exceeds it, since a tour may visit a part of that cluster.
    """
    merged = [replace(each, amounts=np.bincount(labels, each.amounts).astype(float)) for each in problem.resources]
    further = [
        replace(each, most=math.inf) if each.amounts.max() > each.most else each for each in merged[LENGTH + 1 :]
    ]
    return (*merged[: LENGTH + 1], *further)


def _capped_amounts(resource: Resource) -> Floats:
    """Caps the amounts where that changes no tour's feasibility, so that a huge one does not hide the others."""
    if resource.most == math.inf:
        return np.minimum(resource.amounts, resource.least)
    return np.minimum(resource.amounts, 2 * resource.most if resource.most > 0 else 1.0)


@inlined
def has_further(resources: Resources) -> bool:
    """Whether any resource other than prize and length is bounded."""
    return len(resources.bounds) > 0


@inlined
def _violation(bounds: Bounds, load: float) -> int:
    outside = max(bounds.least - load, load - bounds.most)
    return 1 + int(min(outside * bounds.scale, LARGEST_VIOLATION)) if outside > 0 else 0


@helper
def _violation_change(entries: Any, all_bounds: Any, loads: Floats, first: int, last: int, sign: int) -> int:
    change = 0
    for index in range(first, last):
        entry = entries[index]
        bounds = all_bounds[entry.resource]
        load = loads[entry.resource] + bounds.staged
        change += _violation(bounds, load + sign * entry.amount) - _violation(bounds, load)
    return change


@inlined
def visit_change(resources: Resources, loads: Floats, node: int, sign: int, travel: float) -> Totals:
    """The change when a node joins or leaves a tour with these loads, and the travel changes by `travel`."""
    own, violation = resources.nodes[node], 0
    if has_further(resources):
        last = resources.nodes[node + 1].first
        violation = _violation_change(resources.entries, resources.bounds, loads, own.first, last, sign)
    return Totals(travel, -sign * own.penalty, sign * own.prize, sign * own.service, violation)


@inlined
def _entries_of(resources: Resources, node: int) -> range:
    return range(resources.nodes[node].first, resources.nodes[node + 1].first) if has_further(resources) else range(0)


@inlined
def add_to_loads(resources: Resources, loads: Floats, node: int, sign: int) -> None:
    for index in _entries_of(resources, node):
        loads[resources.entries[index].resource] += sign * resources.entries[index].amount


@inlined
def stage(resources: Resources, node: int, sign: int) -> None:
    """Makes later evaluations assume that the node has joined or left."""
    for index in _entries_of(resources, node):
        resources.bounds[resources.entries[index].resource].staged += sign * resources.entries[index].amount


@inlined
def unstage(resources: Resources, node: int) -> None:
    """Clears all that is staged on the node's resources."""
    for index in _entries_of(resources, node):
        resources.bounds[resources.entries[index].resource].staged = 0.0


@helper
def sum_totals(resources: Resources, loads: Floats, position: Ints, travel: float) -> Totals:
    """Computes the totals and the `loads` of the tour whose nodes have a `position` that is not negative."""
    penalty = prize = service = 0.0
    for resource in range(len(loads)):
        loads[resource] = 0.0
    for node in range(len(position)):
        own = resources.nodes[node]
        if position[node] >= 0:
            prize += own.prize
            service += own.service
            add_to_loads(resources, loads, node, JOINS)
        else:
            penalty += own.penalty
    violation = 0
    for resource in range(len(loads)):
        violation += _violation(resources.bounds[resource], loads[resource])
    return Totals(travel, penalty, prize, service, violation)


@inlined
def exchange_partners(resources: Resources, loads: Floats, node: int, stops: Ints) -> tuple[Ints, int]:
    """A list that includes every stop whose removal can make room for `node`, and its length.

    It is the members of the smallest resource that has no room for the node, or `stops` if that list is shorter.
    """
    partners = stops
    for index in _entries_of(resources, node):
        entry = resources.entries[index]
        bounds = resources.bounds[entry.resource]
        if loads[entry.resource] + entry.amount > bounds.most and bounds.last - bounds.first < len(partners):
            partners = resources.members[bounds.first : bounds.last]
    return partners, len(partners)  # a kernel may return a slice only inside a tuple
