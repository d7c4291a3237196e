"""The methods `auto` and `bc` on the clock."""

from contextlib import ExitStack

from pctsp.solvers.clock.labelling.proof import Labelling
from pctsp.solvers.clock.reach import find_reach, least_times
from pctsp.solvers.clock.recreate.search import RuinAndRecreate
from pctsp.solvers.mip.background import in_background, spare_threads
from pctsp.solvers.normal import ClockProblem
from pctsp.solvers.run import Run


def solve(problem: ClockProblem, run: Run, **options: object) -> None:
    auto(problem, run, threads=1)


def auto(problem: ClockProblem, run: Run, *, threads: int) -> None:
    with run.phase("First tour"):
        search = RuinAndRecreate(problem, run)
        search.work_for(min(2e7, 20 * problem.size**3))
    with ExitStack() as running, run.phase("Labelling"):
        alone = not spare_threads(threads)
        if not alone:
            running.enter_context(in_background(search.advance))
        least = least_times(problem, run)
        if least is None:
            return
        labelling = Labelling(problem, run, find_reach(problem), least, search.suggest)
        credit = 0.0
        for work in labelling.slices():
            credit += work * alone
            before = search.work
            search.work_for(credit)
            credit -= search.work - before
            if run.over():
                break
