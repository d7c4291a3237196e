"""The steps of branch-and-cut, for lessons."""

from collections import Counter

from pctsp.mip.cuts import Cut
from pctsp.mip.support import Point
from pctsp.problem.run import Run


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
