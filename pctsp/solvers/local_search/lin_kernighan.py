"""Lin-Kernighan chains that also add and drop nodes.

A chain opens the tour at one edge, and moves the free end of the resulting path step by step:

- flip: join the end to a node of the path and reverse what follows (symmetric costs only)
- shift: join the end to a node of the path, and splice the loop so formed back in, unreversed (3-opt)
- extend: go on to a node that is not on the path
- drop: take the end off the path

So one chain can add or drop a whole cluster, or trade a node here for one elsewhere. The tour is not touched until a
chain pays. Till then the path is a short list of pieces `(first, last)` in *places*: a tour node's place is its
distance from the path's fixed start, and any other node's is the tour's length plus its index. Pieces meet only at
edges that the chain added, and those are never broken again.
"""

from typing import NamedTuple

import numpy as np

from pctsp.problem.arrays import Floats, Ints
from pctsp.solvers.kernel import FLOAT_TABLE, INT, INT_TABLE, INTS, helper, kernel, record
from pctsp.solvers.local_search.active_nodes import ACTIVE_NODES, ActiveNodes, next_awake, wake
from pctsp.solvers.local_search.graph import GRAPH, Graph
from pctsp.solvers.local_search.tour import TOUR, Tour, is_tight, rewrite

DEPTH = 10
BREADTH = (4, 2)  # steps tried at the first depths; deeper, only the best
WIDEST = max(BREADTH)
FLIP, SHIFT, EXTEND, DROP = range(4)


class Chain(NamedTuple):
    """Scratch space, one row a depth. Row DEPTH + 1 of `paths` holds the best path so far."""

    paths: Ints  # the number of pieces, then the pieces
    steps: Ints  # the WIDEST most promising steps of each depth: kind, place, piece, second place, second piece
    worth: Floats  # of each step: promise, gain, prize
    tried: Ints
    found: Ints
    breadth: Ints
    nodes: Ints


CHAIN = record(Chain, INT_TABLE, INT_TABLE, FLOAT_TABLE, INTS, INTS, INTS, INTS)


def new_chain(size: int) -> Chain:
    breadth = np.ones(DEPTH, np.int64)
    breadth[: len(BREADTH)] = BREADTH
    paths, steps = np.zeros((DEPTH + 2, 4 * DEPTH + 8), np.int64), np.zeros((DEPTH * WIDEST, 5), np.int64)
    counts = np.zeros((2, DEPTH), np.int64)
    return Chain(paths, steps, np.zeros((DEPTH * WIDEST, 3)), counts[0], counts[1], breadth, np.zeros(size, np.int64))


@helper
def _node_at(order: Ints, frame: tuple[int, int, int], place: int) -> int:
    origin, direction, length = frame
    if place >= length:
        return place - length
    index = origin + direction * place
    return order[index - length if index >= length else index + length if index < 0 else index]


@helper
def _locate(position: Ints, frame: tuple[int, int, int], path: Ints, node: int) -> tuple[int, int]:
    """A node's place, and the index in `path` of the piece that holds it, or 0."""
    origin, direction, length = frame
    place = length + node
    if position[node] >= 0:
        place = direction * (position[node] - origin)
        place += length if place < 0 else 0
    for piece in range(1, 2 * path[0], 2):
        if (place - path[piece]) * (place - path[piece + 1]) <= 0:
            return place, piece
    return place, 0


@helper
def _heading(path: Ints, piece: int) -> int:
    return 1 if path[piece + 1] > path[piece] else -1


@helper
def _append(path: Ints, target: Ints, piece: int, place: int, last_piece: int, last_place: int) -> None:
    """Appends to `target` the stretch of `path` between two places."""
    for index in range(piece, last_piece + 1, 2):
        slot = 2 * target[0] + 1
        target[slot] = place if index == piece else path[index]
        target[slot + 1] = last_place if index == last_piece else path[index + 1]
        target[0] += 1


@helper
def _take_step(path: Ints, target: Ints, kind: int, place: int, piece: int, second: int, second_piece: int) -> None:
    last = 2 * path[0] - 1
    target[0] = 0
    if kind == FLIP:
        _append(path, target, 1, path[1], piece, place)
        for index in range(last, piece - 1, -2):
            slot = 2 * target[0] + 1
            target[slot] = path[index + 1]
            target[slot + 1] = place + _heading(path, piece) if index == piece else path[index]
            target[0] += 1
    elif kind == SHIFT:
        _append(path, target, 1, path[1], piece, place - _heading(path, piece))
        _append(path, target, second_piece, second, last, path[last + 1])
        _append(path, target, piece, place, second_piece, second - _heading(path, second_piece))
    else:
        _append(path, target, 1, path[1], last, place if kind == DROP else path[last + 1])
        if kind == EXTEND:
            _append(path, target, last, place, last, place)


