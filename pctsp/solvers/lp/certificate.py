"""A Lagrangian bound with its duals, and reduced-cost fixing of edges and visits."""

from typing import NamedTuple

import numpy as np

from pctsp.problem.arrays import Floats, Ints
from pctsp.solvers.lp.cuts import Cut, Edges, distinct_edges
from pctsp.solvers.lp.params import ELIMINATION
from pctsp.solvers.lp.pricing import Duals, cheapest_edges
from pctsp.solvers.normal import PrizeProblem

# What a sum of products in doubles may be wrong by, relative to the sum of their sizes.
ROUNDING_ERROR = 4 * float(np.finfo(float).eps)


class Certificate(NamedTuple):
    """Duals, and the bound that they prove on every tour of three or more nodes within the bounds on the visits."""

    bound: float  # with its rounding error taken off
    duals: Duals
    visit_costs: Floats  # reduced
    lower: Floats
    upper: Floats
    cuts: list[Cut]  # those that bind
    potentials: Floats  # the duals of the degree rows, for leaving and for entering each node
    resource_prices: Floats  # the dual of one unit of each resource, which is negative at an upper bound

    @property
    def visit_prices(self) -> Floats:
        """What visiting each node adds to the bound."""
        return np.where(self.upper == 0, np.inf, np.maximum(0, self.visit_costs) * (1 - self.lower))


def promising_edges(problem: PrizeProblem, certificate: Certificate, cutoff: float, most: int) -> tuple[Edges, float]:
    """Up to about `most` edges of least price, and a bound on every tour within the cutoff that uses some other edge.

    That bound is infinite if no edge that could be in such a tour was left out.
    """
    size, room = problem.size, np.nextafter(cutoff - certificate.bound, np.inf)
    width = size - 1 if size <= ELIMINATION.all_edges_up_to else min(size - 1, 10 * most // size)
    found = cheapest_edges(problem, certificate.duals, width, certificate.visit_prices, room)
    listed = found.near >= 0
    left_out = found.prices[listed[:, -1], -1].min(initial=np.inf) if width < size - 1 else np.inf
    prices = np.sort(found.prices[listed])
    most_listed = 2 * most if problem.symmetric else most
    if len(prices) > most_listed:
        dropped = (
            listed & (found.prices >= prices[most_listed]) & (np.arange(width) >= ELIMINATION.least_edges_per_node)
        )
        left_out = min(left_out, found.prices[dropped].min(initial=np.inf))
        listed &= ~dropped
    tails, ranks = np.nonzero(listed)
    heads = found.near[tails, ranks]
    affordable = problem.values_of_legs(tails, heads) <= cutoff
    edges = Edges(size, *distinct_edges(problem, tails[affordable], heads[affordable]))
    return edges, certificate.bound + max(0.0, left_out)


def fixed_visits(certificate: Certificate, cutoff: float) -> tuple[Floats, Floats]:
    """The bounds on the visits, with those fixed whose other value would pass the cutoff."""
    room = cutoff - certificate.bound
    lower = np.where(-certificate.visit_costs > room, certificate.upper, certificate.lower)
    upper = np.where(certificate.visit_costs > room, certificate.lower, certificate.upper)
    return lower, upper


def candidates(problem: PrizeProblem, certificate: Certificate, near: Ints) -> Ints:
    """Neighbours for the local search: those of least reduced cost, filled up with the present ones."""
    size, width = near.shape
    found = cheapest_edges(problem, certificate.duals, width // 2).near
    # The last of the present neighbours lead out of the node's cluster, so they go before the others.
    both = np.hstack((np.where(found >= 0, found, near[:, : found.shape[1]]), near[:, -3:], near))
    repeated = np.triu(both[:, :, None] == both[:, None, :], 1).any(axis=1)
    chosen = np.take_along_axis(both, np.argsort(repeated, axis=1, kind="stable")[:, :width], axis=1)
    return np.take_along_axis(chosen, np.argsort(problem.costs[np.arange(size)[:, None], chosen], axis=1), axis=1)
