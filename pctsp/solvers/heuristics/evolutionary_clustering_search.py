"""Evolutionary clustering search (Chaves and Lorena 2005): the population training algorithm feeds the clusters."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from pctsp.problem.arrays import Ints
from pctsp.solvers.heuristics.clustering_search import Clustering
from pctsp.solvers.heuristics.operators import Operators, Solution
from pctsp.solvers.heuristics.paper_moves import TRAINING
from pctsp.solvers.heuristics.stopping import Rounds
from pctsp.solvers.normal import PrizeProblem
from pctsp.solvers.run import Run

ELITE = 0.2  # the share of the population from which bases come
PLANNED_GENERATIONS = 100  # the paper's RG counts down from this, where no iteration limit says better
LARGEST_POPULATION = 1000


class Individual(NamedTuple):
    genes: Ints  # every node once, as its index plus one, negative where it is not visited
    solution: Solution  # whose value is the paper's f
    trained: float  # g, the value that the training heuristic reaches from it


def box_crossover(base: Ints, guide: Ints, random: np.random.Generator) -> Ints:
    """Block order crossover: blocks from each parent in turn, each of the next genes that the child still lacks."""
    size = len(base)
    taken, blocks = np.zeros(size + 1, dtype=bool), []
    for turn, length in enumerate(np.diff([0, *np.sort(random.integers(0, size, random.integers(1, 4))), size])):
        parent = guide if turn % 2 else base
        blocks.append(parent[~taken[np.abs(parent)]][:length])
        taken[np.abs(blocks[-1])] = True
    return np.concatenate(blocks)


def two_opt_mutation(genes: Ints, random: np.random.Generator) -> Ints:
    first, last = np.sort(random.integers(0, len(genes) + 1, 2))
    return np.concatenate((genes[:first], genes[first:last][::-1], genes[last:]))


class Population:
    """Kept in order of falling rank. The paper's d is `balance`, and its ξ is `rejection_step`."""

    def __init__(self, operators: Operators, balance: float, rejection_step: float, mutation: float) -> None:
        self.operators, self.random = operators, operators.run.random
        self.balance, self.rejection_step, self.mutation = balance, rejection_step, mutation
        self.members: list[Individual] = []
        self.worst = self.threshold = 0.0  # the paper's G_max and τ

    def found(self, size: int) -> None:
        """Random individuals, and the user's tour."""
        run, nodes = self.operators.run, self.operators.problem.size
        if run.start is not None:
            self.members.append(self.train(self._genes(run.start)))
        while not self.members or (len(self.members) < size and not run.over()):
            visited = self.random.random(nodes) < self.random.random()
            self.members.append(self.train(self.random.permutation(np.where(visited, 1, -1) * np.arange(1, nodes + 1))))
        self.worst = max(member.solution.value for member in self.members)
        self.members.sort(key=self.rank, reverse=True)
        self.threshold = self.rank(self.members[-1])

    def rank(self, member: Individual) -> float:
        """δ of equation 12."""
        return self.balance * (self.worst - member.trained) - abs(member.solution.value - member.trained)

    def train(self, genes: Ints) -> Individual:
        """The paper only measures what SeqDrop-SeqAdd makes of an individual; with strong moves, it keeps the gain."""
        operators = self.operators
        tour = operators.repaired(np.abs(genes[(genes > 0) | (genes == -1)]) - 1)
        born = operators.keep(tour)
        operators.improve(tour, TRAINING)
        trained = operators.keep(tour)
        solution = trained if operators.strong else born
        return Individual(self._genes(solution.nodes), solution, trained.value)

    def evolve(self, rounds: Rounds, selections: int) -> Iterator[Solution]:
        """Yields each selected base. An iteration is one offspring, and `selections` of them are a generation."""
        planned = rounds.limit // selections + 1 if rounds.limit else PLANNED_GENERATIONS
        offspring = []
        while rounds.another():
            with self.operators.run.phase("Evolution"):
                base = self.members[self.random.integers(max(1, int(ELITE * len(self.members))))]
                guide = self.members[self.random.integers(len(self.members))]
                genes = box_crossover(base.genes, guide.genes, self.random)
                mutate = self.random.random() < self.mutation
                offspring.append(self.train(two_opt_mutation(genes, self.random) if mutate else genes))
            yield base.solution
            if len(offspring) == selections:
                self.reject(offspring, max(1, planned - rounds.count // selections))
                offspring = []

    def reject(self, offspring: list[Individual], remaining: int) -> None:
        """Equation 13 raises the threshold, and those at or under it go. Two always stay, so that breeding goes on."""
        distinct = {member.solution.nodes.tobytes(): member for member in self.members + offspring}
        members = sorted(distinct.values(), key=self.rank, reverse=True)
        spread = self.rank(members[0]) - self.rank(members[-1])
        self.threshold += self.rejection_step * len(members) * spread / remaining
        fit = sum(self.rank(member) > self.threshold for member in members)
        self.members = members[: min(max(2, fit), LARGEST_POPULATION)]
        self.operators.run.details["population"] = len(self.members)

    def _genes(self, nodes: Ints) -> Ints:
        skipped = np.setdiff1d(np.arange(self.operators.problem.size), nodes, assume_unique=True)
        return np.insert(nodes + 1, self.random.integers(1, len(nodes) + 1, len(skipped)), -skipped - 1)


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
    **clustering: Any,
) -> None:
    operators = Operators(problem, run, moves == "strong")
    people = Population(operators, balance, rejection_step, mutation)
    with run.phase("Evolution"):
        people.found(population)
    solutions = people.evolve(Rounds(run, iterations, patience), clustering["interval"])
    Clustering(operators, **clustering).feed(solutions)
