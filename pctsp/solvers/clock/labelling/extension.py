"""The kernel of a pass: takes the labels in the order of their times, and extends those that are worth it."""

from typing import NamedTuple

from pctsp.problem.arrays import Floats, Ints, Mask
from pctsp.solvers.clock.labelling.completion import COMPLETIONS, Completions, can_be_completed
from pctsp.solvers.clock.labelling.graph import GRAPH, Arc, Graph
from pctsp.solvers.clock.labelling.labels import (
    LABELS,
    Counters,
    Labels,
    dequeue,
    enqueue,
    give_back,
    is_dominated,
    keep,
    take_place,
)
from pctsp.solvers.clock.timing import first_beginning
from pctsp.solvers.kernel import FLOAT, FLOAT_TABLE, INT, INTS, MASK, inlined, kernel, record, struct

_SUM_ERROR = 1e-13  # of a resource's sum, as a share of it


class Filters(NamedTuple):
    """What rejects a label before it is made. The tables are by bucket and bin of time."""

    cost_limits: Floats  # a label that costs more cannot be completed
    dominated_from: Floats  # the least cost of an earlier label with an empty memory
    is_remembered: Mask  # by the label that is being extended
    remembered: Ints  # the same nodes as a list, ending with the label's own
    complete: Ints  # for each node, the cheapest complete walk whose last stop it is, or -1


FILTERS = record(Filters, FLOAT_TABLE, FLOAT_TABLE, MASK, INTS, INTS)


@inlined
def _out_of_reach(graph: Graph, node: int, time: float) -> int:
    bits = 0
    for slot in range(graph.member_counts[node]):
        bits |= (time > graph.out_of_reach_after[node, slot]) << slot
    return bits


@inlined
def _recall(graph: Graph, filters: Filters, node: int, memory: int) -> int:
    """Lists the nodes of a memory, and the node itself. Returns their number."""
    count = 0
    for slot in range(graph.member_counts[node]):
        filters.remembered[count] = graph.members[node, slot]
        count += memory >> slot & 1
    filters.remembered[count] = node
    return count + 1


@inlined
def _add_amounts(graph: Graph, sums: Floats, parent: int, child: int, node: int) -> bool:
    """Returns whether the child keeps the resources' bounds, as far as it has come."""
    for resource in range(sums.shape[1]):
        total = sums[child, resource] = sums[parent, resource] + graph.amounts[node, resource]
        is_short = node == graph.target and total * (1 + _SUM_ERROR) < graph.least[resource]
        if is_short or total * (1 - _SUM_ERROR) > graph.most[resource]:
            return False
    return True


@inlined
def _complete(labels: Labels, counters: Counters, filters: Filters, number: int) -> None:
    """Keeps a complete walk if it is the best with its last stop."""
    last_stop = labels.pool[labels.pool[number].parent].node
    other = filters.complete[last_stop]
    if other < 0 or labels.pool[number].cost < labels.pool[other].cost:
        filters.complete[last_stop], number = number, other
    if number >= 0:
        give_back(labels, counters, number)


@inlined
def _reach(
    graph: Graph,
    labels: Labels,
    counters: Counters,
    filters: Filters,
    parent: int,
    arc: Arc,
    bucket: int,
    time: float,
    remembered: int,
) -> None:
    """Makes the label that ends its visit to the arc's head at this time, unless a table shows it to be useless."""
    node, cost = arc.head, labels.pool[parent].cost + arc.cost
    time_bin = max(0, min(int((time - graph.first_time[node]) * graph.bins_per_time[node]), graph.bins - 1))
    if cost > filters.cost_limits[bucket, time_bin]:
        return
    arc.used = 1
    if cost >= filters.dominated_from[bucket, time_bin]:
        return
    memory = 0
    for index in range(remembered):
        slot = graph.slots[filters.remembered[index], node]
        if slot >= 0 and time <= graph.out_of_reach_after[node, slot]:
            memory |= 1 << slot
    number = take_place(labels, counters)
    label = labels.pool[number]
    label.time, label.cost, label.memory, label.parent = time, cost, memory, parent
    label.node, label.bucket, label.stops = node, bucket, labels.pool[parent].stops + 1
    counters.work += 20
    if not _add_amounts(graph, labels.sums, parent, number, node):
        give_back(labels, counters, number)
    elif node == graph.target:
        _complete(labels, counters, filters, number)
    else:
        enqueue(labels, counters, number)
        if memory == 0 and labels.sums.shape[1] == 0:
            # Many labels wait for the node to open, and no label there can be earlier than they are.
            for later_bin in range(time_bin + (time > graph.first_time[node]), graph.bins):
                if filters.dominated_from[bucket, later_bin] <= cost:
                    break
                filters.dominated_from[bucket, later_bin] = cost


