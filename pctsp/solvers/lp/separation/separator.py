"""Which cuts to look for, and in what order."""

import copy
from collections import Counter
from collections.abc import Callable
from itertools import takewhile

import numpy as np

from pctsp.problem.arrays import Floats, Mask
from pctsp.solvers.lp.cuts import VIOLATED, Cut, Edges
from pctsp.solvers.lp.groups import are_mostly_grouped, contraction, find_groups
from pctsp.solvers.lp.separation.budget_cuts import most_visits_cuts
from pctsp.solvers.lp.separation.clusters import clusters
from pctsp.solvers.lp.separation.combs import blossoms, shrunk_combs
from pctsp.solvers.lp.separation.group_cuts import GroupSeparation
from pctsp.solvers.lp.separation.in_out import InOutSeparation
from pctsp.solvers.lp.separation.params import RESOURCE_CUTS, SEPARATOR
from pctsp.solvers.lp.separation.prize_cuts import (
    Quota,
    count_cuts,
    improving_quota,
    leaving_cuts,
    prize_quota,
)
from pctsp.solvers.lp.separation.subtours import (
    around_region,
    by_min_cut,
    by_separation_lp,
    by_shrinking,
    cut_for,
    edge_cuts,
    entering_cut,
    mean_cut,
)
from pctsp.solvers.lp.support import Point
from pctsp.solvers.normal import PrizeProblem
from pctsp.solvers.run import Run


