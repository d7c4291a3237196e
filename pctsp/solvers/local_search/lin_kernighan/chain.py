"""The scratch space of a Lin-Kernighan chain: at each depth its path and its most promising steps."""

from typing import Any, NamedTuple

import numpy as np

from pctsp.problem.arrays import Ints
from pctsp.solvers.kernel import INT_TABLE, INTS, helper, inlined, new_struct, new_structs, record, struct
from pctsp.solvers.local_search.evaluator.cost_evaluator import StoredTotals, store_totals, stored_totals
from pctsp.solvers.local_search.lin_kernighan.open_path import PIECE_WIDTH, Spot
from pctsp.solvers.local_search.lin_kernighan.steps import ChainStep, PathState
from pctsp.solvers.local_search.params import LIN_KERNIGHAN

MOST_PIECES = 2 * LIN_KERNIGHAN.depth + 3  # a step cuts at most two pieces in two


class StoredStep(StoredTotals):
    """A struct of a `ChainStep`, and of what it promises to gain in the end."""

    promise: float
    kind: int
    joined_place: int
    joined_piece: int
    entry_place: int
    entry_piece: int
    end: int
    gain: float


class Level:
    """A struct that counts the steps of one depth."""

    breadth: int
    found: int
    tried: int


class Chain(NamedTuple):
    paths: Ints  # [depth]
    steps: Any  # [depth, rank] of StoredStep, the most promising first
    levels: Any  # [depth] of Level
    best_path: Ints
    best: StoredStep  # the last step of the best chain so far, with the gain and change of its closed tour
    nodes: Ints


CHAIN = record(Chain, INT_TABLE, struct(StoredStep)[:, ::1], struct(Level)[::1], INTS, struct(StoredStep), INTS)


def new_chain(size: int) -> Chain:
    levels = new_structs(Level, LIN_KERNIGHAN.depth)
    levels["breadth"] = 1
    levels["breadth"][: len(LIN_KERNIGHAN.breadth)] = LIN_KERNIGHAN.breadth
    path_size = 1 + PIECE_WIDTH * MOST_PIECES
    return Chain(
        paths=np.zeros((LIN_KERNIGHAN.depth, path_size), np.int64),
        steps=new_structs(StoredStep, LIN_KERNIGHAN.depth, max(LIN_KERNIGHAN.breadth)),
        levels=levels,
        best_path=np.zeros(path_size, np.int64),
        best=new_struct(StoredStep),
        nodes=np.zeros(size, np.int64),
    )


@helper
def store_state(stored: StoredStep, state: PathState) -> None:
    stored.end = state.end
    stored.gain = state.gain
    store_totals(stored, state.change)


@helper
def stored_state(stored: StoredStep) -> PathState:
    return PathState(stored.end, stored.gain, stored_totals(stored))


@helper
def stored_step(stored: StoredStep) -> ChainStep:
    joined = Spot(stored.joined_place, stored.joined_piece)
    return ChainStep(stored.kind, joined, Spot(stored.entry_place, stored.entry_piece), stored_state(stored))


@inlined
def keep_if_promising(steps: Any, level: Level, step: ChainStep, promise: float) -> None:
    """Ranks a step among those of its depth."""
    if level.found == level.breadth and promise <= steps[level.found - 1].promise:
        return
    level.found = min(level.found + 1, level.breadth)
    rank = level.found - 1
    while rank > 0 and steps[rank - 1].promise < promise:
        steps[rank] = steps[rank - 1]
        rank -= 1
    stored = steps[rank]
    stored.promise = promise
    stored.kind = step.kind
    stored.joined_place, stored.joined_piece = step.joined
    stored.entry_place, stored.entry_piece = step.entry
    store_state(stored, step.reached)
