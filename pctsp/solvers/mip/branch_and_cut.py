"""Branch-and-cut (Clímaco, Simonetti and Rosseti) on the few edges that can matter, and its hybrid, `auto`."""

from contextlib import nullcontext

from pctsp.solvers.lp.separation.separator import Separator
from pctsp.solvers.mip.background import in_background, second_core
from pctsp.solvers.mip.primal_heuristic import PrimalHeuristic
from pctsp.solvers.mip.sparse_search import SparseSearch
from pctsp.solvers.normal import PrizeProblem
from pctsp.solvers.run import Run

# From this many nodes, the first tree looks only for tours within this share of the gap. It is far smaller, it raises
# the bound, and when the best tour so far is well off, it finds and proves the optimum.
AIM_LOW_FROM, FIRST_AIM = 150, 0.35
EDGES_PER_NODE, MOST_EDGES = 40, 20_000  # in a tree, at first


def solve(problem: PrizeProblem, run: Run, *, separation: str, combs: str, local_search: bool) -> None:
    prove(SparseSearch(Separator(problem, run, separation, combs), PrimalHeuristic(problem, run, active=local_search)))


def auto(problem: PrizeProblem, run: Run, *, threads: int) -> None:
    """The larger the instance, the less a proof is in reach, and the more of one core goes to the tour."""
    threaded = second_core(threads)
    primal = PrimalHeuristic(problem, run, 0 if threaded else 0.5 + (problem.size / 600) ** 2)
    with in_background(primal.improver.advance) if threaded else nullcontext():
        prove(SparseSearch(Separator(problem, run), primal))


def prove(search: SparseSearch) -> None:
    run, certificate = search.run, search.solve_root()
    aim_low = search.primal.active and search.problem.size >= AIM_LOW_FROM
    per_node = min(EDGES_PER_NODE, 2 + MOST_EDGES // search.problem.size)
    while certificate is not None and not run.over():
        target, aim_low = search.aim(FIRST_AIM) if aim_low else run.cutoff, False
        with run.phase("Tree search"):
            edges, beyond = search.edges(certificate, target, per_node)
            with search.tree(certificate, edges, target) as tree:
                tree.search(beyond)
        per_node *= 2 if beyond < target else 1
