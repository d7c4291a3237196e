"""How far apart two tours are, by the metric of each paper. Both tours start at the depot."""

from pctsp.problem.arrays import Ints
from pctsp.solvers.kernel import BOOL, INTS, kernel
from pctsp.solvers.local_search.graph import NO_NODE


@kernel(INTS, INTS, BOOL, INTS)
def edge_distance(nodes: Ints, others: Ints, symmetric: bool, following: Ints) -> int:
    """The number of edges of the longer tour that the other lacks (2008). `following` is scratch space."""
    for node in range(len(following)):
        following[node] = NO_NODE
    for index in range(len(nodes)):
        following[nodes[index - 1]] = nodes[index]
    shared = 0
    for index in range(len(others)):
        tail, head = others[index - 1], others[index]
        if following[tail] == head or (symmetric and following[head] == tail):
            shared += 1
    return max(len(nodes), len(others)) - shared


@kernel(INTS, INTS, INTS)
def exchange_distance(nodes: Ints, others: Ints, target: Ints) -> int:
    """The number of exchanges of two nodes that turn one tour into the other (2005). `target` is scratch space.

    Each exchange gives one position its node, and the last of a cycle gives two. A node that only one tour has is
    exchanged with one that it leaves out.
    """
    if len(nodes) > len(others):
        nodes, others = others, nodes
    for node in range(len(target)):
        target[node] = NO_NODE
    for index in range(len(nodes)):
        target[others[index]] = nodes[index]
    exchanges = len(others)
    for first in others[: len(nodes)]:
        node = first
        while target[node] != NO_NODE:
            following = target[node]
            target[node] = NO_NODE
            node = following
            if node == first:
                exchanges -= 1
    return exchanges
