"""The local search beside the relaxation: it hands over tours, and gets candidate edges and LP solutions."""

from pctsp.solvers.local_search.improver import Improver
from pctsp.solvers.lp.certificate import Certificate, candidates
from pctsp.solvers.lp.rounding import rounded_tour
from pctsp.solvers.lp.support import Point
from pctsp.solvers.mip.params import PRIMAL
from pctsp.solvers.normal import PrizeProblem
from pctsp.solvers.normal.prize import PRIZE
from pctsp.solvers.run import Run


class PrimalHeuristic:
    """Takes turns with the LP, for about `share` times the LP's work. At 0 it leaves the turns to another thread.

    Turns are measured in work and not in seconds, so that a seed always gives the same search. One that is not
    `active` only constructs a first tour, so that there is always one to return.
    """

    def __init__(
        self, problem: PrizeProblem, run: Run, share: float = PRIMAL.least_share, *, active: bool = True
    ) -> None:
        self.problem, self.run, self.share, self.active = problem, run, share, active
        with run.phase("First tour"):
            self.improver = Improver(problem, run)
            if active:
                large = share > PRIMAL.large_share
                self.improver.work(PRIMAL.large_first_turn_per_node * problem.size if large else self._least_turn)
        if run.trace and run.tour is not None:
            run.step("tour", tour=run.tour, source="local search" if active else "construction")
        self.improvers = [self.improver]  # and those of further threads
        self.near = self.improver.graph.near
        self._credit = 0.0
        self._hinted_at = 0
        self._guided = False

    @property
    def _least_turn(self) -> int:
        return PRIMAL.least_turn_per_node * self.problem.size

    def guide(self, certificate: Certificate, point: Point) -> None:
        """Passes the root's reduced costs, duals and solution to the local search, and gives it a turn."""
        if not self.active:
            return
        travel = certificate.duals.travel
        # The local search counts in travel. Where that is free and the budget is slack, the duals say nothing of it.
        if travel > 0:
            near = candidates(self.problem, certificate, self.near)
            potentials = PRIMAL.potential_weight * certificate.potentials / travel
            for improver in self.improvers:
                improver.prefer(near, potentials, certificate.resource_prices[PRIZE] / travel)
        self._guided = True
        self._hint(point, PRIMAL.root_turns)
        self._credit += PRIMAL.root_turns * self._least_turn
        self.turn(0)

    def turn(self, iterations: int, point: Point | None = None) -> None:
        """Called after this many more simplex iterations, with the LP's solution if that is worth rounding."""
        improver = self.improver
        if not self.active:
            return
        if point is not None and improver.effort - self._hinted_at > 2 * self._least_turn:
            self._hint(point, 1)
        # An iteration takes about as long as one unit of effort for each node.
        gap = min(1.0, (self.run.value - self.run.bound) / (PRIMAL.wide_gap * (abs(improver.best_value) or 1)))
        most_unguided = PRIMAL.large_share if self.share > PRIMAL.large_share else PRIMAL.unguided_share
        share = self.share if self._guided else min(self.share, most_unguided)
        self._credit += max(PRIMAL.least_share, gap * share) * iterations * self.problem.size
        if self.share and self._credit > self._least_turn:
            before = improver.effort
            with self.run.phase("Local search"):
                improver.work(int(self._credit))
            self._credit -= improver.effort - before

    def _hint(self, point: Point, times: int) -> None:
        for _ in range(times):
            self.improver.suggest(rounded_tour(self.problem.costs, self.problem.symmetric, point, self.run.random))
        self._hinted_at = self.improver.effort
