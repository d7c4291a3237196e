"""Path relinking: the tours on a path from one tour to another."""

from pctsp.problem.arrays import Ints, Mask
from pctsp.solvers.kernel import INTS, MASK, kernel
from pctsp.solvers.local_search.graph import GRAPH, Graph
from pctsp.solvers.local_search.moves import insert, remove, reverse
from pctsp.solvers.local_search.tour import TOUR, Tour, keep_if_better, visits


@kernel(GRAPH, TOUR, INTS, MASK, TOUR)
def relink(graph: Graph, tour: Tour, guide: Ints, in_guide: Mask, best: Tour) -> None:
    """Turns `tour` into `guide` one move at a time, and leaves the best feasible tour on the way in `best`.

    Both start at the depot. Each move gives the next position its node: by a drop, an insertion, or a reversal.
    """
    agreed = 1
    while agreed < max(len(guide), tour.sums.stops):
        if agreed < tour.sums.stops and not in_guide[tour.order[agreed]]:
            remove(graph, tour, tour.order[agreed])
        else:
            node = guide[agreed]
            place = tour.position[node]
            if place > agreed and graph.symmetric:
                reverse(graph, tour, agreed, place)
            elif place != agreed:
                if visits(tour, node):
                    remove(graph, tour, node)
                insert(graph, tour, node, guide[agreed - 1])
            agreed += 1
        keep_if_better(graph, tour, best)
