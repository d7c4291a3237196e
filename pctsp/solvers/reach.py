"""Which nodes and edges a tour can reach: along the connections that exist, and within the budget."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pctsp.problem.arrays import Floats, Mask, frozen
from pctsp.solvers.normal import PrizeProblem

PATH_ERROR = 1e-12  # what the length of a path may be wrong by, as a share
MOST_EDGES_TO_WALK = 400_000  # in a search for dead ends, which a denser network hardly has
EDGE_TEST_UP_TO = 2000  # nodes, since it copies the costs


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
        limit = problem.budget * (1 + PATH_ERROR)
        least = np.add(*distances(problem, problem.service, limit))
        reachable &= np.isfinite(least) & (least <= limit)
    return reachable


def without_long_edges(problem: PrizeProblem) -> PrizeProblem:
    """The same problem with no connection where a tour that used it would be over the budget."""
    if problem.budget == np.inf or problem.size > EDGE_TEST_UP_TO:
        return problem
    limit = problem.budget * (1 + PATH_ERROR)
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
    if np.count_nonzero(exists) > MOST_EDGES_TO_WALK:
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
