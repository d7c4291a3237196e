"""From the root to a proof: which trees are searched, on which edges, and by which solver."""

import math

from pctsp.solvers.lp.certificate import Certificate
from pctsp.solvers.lp.side_constraints import are_blurred
from pctsp.solvers.mip import subsets
from pctsp.solvers.mip.sparse_search import SparseSearch
from pctsp.solvers.precision import SOLVER_ERROR

# From this many nodes, the first tree looks only for tours within a share of the gap. It is far smaller, it raises
# the bound, and when the best tour so far is well off, it finds and proves the optimum.
AIM_LOW_FROM = 150
FIRST_AIM = 0.35
# From this many nodes, SCIP's quicker tree goes first even where it cannot give the proof, to find the best tour.
ALWAYS_SCIP_FROM = 40


def prove(search: SparseSearch) -> None:
    """Searches trees on ever more edges, until one holds all that could be in a better tour."""
    run, certificate = search.run, search.solve_root()
    if certificate is None:
        return
    if search.problem.size <= subsets.MOST_NODES and are_blurred(search.problem):
        run.notes.append("The amounts differ too much in size for branching, so all sets of nodes were enumerated.")
        with run.phase("Enumeration"):
            subsets.search_subsets(search.problem, run)
        return
    with run.phase("Tree search"):
        if search.problem.size >= ALWAYS_SCIP_FROM or run.tour is None or SOLVER_ERROR * run.value <= run.margin:
            _search_with_scip(search, certificate)
        _search_with_checks(search, certificate)
    run.give_up()


def _search_with_scip(search: SparseSearch, certificate: Certificate) -> None:
    """Returns early where SCIP fails, or cannot tell the best tours apart."""
    run, per_node = search.run, search.ample_edges
    aim_low = search.primal.active and search.problem.size >= AIM_LOW_FROM
    while not run.over():
        target = search.aim(FIRST_AIM) if aim_low else run.cutoff
        edges, beyond = search.edges(certificate, target, per_node)
        with search.tree(certificate, edges, target) as tree:
            tree.search(beyond)
            if tree.failed or not (aim_low or tree.reliable):
                return
        if beyond < target:
            per_node *= 2
        elif not aim_low:
            return
        aim_low = False


def _search_with_checks(search: SparseSearch, certificate: Certificate) -> None:
    run, per_node = search.run, search.ample_edges
    while not run.over():
        edges, beyond = search.edges(certificate, run.cutoff, per_node)
        if search.checked_tree(certificate, edges, run.cutoff).search(beyond):
            if beyond > run.cutoff or beyond == math.inf:
                return
            per_node *= 2
