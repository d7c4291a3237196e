"""Completion bounds: a label is kept only if a label of the last pass, which ran the other way, could finish it."""

from typing import NamedTuple

import numpy as np

from pctsp.problem.arrays import Floats, Ints
from pctsp.solvers.clock.labelling.graph import GRAPH, Graph
from pctsp.solvers.clock.labelling.labels import LABELS, Labels
from pctsp.solvers.kernel import FLOAT, FLOAT_TABLE, INT, INTS, inlined, kernel, new_structs, record, struct

_SUM_ERROR = 1e-13  # of a resource's sum over two halves of a walk, as a share of it


class Half:
    """A label of the last pass."""

    time: float
    cost: float
    least_cost: float  # of this label and all earlier ones in its bucket
    memory: int


class Completions(NamedTuple):
    first: Ints  # for each bucket, whose labels are in the order of their times; empty if there was no pass
    end: Ints  # of those that are still in time. It only falls, since a pass takes its labels in the order of time.
    halves: np.ndarray
    sums: Floats


COMPLETIONS = record(Completions, INTS, INTS, struct(Half)[::1], FLOAT_TABLE)


def no_completions() -> Completions:
    first, end = np.zeros((2, 0), dtype=np.int64)
    return Completions(first, end, new_structs(Half, 0), np.zeros((0, 0)))


def completions_from(labels: Labels, kept: int, buckets: int) -> Completions:
    """From a finished pass, which has kept so many labels."""
    first, end = np.zeros((2, buckets + 2), dtype=np.int64)
    completions = Completions(first, end, new_structs(Half, kept), np.zeros((kept, labels.sums.shape[1])))
    _sort_by_bucket(labels, kept, completions)
    return completions


@inlined
def _opposite_bucket(graph: Graph, node: int, bucket: int) -> int:
    """The bucket whose labels have counted the other required stops. Both halves count the node itself."""
    states = len(graph.timing.leaves_by)
    count = graph.counts - 1 - bucket // states % graph.counts + graph.counted[node]
    return (node * graph.counts + count) * states + bucket % states if count < graph.counts else -1


@inlined
def can_be_completed(graph: Graph, labels: Labels, completions: Completions, number: int, cutoff: float) -> bool:
    label = labels.pool[number]
    opposite = _opposite_bucket(graph, label.node, label.bucket)
    if opposite < 0:
        return False
    halves, first = completions.halves, completions.first[opposite]
    latest = graph.timing.service[label.node] + graph.tolerance - label.time
    end = completions.end[opposite]
    while end > first and halves[end - 1].time > latest:
        end -= 1
    completions.end[opposite] = end
    dearest = cutoff - label.cost - graph.rewards[label.node]
    for index in range(end - 1, first - 1, -1):
        half = halves[index]
        if half.least_cost > dearest:
            break
        is_disjoint = half.memory & label.memory == 0
        if half.cost <= dearest and is_disjoint and _sums_fit(graph, labels, completions, number, index):
            return True
    return False


@inlined
def _sums_fit(graph: Graph, labels: Labels, completions: Completions, number: int, index: int) -> bool:
    node = labels.pool[number].node
    for resource in range(completions.sums.shape[1]):
        total = labels.sums[number, resource] + completions.sums[index, resource] - graph.amounts[node, resource]
        if total * (1 - _SUM_ERROR) > graph.most[resource] or total * (1 + _SUM_ERROR) < graph.least[resource]:
            return False
    return True


@kernel(LABELS, INT, COMPLETIONS)
def _sort_by_bucket(labels: Labels, kept: int, completions: Completions) -> None:
    """A counting sort, which leaves each bucket's labels in the order in which they were kept."""
    first, halves = completions.first, completions.halves
    for index in range(kept):
        first[labels.pool[labels.kept[index]].bucket + 2] += 1
    for bucket in range(2, len(first)):
        first[bucket] += first[bucket - 1]
    for index in range(kept):
        number = labels.kept[index]
        label = labels.pool[number]
        place = first[label.bucket + 1]
        first[label.bucket + 1] += 1
        halves[place].time, halves[place].cost, halves[place].memory = label.time, label.cost, label.memory
        for resource in range(labels.sums.shape[1]):
            completions.sums[place, resource] = labels.sums[number, resource]
    for bucket in range(len(first) - 2):
        least, completions.end[bucket] = np.inf, first[bucket + 1]
        for place in range(first[bucket], first[bucket + 1]):
            least = halves[place].least_cost = min(least, halves[place].cost)


@kernel(GRAPH, COMPLETIONS, FLOAT, FLOAT_TABLE)
def fill_cost_limits(graph: Graph, completions: Completions, cutoff: float, limits: Floats) -> None:
    """For each bucket and bin of time, the most that a label may cost and still be completed, whatever its memory."""
    per_node = graph.counts * len(graph.timing.leaves_by)
    for bucket in range(len(limits)):
        node = bucket // per_node
        opposite = _opposite_bucket(graph, node, bucket)
        first, end = (completions.first[opposite], completions.first[opposite + 1]) if opposite >= 0 else (0, 0)
        for time_bin in range(graph.bins):
            if time_bin and graph.bins_per_time[node]:
                earliest = graph.first_time[node] + time_bin / graph.bins_per_time[node]
                latest = graph.timing.service[node] + 2 * graph.tolerance - earliest
                while end > first and completions.halves[end - 1].time > latest:
                    end -= 1
            limits[bucket, time_bin] = -np.inf
            if end > first:
                limits[bucket, time_bin] = cutoff - completions.halves[end - 1].least_cost - graph.rewards[node]
