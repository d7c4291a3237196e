"""Fresh tours from coarse models, of which the better half goes on after each round of annealing."""

from collections.abc import Generator, Iterator
from functools import cmp_to_key
from itertools import chain

import numpy as np

from pctsp.problem.arrays import Ints
from pctsp.solvers.local_search.params import REGIONS
from pctsp.solvers.local_search.regions.coarse import coarsened
from pctsp.solvers.local_search.searcher import Searcher
from pctsp.solvers.local_search.tour import Tour, new_tour, nodes_of


def race(searcher: Searcher, random: np.random.Generator, starts: int, effort: int) -> Iterator[Tour | None]:
    """Successive halving. Each tour gets this effort in the first round, and twice as much in each later one."""

    def compare(tour: Tour, other: Tour) -> int:
        return -1 if searcher.is_better(tour, other) else 1

    tours = []
    for _ in range(starts):
        nodes = yield from _from_a_model(searcher, random)
        tours.append(new_tour(searcher.graph, searcher.closed(nodes)))
        yield from searcher.adopt(tours[-1])
    while tours:
        for tour in tours:
            yield from searcher.anneal(tour, effort)
        tours.sort(key=cmp_to_key(compare))
        tours = tours[: len(tours) // 2]
        effort *= 2


def _from_a_model(searcher: Searcher, random: np.random.Generator) -> Generator[None, None, Ints]:
    """The nodes of the clusters that a good tour of a new model visits."""
    model = coarsened(searcher.problem, searcher.graph, int(random.integers(*REGIONS.model_sizes)), random)
    coarse = Searcher(model.problem, random)
    tour = coarse.completed(np.unique([0, random.integers(model.problem.size)]))
    for _ in chain(coarse.descend(tour), coarse.anneal(tour, REGIONS.model_effort)):
        searcher.effort += coarse.effort
        coarse.effort = 0
        yield None
    return model.expanded(nodes_of(tour))
