"""The steps of branch-and-cut, for lessons."""

from collections import Counter
from typing import Any

from pyscipopt import SCIP_EVENTTYPE, Eventhdlr

from pctsp.solvers.lp.cuts import Cut
from pctsp.solvers.lp.scip import callback
from pctsp.solvers.lp.support import Point
from pctsp.solvers.run import Run


def trace_cuts(run: Run, point: Point, value: float, cuts: list[Cut], depth: int = 0) -> None:
    """One round of cuts, shown by its most telling one: a set of several nodes before a single edge."""
    cut = min(cuts, key=lambda cut: (all(len(members) <= 2 for members in cut.sets), cut.slack(point)))
    needed = cut.least - cut.weight * float(point.y[cut.nodes].sum())
    run.step(
        "comb" if len(cut.sets) > 1 else "cut",
        bound=value,
        support=point.edges(),
        sets=[*cut.sets, cut.nodes],
        family=cut.kind,
        crossing=needed + cut.slack(point),
        needed=needed,
        added=dict(Counter(cut.kind for cut in cuts)),
        depth=depth,
    )


class BranchTracer(Eventhdlr):
    """Records the edge or the visit on which a tree splits each node."""

    def __init__(self, tree: Any) -> None:
        self.scip = tree

    def eventinit(self) -> None:
        self.model.catchEvent(SCIP_EVENTTYPE.NODEBRANCHED, self)

    @callback()
    def eventexec(self, _: Any) -> None:
        tree, children = self.scip, self.model.getChildren()
        variable, size = children[0].getParentBranchings()[0][0], tree.problem.size
        pointers = [self.model.getTransformedVar(other).ptr() for other in tree.variables]
        column = pointers.index(variable.ptr())
        if column < size + len(tree.edges):
            edge = column - size
            on = {"sets": [[column]]} if edge < 0 else {"edges": [(tree.edges.tails[edge], tree.edges.heads[edge])]}
            facts = {"x": variable.getLPSol(), "depth": self.model.getDepth()}
            tree.run.step("branch", bound=tree.lp_value, support=tree.point().edges(), **on, **facts)
