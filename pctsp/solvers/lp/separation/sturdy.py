"""Of a solution's many violated sets, those whose cuts the LP cannot dodge with one cheap edge or one idle node.

They are the sets that are still violated after the solution is moved toward the recent solutions and toward the core,
a point that violates no cut. This is the in-out separation of Ben-Ameur and Neto (2007).
"""

from functools import cached_property

import numpy as np

from pctsp.problem.arrays import Floats, Mask
from pctsp.solvers.local_search.graph import nearest_neighbour_tour
from pctsp.solvers.lp.separation.subtours import around_region, by_min_cut, is_violated
from pctsp.solvers.lp.support import Point, blend, summed

PULLS = (0.2, 0.01)  # how far the point is moved toward the core, in the order tried
CORE_TOURS = 8
CORE_LEGS = 20_000  # of all those tours together, so a very large instance has fewer
MEMORY = 0.5  # the weight of the earlier solutions
FORGOTTEN = 1e-3  # an edge's value in them
LEAST_VIOLATION = 0.03  # the last of a maximum flow takes the most paths


class SturdySets:
    def __init__(self, costs: Floats, random: np.random.Generator) -> None:
        self._costs, self._random = costs, random
        self._recent: Point | None = None

    def violated(self, point: Point) -> list[Mask]:
        """It may find none although some set is violated."""
        self._recent = summed(blend(point, self._recent or point, MEMORY), FORGOTTEN)
        for start, pull in [(self._recent, PULLS[0]), *((point, pull) for pull in PULLS)]:
            sets = by_min_cut(blend(start, self._core, pull), pull + FORGOTTEN, LEAST_VIOLATION)
            if sets := [inside for inside in sets if is_violated(inside, point)]:
                return sets
        return []

    def around(self, point: Point, region: Mask) -> list[Mask]:
        """Sets around a region that the tour must enter, whose borders the solution crosses less than twice."""
        found = around_region(point, region, LEAST_VIOLATION)
        for pull in PULLS if found else ():
            if sets := around_region(blend(point, self._core, pull), region, LEAST_VIOLATION):
                return sets
        return found

    @cached_property
    def _core(self) -> Point:
        """The mean of some tours of all nodes. Its edges follow the real gaps between the nodes."""
        count = min(CORE_TOURS, 1 + CORE_LEGS // len(self._costs))
        tours = np.array([nearest_neighbour_tour(self._costs, self._random) for _ in range(count)])
        heads, weights = np.roll(tours, -1, axis=1), np.full(tours.size, 1 / len(tours))
        return summed(Point(tours.ravel(), heads.ravel(), weights, np.ones(len(self._costs))))
