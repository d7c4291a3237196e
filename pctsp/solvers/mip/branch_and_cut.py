"""Branch-and-cut (Clímaco, Simonetti and Rosseti) on the few edges that can matter, and its hybrid, `auto`."""

from contextlib import ExitStack

from pctsp.solvers.compiler import all_compiled
from pctsp.solvers.local_search.improver import Improver
from pctsp.solvers.mip.auxiliary import shorten
from pctsp.solvers.mip.background import in_background, spare_threads
from pctsp.solvers.mip.params import AUTO
from pctsp.solvers.mip.primal_heuristic import PrimalHeuristic
from pctsp.solvers.mip.proof import prove
from pctsp.solvers.mip.sparse_search import SparseSearch
from pctsp.solvers.normal import PrizeProblem
from pctsp.solvers.run import Run


def solve(
    problem: PrizeProblem, run: Run, *, separation: str, combs: str, local_search: bool, as_published: bool = False
) -> None:
    primal = PrimalHeuristic(problem, run, active=local_search and not as_published)
    prove(SparseSearch(primal, separation, combs, as_published=as_published))
    shorten(problem, run)


def auto(problem: PrizeProblem, run: Run, *, threads: int) -> None:
    """Runs branch-and-cut and the local search together. The local search's share grows with the instance."""
    compiled = all_compiled()  # until then the local search is a hundred times slower, and the LP hardly at all
    alone = not compiled or (threads == 0 and problem.size < AUTO.second_thread_from)
    searches = 0 if alone else spare_threads(threads)
    share = 0 if searches else (1 + (problem.size / AUTO.even_share_at) ** 2) / 2
    primal = PrimalHeuristic(problem, run, share, active=compiled)
    with ExitStack() as running:
        if searches:
            running.enter_context(in_background(primal.improver.advance))
        while len(primal.improvers) < searches and not run.over():
            primal.improvers.append(Improver(problem, run))
            running.enter_context(in_background(primal.improvers[-1].advance))
        # As plain Python, maximum flows would take most of the time.
        prove(SparseSearch(primal) if compiled else SparseSearch(primal, "shrinking", "odd-components"))
    shorten(problem, run)
