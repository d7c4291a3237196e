"""2-opt (Croes 1958): passes over the tour that take every reversal that pays."""

from pctsp.solvers.kernel import helper
from pctsp.solvers.local_search.graph import Graph
from pctsp.solvers.local_search.moves import reverse
from pctsp.solvers.local_search.params import NEIGHBOURHOOD
from pctsp.solvers.local_search.tour import Tour, after, before, visits


@helper
def sweep(graph: Graph, tour: Tour, noise: float) -> bool:
    """Tries each pair of arcs. Returns whether the tour has changed."""
    costs, order, stops = graph.costs, tour.order, tour.sums.stops
    improved = False
    for first in range(stops - 1):
        anchor = before(tour, order[first])
        turned = 0.0  # what one-way costs add inside the reversed stretch
        for last in range(first + 1, stops - 1 if first == 0 else stops):
            if not graph.symmetric:
                turned += costs[order[last], order[last - 1]] - costs[order[last - 1], order[last]]
            beyond = order[last + 1 if last + 1 < stops else 0]
            added = costs[anchor, order[last]] + costs[order[first], beyond]
            if added + turned - costs[anchor, order[first]] - costs[order[last], beyond] < -noise:
                reverse(graph, tour, first, last)
                improved = True
                if not graph.symmetric:
                    break
    return improved


@helper
def _join_to_nearer(graph: Graph, tour: Tour, node: int, forward: bool, noise: float) -> bool:
    """Makes the best reversal that replaces one of the node's two edges by a shorter one, if any pays."""
    costs = graph.costs
    own = after(tour, node) if forward else before(tour, node)
    nearest = graph.near[node, : NEIGHBOURHOOD.nearest]
    candidates = nearest if costs[node, own] <= costs[node, nearest[-1]] else tour.order[: tour.sums.stops]
    partner, best = node, noise
    for other in candidates:
        if costs[node, other] < costs[node, own] and visits(tour, other) and other != node:
            beyond = after(tour, other) if forward else before(tour, other)
            gain = costs[node, own] + costs[other, beyond] - costs[node, other] - costs[own, beyond]
            if gain > best and beyond != node:
                partner, best = other, gain
    if partner == node:
        return False
    low, high = min(tour.position[node], tour.position[partner]), max(tour.position[node], tour.position[partner])
    if forward:
        reverse(graph, tour, low + 1, high)
    else:
        reverse(graph, tour, low, high - 1)
    return True


@helper
def sweep_by_neighbours(graph: Graph, tour: Tour, noise: float) -> bool:
    """The same for symmetric costs, in far less time: a reversal that pays gives some node a shorter edge."""
    improved = False
    for index in range(tour.sums.stops):
        for forward in (True, False):
            if _join_to_nearer(graph, tour, tour.order[index], forward, noise):
                improved = True
    return improved
