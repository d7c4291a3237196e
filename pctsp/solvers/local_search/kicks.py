"""Random changes that the local search cannot simply undo."""

from pctsp.problem.arrays import Ints
from pctsp.solvers.kernel import helper
from pctsp.solvers.local_search.active_nodes import ActiveNodes, wake
from pctsp.solvers.local_search.graph import Graph
from pctsp.solvers.local_search.quota import add_cheaply, take_out
from pctsp.solvers.local_search.random_numbers import below, mostly_small, uniform
from pctsp.solvers.local_search.tour import Tour, after, rewrite


@helper
def double_bridge(graph: Graph, tour: Tour, active_nodes: ActiveNodes, rng: Ints, nodes: Ints) -> None:
    """Cuts four edges that lie near each other, and turns A B C D into A D C B. Nothing is reversed."""
    length, size = tour.length[0], len(nodes)
    node = tour.order[below(rng, length)]
    origin, stride = tour.position[node], 1 + mostly_small(rng, 30)
    a = b = c = 0  # the other three cuts, as distances from the first
    for _ in range(30):
        for _ in range(stride):
            node = graph.near[node, below(rng, graph.near.shape[1])]
        cut = (tour.position[node] - origin + length) % length
        if tour.position[node] < 0 or size > 4 * length:
            cut = below(rng, min(length, 3 * stride + 3))
        if cut != a and cut != b and cut != c:
            low, high = min(cut, b), max(cut, c)
            a, b, c = low, cut + b + c - low - high, high
        if a > 0:
            break
    if a == 0:
        return
    count, last = 0, tour.order[origin]
    for first, final in ((b + 1, c), (a + 1, b), (1, a), (c + 1, length)):
        head, previous = tour.order[(origin + first) % length], tour.order[(origin + first - 1) % length]
        tour.value[0] += graph.costs[last, head] - graph.costs[previous, head]
        wake(active_nodes, head)
        wake(active_nodes, previous)
        for index in range(origin + first, origin + final + 1):
            last = nodes[count] = tour.order[index - length if index >= length else index]
            count += 1
    rewrite(graph, tour, nodes, count)


@helper
def drop_stretch(graph: Graph, tour: Tour, active_nodes: ActiveNodes, rng: Ints, nodes: Ints, longest: int) -> int:
    """Takes out a run of nodes, and lists them in `nodes`. Returns how many."""
    node, count = tour.order[below(rng, tour.length[0])], 0
    for _ in range(mostly_small(rng, min(longest, tour.length[0]))):
        following = after(tour, node)
        if not graph.required[node]:
            take_out(graph, tour, active_nodes, node)
            nodes[count] = node
            count += 1
        node = following
    return count


@helper
def add_cluster(graph: Graph, tour: Tour, active_nodes: ActiveNodes, rng: Ints, nodes: Ints, largest: int) -> int:
    """Puts in a group of neighbouring nodes, and lists them in `nodes`. Returns how many."""
    size = len(nodes)
    node = below(rng, size)
    while tour.position[node] >= 0:
        node = node + 1 if node + 1 < size else 0
    wanted, count = mostly_small(rng, largest), 0
    for _ in range(4 * wanted):
        if tour.position[node] < 0:
            add_cheaply(graph, tour, active_nodes, node)
            nodes[count] = node
            count += 1
        if count == wanted:
            break
        source = nodes[count - 1 if uniform(rng) < 0.5 else below(rng, count)]
        for rank in range(graph.near.shape[1]):
            node = graph.near[source, rank]
            if tour.position[node] < 0 and uniform(rng) < 0.7:
                break
    return count