@helper
def _improve_from(graph: Graph, tour: Tour, active_nodes: ActiveNodes, chain: Chain, first: int, direction: int) -> int:
    """Opens the tour beside `first`, and applies the best chain found. Returns the number of steps weighed."""
    costs, order, position, steps, worth = graph.costs, tour.order, tour.position, chain.steps, chain.worth
    length, width = tour.length[0], graph.near.shape[1]
    frame = ((position[first] + direction + length) % length, direction, length)
    start = order[frame[0]]
    chain.paths[0, 0], chain.paths[0, 1], chain.paths[0, 2] = 1, 0, length - 1
    needed = min(graph.min_prize, tour.prize[0])
    gain, prize = costs[first, start], tour.prize[0]
    # Against a dear missing connection, the usual tolerance is lost in rounding.
    best = least = graph.tolerance + 1e-13 * tour.value[0]
    depth = effort = 0
    # Spare prize is worth its price only while the minimum binds, and only up to a couple of nodes' worth.
    price, cap = active_nodes.price[0] if is_tight(graph, tour) else 0.0, 2 * prize / length

    while True:
        path, base, found = chain.paths[depth], depth * WIDEST, 0
        end_place = path[2 * path[0]]
        end = _node_at(order, frame, end_place)
        margin = gain + price * min(cap, prize - needed) - graph.entering[start] - best
        effort += 1
        # Rank -1 is the drop. For each neighbour, turn -1 is the flip or the extension, and the rest are shifts.
        for rank in range(-1, width):
            if rank < 0:
                piece = 2 * path[0] - 1
                if path[piece] == end_place or graph.required[end] or active_nodes.locked[end]:
                    continue
                other, link, place, turns = end, 0.0, end_place - _heading(path, piece), 0
            else:
                other, link = graph.near[end, rank], graph.near_costs[end, rank]
                if link - graph.entering[other] >= margin and position[other] >= 0:
                    continue
                place, piece = _locate(position, frame, path, other)
                if place < length and end_place < length and abs(place - end_place) == 1:
                    continue
                shifts = piece > 0 and place != path[piece] and (depth == 0 or not graph.symmetric)
                turns = width if shifts else 0
            for turn in range(-1, turns):
                second = second_piece = 0
                new_prize = prize
                if rank < 0:
                    kind, new_end = DROP, _node_at(order, frame, place)
                    new_gain, new_prize = gain + costs[new_end, end] - graph.penalties[end], prize - graph.prizes[end]
                elif piece == 0:
                    if active_nodes.locked[other]:
                        continue
                    kind, new_end = EXTEND, other
                    new_gain, new_prize = gain - link + graph.penalties[other], prize + graph.prizes[other]
                elif turn < 0:
                    if not graph.symmetric or place == path[piece + 1]:
                        continue
                    kind, new_end = FLIP, _node_at(order, frame, place + _heading(path, piece))
                    new_gain = gain - link + costs[other, new_end]
                else:
                    loose = _node_at(order, frame, place - _heading(path, piece))
                    opened = costs[loose, other] - link - graph.near_costs[loose, turn]
                    entry = graph.near[loose, turn]
                    if margin + opened + graph.entering[entry] <= 0:
                        continue
                    second, second_piece = _locate(position, frame, path, entry)
                    if second_piece < piece or second == path[second_piece]:
                        continue
                    if second_piece == piece and (second - place) * _heading(path, piece) <= 0:
                        continue
                    kind, new_end = SHIFT, _node_at(order, frame, second - _heading(path, second_piece))
                    new_gain = gain + opened + costs[new_end, entry]

                if new_gain > best and new_prize >= needed and new_gain - costs[new_end, start] > best:
                    best = new_gain - costs[new_end, start]
                    _take_step(path, chain.paths[DEPTH + 1], kind, place, piece, second, second_piece)
                promise = (
                    new_gain + price * min(cap, new_prize - needed) - graph.entering[start] - graph.leaving[new_end]
                )
                if promise <= best or (found == chain.breadth[depth] and promise <= worth[base + found - 1, 0]):
                    continue
                found = min(found + 1, chain.breadth[depth])
                slot = base + found - 1
                while slot > base and worth[slot - 1, 0] < promise:
                    for field in range(5):
                        steps[slot, field] = steps[slot - 1, field]
                    for field in range(3):
                        worth[slot, field] = worth[slot - 1, field]
                    slot -= 1
                steps[slot, 0], steps[slot, 1], steps[slot, 2] = kind, place, piece
                steps[slot, 3], steps[slot, 4] = second, second_piece
                worth[slot, 0], worth[slot, 1], worth[slot, 2] = promise, new_gain, new_prize

        chain.tried[depth], chain.found[depth] = 0, found if depth < DEPTH - 1 else 0
        if chain.found[depth] == 0 and best > least:
            break
        while depth >= 0 and chain.tried[depth] == chain.found[depth]:
            depth -= 1
        if depth < 0:
            return effort
        slot = depth * WIDEST + chain.tried[depth]
        chain.tried[depth] += 1
        step = steps[slot]
        _take_step(chain.paths[depth], chain.paths[depth + 1], step[0], step[1], step[2], step[3], step[4])
        gain, prize = worth[slot, 1], worth[slot, 2]
        depth += 1

    path, count = chain.paths[DEPTH + 1], 0
    for piece in range(1, 2 * path[0], 2):
        heading = _heading(path, piece)
        for place in range(path[piece], path[piece + 1] + heading, heading):
            chain.nodes[count] = _node_at(order, frame, place)
            count += 1
        wake(active_nodes, _node_at(order, frame, path[piece]))
        wake(active_nodes, chain.nodes[count - 1])
    rewrite(graph, tour, chain.nodes, count)
    tour.value[0] -= best
    return effort + count // 64


@kernel(GRAPH, TOUR, ACTIVE_NODES, CHAIN, INT)
def descend(graph: Graph, tour: Tour, active_nodes: ActiveNodes, chain: Chain, budget: int) -> int:
    """Improves the tour until no node is awake, or the budget of effort is spent. Returns the effort."""
    effort = 0
    while active_nodes.height[0] > 0 and effort < budget:
        node = next_awake(active_nodes)
        for direction in range(1, -2 if graph.symmetric else 0, -2):
            if tour.position[node] >= 0 and not active_nodes.awake[node]:
                effort += _improve_from(graph, tour, active_nodes, chain, node, direction)
    return effort
