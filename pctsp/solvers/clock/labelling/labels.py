"""The labels of one pass: where they are stored, the queue of those still to be extended, and dominance."""

from typing import NamedTuple

import numpy as np

from pctsp.problem.arrays import Floats, Ints
from pctsp.solvers.clock.labelling.graph import Graph
from pctsp.solvers.kernel import FLOAT_TABLE, INTS, inlined, new_structs, record, struct


class Label:
    """A walk from the origin."""

    time: float  # at which its last visit ends
    cost: float
    memory: int  # a bit for each slot of the node's memory whose member the walk remembers having visited
    parent: int  # the walk without its last node, or -1; in a free place, the next free place
    node: int
    bucket: int
    stops: int


class Queued:
    time: float
    cost: float
    label: int


class Rival:
    """A kept label that may still dominate later ones."""

    cost: float
    memory: int
    label: int


class Front:
    """Where the rivals of one bucket lie."""

    first: int
    count: int
    capacity: int


class Counters:
    places: int  # of the pool that have ever been used
    free: int  # the first place that has been given back, or -1
    queued: int
    kept: int
    rivals: int  # places that fronts have taken
    largest_front: int
    work: int
    cutoff: float  # the most that a complete walk may cost
    endless: int  # a label with more stops than there are nodes, or -1


class Labels(NamedTuple):
    pool: np.ndarray
    sums: Floats  # [label, resource]
    queue: np.ndarray  # a binary heap by time, and then by cost
    kept: Ints  # in the order of their times
    fronts: np.ndarray
    rivals: np.ndarray


LABELS = record(
    Labels, struct(Label)[::1], FLOAT_TABLE, struct(Queued)[::1], INTS, struct(Front)[::1], struct(Rival)[::1]
)


def new_labels(buckets: int, resources: int, capacity: int) -> Labels:
    pool, queue, rivals = (new_structs(kind, capacity) for kind in (Label, Queued, Rival))
    kept = np.zeros(capacity, dtype=np.int64)
    return Labels(pool, np.zeros((capacity, resources)), queue, kept, new_structs(Front, buckets), rivals)


def walk_of(labels: Labels, number: int) -> Ints:
    """A label's nodes, from the origin on."""
    nodes, parents, walk = labels.pool["node"], labels.pool["parent"], []
    while number >= 0:
        walk.append(nodes[number])
        number = parents[number]
    return np.array(walk[::-1])


@inlined
def take_place(labels: Labels, counters: Counters) -> int:
    number = counters.free
    if number < 0:
        number = counters.places
        counters.places += 1
    else:
        counters.free = labels.pool[number].parent
    return number


@inlined
def give_back(labels: Labels, counters: Counters, number: int) -> None:
    labels.pool[number].parent = counters.free
    counters.free = number


@inlined
def _comes_before(time: float, cost: float, entry: Queued) -> bool:
    return (time < entry.time) | ((time == entry.time) & (cost < entry.cost))


@inlined
def _put(entry: Queued, time: float, cost: float, label: int) -> None:
    entry.time, entry.cost, entry.label = time, cost, label


@inlined
def _sift_up(queue: np.ndarray, place: int, time: float, cost: float, label: int) -> None:
    while place and _comes_before(time, cost, queue[(place - 1) >> 1]):
        above = queue[(place - 1) >> 1]
        _put(queue[place], above.time, above.cost, above.label)
        place = (place - 1) >> 1
    _put(queue[place], time, cost, label)


@inlined
def enqueue(labels: Labels, counters: Counters, number: int) -> None:
    counters.queued += 1
    _sift_up(labels.queue, counters.queued - 1, labels.pool[number].time, labels.pool[number].cost, number)


@inlined
def dequeue(labels: Labels, counters: Counters) -> int:
    """Takes out the earliest label."""
    queue, earliest = labels.queue, labels.queue[0].label
    counters.queued -= 1
    size, place, child = counters.queued, 0, 1
    while child < size:
        child += _comes_before(queue[child + 1].time, queue[child + 1].cost, queue[child]) & (child + 1 < size)
        _put(queue[place], queue[child].time, queue[child].cost, queue[child].label)
        place, child = child, 2 * child + 1
    _sift_up(queue, place, queue[size].time, queue[size].cost, queue[size].label)
    return earliest


@inlined
def has_better_sums(graph: Graph, sums: Floats, better: int, worse: int) -> bool:
    """Whether every extension that keeps the resources' bounds for one label keeps them for the other too."""
    for resource in range(sums.shape[1]):
        mine, theirs = sums[better, resource], sums[worse, resource]
        if (mine > theirs and graph.most[resource] < np.inf) or mine < min(theirs, graph.least[resource]):
            return False
    return True


@inlined
def is_dominated(graph: Graph, labels: Labels, counters: Counters, number: int, closed: int) -> bool:
    """Whether a kept label, which is no later, costs no more and may go wherever this one may.

    `closed` has the bits of the nodes that this label cannot visit next: those remembered, and those out of reach.
    """
    cost, front = labels.pool[number].cost, labels.fronts[labels.pool[number].bucket]
    for place in range(front.first + front.count - 1, front.first - 1, -1):
        rival = labels.rivals[place]
        if (rival.cost <= cost) & (rival.memory & ~closed == 0) and has_better_sums(
            graph, labels.sums, rival.label, number
        ):
            counters.work += (front.first + front.count - place) // 4
            return True
    counters.work += front.count // 4
    return False


@inlined
def keep(graph: Graph, labels: Labels, counters: Counters, number: int, out_of_reach: int) -> None:
    """Makes the label a rival, in place of those that dominate nothing more than it does from now on."""
    label, rivals = labels.pool[number], labels.rivals
    front, cost, memory = labels.fronts[label.bucket], label.cost, label.memory & ~out_of_reach
    labels.kept[counters.kept] = number
    counters.kept += 1
    source = end = front.first
    if front.count == front.capacity:
        front.first = end = counters.rivals
        front.capacity = 2 * front.capacity + 2
        counters.rivals += front.capacity
        counters.largest_front = max(counters.largest_front, front.capacity)
    for place in range(source, source + front.count):
        rival = rivals[place]
        is_worse = (cost <= rival.cost) & (memory & ~rival.memory == 0)
        if not (is_worse and has_better_sums(graph, labels.sums, number, rival.label)):
            if end != place:
                rivals[end].cost, rivals[end].memory, rivals[end].label = rival.cost, rival.memory, rival.label
            end += 1
    rivals[end].cost, rivals[end].memory, rivals[end].label = cost, memory, number
    counters.work += front.count // 4
    front.count = end + 1 - front.first
