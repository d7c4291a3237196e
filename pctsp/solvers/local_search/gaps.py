"""Guidance for a tour with *gaps*: legs on which there is no road.

Every gap costs the same, so nothing draws its two ends together. Here it costs more the further apart they are.
"""

from collections.abc import Iterator

import numpy as np

from pctsp.problem.arrays import Floats
from pctsp.solvers.local_search.graph import Graph

LANDMARKS = 6  # nodes whose distances from two others stand in for the distance between those
ENTRIES_AT_ONCE = 500_000  # of the cost matrix, between two looks at the clock


def widen_gaps(graph: Graph, step_cost: float, costs: Floats) -> Iterator[None]:
    """Fills `costs` with the graph's, and adds to each gap about `step_cost` for each road between its ends."""
    steps = (_steps_from_landmarks(graph) * 2 / LANDMARKS).astype(np.float32)
    size = len(costs)
    at_once = 1 + ENTRIES_AT_ONCE // size
    for first in range(0, size, at_once):
        rows = slice(first, first + at_once)
        apart = sum(np.abs(landmark[rows, None] - landmark) for landmark in steps)
        costs[rows] = graph.costs[rows] + step_cost * apart * (graph.costs[rows] >= graph.no_road)
        yield


def _steps_from_landmarks(graph: Graph) -> Floats:
    """[landmark, node]. Each landmark is the node furthest from those before it."""
    # Few instances come here, and SciPy is slow to import.
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    size = len(graph.near)
    tails, ranks = np.nonzero(graph.near_costs < graph.no_road)
    arcs = tails.astype(np.int32), graph.near[tails, ranks].astype(np.int32)
    roads = csr_array((np.ones(len(tails)), arcs), shape=(size, size))
    steps = np.zeros((LANDMARKS, size))
    landmark = 0
    for count in range(LANDMARKS):
        steps[count] = np.nan_to_num(dijkstra(roads, directed=False, indices=landmark), posinf=0)
        landmark = int(np.argmax(steps[: count + 1].min(axis=0)))
    return steps
