"""The methods `auto` and `bc` on the clock: tours from ruin and recreate, and proofs from labelling.

Where the labelling has no early proof, branch-and-cut on the problem without its windows gets a turn. Several days
are proven by branch-and-price, whose days come from the labelling.
"""

import math
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace

import numpy as np

from pctsp.problem.errors import InputError
from pctsp.problem.result import StopReason
from pctsp.solvers.clock.days.tree import BranchAndPrice
from pctsp.solvers.clock.labelling.proof import Labelling
from pctsp.solvers.clock.params import EXACT, LABELLING
from pctsp.solvers.clock.presolve import presolve
from pctsp.solvers.clock.reach import suits_labelling
from pctsp.solvers.clock.recreate.search import RuinAndRecreate
from pctsp.solvers.clock.without_clock import bound_without_clock, knapsack_bound
from pctsp.solvers.compiler import all_compiled
from pctsp.solvers.mip.background import in_background, spare_threads
from pctsp.solvers.normal import ClockProblem
from pctsp.solvers.run import Run


def solve(
    problem: ClockProblem, run: Run, *, separation: str, combs: str, local_search: bool, as_published: bool = False
) -> None:
    if as_published:
        rule = next(rule for rule in problem.instance.rules if rule.depends_on_order)
        raise InputError(f"The method bc does not take {rule.name} with as_published, since the paper has none.")
    _Proof(problem, run, local_search=local_search, cuts=(separation, combs)).find()


def auto(problem: ClockProblem, run: Run, *, threads: int) -> None:
    """As `bc`, but once a proof takes a while, ruin and recreate goes on in threads of its own."""
    _Proof(problem, run, threads=threads).find()


def has_no_tour(problem: ClockProblem, run: Run, seconds: float) -> bool:
    """Whether it is proven within so many seconds that the problem has no tour. The search ends at its first tour."""
    part: Run = run.for_part(problem, lambda: part.tour is not None or run.stop_requested(), shares_tours=False)
    part.time_limit = min(run.time_limit, run.seconds + seconds)
    presolve(problem, part)
    if not part.over() and isinstance(part.problem, ClockProblem):
        any_tour = replace(part.problem, penalties=np.zeros(part.problem.size), travel_weight=0.0, whole=True)
        part.narrow(any_tour, np.arange(any_tour.size))
        _Proof(any_tour, part).find()
    return part.proven and part.tour is None


class _Proof:
    """The searches take turns that are measured in work, so on one core a seed gives the same quick proof."""

    def __init__(
        self,
        problem: ClockProblem,
        run: Run,
        *,
        threads: int = 1,
        local_search: bool = True,
        cuts: tuple[str, str] = ("mincut", "all"),
    ) -> None:
        self.problem, self.run, self.threads, self.cuts = problem, run, threads, cuts
        self.search = RuinAndRecreate(problem, run)
        self.labelling = (Labelling if len(problem.days) == 1 else BranchAndPrice)(problem, run, self.search.suggest)
        # As plain Python, which it is until the kernels are compiled, the heuristic is too slow to pay.
        self._takes_turns = local_search and all_compiled()
        self._search_credit = 0.0

    def find(self) -> None:
        problem, run = self.problem, self.run
        run.raise_bound(knapsack_bound(problem))
        with run.phase("First tour"):
            first_work = min(EXACT.first_work_per_arc * problem.size**2, EXACT.most_first_work)
            self.search.advance()
            self.search.work_for(first_work if self._takes_turns else 0)
        if problem.size <= (EXACT.labelling_first_with_windows if problem.instance.windows else EXACT.labelling_first):
            self._label(EXACT.first_labelling_work)
        with self._further_threads():
            seconds = min(run.remaining * EXACT.relaxation_share, EXACT.most_relaxation_seconds)
            is_exhausted = self._relax(seconds if problem.instance.windows else math.inf)
            self._label(math.inf)
            if not is_exhausted:
                self._relax(run.remaining * EXACT.relaxation_share)
            if not run.over():
                self._search_to_the_end()
        if run.stop_reason == StopReason.PROVEN and run.tour is not None and not problem.travel_weight:
            with run.phase("Shortening"):
                self.search.shorten(EXACT.shortening_steps_per_stop * len(run.tour) if all_compiled() else 0)

    @contextmanager
    def _further_threads(self) -> Iterator[None]:
        count = spare_threads(self.threads) if self._takes_turns and not self.run.over() else 0
        searches = [
            self.search,
            *(RuinAndRecreate(self.problem, self.run, self.search.model) for _ in range(count - 1)),
        ]
        with ExitStack() as running:
            for search in searches[:count]:
                running.enter_context(in_background(search.advance))
                self._takes_turns = False
            yield

    def _label(self, work: float) -> None:
        """Lets the labelling go on for so much work, or to its end."""
        if not suits_labelling(self.problem, self.run):
            return
        with self.run.phase("Labelling" if len(self.problem.days) == 1 else "Branch-and-price"):
            while work > 0 and not self.run.over() and (done := self.labelling.advance()) is not None:
                work -= done
                if self._takes_turns:
                    # The heuristic's share falls while it finds nothing better.
                    share = max(EXACT.least_search_share, min(1, EXACT.search_patience * self.search.recency))
                    self._search_credit += share * EXACT.search_work_per_label_work * done
                    self._search_credit -= self.search.work_for(self._search_credit)

    def _relax(self, seconds: float) -> bool:
        if self.run.over() or self.problem.instance.days > 1 or self.problem.instance.is_under_way:
            return True
        with self.run.phase("Relaxation without the clock"):
            return bound_without_clock(self.problem, self.run, seconds, self.search.suggest, *self.cuts)

    def _search_to_the_end(self) -> None:
        """No proof is in reach, so the time goes to the tour."""
        run = self.run
        if self.labelling.is_out_of_room or self.problem.size > LABELLING.largest:
            run.notes.append("The search for a proof ran out of room. The bound is valid.")
        elif suits_labelling(self.problem, run):
            run.give_up()
        search = self.search if self._takes_turns else RuinAndRecreate(self.problem, run, self.search.model)
        with run.phase("Ruin and recreate"):
            search.until_stagnant(0, EXACT.last_patience)
