"""Tours from the walk relaxation: a beam of partial tours, each judged by the best walk that could finish it."""

import numpy as np

from pctsp.problem.arrays import Floats, Ints, Mask
from pctsp.solvers.kernel import BOOL, FLOAT, FLOATS, INT, INT_TABLE, INTS, kernel
from pctsp.solvers.priority.exact.walks import NETWORK, Codes, Network, shortest

CHILDREN = 8  # room for so many successors of each partial tour, on average


def beam_search(net: Network, legs: Codes, prices: Floats, cutoff: float, width: int) -> Ints | None:
    """Keeps the `width` most promising partial tours at each position. None if none of them can be finished."""
    size = len(net.costs)
    bound = shortest(net, legs, prices, True)
    if bound == np.inf:
        return None
    constant = bound - net.labels[0, 2]
    visited, last = np.zeros((1, size), dtype=bool), np.zeros(1, np.int64)
    priced, value, key = np.array([constant]), np.zeros(1), np.zeros(1, np.int64)
    marks = np.random.default_rng(0).integers(2**62, size=(2, size))
    steps, promise, trail = np.zeros((2, CHILDREN * width), np.int64), np.zeros(CHILDREN * width), []
    for position in range(1, size + 1):
        count = _extend(net, position, visited, last, priced, cutoff, steps, promise)
        if count == 0:
            return None
        chosen = np.argpartition(promise[:count], min(count - 1, 2 * width))[: 2 * width]
        parent, node = steps[:, chosen]
        reached = value[parent] + net.costs[last[parent], node] - net.extras[position, node]
        # Of two partial tours over the same nodes that end alike, only the cheaper matters.
        order = np.argsort(reached)
        order = order[np.unique((key[parent] ^ marks[0, node] ^ marks[1, node])[order], return_index=True)[1]]
        order = order[np.argsort(promise[chosen[order]])[:width]]
        parent, node, value = parent[order], node[order], reached[order]
        priced = priced[parent] + net.priced[last[parent] * size + node] - net.extras[position, node]
        visited, last, key = visited[parent], node, key[parent] ^ marks[0, node]
        visited[np.arange(len(node)), node] = True
        trail.append((parent, node))
    index, backward = int(np.argmin(value)), []
    for parent, node in reversed(trail):
        backward.append(node[index])
        index = parent[index]
    return np.roll(backward[::-1], 1)


@kernel(NETWORK, INT, BOOL[:, ::1], INTS, FLOATS, FLOAT, INT_TABLE, FLOATS)
def _extend(
    net: Network, position: int, visited: Mask, last: Ints, priced: Floats, cutoff: float, steps: Ints, promise: Floats
) -> int:
    """Lists the steps that may stay within the cutoff. When the list is full, its worse part goes."""
    size, count = len(net.costs), 0
    for parent in range(len(last)):
        for node in range(size):
            place = position * size + node
            ahead = net.labels[place, 2 + (net.links[place, 2] > 0 and visited[parent, net.links[place, 2]])]
            value = priced[parent] + net.priced[last[parent] * size + node] - net.extras[position, node] + ahead
            if value > cutoff or value == np.inf or visited[parent, node]:
                continue
            if count == len(promise):
                cutoff, count = promise.mean(), 0
                for index in range(len(promise)):
                    if promise[index] < cutoff or (promise[index] == cutoff and index % 2):
                        steps[0, count], steps[1, count], promise[count] = (
                            steps[0, index],
                            steps[1, index],
                            promise[index],
                        )
                        count += 1
            if count < len(promise):
                steps[0, count], steps[1, count], promise[count] = parent, node, value
                count += 1
    return count
