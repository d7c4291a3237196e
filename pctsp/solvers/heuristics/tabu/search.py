"""Tabu search for the PCTSP."""

from pctsp.problem.arrays import Floats
from pctsp.solvers.heuristics.operators import Operators
from pctsp.solvers.heuristics.paper_moves import ONLY_TWO_OPT
from pctsp.solvers.heuristics.params import TABU
from pctsp.solvers.heuristics.tabu.moves import MOVE_NAMES, new_choice, walk
from pctsp.solvers.heuristics.tabu.stages import Snapshot, Tolerances, adaptive_search, tenures
from pctsp.solvers.heuristics.tabu.tabu_list import forget, new_tabu_list, tabu_arcs
from pctsp.solvers.heuristics.vns import chosen_moves
from pctsp.solvers.local_search.evaluator.cost_evaluator import is_better
from pctsp.solvers.local_search.evaluator.resources import has_further
from pctsp.solvers.local_search.iterated import kick
from pctsp.solvers.local_search.tour import new_tour, nodes_of, totals_of
from pctsp.solvers.normal import PrizeProblem
from pctsp.solvers.run import Run


class PrizeWalk:
    """With strong moves, each stage ends in our descent, and a walk that strays returns to its best tour, kicked."""

    def __init__(self, operators: Operators, tenure: int) -> None:
        problem, run = operators.problem, operators.run
        self.operators = operators
        self.graph = operators.graph
        # Exchanges under further resources can take a pass over the tour for each node.
        passes = 1 + problem.size // TABU.nodes_per_pass if has_further(self.graph.resources) else 1
        self.steps_at_once = max(1, TABU.node_steps // (problem.size * passes))
        with run.phase("Construction"):
            self.tour = operators.construct(0) if run.start is None else operators.repaired(run.start)
            self.best = new_tour(self.graph, operators.keep(self.tour).nodes)
        self.tabu = new_tabu_list(problem.size, tenures(problem.size, tenure), operators.state.rng, problem.symmetric)
        self.choice = new_choice(problem.size)
        self._record = totals_of(self.best)
        self._stages_without_gain = 0

    def go(self, tolerances: Tolerances, values: Floats) -> None:
        walk(
            self.graph,
            self.tour,
            self.best,
            self.tabu,
            self.choice,
            self.operators.state.active,
            *tolerances,
            values,
        )
        self.operators.keep(self.best)

    def end_stage(self) -> None:
        operators = self.operators
        if not operators.strong:
            return
        operators.improve(self.tour, ONLY_TWO_OPT)
        if not operators.is_better(self.best, self.tour):
            self.best = operators.copy_of(self.tour)
        self._stages_without_gain += 1
        if is_better(self.graph.evaluator, totals_of(self.best), self._record):
            self._stages_without_gain = 0
            self._record = totals_of(self.best)
        if self._stages_without_gain and self._stages_without_gain % TABU.return_after == 0:
            self.tour = operators.copy_of(self.best)
            for _ in range(1 + min(self._stages_without_gain // TABU.return_after, TABU.most_kicks)):
                kick(self.graph, self.tour, operators.state)
                if operators.run.over():
                    break
            forget(self.tabu)

    def snapshot(self) -> Snapshot:
        return Snapshot(nodes_of(self.tour), MOVE_NAMES[self.choice.move.kind], tabu_arcs(self.tabu))


def solve(problem: PrizeProblem, run: Run, *, moves: str, iterations: int, patience: int, tenure: int) -> None:
    adaptive_search(PrizeWalk(Operators(problem, run, chosen_moves(moves)), tenure), run, iterations, patience)
