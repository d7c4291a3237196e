"""The problem as kernels see it, with each node's candidate neighbours."""

from typing import NamedTuple

import numpy as np

from pctsp.problem.arrays import Floats, Ints, Mask, frozen
from pctsp.solvers.kernel import BOOL, COSTS, FLOAT, FLOAT_TABLE, FLOATS, INT, INT_TABLE, INTS, MASK, kernel, record
from pctsp.solvers.normal import NormalForm, PrizeProblem

NEAREST, SPREAD = 7, 3


class Graph(NamedTuple):
    costs: Floats  # finite: a missing connection costs more than any tour without one
    prizes: Floats
    penalties: Floats
    required: Mask
    near: Ints  # [node, rank]: where a move may lead from a node
    near_costs: Floats
    leaving: Floats  # node potentials: an edge is promising where it costs little more than those of its two ends
    entering: Floats
    symmetric: bool
    min_prize: float
    tolerance: float  # a smaller gain is rounding noise


GRAPH = record(Graph, COSTS, FLOATS, FLOATS, MASK, INT_TABLE, FLOAT_TABLE, FLOATS, FLOATS, BOOL, FLOAT, FLOAT)


def new_graph(problem: PrizeProblem) -> Graph:
    costs = finite_costs(problem, problem.penalties.sum())
    near = neighbours(costs)
    near_costs = np.take_along_axis(costs, near, axis=1)
    tolerance = max(1e-9 * problem.typical_cost, 1e-13 * max(near_costs.max(), problem.penalties.max()))
    prizes, penalties, required, zeros = problem.prizes, problem.penalties, problem.required, np.zeros(problem.size)
    symmetric, minimum = problem.symmetric, problem.min_prize
    return Graph(costs, prizes, penalties, required, near, near_costs, zeros, zeros, symmetric, minimum, tolerance)


def finite_costs(problem: NormalForm, at_stake: float) -> Floats:
    """The costs, with each missing connection dearer than all travel and all else `at_stake` together."""
    if problem.costs.max() < np.inf:
        return problem.costs
    exists = np.isfinite(problem.costs)
    dear = 2 * (problem.costs.max(axis=1, where=exists, initial=0).sum() + at_stake) + 1
    return frozen(np.where(exists, problem.costs, dear))


def neighbours(costs: Floats) -> Ints:
    near = np.empty((len(costs), min(len(costs) - 1, NEAREST + SPREAD)), dtype=np.int64)
    _fill_neighbours(costs, NEAREST, near, np.empty(len(costs)))
    return near


def with_neighbours(graph: Graph, near: Ints) -> Graph:
    return graph._replace(near=near, near_costs=np.take_along_axis(graph.costs, near, axis=1))


def nearest_neighbour_tour(costs: Floats, random: np.random.Generator) -> Ints:
    """Through all nodes, from a random one."""
    nodes = random.permutation(len(costs))
    _go_nearest(costs, nodes)
    return nodes


@kernel(COSTS, INTS)
def _go_nearest(costs: Floats, nodes: Ints) -> None:
    for index in range(1, len(nodes)):
        row, nearest, least = costs[nodes[index - 1]], index, np.inf
        for later in range(index, len(nodes)):
            if row[nodes[later]] < least:
                nearest, least = later, row[nodes[later]]
        nodes[index], nodes[nearest] = nodes[nearest], nodes[index]


@kernel(COSTS, INT, INT_TABLE, FLOATS)
def _fill_neighbours(costs: Floats, nearest: int, near: Ints, open_costs: Floats) -> None:
    """The nearest nodes, then the nearest that no neighbour so far is closer to: those lead out of a cluster."""
    size, width = near.shape
    for node in range(size):
        row, chosen, count = costs[node], near[node], 0
        for step in range(1, size):
            # Ties go to the next nodes in a circle, so that no node is everybody's neighbour.
            other = node + step - size if node + step >= size else node + step
            if count == width and row[other] >= row[chosen[width - 1]]:
                continue
            count = min(width, count + 1)
            rank = count - 1
            while rank > 0 and row[chosen[rank - 1]] > row[other]:
                chosen[rank] = chosen[rank - 1]
                rank -= 1
            chosen[rank] = other
        for other in range(size):
            open_costs[other] = row[other]
        open_costs[node] = np.inf
        for rank in range(width):
            if rank >= nearest:
                best, least = -1, np.inf
                for other in range(size):
                    if open_costs[other] < least:
                        best, least = other, open_costs[other]
                if best < 0:
                    break
                slot = rank
                while slot < width - 1 and chosen[slot] != best:
                    slot += 1
                for later in range(slot, rank, -1):
                    chosen[later] = chosen[later - 1]
                chosen[rank] = best
            beyond = costs[chosen[rank]]
            for other in range(size):
                open_costs[other] = np.inf if beyond[other] < row[other] else open_costs[other]
            open_costs[chosen[rank]] = np.inf
