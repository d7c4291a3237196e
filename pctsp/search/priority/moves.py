"""The moves of tabu search for the TSPPP: the paper's 2-opt and exchange, and the swap of two adjacent blocks."""

import numpy as np

from pctsp.problem.arrays import Floats, Ints
from pctsp.search.kernel import FLOAT, FLOATS, INT, INT_TABLE, INTS, helper, kernel
from pctsp.search.priority.sequence import SEQUENCE, Sequence, block_value, flip, present_value, refresh, tour_value
from pctsp.search.tabu_list import TABU_LIST, TabuList, is_tabu, make_tabu

MOVE_NAMES = ("none", "2-opt", "exchange", "block swap", "block swap", "block swap")
NONE, TWO_OPT, EXCHANGE, BLOCKS, FIRST_TURNED, SECOND_TURNED = range(6)
SHORT_BLOCK = 3


@helper
def _list_arcs(order: Ints, kind: int, first: int, middle: int, last: int, arcs: Ints) -> int:
    """Writes the ends of the arcs that a move removes and adds, and returns how many arcs they are."""
    a, b, c, d = order[first - 1], order[first], order[last], order[last + 1]
    if kind == TWO_OPT:
        for index, node in enumerate((a, b, c, d, a, c, b, d)):
            arcs[index] = node
        return 4
    if kind == EXCHANGE:
        e, f = order[first + 1], order[last - 1]
        for index, node in enumerate((a, b, b, e, f, c, c, d, a, c, c, e, f, b, b, d)):
            arcs[index] = node
        return 8
    e, f = order[middle], order[middle + 1]
    one, one_end = (e, b) if kind == FIRST_TURNED else (b, e)
    two, two_end = (c, f) if kind == SECOND_TURNED else (f, c)
    for index, node in enumerate((a, b, e, f, c, d, a, two, two_end, one, one_end, d)):
        arcs[index] = node
    return 6


@helper
def _admit(order: Ints, tabu: TabuList, move: Ints, kind: int, first: int, middle: int, last: int, most: int) -> bool:
    """Notes the move if it changes at most `most` tabu arcs."""
    arcs, active = move[4:], 0
    for arc in range(_list_arcs(order, kind, first, middle, last, arcs)):
        active += is_tabu(tabu, arcs[2 * arc], arcs[2 * arc + 1])
    if active <= most:
        move[0], move[1], move[2], move[3] = kind, first, middle, last
    return active <= most


@helper
def _weigh_paper_moves(
    sequence: Sequence, tabu: TabuList, move: Ints, routing: int, nodes: int, record: float
) -> float:
    """Returns the least admissible change. One under `record` gives a new best tour, and is never tabu."""
    costs, extras, order, least = sequence.costs, sequence.extras, sequence.order, np.inf
    for first in range(1, len(order) - 2):
        a, b, e = order[first - 1], order[first], order[first + 1]
        leaving = extras[b, first] - costs[a, b] - costs[b, e]
        for last in range(first + 1, len(order) - 1):
            f, c, d = order[last - 1], order[last], order[last + 1]
            joined = costs[a, c] + costs[b, d]
            change = joined + block_value(sequence, first, last, first, True) - present_value(sequence, first, last)
            if change < least and _admit(order, tabu, move, TWO_OPT, first, 0, last, 8 if change < record else routing):
                least = change
            change = joined + costs[c, e] + costs[f, b] - costs[f, c] - costs[c, d]
            change += leaving + extras[c, last] - extras[b, last] - extras[c, first]
            most = 8 if change < record else nodes
            if change < least and last > first + 2 and _admit(order, tabu, move, EXCHANGE, first, 0, last, most):
                least = change
    return least


@helper
def _weigh_blocks(
    sequence: Sequence, tabu: TabuList, near: Ints, move: Ints, most: int, record: float, least: float
) -> None:
    """Three cuts: after a node, before its neighbour, and close to either or before a neighbour of the loose end."""
    costs, order, position, size = sequence.costs, sequence.order, sequence.position, len(sequence.position)
    for cut in range(size):
        for rank in range(near.shape[1]):
            second = (position[near[order[cut], rank]] + size - 1) % size
            for option in range(-2 * SHORT_BLOCK, near.shape[1]):
                if option >= 0:
                    third = (position[near[order[second], option]] + size - 1) % size
                else:
                    step = (1 - option) // 2
                    third = (second + step if option % 2 else cut - step + size * SHORT_BLOCK) % size
                first, last = min(cut, second, third) + 1, max(cut, second, third)
                middle = cut + second + third - first + 1 - last
                if middle < first or middle >= last:
                    continue
                a, b, e, f = order[first - 1], order[first], order[middle], order[middle + 1]
                c, d, place = order[last], order[last + 1], first + last - middle
                one = block_value(sequence, first, middle, place, False)
                two = block_value(sequence, middle + 1, last, first, False)
                present = present_value(sequence, first, last)
                plain = costs[a, f] + two + costs[c, b] + one + costs[e, d]
                one_turned = (
                    costs[a, f] + two + costs[c, e] + block_value(sequence, first, middle, place, True) + costs[b, d]
                )
                two_turned = (
                    costs[a, c] + block_value(sequence, middle + 1, last, first, True) + costs[f, b] + one + costs[e, d]
                )
                if min(plain, one_turned, two_turned) - present >= least:
                    continue
                for turn, value in enumerate((plain, one_turned, two_turned)):
                    change = value - present
                    allowed = 8 if change < record else most
                    if change < least and _admit(order, tabu, move, BLOCKS + turn, first, middle, last, allowed):
                        least = change


@kernel(SEQUENCE, TABU_LIST, INT_TABLE, INTS, INTS, FLOAT, INT, INT, FLOATS)
def walk(
    sequence: Sequence,
    tabu: TabuList,
    near: Ints,
    move: Ints,
    best: Ints,
    best_value: float,
    routing: int,
    nodes: int,
    values: Floats,
) -> float:
    """Makes the best admissible move for each entry of `values`; blocks only along `near`. Returns the best value."""
    order = sequence.order
    for step in range(len(values)):
        move[0] = NONE
        record = best_value - 1e-10 * (sequence.onward[-1] + abs(best_value)) - tour_value(sequence)
        change = _weigh_paper_moves(sequence, tabu, move, routing, nodes, record)
        _weigh_blocks(sequence, tabu, near, move, routing, record, change)
        kind, first, middle, last, arcs = move[0], move[1], move[2], move[3], move[4:]
        if kind != NONE:
            for arc in range(_list_arcs(order, kind, first, middle, last, arcs)):
                make_tabu(tabu, arcs[2 * arc], arcs[2 * arc + 1])
            if kind == EXCHANGE:
                order[first], order[last] = order[last], order[first]
            else:
                if kind in (BLOCKS, SECOND_TURNED):
                    flip(order, first, middle)
                if kind in (BLOCKS, FIRST_TURNED):
                    flip(order, middle + 1, last)
                flip(order, first, last)
            refresh(sequence, first)
        tabu.now[0] += 1
        values[step] = tour_value(sequence)
        if values[step] < best_value:
            best_value = values[step]
            for index in range(len(best)):
                best[index] = order[index]
    return best_value
