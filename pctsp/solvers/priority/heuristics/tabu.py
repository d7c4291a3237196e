"""Adaptive tabu search for the TSPPP (Pureza, Morabito and Luna, section 4)."""

import numpy as np

from pctsp.problem.arrays import Floats, Ints
from pctsp.solvers.heuristics.tabu_list import forget, new_tabu_list, tabu_arcs
from pctsp.solvers.heuristics.tabu_stages import Snapshot, Tolerances, adaptive_search, tenures
from pctsp.solvers.local_search.graph import finite_costs, neighbours
from pctsp.solvers.local_search.random_numbers import new_rng
from pctsp.solvers.normal import PriorityProblem
from pctsp.solvers.priority.heuristics.annealing import annealed_tours
from pctsp.solvers.priority.heuristics.moves import MOVE_NAMES, walk
from pctsp.solvers.priority.heuristics.sequence import new_sequence, set_order
from pctsp.solvers.priority.heuristics.starts import by_assignment, by_insertion, by_travel
from pctsp.solvers.run import Run

RETURN_AFTER = 20  # stages without a better tour
RESTART_AFTER = 200
BLOCK_NEIGHBOURS = 5


class PriorityWalk:
    """With `strong`: block moves, better first tours, and a walk that strays returns to its best tour, kicked."""

    def __init__(self, problem: PriorityProblem, run: Run, strong: bool, tenure: int = 0) -> None:
        self.problem, self.run, self.strong, size = problem, run, strong, problem.size
        self.steps_at_once = max(1, 2_000_000 // (size * (size + 100)))
        costs = finite_costs(problem, problem.extras.max(axis=0).sum())
        self.sequence = new_sequence(costs, problem.extras, np.arange(size))
        self.near = np.ascontiguousarray(neighbours(costs)[:, :BLOCK_NEIGHBOURS])
        # Block moves shift many positions, so they seldom pay where most positions have prizes of their own.
        dense = problem.extras.any(axis=1).mean() > 0.5
        self._block_share = 0.0 if not strong else 0.1 if dense else 1.0
        self._blocks = strong
        # Arcs are tabu in one direction only: positions make a tour and its mirror image different.
        tenure_range = np.array([2, 7 + size // 40]) if strong and not tenure else tenures(size, tenure)
        self.tabu = new_tabu_list(size, tenure_range, new_rng(run.random), symmetric=False)
        self._move = np.zeros(20, np.int64)
        with run.phase("Construction"):
            self._starts = self._first_tours()
        self.restart(self._starts.pop(0))
        self._annealed = annealed_tours(problem, costs, run.random) if strong and dense else iter(())

    def restart(self, tour: Ints) -> None:
        self.best, self.best_value, self._record, self._strayed = tour.copy(), np.inf, np.inf, 0
        set_order(self.sequence, tour)
        forget(self.tabu)

    @property
    def wants_start(self) -> bool:
        return not self._starts and self._strayed > 2 * RETURN_AFTER

    def suggest(self, tour: Ints) -> None:
        """Queues a tour to restart from. Any thread may call."""
        self._starts.append(tour)

    def go(self, tolerances: Tolerances, values: Floats) -> None:
        before, near = self.best_value, self.near if self._blocks else self.near[:, :0].copy()
        self.best_value = walk(self.sequence, self.tabu, near, self._move, self.best, before, *tolerances, values)
        if self.best_value < before:
            self.run.offer(self.best)

    def end_stage(self) -> None:
        self._strayed = 0 if self.best_value < self._record else self._strayed + 1
        self._record, self._blocks = self.best_value, self.run.random.random() < self._block_share
        if self._strayed > RETURN_AFTER and (tour := next(self._annealed, None)) is not None:
            self.run.offer(tour)
            self.suggest(tour)
        if not self.strong or not self._strayed or self._strayed % RETURN_AFTER:
            return
        if self._starts:
            self.restart(self._starts.pop(0))
        elif self._strayed >= RESTART_AFTER:
            tour = self.best if self.run.tour is None else self.run.tour
            self.restart(self._kicked(tour, int(self.run.random.integers(2, 12))))
        else:
            set_order(self.sequence, self._kicked(self.best, 1))
            forget(self.tabu)

    def snapshot(self) -> Snapshot:
        return Snapshot(self.sequence.order[:-1].copy(), MOVE_NAMES[self._move[0]], tabu_arcs(self.tabu))

    def _first_tours(self) -> list[Ints]:
        """Best first. A start that lacks nodes gets them at its end."""
        problem, run = self.problem, self.run
        if run.start is None:
            tours = [by_insertion(self.sequence.costs, self.sequence.extras, run)]
        else:
            tours = [np.r_[run.start, np.setdiff1d(np.arange(problem.size), run.start)]]
        run.offer(tours[0])
        if self.strong and not run.over():
            tours += [*by_travel(problem, run), by_assignment(problem.extras)]
        tours.sort(key=problem.value)
        run.offer(tours[0])
        return tours[:3]

    def _kicked(self, tour: Ints, times: int) -> Ints:
        """Double bridges, each within a few dozen positions."""
        random = self.run.random
        for _ in range(times):
            first = random.integers(1, len(tour))
            a, b, c, d = np.sort(np.clip(first + random.integers(-25, 26, 4), 1, len(tour)))
            tour = np.concatenate((tour[:a], tour[c:d], tour[b:c], tour[a:b], tour[d:]))
        return tour


def solve(problem: PriorityProblem, run: Run, *, moves: str, iterations: int, patience: int, tenure: int) -> None:
    adaptive_search(PriorityWalk(problem, run, moves == "strong", tenure), run, iterations, patience)
