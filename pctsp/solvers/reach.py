"""Which nodes and edges a tour can reach: along the connections that exist, and within the upper bounds."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pctsp.problem.arrays import Floats, Mask, frozen
from pctsp.problem.rules.rule import Resource
from pctsp.solvers.normal import PrizeProblem
from pctsp.solvers.params import PRESOLVE

SUM_ERROR = 1e-12  # the relative rounding error of a sum of costs or amounts


class Distances(NamedTuple):
    """Shortest paths, since costs may break the triangle inequality. Their sum is the least tour through a node."""

    outward: Floats  # from the depot, the node's own service included
    onward: Floats  # from the node to the end of the tour


def distances(problem: PrizeProblem, service: Floats, limit: float) -> Distances:
    """The length of the way to and from each node. Where that is above `limit`, it may be any value above it."""
    last = problem.closing[0] if problem.closing else 0
    outward = _shortest_paths(problem.costs, service, 0, problem.closing, limit)
    if problem.symmetric and not problem.closing:
        return Distances(outward, outward - service)
    backward = problem.costs if problem.symmetric else problem.costs.T
    onward = _shortest_paths(backward, service, last, (0, *problem.closing[1:]), limit) - service + service[last]
    onward[[0, *problem.closing]] = 0
    outward[list(problem.closing[1:])] = 0
    return Distances(outward, onward)


def within_reach(problem: PrizeProblem) -> Mask:
    """False for the nodes that no tour can visit."""
    real = problem.size - problem.dummies
    complete = problem.costs[:real, :real].max() < np.inf
    reachable = np.ones(problem.size, dtype=bool) if complete else _on_a_cycle_through_the_depot(problem.costs)
    if problem.budget < np.inf or not (complete or problem.symmetric):
        limit = problem.budget * (1 + SUM_ERROR)
        least = np.add(*distances(problem, problem.service, limit))
        reachable &= np.isfinite(least) & (least <= limit)
    for resource in problem.resources:
        if resource.most < np.inf and not resource.travel:
            totals = resource.sum_over(problem.required) + np.where(problem.required, 0, resource.amounts)
            reachable &= totals <= resource.most * (1 + SUM_ERROR)
    return reachable


def is_plainly_infeasible(problem: PrizeProblem, reachable: Mask) -> bool:
    """Whether a required node is out of reach, or the reachable nodes together fall short of a lower bound."""
    return bool((problem.required & ~reachable).any()) or falls_short(problem.resources, reachable)


def falls_short(resources: Iterable[Resource], nodes: Mask) -> bool:
    """Whether these nodes together stay under the lower bound of one of the resources."""
    return any(resource.sum_over(nodes) < resource.least for resource in resources)


def may_be_feasible(problem: PrizeProblem, travel: Floats, sums: Callable[[Floats], Floats]) -> Mask:
    """False for each of some tours that breaks a rule by more than a rounding error.

    `sums` takes one amount for each node, and returns each tour's sum of them.
    """
    possible = np.isfinite(travel) & (sums(problem.required.astype(float)) == problem.required.sum())
    for resource in problem.resources:
        if resource.is_bounded:
            totals = sums(resource.amounts) + (travel if resource.travel else 0)
            possible &= (totals * (1 + SUM_ERROR) >= resource.least) & (totals <= resource.most * (1 + SUM_ERROR))
    return possible


def without_long_edges(problem: PrizeProblem) -> PrizeProblem:
    """The same problem with no connection where a tour that used it would be over the budget."""
    if problem.budget == np.inf or problem.size > PRESOLVE.edge_test_up_to:
        return problem
    limit = problem.budget * (1 + SUM_ERROR)
    outward, onward = distances(problem, problem.service, limit)
    usable = outward[:, None] + problem.costs + (problem.service + onward) <= limit
    if problem.symmetric:
        usable |= usable.T
    usable[problem.size - problem.dummies :] = usable[:, problem.size - problem.dummies :] = True
    np.fill_diagonal(usable, True)
    return problem if usable.all() else replace(problem, costs=frozen(np.where(usable, problem.costs, np.inf)))


def _shortest_paths(costs: Floats, service: Floats, source: int, terminal: tuple[int, ...], limit: float) -> Floats:
    """Dijkstra's algorithm, with service paid on arrival. No path goes on from a `terminal` node but the source."""
    lengths, waiting = np.full(len(costs), np.inf), np.full(len(costs), np.inf)
    arrival = service.copy()  # infinite at the nodes that are settled
    node, length = source, 0.0
    while length <= limit and length < np.inf:
        lengths[node], waiting[node], arrival[node] = length, np.inf, np.inf
        if node == source or node not in terminal:
            np.minimum(waiting, costs[node] + arrival + length, out=waiting)
        node = int(waiting.argmin())
        length = waiting[node]
    return lengths


def _on_a_cycle_through_the_depot(costs: Floats) -> Mask:
    """The nodes of the biconnected components that hold the depot, by Hopcroft and Tarjan. Direction is ignored."""
    size, exists = len(costs), np.isfinite(costs)
    if np.count_nonzero(exists) > PRESOLVE.most_edges_to_walk:
        return np.ones(size, dtype=bool)
    neighbours: list[list[int]] = [[] for _ in range(size)]
    for tail, head in np.argwhere(exists).tolist():
        neighbours[tail].append(head)
        neighbours[head].append(tail)
    depth, lowest, parent = [0] + [-1] * (size - 1), [0] * size, [0] * size
    found, path = [], [0]
    while path:
        node = path[-1]
        if not neighbours[node]:
            path.pop()
            lowest[parent[node]] = min(lowest[parent[node]], lowest[node])
            continue
        other = neighbours[node].pop()
        if depth[other] < 0:
            depth[other] = lowest[other] = depth[node] + 1
            parent[other] = node
            found.append(other)
            path.append(other)
        else:
            lowest[node] = min(lowest[node], depth[other])
    on_cycle = np.arange(size) == 0
    for node in found:
        on_cycle[node] = parent[node] == 0 or (on_cycle[parent[node]] and lowest[node] < depth[parent[node]])
    return on_cycle