class _Backoff:
    """Skips a costly search for longer each time that it finds nothing."""

    def __init__(self) -> None:
        self._failures = self._wait = 0

    def __call__(self, search: Callable[[], list[Cut]]) -> list[Cut]:
        if self._wait:
            self._wait -= 1
            return []
        cuts = search()
        self._failures = 0 if cuts else self._failures + 1
        self._wait = min(self._failures // 2, SEPARATOR.longest_wait)
        return cuts


class Separator:
    """`subtours` is "mincut", "lp" or "shrinking". `combs` is "none", "odd-components" or "all".

    `as_published` leaves only the subtour cuts of the solution itself, here and in the trees that use this.
    `distances` say which nodes are near each other, where the problem's costs have lost the edges within groups.
    """

    def __init__(
        self,
        problem: PrizeProblem,
        run: Run,
        subtours: str = "mincut",
        combs: str = "all",
        prize_cuts: bool = True,
        *,
        as_published: bool = False,
        distances: Floats | None = None,
    ) -> None:
        self.problem, self.run, self.subtours, self.as_published = problem, run, subtours, as_published
        self.combs = "none" if as_published else combs
        prize_cuts = prize_cuts and not as_published
        self._takes_means = prize_cuts and subtours == "mincut"  # the other ways are there to be compared as they are
        self.conditional = prize_cuts and not problem.travel_weight  # cuts may remove tours no better than the best
        self._known_cuts = most_visits_cuts(problem) if prize_cuts else []
        self.distances = problem.costs if distances is None else distances
        self.groups = find_groups(problem) if prize_cuts else []
        self.mostly_grouped = are_mostly_grouped(problem, self.groups)
        self._vertex_of = contraction(self.groups, problem.size)
        self._group_cuts = GroupSeparation(problem, self.groups, self.distances) if self.groups else None
        self._prize_quota = prize_quota(problem, self._vertex_of) if prize_cuts else None
        self.allowed = np.ones(problem.size, dtype=bool)  # the nodes that the tours sought may visit
        self._entered: list[Mask] = []  # the regions of which they visit at least one node
        self.counts: Counter[str] = Counter()
        self._leaving, self._blossoms = _Backoff(), _Backoff()
        self._random = run.random.spawn(1)[0]
        self._in_out = InOutSeparation(self.distances, self._random)

    def for_branch(self, avoided: Mask | None = None, entered: Mask | None = None) -> "Separator":
        """For the tours that also avoid one region, or enter one. Its cuts hold only for them."""
        branch = copy.copy(self)
        if avoided is not None:
            branch.allowed = self.allowed & ~avoided
        if entered is not None:
            branch._entered = [*self._entered, entered]
        return branch

    def connectivity(self, point: Point, *, exact: bool = False, in_out: bool = True) -> list[Cut]:
        """Subtour cuts by the chosen method, or by minimum cut where the answer has to be `exact`.

        With `in_out`, the sets that in-out separation finds are preferred.
        """
        quotas = self._quotas()
        cuts = [] if self._group_cuts is None else self._group_cuts.fans(point) + self._group_cuts.subtours(point)
        sets = self._violated_sets(point, exact, in_out and not self.as_published)
        cuts += edge_cuts(point) + [self._strongest(inside, point, quotas) for inside in sets]
        if quotas and not exact:
            cuts += self._leaving(lambda: [cut for quota in quotas for cut in leaving_cuts(self.problem, quota, point)])
            cuts += [cut for quota in quotas for cut in count_cuts(quota, point)]
        cuts += [cut for cut in self._known_cuts if cut.slack(point) < -VIOLATED]
        return self._distinct(cuts + self.region_cuts(point, self._entered))

    def region_cuts(self, point: Point, regions: list[Mask]) -> list[Cut]:
        """For tours that enter these regions, and so cross every border between one of them and the depot."""
        around = self._in_out.around if self.subtours == "mincut" else around_region
        return [entering_cut(inside) for region in regions for inside in around(point, region)]

    def cluster_cuts(self, edges: Edges) -> list[Cut]:
        """Cuts to begin with, from the costs alone."""
        if not self._takes_means:
            return []
        quotas, cuts = self._quotas(), []
        for inside in clusters(self.problem.costs, edges.tails, edges.heads):
            cut = self._certain_cut(inside, quotas)
            cuts.append(cut or mean_cut(inside, np.flatnonzero(inside)))
        return self._distinct(cuts)

    def strengthening(self, point: Point, tries: int) -> list[Cut]:
        """Combs, searched for the harder the more `tries` it has."""
        if self.combs == "none":
            return []
        cuts = blossoms(point, exact=False)
        if self.combs == "all" and self._group_cuts is not None:
            cuts += self._group_cuts.contracted(
                point, lambda small: blossoms(small, exact=True) + shrunk_combs(small, self._random, tries)
            )
        if self.combs == "all" and len(cuts) < SEPARATOR.few_combs:
            cuts += self._blossoms(lambda: blossoms(point, exact=True))
        if self.combs == "all" and len(cuts) < SEPARATOR.few_combs:
            cuts += shrunk_combs(point, self._random, tries)
        return self._distinct(cuts)

    def _violated_sets(self, point: Point, exact: bool, in_out: bool) -> list[Mask]:
        if exact or self.subtours == "mincut":
            found = by_min_cut(point)
            return (self._in_out.violated(point) or found) if found and in_out else found
        if self.subtours == "shrinking":
            return by_shrinking(point)
        in_time = takewhile(lambda _: not self.run.over(), by_separation_lp(point))
        return [inside for inside in in_time if inside is not None]

    def _quotas(self) -> list[Quota]:
        quotas = [] if self._prize_quota is None else [self._prize_quota]
        if self.conditional and self.run.tour is not None:
            quotas.append(improving_quota(self.problem, self.run.cutoff, self._vertex_of))
        return [quota._replace(prizes=quota.prizes * self.allowed) for quota in quotas]

    def _strongest(self, inside: Mask, point: Point, quotas: list[Quota]) -> Cut:
        if (cut := self._certain_cut(inside, quotas)) is not None:
            return cut
        visits = point.y * inside
        most_visited = np.flatnonzero(visits >= SEPARATOR.nearly_most * visits.max())
        if self._takes_means and len(most_visited) >= SEPARATOR.mean_from:
            cut = mean_cut(inside, most_visited)
            if cut.slack(point) < -RESOURCE_CUTS.least_violation:
                return cut
        return cut_for(inside, point.y)

    def _certain_cut(self, inside: Mask, quotas: list[Quota]) -> Cut | None:
        """The cut of a set that every tour enters."""
        for quota in quotas:
            if quota.must_leave(~inside):
                return quota.leaving_cut(~inside)
        if any(inside[region].all() for region in self._entered):
            return entering_cut(inside)
        required = inside & self.problem.required
        return cut_for(inside, required.astype(float)) if required.any() else None

    def _distinct(self, cuts: list[Cut]) -> list[Cut]:
        cuts = list({cut.key(): cut for cut in cuts}.values())
        self.counts.update(cut.kind for cut in cuts)
        return cuts
