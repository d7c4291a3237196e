"""A few good routes that differ from each other, and new routes made from two of them."""

import itertools
from typing import NamedTuple

import numpy as np

from pctsp.problem.arrays import Ints
from pctsp.solvers.clock.params import SEARCH
from pctsp.solvers.normal import ClockProblem


class Found(NamedTuple):
    """The best route of one annealing run. Routes that keep every rule come first in their order."""

    violation: float
    value: float
    score: float
    stops: tuple[int, ...]


class Population:
    def __init__(self, problem: ClockProblem, random: np.random.Generator) -> None:
        self.problem, self.random = problem, random
        self.members: list[Found] = []  # the best first

    def add(self, found: Found) -> None:
        """Of routes that share most of their legs, only the best stays."""
        legs = set(itertools.pairwise(found.stops))
        similar = [
            each
            for each in self.members
            if len(legs.intersection(itertools.pairwise(each.stops))) >= SEARCH.similar_from * len(legs)
        ]
        if not similar or found < similar[0]:
            others = [each for each in self.members if each not in similar]
            self.members = sorted([found, *others])[: SEARCH.population]

    def parent(self) -> Ints:
        """The better of two random members."""
        return np.array(self.members[self.random.integers(len(self.members), size=2).min()].stops)

    def child(self) -> Ints:
        """One member with some days of another, or with a part of one of its days. It may come too late."""
        problem, random = self.problem, self.random
        mine = problem.paths(self.parent())
        theirs = problem.paths(np.array(self.members[random.integers(len(self.members))].stops))
        takes_whole_days = len(mine) > 1 and random.random() < SEARCH.whole_days
        given = random.permutation(len(mine))[: random.integers(1, len(mine)) if takes_whole_days else 1].tolist()
        free = list(range(len(mine)))
        for day in given:
            path = theirs[day]
            equal_days = [other for other in free if problem.days[other] == problem.days[day]]
            free.remove(target := max(equal_days, key=lambda other: len(np.intersect1d(mine[other], path))))
            first, last = (0, 1) if takes_whole_days else np.sort(np.clip(random.uniform(-0.2, 1.2, 2), 0, 1))
            before, _, after = _cut(mine[target], first, last)
            middle = _cut(path, first, last)[1]
            mine = [each[~np.isin(each, middle)] for each in mine]
            mine[target] = np.concatenate([before[~np.isin(before, middle)], middle, after[~np.isin(after, middle)]])
        return np.concatenate(mine)


def _cut(path: Ints, first: float, last: float) -> list[Ints]:
    """A day in three parts, cut at these shares of its stops. The origin is in the first, and the sink in the last."""
    return np.split(path, [1 + round(share * (len(path) - 2)) for share in (first, last)])


def without_repeats(problem: ClockProblem, walk: Ints) -> Ints:
    """Keeps the first visit to each stop."""
    is_kept = ~problem.is_stop[walk]
    is_kept[np.unique(walk, return_index=True)[1]] = True
    return walk[is_kept]
