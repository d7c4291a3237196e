"""Random changes that the local search cannot simply undo."""

from pctsp.problem.arrays import Ints
from pctsp.solvers.kernel import helper, inlined
from pctsp.solvers.local_search.active_nodes import ActiveNodes, activate
from pctsp.solvers.local_search.evaluator.cost_evaluator import travel_change
from pctsp.solvers.local_search.graph import Graph
from pctsp.solvers.local_search.params import KICK, MISSING_ARCS
from pctsp.solvers.local_search.random_numbers import below, log_uniform, uniform
from pctsp.solvers.local_search.repair import insert_and_activate, remove_and_activate
from pctsp.solvers.local_search.tour import Tour, add_to_totals, after, may_use_missing_arc, rewrite, visits


@inlined
def random_stop(graph: Graph, tour: Tour, rng: Ints) -> int:
    """Draws the stop at which to kick. On a tour with missing arcs, it mostly lies just before one of them."""
    stops = tour.sums.stops
    index = below(rng, stops)
    if may_use_missing_arc(graph, tour) and uniform(rng) < MISSING_ARCS.kick_chance:
        for step in range(index, index + stops):
            if graph.costs[tour.order[step % stops], tour.order[(step + 1) % stops]] >= graph.missing_cost:
                return tour.order[(step + 1 - log_uniform(rng, min(stops, MISSING_ARCS.kick_reach)) + stops) % stops]
    return tour.order[index]


@inlined
def _nearby_cuts(graph: Graph, tour: Tour, rng: Ints, node: int) -> tuple[int, int, int]:
    """Three cuts near `node`, as rising distances from it along the tour. The first is 0 if there are not three."""
    stops, origin = tour.sums.stops, tour.position[node]
    stride = 1 + log_uniform(rng, KICK.longest_walk)
    low = middle = high = 0
    for _ in range(KICK.cut_tries):
        for _ in range(stride):
            node = graph.near[node, below(rng, graph.near.shape[1])]
        cut = (tour.position[node] - origin + stops) % stops
        if not visits(tour, node) or len(tour.order) > KICK.sparse_tour * stops:
            cut = below(rng, min(stops, 3 * stride + 3))
        if cut != low and cut != middle and cut != high:
            low, middle, high = min(cut, middle), min(max(cut, middle), high), max(cut, high)
        if low > 0:
            break
    return low, middle, high


@inlined
def double_bridge(graph: Graph, tour: Tour, active: ActiveNodes, rng: Ints, nodes: Ints, last: int) -> None:
    """Cuts the edge after `last` and three near it, and turns A B C D into A D C B. Nothing is reversed."""
    stops = tour.sums.stops
    origin = tour.position[last]
    low, middle, high = _nearby_cuts(graph, tour, rng, last)
    if low == 0:
        return
    count = 0
    for first, final in ((middle + 1, high), (low + 1, middle), (1, low), (high + 1, high)):
        head, previous = tour.order[(origin + first) % stops], tour.order[(origin + first - 1) % stops]
        add_to_totals(tour, travel_change(graph.costs[last, head] - graph.costs[previous, head]))
        activate(active, head)
        activate(active, previous)
        for index in range(origin + first, origin + final + 1):
            last = tour.order[index - stops if index >= stops else index]
            nodes[count] = last
            count += 1
    rewrite(tour, (origin + high + 1) % stops, stops - count, nodes, count)


@inlined
def drop_stretch(graph: Graph, tour: Tour, active: ActiveNodes, rng: Ints, nodes: Ints, node: int, longest: int) -> int:
    """Takes out a run of nodes from `node` on, and lists them in `nodes`. Returns how many."""
    count = 0
    for _ in range(log_uniform(rng, min(longest, tour.sums.stops))):
        following = after(tour, node)
        if not graph.required[node]:
            remove_and_activate(graph, tour, active, node)
            nodes[count] = node
            count += 1
        node = following
    return count


@helper
def random_unvisited(tour: Tour, rng: Ints) -> int:
    """Draws a node that is not on the tour. There must be one."""
    size = len(tour.position)
    node = below(rng, size)
    while visits(tour, node):
        node = node + 1 if node + 1 < size else 0
    return node


@helper
def _unvisited_nearby(graph: Graph, tour: Tour, rng: Ints, stop: int, fallback: int) -> int:
    for _ in range(KICK.nearby_tries):
        node = graph.near[stop, below(rng, graph.near.shape[1])]
        if not visits(tour, node):
            return node
        stop = after(tour, stop)
    return fallback


@inlined
def add_cluster(graph: Graph, tour: Tour, active: ActiveNodes, rng: Ints, nodes: Ints, stop: int, largest: int) -> int:
    """Puts in a group of neighbouring nodes, mostly near `stop`, and lists them in `nodes`. Returns how many."""
    node = random_unvisited(tour, rng)
    if uniform(rng) < KICK.nearby_chance:
        node = _unvisited_nearby(graph, tour, rng, stop, node)
    wanted = log_uniform(rng, largest)
    count = 0
    for _ in range(KICK.tries_per_node * wanted):
        if not visits(tour, node):
            insert_and_activate(graph, tour, active, node)
            nodes[count] = node
            count += 1
        if count == wanted:
            break
        source = nodes[count - 1 if uniform(rng) < 0.5 else below(rng, count)]
        for rank in range(graph.near.shape[1]):
            node = graph.near[source, rank]
            if not visits(tour, node) and uniform(rng) < KICK.nearest_chance:
                break
    return count
