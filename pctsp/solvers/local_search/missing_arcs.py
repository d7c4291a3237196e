"""Costs that guide the search away from missing arcs.

Every missing arc has the same cost, so no move gains by bringing its ends closer. Here it costs more the further apart
its ends are.
"""

from collections.abc import Iterator

import numpy as np

from pctsp.problem.arrays import Floats
from pctsp.solvers.local_search.graph import Graph
from pctsp.solvers.local_search.params import MISSING_ARCS


def penalise_missing_arcs(graph: Graph, step_cost: float, costs: Floats) -> Iterator[None]:
    """Copies the graph's costs, adding to each missing arc about `step_cost` for each real arc between its ends."""
    steps = (_steps_from_landmarks(graph) * 2 / MISSING_ARCS.landmarks).astype(np.float32)
    size = len(costs)
    at_once = 1 + MISSING_ARCS.entries_at_once // size
    for first in range(0, size, at_once):
        rows = slice(first, first + at_once)
        apart = sum(np.abs(landmark[rows, None] - landmark) for landmark in steps)
        costs[rows] = graph.costs[rows] + step_cost * apart * (graph.costs[rows] >= graph.missing_cost)
        yield


def _steps_from_landmarks(graph: Graph) -> Floats:
    """Counts the arcs from each landmark to each node. Each landmark is the node furthest from those before it."""
    # Few instances come here, and SciPy is slow to import.
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    size = len(graph.near)
    tails, ranks = np.nonzero(graph.near_costs < graph.missing_cost)
    arcs = tails.astype(np.int32), graph.near[tails, ranks].astype(np.int32)
    roads = csr_array((np.ones(len(tails)), arcs), shape=(size, size))
    steps = np.zeros((MISSING_ARCS.landmarks, size))
    landmark = 0
    for count in range(MISSING_ARCS.landmarks):
        steps[count] = np.nan_to_num(dijkstra(roads, directed=False, indices=landmark), posinf=0)
        landmark = int(np.argmax(steps[: count + 1].min(axis=0)))
    return steps
