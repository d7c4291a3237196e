"""The steps of branch-and-cut, for lessons."""

import math
from collections import Counter
from typing import Any

from pyscipopt import SCIP_EVENTTYPE, SCIP_LPSOLSTAT, Eventhdlr

from pctsp.solvers.lp.cuts import Cut
from pctsp.solvers.lp.scip import callback
from pctsp.solvers.lp.support import Point
from pctsp.solvers.run import Run

_FIRST_RULE = 10**6  # a priority above that of every branching rule of SCIP's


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
    """Records how each node of a tree ends: split on an edge or a visit, or closed."""

    def __init__(self, tree: Any) -> None:
        self.scip = tree
        # SCIP would break off an LP as soon as it passes the best tour, and the node would have no bound to show.
        tree.model.setParam("lp/disablecutoff", 1)
        # Its strong branching solves most nodes of a small tree out of sight. The textbook's rule leaves them to see.
        tree.model.setParam("branching/mostinf/priority", _FIRST_RULE)

    def eventinit(self) -> None:
        self.model.catchEvent(SCIP_EVENTTYPE.NODESOLVED, self)

    @callback()
    def eventexec(self, event: Any) -> None:
        tree, node = self.scip, event.getNode().getNumber()
        if event.getType() == SCIP_EVENTTYPE.NODEBRANCHED:
            self._trace_branching(node)
        elif self.model.getLPSolstat() == SCIP_LPSOLSTAT.OPTIMAL:
            tree.run.step("closed", bound=tree.lp_value, support=tree.point().edges(), node=node)
        else:
            tree.run.step("closed", bound=math.nan, node=node)

    def _trace_branching(self, node: int) -> None:
        tree, children = self.scip, []
        for child in self.model.getChildren():
            variables, bounds, _ = child.getParentBranchings()
            children.append((child.getNumber(), round(bounds[0])))
        pointers = [self.model.getTransformedVar(other).ptr() for other in tree.variables]
        column = pointers.index(variables[0].ptr())
        edge = column - tree.problem.size
        if edge < len(tree.edges):
            on = {"sets": [[column]]} if edge < 0 else {"edges": [(tree.edges.tails[edge], tree.edges.heads[edge])]}
            facts = {"depth": self.model.getDepth(), "node": node, "children": children}
            tree.run.step("branch", bound=tree.lp_value, support=tree.point().edges(), **on, **facts)
