"""The local search as a partner of the relaxation: it hands over tours, and gets candidate edges and LP solutions."""

import threading
from typing import Self

from pctsp.mip.relaxation import Certificate
from pctsp.mip.root import candidates
from pctsp.mip.rounding import rounded_tour
from pctsp.mip.support import Point
from pctsp.problem.normal import PrizeProblem
from pctsp.problem.run import Run
from pctsp.search.improver import Improver


class Partner:
    """Takes turns with the LP, earning `share` effort for each simplex iteration; or runs in a thread of its own.

    Turns are measured in work and not in seconds, so that without the thread a seed always gives the same search.
    """

    def __init__(self, problem: PrizeProblem, run: Run, share: float, *, threaded: bool = False) -> None:
        self.problem, self.run, self.share = problem, run, share
        with run.phase("First tour"):
            self.improver = Improver(problem, run)
            self.improver.work(200 * problem.size)
        if run.trace and run.tour is not None:
            run.step("tour", tour=run.tour, source="local search")
        self._near = self.improver.graph.near
        self._credit = 0.0
        self._hinted_at = 0
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._search, daemon=True) if threaded else None

    def __enter__(self) -> Self:
        if self._thread is not None:
            self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._done.set()
        if self._thread is not None:
            self._thread.join()

    def guide(self, certificate: Certificate) -> None:
        self.improver.prefer(candidates(self.problem, certificate, self._near))

    def hint(self, point: Point, times: int = 1) -> None:
        for _ in range(times):
            self.improver.suggest(rounded_tour(self.problem.costs, self.problem.symmetric, point, self.run.random))
        self._hinted_at = self.improver.effort

    def turn(self, iterations: int, point: Point | None = None) -> None:
        """Called after the LP has done this many more iterations, with its solution if that is worth rounding."""
        improver, least = self.improver, 200 * self.problem.size
        if point is not None and improver.effort - self._hinted_at > 2 * least:
            self.hint(point)
        self._credit += self.share * iterations
        if self._thread is None and self._credit > least:
            before = improver.effort
            with self.run.phase("Local search"):
                improver.work(int(self._credit))
            self._credit -= improver.effort - before

    def _search(self) -> None:
        while not self._done.is_set():
            self.improver.advance()
