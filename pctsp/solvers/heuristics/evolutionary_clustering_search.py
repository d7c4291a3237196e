"""Evolutionary clustering search (Chaves and Lorena 2005): the population training algorithm feeds the clusters."""

from pctsp.solvers.heuristics.clustering_search import Clustering
from pctsp.solvers.heuristics.operators import Operators
from pctsp.solvers.heuristics.population_training import Population
from pctsp.solvers.heuristics.stopping import Rounds
from pctsp.solvers.heuristics.vns import chosen_moves
from pctsp.solvers.normal import PrizeProblem
from pctsp.solvers.run import Run


def solve(
    problem: PrizeProblem,
    run: Run,
    *,
    moves: str,
    iterations: int,
    patience: int,
    population: int,
    mutation: float,
    balance: float,
    rejection_step: float,
    interval: int,
    clusters: int,
    pressure: float,
    radius: float,
    as_published: bool = False,
) -> None:
    """As published, `patience` counts generations: the paper's runs go on for hundreds of them."""
    operators = Operators(problem, run, chosen_moves(moves, as_published))
    individuals = Population(operators, balance, rejection_step, mutation)
    with run.phase("Evolution"):
        individuals.found(population)
    rounds = Rounds(run, iterations, patience * interval if as_published else patience)
    Clustering(operators, interval, clusters, pressure, radius, "2005").feed(individuals.evolve(rounds, interval))
