"""GRASP with variable neighbourhood search as its local search (Chaves and Lorena 2008, section 4.1)."""

import math
from collections.abc import Iterator
from typing import Any

from pctsp.solvers.heuristics.operators import Operators, Solution
from pctsp.solvers.heuristics.paper_moves import DESCENTS
from pctsp.solvers.heuristics.params import VNS
from pctsp.solvers.heuristics.stopping import Rounds
from pctsp.solvers.heuristics.vns import NEIGHBOURHOODS, chosen_moves
from pctsp.solvers.local_search.tour import nodes_of
from pctsp.solvers.normal import PrizeProblem
from pctsp.solvers.run import Run


def operators_for(problem: PrizeProblem, run: Run, moves: str, as_published: bool, descent: str) -> Operators:
    """Naming a paper's descent asks for the paper's moves, since ours would take its place."""
    return Operators(problem, run, chosen_moves(moves if descent == "variant" else "paper", as_published))


def generate(
    operators: Operators, descent: str, *, iterations: int, patience: int, alpha: float, variant: str, vns_patience: int
) -> Iterator[Solution]:
    """One solution an iteration. The first starts from the user's tour, if there is one."""
    run, size = operators.run, operators.problem.size
    neighbourhoods = NEIGHBOURHOODS[variant]
    methods = DESCENTS[variant if descent == "variant" else descent]
    if vns_patience or not operators.published:
        tries = (vns_patience or (VNS.strong_passes if operators.strong else VNS.paper_passes)) * len(neighbourhoods)
    else:
        tries = min(max(VNS.tries_per_triple * math.comb(size, 3), len(neighbourhoods)), VNS.most_tries)
    rounds = Rounds(run, iterations, patience)
    while rounds.another():
        with run.phase("Construction"):
            given = run.start if rounds.count == 1 else None
            tour = operators.construct(alpha) if given is None else operators.repaired(given)
            operators.keep(tour)
        if run.trace:
            run.step("construction", tour=nodes_of(tour), iteration=rounds.count)
        with run.phase("Neighbourhood search"):
            operators.vary(tour, neighbourhoods, methods, tries)
            solution = operators.keep(tour)
        if run.trace:
            run.step("vns", tour=solution.nodes, iteration=rounds.count)
        yield solution


def solve(
    problem: PrizeProblem, run: Run, *, moves: str, as_published: bool = False, descent: str = "variant", **grasp: Any
) -> None:
    for _ in generate(operators_for(problem, run, moves, as_published, descent), descent, **grasp):
        pass
