"""What branch-and-cut, relax-and-fix and diving share: a priced root, and trees on the edges that it leaves open."""

from pctsp.mip.cuts import Edges
from pctsp.mip.partner import Partner
from pctsp.mip.relaxation import Certificate
from pctsp.mip.root import Root, fixed_visits, promising_edges
from pctsp.mip.separation import Separator
from pctsp.mip.support import Point
from pctsp.mip.tree import Tree


class SparseSearch:
    def __init__(self, separator: Separator, partner: Partner) -> None:
        self.separator, self.partner = separator, partner
        self.problem, self.run = separator.problem, separator.run
        self.root = Root(separator, partner.improver.graph.near, partner.improver.best)

    def solve_root(self) -> Certificate | None:
        """Subtour cuts, a turn for the local search with what the LP knows, then combs. None if the run is over."""
        run, root, partner = self.run, self.root, self.partner
        with run.phase("Root relaxation"):
            certificate = root.tighten(combs=-1, patience=0.01)
            if certificate is None or root.point is None or run.over():
                return None
            partner.guide(certificate)
            partner.hint(root.point, 3)
            partner.turn(root.lp.iterations + 10 * self.problem.size)
            certificate = root.tighten(combs=2, patience=0.05) or certificate
        if run.trace:
            run.step("root", bound=root.lp.value, support=root.point.edges())
        return None if run.over() else certificate

    def edges(self, certificate: Certificate, per_node: int) -> tuple[Edges, float]:
        """All the edges that a better tour could use, unless they are over twice as many as asked for.

        Also returns a bound on the tours that use any other.
        """
        most, cutoff = per_node * self.problem.size, self.run.cutoff
        edges, beyond = promising_edges(self.problem, certificate, cutoff, 2 * most)
        return (edges, beyond) if beyond > cutoff else promising_edges(self.problem, certificate, cutoff, most)

    def tree(self, certificate: Certificate, edges: Edges, *, whole_edges: bool = True) -> Tree:
        """A tree that gives the local search its turns."""
        visits = fixed_visits(certificate, self.run.cutoff)
        tree = Tree(self.separator, edges, *visits, certificate.cuts, whole_edges=whole_edges)
        counted = 0

        def take_turn(point: Point) -> None:
            nonlocal counted
            before, counted = counted, tree.model.getNLPIterations() + tree.model.getNStrongbranchLPIterations()
            self.partner.turn(counted - before, point)

        tree.on_point = take_turn
        return tree
