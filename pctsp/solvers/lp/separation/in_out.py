"""The in-out separation of Ben-Ameur and Neto (2007), for subtour cuts.

It finds the sets that are still violated after the solution is moved toward the recent solutions and toward the core,
a point that violates no cut. One cheap edge or one unvisited node is not enough for the LP to satisfy their cuts.
"""

from functools import cached_property

import numpy as np

from pctsp.problem.arrays import Floats, Mask
from pctsp.solvers.local_search.graph import nearest_neighbour_tour
from pctsp.solvers.lp.separation.params import IN_OUT
from pctsp.solvers.lp.separation.subtours import around_region, by_min_cut, is_violated
from pctsp.solvers.lp.support import Point, blend, summed


class InOutSeparation:
    def __init__(self, costs: Floats, random: np.random.Generator) -> None:
        self._costs, self._random = costs, random
        self._recent: Point | None = None

    def violated(self, point: Point) -> list[Mask]:
        """Sets whose subtour cuts the point violates. It may find none although there is one."""
        self._recent = summed(blend(point, self._recent or point, IN_OUT.memory), IN_OUT.least_edge_value)
        for start, pull in [(self._recent, IN_OUT.pulls[0]), *((point, pull) for pull in IN_OUT.pulls)]:
            sets = by_min_cut(blend(start, self._core, pull), pull + IN_OUT.least_edge_value, IN_OUT.least_violation)
            if sets := [inside for inside in sets if is_violated(inside, point)]:
                return sets
        return []

    def around(self, point: Point, region: Mask) -> list[Mask]:
        """Sets around a region that the tour must enter, whose borders the solution crosses less than twice."""
        found = around_region(point, region, IN_OUT.least_violation)
        for pull in IN_OUT.pulls if found else ():
            if sets := around_region(blend(point, self._core, pull), region, IN_OUT.least_violation):
                return sets
        return found

    @cached_property
    def _core(self) -> Point:
        """The mean of some tours of all nodes. Its edges follow the real gaps between the nodes."""
        count = min(IN_OUT.core_tours, 1 + IN_OUT.core_legs // len(self._costs))
        tours = np.array([nearest_neighbour_tour(self._costs, self._random) for _ in range(count)])
        heads, weights = np.roll(tours, -1, axis=1), np.full(tours.size, 1 / len(tours))
        return summed(Point(tours.ravel(), heads.ravel(), weights, np.ones(len(self._costs))))
