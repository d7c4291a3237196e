"""GRASP with variable neighbourhood search as its local search (Chaves and Lorena 2008, section 4.1)."""

from collections.abc import Iterator
from typing import Any

from pctsp.solvers.heuristics.operators import Operators, Solution
from pctsp.solvers.heuristics.paper_moves import DESCENTS
from pctsp.solvers.heuristics.stopping import Rounds
from pctsp.solvers.heuristics.vns import NEIGHBOURHOODS
from pctsp.solvers.local_search.tour import nodes_of
from pctsp.solvers.normal import PrizeProblem
from pctsp.solvers.run import Run


def generate(
    operators: Operators, *, iterations: int, patience: int, alpha: float, variant: str, vns_patience: int
) -> Iterator[Solution]:
    """One solution an iteration. The first starts from the user's tour, if there is one."""
    run, moves = operators.run, NEIGHBOURHOODS[variant]
    rounds = Rounds(run, iterations, patience)
    # The papers' descents are far cheaper than ours, and far less often lead anywhere.
    vns_patience = vns_patience or (3 if operators.strong else 30)
    while rounds.another():
        with run.phase("Construction"):
            given = run.start if rounds.count == 1 else None
            tour = operators.construct(alpha) if given is None else operators.repaired(given)
            operators.keep(tour)
        if run.trace:
            run.step("construction", tour=nodes_of(tour), iteration=rounds.count)
        with run.phase("Neighbourhood search"):
            operators.vary(tour, moves, DESCENTS[variant], vns_patience * len(moves))
            solution = operators.keep(tour)
        if run.trace:
            run.step("vns", tour=solution.nodes, iteration=rounds.count)
        yield solution


def solve(problem: PrizeProblem, run: Run, *, moves: str, **settings: Any) -> None:
    for _ in generate(Operators(problem, run, moves == "strong"), **settings):
        pass
