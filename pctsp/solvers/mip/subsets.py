"""Held and Karp's recursion, for small instances whose side constraints are ill-conditioned."""

import numpy as np

from pctsp.problem.arrays import Floats, Ints
from pctsp.solvers.normal import PrizeProblem
from pctsp.solvers.reach import may_be_feasible
from pctsp.solvers.run import Run


def search_subsets(problem: PrizeProblem, run: Run) -> None:
    """Finds the shortest cycle through the depot and each set of other nodes, and offers the best that is feasible."""
    count, costs = problem.size - 1, problem.costs
    members = (np.arange(2**count)[:, None] >> np.arange(count) & 1).astype(bool)
    sizes = members.sum(axis=1)
    paths = np.full((2**count, count), np.inf)  # [set, its last node less 1], from the depot
    paths[1 << np.arange(count), np.arange(count)] = costs[0, 1:]
    for size in range(2, count + 1):
        if run.over():
            return
        layer = np.flatnonzero(sizes == size)
        for last in range(count):
            sets = layer[members[layer, last]]
            paths[sets, last] = (paths[sets ^ (1 << last)] + costs[1:, last + 1]).min(axis=1)

    travel = (paths + costs[1:, 0]).min(axis=1)
    lengths = travel + members @ problem.service[1:]
    sets = np.flatnonzero(may_be_feasible(problem, travel, lambda amounts: amounts[0] + members @ amounts[1:]))
    values = problem.travel_weight * travel[sets] + ~members[sets] @ problem.penalties[1:]
    for chosen in sets[np.lexsort((lengths[sets], values))]:
        tour = _shortest_cycle(costs, paths, int(chosen))
        if problem.value(tour) < np.inf:
            run.offer(tour, "enumeration")
            break
    run.raise_bound(np.inf)


def _shortest_cycle(costs: Floats, paths: Floats, chosen: int) -> Ints:
    backward = [0]
    while chosen:
        last = int(np.argmin(paths[chosen] + costs[1:, backward[-1]]))
        backward.append(last + 1)
        chosen ^= 1 << last
    return np.array([0, *backward[:0:-1]])