@inlined
def _extend(graph: Graph, labels: Labels, counters: Counters, filters: Filters, number: int, memory: int) -> None:
    timing, node, departure = graph.timing, labels.pool[number].node, labels.pool[number].time
    states = len(timing.leaves_by)
    count, state = divmod(labels.pool[number].bucket - node * graph.counts * states, states)
    remembered = _recall(graph, filters, node, memory)
    for index in range(remembered):
        filters.is_remembered[filters.remembered[index]] = True
    for transition in range(timing.first_transition[state], timing.first_transition[state + 1]):
        leg = timing.transitions[transition]
        if departure > leg.departs_by:
            continue
        for index in range(graph.first_arc[node], graph.first_arc[node + 1]):
            arc = graph.arcs[index]
            if departure > arc.departs_by:
                break
            head = arc.head
            if filters.is_remembered[head] or count + graph.counted[head] == graph.counts:
                continue
            ready = max(departure + arc.time + leg.duration, leg.ready_from)
            time = first_beginning(timing.windows, head, ready) + timing.service[head]
            bucket = (head * graph.counts + count + graph.counted[head]) * states + leg.after
            if time <= graph.leaves_by[bucket]:
                _reach(graph, labels, counters, filters, number, arc, bucket, time, remembered)
        counters.work += graph.first_arc[node + 1] - graph.first_arc[node]
    for index in range(remembered):
        filters.is_remembered[filters.remembered[index]] = False


@kernel(GRAPH, LABELS, struct(Counters), INT, FLOAT)
def start_walk(graph: Graph, labels: Labels, counters: Counters, state: int, ready: float) -> None:
    """Queues the walk that has visited only the origin, in this state of the breaks, unless it is too late."""
    origin, timing = graph.origin, graph.timing
    time = first_beginning(timing.windows, origin, ready) + timing.service[origin]
    bucket = origin * graph.counts * len(timing.leaves_by) + state
    if time <= graph.leaves_by[bucket]:
        number = take_place(labels, counters)
        label = labels.pool[number]
        label.time, label.parent, label.node, label.bucket = time, -1, origin, bucket
        for resource in range(labels.sums.shape[1]):
            labels.sums[number, resource] = graph.amounts[origin, resource]
        enqueue(labels, counters, number)


@kernel(GRAPH, LABELS, struct(Counters), FILTERS, COMPLETIONS, INT)
def extend_labels(
    graph: Graph, labels: Labels, counters: Counters, filters: Filters, completions: Completions, work: int
) -> None:
    """Returns when the queue is empty, so much work is done, an array may run full, or a walk is endless."""
    work_limit, size = counters.work + work, len(graph.rewards)
    most_children = size * len(graph.timing.leaves_by) + 1
    while counters.queued and counters.work < work_limit:
        if counters.places + most_children > len(labels.pool):
            return
        if counters.rivals + 2 * counters.largest_front + 2 > len(labels.rivals):
            return
        number = dequeue(labels, counters)
        label = labels.pool[number]
        out_of_reach = _out_of_reach(graph, label.node, label.time)
        counters.work += 20
        is_useless = is_dominated(graph, labels, counters, number, label.memory | out_of_reach)
        if not is_useless and len(completions.first) > 0 and label.parent >= 0:
            is_useless = not can_be_completed(graph, labels, completions, number, counters.cutoff)
        if is_useless:
            give_back(labels, counters, number)
        elif label.stops > 2 * size:
            counters.endless = number
            return
        else:
            keep(graph, labels, counters, number, out_of_reach)
            _extend(graph, labels, counters, filters, number, label.memory)
