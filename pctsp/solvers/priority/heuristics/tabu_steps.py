"""The steps of tabu search: each makes the move of greatest gain among those that change few enough tabu arcs."""

from typing import NamedTuple

import numpy as np

from pctsp.problem.arrays import Floats, Ints, Mask
from pctsp.solvers.heuristics.tabu.tabu_list import TABU_LIST, TabuList, is_tabu, make_tabu
from pctsp.solvers.kernel import BOOL, FLOAT, FLOATS, INT, INT_TABLE, INTS, helper, kernel, record
from pctsp.solvers.priority.heuristics.moves import (
    BLOCK_SWAP,
    EXCHANGE,
    NO_MOVE,
    SWAP_REVERSING_FIRST,
    SWAP_REVERSING_SECOND,
    TWO_OPT,
    Move,
    apply_move,
    block_swap_gains,
    candidate_blocks,
    exchange_gain,
    two_opt_gain,
)
from pctsp.solvers.priority.heuristics.sequence import SEQUENCE, Sequence, rounding_noise, tour_value
from pctsp.solvers.priority.params import ITERATED


class Admission(NamedTuple):
    """Which moves a step may make."""

    routing: int  # the most tabu arcs that 2-opt or a block swap may change: the paper's TL
    exchange: int  # the same for an exchange: its TE
    aspiration: bool  # whether a move to a new best tour is allowed whatever it changes


ADMISSION = record(Admission, INT, INT, BOOL)


class Memory(NamedTuple):
    """The arcs that recent moves changed. A reversal turns arcs round without listing them as changed."""

    tabu: TabuList
    added: Mask  # [tail, head]: the arc's last change was to add it
    against_undoing_only: bool  # as in the paper, an added arc is tabu only to remove, and a removed one only to add


MEMORY = record(Memory, TABU_LIST, BOOL[:, ::1], BOOL)


@helper
def _note_arc(memory: Memory, tail: int, head: int, adding: bool, marking: bool) -> int:
    if marking:
        make_tabu(memory.tabu, tail, head)
        memory.added[tail, head] = adding
    if memory.against_undoing_only and memory.added[tail, head] == adding:
        return 0
    return is_tabu(memory.tabu, tail, head)


@helper
def _changed_arcs(order: Ints, memory: Memory, move: Move, marking: bool) -> int:
    """Counts the tabu arcs among those that the move removes and adds. With `marking`, makes them all tabu."""
    before, start, end, after = order[move.first - 1], order[move.first], order[move.last], order[move.last + 1]
    count = 0
    if move.kind == TWO_OPT:
        for adding, early, late in ((False, start, end), (True, end, start)):
            for tail, head in ((before, early), (late, after)):
                count += _note_arc(memory, tail, head, adding, marking)
    elif move.kind == EXCHANGE:
        second, penultimate = order[move.first + 1], order[move.last - 1]
        for adding, early, late in ((False, start, end), (True, end, start)):
            for tail, head in ((before, early), (early, second), (penultimate, late), (late, after)):
                count += _note_arc(memory, tail, head, adding, marking)
    else:
        one_start, one_end, two_start, two_end = start, order[move.middle], order[move.middle + 1], end
        for tail, head in ((before, one_start), (one_end, two_start), (two_end, after)):
            count += _note_arc(memory, tail, head, False, marking)
        if move.kind == SWAP_REVERSING_FIRST:
            one_start, one_end = one_end, one_start
        if move.kind == SWAP_REVERSING_SECOND:
            two_start, two_end = two_end, two_start
        for tail, head in ((before, two_start), (two_end, one_start), (one_end, after)):
            count += _note_arc(memory, tail, head, True, marking)
    return count


@helper
def _best_paper_move(sequence: Sequence, memory: Memory, admission: Admission, aspired: float) -> tuple[Move, float]:
    """The best admissible 2-opt or exchange, and its gain. A gain above `aspired` is never tabu."""
    order, best, most = sequence.order, Move(NO_MOVE, 0, 0, 0), -np.inf
    for first in range(1, len(order) - 2):
        for last in range(first + 1, len(order) - 1):
            gain = two_opt_gain(sequence, first, last)
            if gain > most:
                move = Move(TWO_OPT, first, 0, last)
                if gain > aspired or _changed_arcs(order, memory, move, False) <= admission.routing:
                    best, most = move, gain
            # To exchange nodes that are closer together is a 2-opt move.
            gain = exchange_gain(sequence, first, last)
            if gain > most and last > first + 2:
                move = Move(EXCHANGE, first, 0, last)
                if gain > aspired or _changed_arcs(order, memory, move, False) <= admission.exchange:
                    best, most = move, gain
    return best, most


@helper
def _best_move(sequence: Sequence, memory: Memory, near: Ints, admission: Admission, aspired: float) -> Move:
    """The best admissible move, counting the block swaps that join a node to one of its neighbours in `near`."""
    best, most = _best_paper_move(sequence, memory, admission, aspired)
    for cut in range(len(sequence.position)):
        for rank in range(near.shape[1]):
            for option in range(-2 * ITERATED.short_block, near.shape[1]):
                first, middle, last = candidate_blocks(sequence, near, cut, rank, option)
                if not first <= middle < last:
                    continue
                gains = block_swap_gains(sequence, first, middle, last)
                if max(gains) <= most:
                    continue
                for variant, gain in enumerate(gains):
                    move = Move(BLOCK_SWAP + variant, first, middle, last)
                    if gain > most and (
                        gain > aspired or _changed_arcs(sequence.order, memory, move, False) <= admission.routing
                    ):
                        best, most = move, gain
    return best


@kernel(SEQUENCE, MEMORY, INT_TABLE, ADMISSION, INTS, FLOAT, FLOATS)
def take_steps(
    sequence: Sequence, memory: Memory, near: Ints, admission: Admission, best: Ints, best_value: float, values: Floats
) -> tuple[float, int]:
    """Takes a step for each entry of `values`, and notes there the value reached. `best` gets any better tour.

    Returns the value of `best`, and the kind of the last move.
    """
    kind = NO_MOVE
    for step in range(len(values)):
        aspired = np.inf
        if admission.aspiration:
            aspired = tour_value(sequence) - (best_value - rounding_noise(sequence, best_value))
        move = _best_move(sequence, memory, near, admission, aspired)
        kind = move.kind
        if kind != NO_MOVE:
            _changed_arcs(sequence.order, memory, move, True)
            apply_move(sequence, move)
        memory.tabu.now[0] += 1
        values[step] = tour_value(sequence)
        if values[step] < best_value:
            best_value = values[step]
            for index in range(len(best)):
                best[index] = sequence.order[index]
    return best_value, kind
