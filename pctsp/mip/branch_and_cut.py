"""Branch-and-cut (Clímaco, Simonetti and Rosseti) on the few edges that can matter."""

import numpy as np

from pctsp.mip.partner import Partner
from pctsp.mip.relaxation import Certificate
from pctsp.mip.separation import Separator
from pctsp.mip.sparse_search import SparseSearch
from pctsp.problem.normal import PrizeProblem
from pctsp.problem.run import Run

SHARE = 30
SCOUTING_NODES = 30


def solve(problem: PrizeProblem, run: Run, separation: str = "mincut", combs: str = "all") -> None:
    with Partner(problem, run, SHARE) as partner:
        prove(SparseSearch(Separator(problem, run, separation, combs), partner))


def prove(search: SparseSearch) -> None:
    """Scouts a few edges for a better tour, then searches all that a still better one could use."""
    run = search.run
    run.details.update(cuts=search.separator.counts, nodes=0)
    certificate = search.solve_root()
    per_node = 3
    while certificate is not None and not run.over():
        with run.phase("Tree search"):
            _search_tree(search, certificate, per_node)
        per_node *= 4


def _search_tree(search: SparseSearch, certificate: Certificate, per_node: int) -> None:
    run = search.run
    edges, beyond = search.edges(certificate, per_node)
    with search.tree(certificate, edges) as tree:
        if beyond <= run.cutoff and per_node == 3:
            tree.model.setParam("limits/nodes", SCOUTING_NODES)
        tree.on_pause = lambda: run.raise_bound(min(tree.bound, beyond))
        run.raise_bound(min(np.inf if tree.optimize() else tree.bound, beyond))
        run.details["nodes"] += tree.model.getNNodes()
