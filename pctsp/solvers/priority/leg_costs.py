"""What a leg costs at each position of the tour, as kernels see it. Leg k leads from `tour[k]` to `tour[k + 1]`."""

from typing import NamedTuple

import numpy as np
from numba import types

from pctsp.problem.arrays import Floats, frozen
from pctsp.solvers.kernel import BOOL, COSTS, FLOAT, inlined, record


class LegCosts(NamedTuple):
    by_position: bool  # if not, `costs` says it all
    costs: Floats  # [tail, head]
    factors: Floats  # [leg], on `costs`; empty unless the position acts through factors
    tables: Floats  # [leg, tail, head]; empty unless the costs are given in full
    missing: float  # the cost that stands for a missing connection, which no factor may lower


LEG_COSTS = record(
    LegCosts, BOOL, COSTS, types.Array(FLOAT, 1, "C", readonly=True), types.Array(FLOAT, 3, "C", readonly=True), FLOAT
)


def new_leg_costs(costs: Floats, factors: Floats | None, tables: Floats | None, missing: float = np.inf) -> LegCosts:
    return LegCosts(
        by_position=factors is not None or tables is not None,
        costs=frozen(np.minimum(costs, missing)),
        factors=frozen(np.zeros(0) if factors is None else factors),
        tables=frozen(np.zeros((0, 0, 0)) if tables is None else tables),
        missing=missing,
    )


@inlined
def leg_cost(legs: LegCosts, leg: int, tail: int, head: int) -> float:
    cost = legs.costs[tail, head]
    if not legs.by_position or cost >= legs.missing:
        return cost
    if len(legs.factors):
        return legs.factors[leg] * cost
    return min(legs.tables[leg, tail, head], legs.missing)
