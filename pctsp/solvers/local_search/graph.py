"""The problem as kernels see it, with each node's candidate neighbours."""

from typing import NamedTuple

import numpy as np

from pctsp.problem.arrays import Floats, Ints, Mask, frozen
from pctsp.solvers.kernel import (
    BOOL,
    COSTS,
    FLOAT,
    FLOAT_TABLE,
    FLOATS,
    INT_TABLE,
    INTS,
    MASK,
    helper,
    kernel,
    record,
)
from pctsp.solvers.local_search.evaluator.cost_evaluator import (
    COST_EVALUATOR,
    CostEvaluator,
    most_at_stake,
    new_cost_evaluator,
)
from pctsp.solvers.local_search.evaluator.resources import RESOURCES, Resources, new_resources
from pctsp.solvers.local_search.params import MISSING_ARCS, NEIGHBOURHOOD
from pctsp.solvers.normal import NormalForm, PrizeProblem

NO_NODE = -1


class Graph(NamedTuple):
    costs: Floats  # finite: a missing connection costs more than any tour without one
    resources: Resources
    required: Mask
    near: Ints  # [node, rank]: where a move may lead from a node
    near_costs: Floats
    leaving: Floats  # node potentials: an edge is promising where it costs little more than those of its two ends
    entering: Floats
    symmetric: bool
    missing_cost: float  # the cost of a missing connection, or of the huge number that stands for one; else infinite
    evaluator: CostEvaluator


GRAPH = record(Graph, COSTS, RESOURCES, MASK, INT_TABLE, FLOAT_TABLE, FLOATS, FLOATS, BOOL, FLOAT, COST_EVALUATOR)


def new_graph(problem: PrizeProblem) -> Graph:
    most_travel, dearest = _extent(problem.costs)
    costs, missing_cost = problem.costs, np.inf
    if dearest == np.inf:
        missing_cost = _above_all(most_travel, most_at_stake(problem))
        costs = frozen(np.minimum(costs, missing_cost))
    elif dearest > MISSING_ARCS.huge_cost * problem.typical_cost:
        missing_cost = dearest
    near = neighbours(costs)
    near_costs = np.take_along_axis(costs, near, axis=1)
    return Graph(
        costs=costs,
        resources=new_resources(problem),
        required=problem.required,
        near=near,
        near_costs=near_costs,
        leaving=np.zeros(problem.size),
        entering=np.zeros(problem.size),
        symmetric=problem.symmetric,
        missing_cost=missing_cost,
        evaluator=new_cost_evaluator(problem, most_travel),
    )


def finite_costs(problem: NormalForm, at_stake: float) -> Floats:
    """The costs, with each missing connection dearer than all travel and all else `at_stake` together."""
    most_travel, dearest = _extent(problem.costs)
    return problem.costs if dearest < np.inf else frozen(np.minimum(problem.costs, _above_all(most_travel, at_stake)))


def _above_all(most_travel: float, at_stake: float) -> float:
    return 2 * (most_travel + at_stake) + 1


@kernel(COSTS)
def _extent(costs: Floats) -> tuple[float, float]:
    """The sum of each node's dearest connection, which no tour's travel exceeds, and the greatest entry."""
    most_travel = dearest = 0.0
    for node in range(len(costs)):
        longest = 0.0
        for cost in costs[node]:
            if cost > longest:
                dearest = max(dearest, cost)
                if cost < np.inf:
                    longest = cost
        most_travel += longest
    return most_travel, dearest


def neighbours(costs: Floats) -> Ints:
    """[node, rank]: the nearest nodes, then the nearest that no neighbour so far is closer to."""
    near = np.empty((len(costs), min(len(costs) - 1, NEIGHBOURHOOD.nearest + NEIGHBOURHOOD.outward)), dtype=np.int64)
    _fill_neighbours(costs, near, np.empty(len(costs)))
    return near


def with_neighbours(graph: Graph, near: Ints) -> Graph:
    return graph._replace(near=near, near_costs=np.take_along_axis(graph.costs, near, axis=1))


def nearest_neighbour_tour(costs: Floats, random: np.random.Generator) -> Ints:
    """The nearest-neighbour tour through all nodes, from a random one."""
    nodes = random.permutation(len(costs))
    _go_nearest(costs, nodes)
    return nodes


@kernel(COSTS, INTS)
def _go_nearest(costs: Floats, nodes: Ints) -> None:
    for index in range(1, len(nodes)):
        row = costs[nodes[index - 1]]
        nearest, least = index, np.inf
        for later in range(index, len(nodes)):
            if row[nodes[later]] < least:
                nearest, least = later, row[nodes[later]]
        nodes[index], nodes[nearest] = nodes[nearest], nodes[index]


@helper
def _choose_nearest(row: Floats, node: int, chosen: Ints) -> None:
    size, width = len(row), len(chosen)
    count = 0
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


@helper
def _choose_outward(costs: Floats, node: int, chosen: Ints, open_costs: Floats) -> None:
    """Replaces the last neighbours. `open_costs` is finite for the nodes that no neighbour so far is closer to."""
    row = costs[node]
    size, width = len(row), len(chosen)
    for other in range(size):
        open_costs[other] = row[other]
    open_costs[node] = np.inf
    for rank in range(width):
        if rank >= NEIGHBOURHOOD.nearest:
            best, least = NO_NODE, np.inf
            for other in range(size):
                if open_costs[other] < least:
                    best, least = other, open_costs[other]
            if best == NO_NODE:
                return
            slot = rank
            while slot < width - 1 and chosen[slot] != best:
                slot += 1
            for later in range(slot, rank, -1):
                chosen[later] = chosen[later - 1]
            chosen[rank] = best
        if row[chosen[rank]] > 0:  # the dummy node of an open tour is at no cost from all, and hides none
            beyond = costs[chosen[rank]]
            for other in range(size):
                open_costs[other] = np.inf if beyond[other] < row[other] else open_costs[other]
        open_costs[chosen[rank]] = np.inf


@kernel(COSTS, INT_TABLE, FLOATS)
def _fill_neighbours(costs: Floats, near: Ints, scratch: Floats) -> None:
    for node in range(len(near)):
        _choose_nearest(costs[node], node, near[node])
        _choose_outward(costs, node, near[node], scratch)
