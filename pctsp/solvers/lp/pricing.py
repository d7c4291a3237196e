"""Reduced costs of all n² edges from the duals, without ever holding them all."""

from typing import NamedTuple

import numpy as np

from pctsp.problem.arrays import Floats, Ints, frozen
from pctsp.solvers.kernel import COSTS, FLOAT, FLOAT_TABLE, FLOATS, INT_TABLE, INTS, kernel, record
from pctsp.solvers.normal import PrizeProblem


class Duals(NamedTuple):
    """The duals of a relaxation, arranged for pricing.

    The reduced cost of (i, j) is `travel` times its cost, less leaving[i] and entering[j], plus the weights of the
    sets that hold both.
    """

    travel: float  # the weight of travel in the objective, plus the dual of the budget
    leaving: Floats
    entering: Floats
    weights: Floats
    set_start: Ints
    members: Ints
    node_start: Ints
    sets_of_node: Ints


DUALS = record(Duals, FLOAT, FLOATS, FLOATS, FLOATS, INTS, INTS, INTS, INTS)


class Cheapest(NamedTuple):
    """Each node's edges of least price, cheapest first. An edge's price is what using it adds to the bound."""

    near: Ints  # -1 where there are no more
    prices: Floats
    deficit: float  # the sum of all negative reduced costs


def duals_of(travel: float, leaving: Floats, entering: Floats, sets: list[Ints], weights: list[float]) -> Duals:
    sizes = np.array([len(members) for members in sets], dtype=np.int64)
    members = np.concatenate([np.zeros(0, np.int64), *sets])
    order = np.argsort(members.astype(np.uint16), kind="stable")  # NumPy sorts 16-bit keys in linear time
    node_start = np.searchsorted(members[order], np.arange(len(leaving) + 1))
    owners = np.repeat(np.arange(len(sets)), sizes)[order]
    set_start = np.r_[0, np.cumsum(sizes)]
    return Duals(float(travel), leaving, entering, np.array(weights, float), set_start, members, node_start, owners)


def cheapest(
    costs: Floats, symmetric: bool, duals: Duals, width: int, visit_prices: Floats | None = None, limit: float = np.inf
) -> Cheapest:
    """Up to `width` edges a node with a price under `limit`.

    `visit_prices` is what visiting each node adds to the bound: infinite for a node that is ruled out.
    """
    size = len(costs)
    near, prices = np.full((size, width), -1), np.full((size, width), float(limit))
    visit_prices = np.zeros(size) if visit_prices is None else visit_prices
    deficit = _price(costs, duals, visit_prices, near, prices, np.zeros(size))
    return Cheapest(near, prices, deficit / 2 if symmetric else deficit)


def cheapest_edges(
    problem: PrizeProblem,
    duals: Duals,
    width: int,
    visit_prices: Floats | None = None,
    limit: float = np.inf,
    objective_weight: float = 1.0,
) -> Cheapest:
    """`cheapest` for a problem's edges. The objective counts with this weight in the duals, which is 0 in a ray."""
    costs = problem.costs
    if problem.leg_values is not None:
        exists, length_price = np.isfinite(costs), duals.travel - objective_weight * problem.travel_weight
        weighted = np.full(costs.shape, np.inf)
        weighted[exists] = objective_weight * problem.leg_values[exists] + length_price * costs[exists]
        costs, duals = frozen(weighted), duals._replace(travel=1.0)
    return cheapest(costs, problem.symmetric, duals, width, visit_prices, limit)


@kernel(COSTS, DUALS, FLOATS, INT_TABLE, FLOAT_TABLE, FLOATS)
def _price(costs: Floats, duals: Duals, visit_prices: Floats, near: Ints, prices: Floats, reduced: Floats) -> float:
    size, width = near.shape
    deficit = 0.0
    for node in range(size):
        if visit_prices[node] == np.inf:
            continue
        for other in range(size):
            cost = costs[node, other]
            weighted = cost if cost == np.inf else duals.travel * cost
            reduced[other] = weighted - duals.leaving[node] - duals.entering[other]
        for slot in range(duals.node_start[node], duals.node_start[node + 1]):
            owner = duals.sets_of_node[slot]
            weight = duals.weights[owner]
            for index in range(duals.set_start[owner], duals.set_start[owner + 1]):
                reduced[duals.members[index]] += weight
        for step in range(1, size):
            other = node + step - size if node + step >= size else node + step
            if visit_prices[other] == np.inf:
                continue
            price = reduced[other]
            deficit += min(0.0, price)
            if price >= 0:
                price += visit_prices[node] + visit_prices[other]
            if price < prices[node, width - 1]:
                rank = width - 1
                while rank > 0 and prices[node, rank - 1] > price:
                    near[node, rank], prices[node, rank] = near[node, rank - 1], prices[node, rank - 1]
                    rank -= 1
                near[node, rank], prices[node, rank] = other, price
    return deficit
