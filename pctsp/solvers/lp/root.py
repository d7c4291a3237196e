"""The cutting and pricing loop, and what its duals say about which edges matter."""

from collections.abc import Callable

import numpy as np

from pctsp.problem.arrays import Floats, Ints
from pctsp.solvers.local_search.graph import finite_costs, nearest_neighbour_tour, neighbours
from pctsp.solvers.lp.cuts import Edges
from pctsp.solvers.lp.pricing import cheapest
from pctsp.solvers.lp.relaxation import Certificate, Relaxation, distinct_edges
from pctsp.solvers.lp.separation.separator import Separator
from pctsp.solvers.lp.support import Point
from pctsp.solvers.lp.tracing import trace_cuts
from pctsp.solvers.normal import PrizeProblem
from pctsp.solvers.run import Run

PRICE_EVERY = 6  # rounds


class Root:
    """The relaxation of the whole instance."""

    def __init__(self, separator: Separator, near: Ints, tour: Ints) -> None:
        self.separator, self.problem, self.run = separator, separator.problem, separator.run
        problem = self.problem
        # A penalty that alone is above the best tour is never paid, and would only cost the LP its precision.
        self.lp = Relaxation(problem, problem.required | (problem.penalties > self.run.value))
        self.lp.add_edges(
            np.r_[np.repeat(np.arange(problem.size), near.shape[1]), tour], np.r_[near.ravel(), np.roll(tour, -1)]
        )
        self.point: Point | None = None
        self.on_round: Callable[[int], None] | None = None  # gets the round's simplex iterations
        self._width = near.shape[1]

    def tighten(self, *, combs: int, patience: float = 0.0) -> Certificate | None:
        """Cuts and prices until nothing is left, or ten rounds close less than `patience` of the gap.

        `combs` is the number of tries at general combs, or -1 for no combs at all. Returns the best certificate, which
        has an infinite bound if the relaxation is infeasible, or None if the run was over before there was one.
        """
        lp, run, best = self.lp, self.run, None
        values: list[float] = []
        while not run.over():
            iterations, point = lp.iterations, lp.solve(run.over)
            if point is None and lp.infeasible and self._widen():
                continue
            if point is None:
                best = lp.void() if lp.infeasible else best
                break
            self.point = point
            values.append(lp.value)
            cuts = self.separator.connectivity(point, sturdy=len(values) > 2)
            if len(cuts) < 5 and combs >= 0:
                cuts += self.separator.strengthening(point, combs)
            gap = min(run.value, 2 * abs(lp.value) + self.problem.typical_cost) - lp.value
            spent = not cuts or (len(values) > 10 and abs(values[-1] - values[-11]) < patience * gap)
            if spent or lp.value > run.cutoff or len(values) % PRICE_EVERY == 1:
                certificate, added = lp.price()
                best = certificate if best is None or certificate.bound >= best.bound else best
                run.raise_bound(best.bound)
                if spent and not added:
                    break
            if cuts:
                if run.trace:
                    trace_cuts(run, point, lp.value, cuts)
                lp.add_cuts(cuts)
            if self.on_round is not None:
                self.on_round(lp.iterations - iterations)
        if best is not None:
            run.raise_bound(best.bound)
        return best

    def _widen(self) -> bool:
        """Adds more of the cheapest edges to an LP that has no solution. False once there are no more."""
        problem = self.problem
        while self._width < problem.size - 1:
            self._width = min(problem.size - 1, 2 * self._width)
            near = np.argpartition(problem.costs, self._width, axis=1)[:, : self._width + 1]
            if self.lp.add_edges(np.repeat(np.arange(problem.size), near.shape[1]), near.ravel()):
                return True
        return False


def plain_root(problem: PrizeProblem, run: Run, separation: str, combs: bool) -> tuple[float, dict[str, int]]:
    """With only the cuts of Khodamoradi and Krishnamurti: the bound on tours of three or more nodes, and the cuts."""
    separator = Separator(problem, run, separation, "odd-components" if combs else "none", prize_cuts=False)
    costs = finite_costs(problem, 0)
    root = Root(separator, neighbours(costs), nearest_neighbour_tour(costs, run.random))
    certificate = root.tighten(combs=-1)
    if combs and certificate is not None:
        certificate = root.tighten(combs=0) or certificate
    return -np.inf if certificate is None else certificate.bound, dict(separator.counts)


def promising_edges(problem: PrizeProblem, certificate: Certificate, cutoff: float, most: int) -> tuple[Edges, float]:
    """Up to about `most` edges of least price, and a bound on every tour that uses some other edge.

    That bound is above the cutoff if no edge that could be in a better tour was left out.
    """
    size, room = problem.size, cutoff - certificate.bound
    width = size - 1 if size <= 1000 else min(size - 1, 10 * most // size)
    found = cheapest(
        problem.costs, problem.symmetric, certificate.duals, width, certificate.tolls, np.nextafter(room, np.inf)
    )
    listed = found.near >= 0
    left_out = found.prices[listed[:, -1], -1].min(initial=np.inf) if width < size - 1 else np.inf
    prices, most = np.sort(found.prices[listed]), most * (1 + problem.symmetric)
    if len(prices) > most:
        # Each node keeps a few edges, or a tour would seldom exist.
        dropped = listed & (found.prices >= prices[most]) & (np.arange(width) >= 3)
        left_out, listed = min(left_out, found.prices[dropped].min(initial=np.inf)), listed & ~dropped
    tails, ranks = np.nonzero(listed)
    edges = Edges(size, *distinct_edges(problem, tails, found.near[tails, ranks]))
    return edges, certificate.bound + max(0.0, left_out)


def with_tour(problem: PrizeProblem, edges: Edges, tour: Ints) -> Edges:
    return Edges(
        problem.size, *distinct_edges(problem, np.r_[edges.tails, tour], np.r_[edges.heads, np.roll(tour, -1)])
    )


def fixed_visits(certificate: Certificate, cutoff: float) -> tuple[Floats, Floats]:
    """The bounds on the visits, with those fixed whose other value would pass the cutoff."""
    lower, upper, room = certificate.lower, certificate.upper, cutoff - certificate.bound
    return np.where(-certificate.visit_costs > room, upper, lower), np.where(
        certificate.visit_costs > room, lower, upper
    )


def candidates(problem: PrizeProblem, certificate: Certificate, near: Ints) -> Ints:
    """Neighbours for the local search: those of least reduced cost, filled up with the present ones."""
    size, width = near.shape
    found = cheapest(problem.costs, problem.symmetric, certificate.duals, width // 2).near
    both = np.hstack((np.where(found >= 0, found, near[:, : found.shape[1]]), near[:, -3:], near))
    repeated = np.triu(both[:, :, None] == both[:, None, :], 1).any(axis=1)
    chosen = np.take_along_axis(both, np.argsort(repeated, axis=1, kind="stable")[:, :width], axis=1)
    return np.take_along_axis(chosen, np.argsort(problem.costs[np.arange(size)[:, None], chosen], axis=1), axis=1)
