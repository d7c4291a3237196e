"""The support graph of a fractional solution, with the merging of its vertices and minimum cuts in it."""

from typing import NamedTuple

import numpy as np

from pctsp.problem.arrays import Floats, Ints
from pctsp.solvers.kernel import FLOATS, INT, INTS, helper, kernel, record

ZERO = 1e-7  # a smaller value of an edge is rounding noise
FRACTIONAL = 1e-5  # a value is whole if it is no further than this from 0 or 1


class Point(NamedTuple):
    """A solution of the relaxation: the edges in use, with their values, and how much each node is visited."""

    tails: Ints
    heads: Ints
    x: Floats
    y: Floats

    def edges(self) -> list[tuple[int, int, float]]:
        return list(zip(self.tails.tolist(), self.heads.tolist(), self.x.tolist(), strict=True))


class Support(NamedTuple):
    """An undirected graph whose vertices are groups of nodes. Arcs `start[v]` to `start[v + 1]` leave vertex v."""

    start: Ints
    to: Ints
    twin: Ints  # the same edge, the other way
    weight: Floats


SUPPORT = record(Support, INTS, INTS, INTS, FLOATS)


class Flow(NamedTuple):
    """Scratch space for `min_cut`."""

    sent: Floats
    used: Ints
    queue: Ints
    came_by: Ints


FLOW = record(Flow, FLOATS, INTS, INTS, INTS)


def point_of(tails: Ints, heads: Ints, x: Floats, y: Floats) -> Point:
    used = np.flatnonzero(x > ZERO)
    return Point(tails[used], heads[used], x[used], y)


def blend(point: Point, other: Point, share: float) -> Point:
    """The point moved this share of the way to another."""
    tails, heads = np.concatenate((point.tails, other.tails)), np.concatenate((point.heads, other.heads))
    x = np.concatenate(((1 - share) * point.x, share * other.x))
    return Point(tails, heads, x, (1 - share) * point.y + share * other.y)


def summed(point: Point, least: float = ZERO) -> Point:
    """With each pair of nodes once, whatever the direction, and without those whose value is under `least`."""
    size = len(point.y)
    keys = np.minimum(point.tails, point.heads) * size + np.maximum(point.tails, point.heads)
    keys, places = np.unique(keys, return_inverse=True)
    x = np.bincount(places, point.x).astype(float)
    kept = x >= least
    return Point(keys[kept] // size, keys[kept] % size, x[kept], point.y)


def support_of(point: Point, group: Ints, groups: int) -> Support:
    """The graph in which node i is part of vertex `group[i]`. Parallel and opposite edges add up."""
    tails, heads = group[point.tails], group[point.heads]
    keys = np.minimum(tails, heads) * groups + np.maximum(tails, heads)
    arcs = 2 * len(keys)
    graph = Support(np.zeros(groups + 2, np.int64), np.empty(arcs, np.int64), np.empty(arcs, np.int64), np.zeros(arcs))
    _link(graph, keys, point.x, np.argsort(keys), groups)
    arcs = graph.start[-1]
    return Support(graph.start[:-1], graph.to[:arcs], graph.twin[:arcs], graph.weight[:arcs])


def new_flow(graph: Support) -> Flow:
    arcs, size = len(graph.to), len(graph.start)
    return Flow(np.zeros(arcs), np.zeros(arcs, np.int64), np.zeros(size, np.int64), np.full(size, -1))


@kernel(SUPPORT, INTS, FLOATS, INTS, INT)
def _link(graph: Support, keys: Ints, x: Floats, order: Ints, groups: int) -> None:
    start = graph.start
    for filling in range(2):
        previous = forward = backward = -1
        for edge in order:
            tail, head = keys[edge] // groups, keys[edge] % groups
            if tail == head:
                continue
            if keys[edge] != previous:
                previous, forward, backward = keys[edge], start[tail + 1], start[head + 1]
                start[tail + 2 - filling] += 1
                start[head + 2 - filling] += 1
            if filling:
                graph.to[forward], graph.to[backward] = head, tail
                graph.twin[forward], graph.twin[backward] = backward, forward
                graph.weight[forward] += x[edge]
                graph.weight[backward] += x[edge]
        if not filling:
            for vertex in range(groups):
                start[vertex + 2] += start[vertex + 1]


@helper
def min_cut(graph: Support, flow: Flow, source: int, role: Ints, sink: int, enough: float) -> tuple[float, int]:
    """The maximum flow from `source` to the vertices whose role is `sink`, by shortest augmenting paths.

    Stops at `enough`. Short of that, the second number says how much of `flow.queue` is the source's side of the cut.
    """
    total, used, reached = 0.0, 0, 0
    while total < enough:
        flow.queue[0], flow.came_by[source], reached, done, goal = source, 0, 1, 0, -1
        while done < reached and goal < 0:
            vertex = flow.queue[done]
            done += 1
            for arc in range(graph.start[vertex], graph.start[vertex + 1]):
                other = graph.to[arc]
                if flow.came_by[other] < 0 and graph.weight[arc] - flow.sent[arc] > ZERO:
                    flow.came_by[other], flow.queue[reached] = arc, other
                    reached += 1
                    if role[other] == sink:
                        goal = other
                        break
        if goal >= 0:
            amount, vertex = np.inf, goal
            while vertex != source:
                arc = flow.came_by[vertex]
                amount, vertex = min(amount, graph.weight[arc] - flow.sent[arc]), graph.to[graph.twin[arc]]
            total, vertex = total + amount, goal
            while vertex != source:
                arc = flow.came_by[vertex]
                if flow.sent[arc] == 0 and used < len(flow.used):
                    flow.used[used] = arc
                    used += 1
                flow.sent[arc] += amount
                flow.sent[graph.twin[arc]] -= amount
                vertex = graph.to[graph.twin[arc]]
        for index in range(reached):
            flow.came_by[flow.queue[index]] = -1
        if goal < 0:
            break
    for index in range(used):
        arc = index if used == len(flow.used) else flow.used[index]
        flow.sent[arc] = flow.sent[graph.twin[arc]] = 0.0
    return total, reached
