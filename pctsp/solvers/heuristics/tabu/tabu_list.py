"""Arc tabu status: an arc that a move added or removed should be left alone for a while."""

from typing import NamedTuple

import numpy as np
from numba import types
from numpy.typing import NDArray

from pctsp.problem.arrays import Ints
from pctsp.solvers.kernel import BOOL, INTS, helper, record
from pctsp.solvers.local_search.random_numbers import below


class TabuList(NamedTuple):
    until: NDArray[np.int32]  # [tail, head]: the iteration at which the arc is free again
    now: Ints
    tenures: Ints
    rng: Ints
    symmetric: bool


TABU_LIST = record(TabuList, types.int32[:, ::1], INTS, INTS, INTS, BOOL)


def new_tabu_list(size: int, tenures: Ints, rng: Ints, symmetric: bool) -> TabuList:
    return TabuList(np.zeros((size, size), np.int32), np.zeros(1, np.int64), tenures, rng, symmetric)


def tabu_arcs(tabu: TabuList) -> list[tuple[int, int]]:
    tails, heads = np.nonzero(tabu.until > tabu.now[0])
    return [(a, b) for a, b in zip(tails.tolist(), heads.tolist(), strict=True) if a < b or not tabu.symmetric]


def forget(tabu: TabuList) -> None:
    tabu.now[0] += tabu.tenures[1] + 1


@helper
def is_tabu(tabu: TabuList, tail: int, head: int) -> int:
    return int(tabu.until[tail, head] > tabu.now[0])


@helper
def make_tabu(tabu: TabuList, tail: int, head: int) -> None:
    tabu.until[tail, head] = tabu.now[0] + 1 + tabu.tenures[0] + below(tabu.rng, tabu.tenures[1] - tabu.tenures[0] + 1)
    if tabu.symmetric:
        tabu.until[head, tail] = tabu.until[tail, head]
