"""Tabu search for the PCTSP."""

from pctsp.problem.arrays import Floats
from pctsp.solvers.heuristics.operators import Operators
from pctsp.solvers.heuristics.paper_moves import ONLY_TWO_OPT
from pctsp.solvers.heuristics.tabu_list import forget, new_tabu_list, tabu_arcs
from pctsp.solvers.heuristics.tabu_moves import MOVE_NAMES, new_choice, walk
from pctsp.solvers.heuristics.tabu_stages import Snapshot, Tolerances, adaptive_search, tenures
from pctsp.solvers.local_search.iterated import kick
from pctsp.solvers.local_search.tour import cost_of, new_tour, nodes_of
from pctsp.solvers.normal import PrizeProblem
from pctsp.solvers.run import Run

RETURN_AFTER = 10  # stages without a better tour


class PrizeWalk:
    """With strong moves, each stage ends in our descent, and a walk that strays returns to its best tour, kicked."""

    def __init__(self, operators: Operators, tenure: int) -> None:
        problem, run = operators.problem, operators.run
        self.operators, self.graph = operators, operators.graph
        self.steps_at_once = max(1, 50_000 // problem.size)
        with run.phase("Construction"):
            self.tour = operators.construct(0) if run.start is None else operators.repaired(run.start)
            self.best = new_tour(self.graph, operators.keep(self.tour).nodes)
        self.tabu = new_tabu_list(problem.size, tenures(problem.size, tenure), operators.search.rng, problem.symmetric)
        self.choice = new_choice(problem.size)
        self._record, self._strayed = cost_of(self.graph, self.best), 0

    def go(self, tolerances: Tolerances, values: Floats) -> None:
        walk(
            self.graph,
            self.tour,
            self.best,
            self.tabu,
            self.choice,
            self.operators.search.active,
            *tolerances,
            values,
        )
        self.operators.keep(self.best)

    def end_stage(self) -> None:
        if not self.operators.strong:
            return
        self.operators.descend(self.tour, ONLY_TWO_OPT)
        if cost_of(self.graph, self.tour) <= cost_of(self.graph, self.best):
            self.best = new_tour(self.graph, self.operators.keep(self.tour).nodes)
        self._strayed = 0 if cost_of(self.graph, self.best) < self._record else self._strayed + 1
        self._record = cost_of(self.graph, self.best)
        if self._strayed and self._strayed % RETURN_AFTER == 0:
            self.tour = new_tour(self.graph, nodes_of(self.best))
            for _ in range(1 + min(self._strayed // RETURN_AFTER, 10)):
                kick(self.graph, self.tour, self.operators.search)
            forget(self.tabu)

    def snapshot(self) -> Snapshot:
        return Snapshot(nodes_of(self.tour), MOVE_NAMES[self.choice.move.kind], tabu_arcs(self.tabu))


def solve(problem: PrizeProblem, run: Run, *, moves: str, iterations: int, patience: int, tenure: int) -> None:
    adaptive_search(PrizeWalk(Operators(problem, run, moves == "strong"), tenure), run, iterations, patience)
