"""The local search beside the relaxation: it hands over tours, and gets candidate edges and LP solutions."""

from pctsp.solvers.local_search.improver import Improver
from pctsp.solvers.lp.certificate import Certificate, candidates
from pctsp.solvers.lp.rounding import rounded_tour
from pctsp.solvers.lp.support import Point
from pctsp.solvers.normal import PrizeProblem
from pctsp.solvers.normal.prize import PRIZE
from pctsp.solvers.run import Run

# At full weight the potentials prune moves that the cuts' duals would have paid for.
POTENTIAL_WEIGHT = 0.85
# Under this gap there is little left for the local search to find, and its share falls toward the least.
WIDE_GAP = 0.005
LEAST_SHARE = 0.15
# The most before the root has guided the search. More finds no better tours, and delays the first good bound.
UNGUIDED_SHARE = 0.5
# Above this share the instance is large: its root takes long, and the search first has to choose its regions. So it
# gets a long first turn, and this share until the root guides it.
LARGE_SHARE = 2.0
LARGE_FIRST_TURN_PER_NODE = 2000  # effort
LEAST_TURN_PER_NODE = 200  # effort
ROOT_TURNS = 3  # roundings of the root's solution, each with a turn


class PrimalHeuristic:
    """Takes turns with the LP, for about `share` times the LP's work. At 0 it leaves the turns to another thread.

    Turns are measured in work and not in seconds, so that a seed always gives the same search. One that is not
    `active` only constructs a first tour, so that there is always one to return.
    """

    def __init__(self, problem: PrizeProblem, run: Run, share: float = LEAST_SHARE, *, active: bool = True) -> None:
        self.problem, self.run, self.share, self.active = problem, run, share, active
        with run.phase("First tour"):
            self.improver = Improver(problem, run)
            if active:
                large = share > LARGE_SHARE
                self.improver.work(LARGE_FIRST_TURN_PER_NODE * problem.size if large else self._least_turn)
        if run.trace and run.tour is not None:
            run.step("tour", tour=run.tour, source="local search" if active else "construction")
        self.improvers = [self.improver]  # and those of further threads
        self.near = self.improver.graph.near
        self._credit = 0.0
        self._hinted_at = 0
        self._guided = False

    @property
    def _least_turn(self) -> int:
        return LEAST_TURN_PER_NODE * self.problem.size

    def guide(self, certificate: Certificate, point: Point) -> None:
        """Hands over what the root knows, and gives the local search a turn to use it."""
        if not self.active:
            return
        travel = certificate.duals.travel
        # The local search counts in travel. Where that is free and the budget is slack, the duals say nothing of it.
        if travel > 0:
            near = candidates(self.problem, certificate, self.near)
            potentials = POTENTIAL_WEIGHT * certificate.potentials / travel
            for improver in self.improvers:
                improver.prefer(near, potentials, certificate.resource_prices[PRIZE] / travel)
        self._guided = True
        self._hint(point, ROOT_TURNS)
        self._credit += ROOT_TURNS * self._least_turn
        self.turn(0)

    def turn(self, iterations: int, point: Point | None = None) -> None:
        """Called after this many more simplex iterations, with the LP's solution if that is worth rounding."""
        improver = self.improver
        if not self.active:
            return
        if point is not None and improver.effort - self._hinted_at > 2 * self._least_turn:
            self._hint(point, 1)
        # An iteration takes about as long as one unit of effort for each node.
        gap = min(1.0, (self.run.value - self.run.bound) / (WIDE_GAP * (abs(improver.best_value) or 1)))
        most_unguided = LARGE_SHARE if self.share > LARGE_SHARE else UNGUIDED_SHARE
        share = self.share if self._guided else min(self.share, most_unguided)
        self._credit += max(LEAST_SHARE, gap * share) * iterations * self.problem.size
        if self.share and self._credit > self._least_turn:
            before = improver.effort
            with self.run.phase("Local search"):
                improver.work(int(self._credit))
            self._credit -= improver.effort - before

    def _hint(self, point: Point, times: int) -> None:
        for _ in range(times):
            self.improver.suggest(rounded_tour(self.problem.costs, self.problem.symmetric, point, self.run.random))
        self._hinted_at = self.improver.effort
