"""The construction of Pureza, Morabito and Luna: always the insertion of greatest profit."""

import numpy as np

from pctsp.problem.arrays import Floats, Ints
from pctsp.solvers.kernel import FLOAT_TABLE, FLOATS, INT, INTS, kernel
from pctsp.solvers.priority.leg_costs import LEG_COSTS, LegCosts, leg_cost


@kernel(LEG_COSTS, FLOAT_TABLE, INTS, INT, FLOATS)
def insert_best(legs: LegCosts, extras: Floats, order: Ints, length: int, pushed: Floats) -> None:
    """The first `length` nodes of `order` are a tour. Inserts the one of the others that profits most.

    `extras` is [node, position]. `pushed` is room for what is gained when all from a position on come one later.
    """
    pushed[length] = 0.0
    for index in range(length - 1, 0, -1):
        node, following = order[index], order[index + 1] if index + 1 < length else 0
        pushed[index] = pushed[index + 1] + extras[node, index + 1] - extras[node, index]
        pushed[index] += leg_cost(legs, index, node, following) - leg_cost(legs, index + 1, node, following)
    best, chosen, place = -np.inf, length, 1
    for index in range(length, len(order)):
        node = order[index]
        for slot in range(1, length + 1):
            before, after = order[slot - 1], order[slot] if slot < length else 0
            profit = extras[node, slot] + pushed[slot] - leg_cost(legs, slot - 1, before, node)
            profit = profit - leg_cost(legs, slot, node, after) + leg_cost(legs, slot - 1, before, after)
            if profit > best:
                best, chosen, place = profit, index, slot
    node = order[chosen]
    for index in range(chosen, place, -1):
        order[index] = order[index - 1]
    order[place] = node
