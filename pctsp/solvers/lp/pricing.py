"""Reduced costs of all n² edges from the duals, without ever holding them all."""

from typing import NamedTuple

import numpy as np

from pctsp.problem.arrays import Floats, Ints
from pctsp.solvers.kernel import BOOL, COSTS, FLOAT_TABLE, FLOATS, INT_TABLE, INTS, kernel, record


class Duals(NamedTuple):
    """The reduced cost of (i, j) is its cost - leaving[i] - entering[j] + the weights of the sets that hold both."""

    leaving: Floats
    entering: Floats
    weights: Floats
    set_start: Ints
    members: Ints
    node_start: Ints
    sets_of_node: Ints


DUALS = record(Duals, FLOATS, FLOATS, FLOATS, INTS, INTS, INTS, INTS)


class Cheapest(NamedTuple):
    """Each node's edges of least price, cheapest first. An edge's price is what using it adds to the bound."""

    near: Ints  # -1 where there are no more
    prices: Floats
    deficit: float  # the sum of all negative reduced costs


def duals_of(leaving: Floats, entering: Floats, sets: list[Ints], weights: list[float]) -> Duals:
    sizes = np.array([len(members) for members in sets], dtype=np.int64)
    members = np.concatenate([np.zeros(0, np.int64), *sets])
    order = np.argsort(members.astype(np.uint16), kind="stable")
    node_start = np.searchsorted(members[order], np.arange(len(leaving) + 1))
    owners = np.repeat(np.arange(len(sets)), sizes)[order]
    return Duals(leaving, entering, np.array(weights, float), np.r_[0, np.cumsum(sizes)], members, node_start, owners)


def cheapest(
    costs: Floats, symmetric: bool, duals: Duals, width: int, tolls: Floats | None = None, limit: float = np.inf
) -> Cheapest:
    """Up to `width` edges a node with a price under `limit`. `tolls` is what visiting each node adds to the bound."""
    size = len(costs)
    near, prices = np.full((size, width), -1), np.full((size, width), float(limit))
    deficit = _price(
        costs, duals, np.zeros(size) if tolls is None else tolls, tolls is not None, near, prices, np.zeros(size)
    )
    return Cheapest(near, prices, deficit / 2 if symmetric else deficit)


@kernel(COSTS, DUALS, FLOATS, BOOL, INT_TABLE, FLOAT_TABLE, FLOATS)
def _price(
    costs: Floats, duals: Duals, tolls: Floats, tolled: bool, near: Ints, prices: Floats, reduced: Floats
) -> float:
    size, width = near.shape
    deficit = 0.0
    for node in range(size):
        if tolls[node] == np.inf:
            continue
        for other in range(size):
            reduced[other] = costs[node, other] - duals.leaving[node] - duals.entering[other]
        for slot in range(duals.node_start[node], duals.node_start[node + 1]):
            owner = duals.sets_of_node[slot]
            weight = duals.weights[owner]
            for index in range(duals.set_start[owner], duals.set_start[owner + 1]):
                reduced[duals.members[index]] += weight
        reduced[node] = np.inf
        for step in range(1, size):
            other = node + step - size if node + step >= size else node + step
            if tolls[other] == np.inf:
                continue
            price = reduced[other]
            deficit += min(0.0, price)
            if price >= 0:
                price += tolls[node] + tolls[other]
            if price < prices[node, width - 1]:
                rank = width - 1
                while rank > 0 and prices[node, rank - 1] > price:
                    near[node, rank], prices[node, rank] = near[node, rank - 1], prices[node, rank - 1]
                    rank -= 1
                near[node, rank], prices[node, rank] = other, price
    return deficit
