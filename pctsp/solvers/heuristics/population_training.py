"""The population training algorithm of Chaves and Lorena (2005), which generates the solutions of ECS."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from pctsp.problem.arrays import Ints
from pctsp.solvers.heuristics.operators import Operators, Solution
from pctsp.solvers.heuristics.paper_moves import ONLY_TWO_OPT, TRAINING
from pctsp.solvers.heuristics.params import POPULATION
from pctsp.solvers.heuristics.stopping import Rounds


class Individual(NamedTuple):
    genes: Ints  # every node once, as its index plus one, negative where it is not visited
    solution: Solution  # whose value is the paper's f
    trained: float  # g, the value that the training heuristic reaches from it


def box_crossover(base: Ints, guide: Ints, random: np.random.Generator) -> Ints:
    """Block order crossover: blocks from each parent in turn, each of the next genes that the child still lacks."""
    size = len(base)
    cuts = sorted(
        random.integers(0, size, random.integers(POPULATION.fewest_blocks - 1, POPULATION.most_blocks)).tolist()
    )
    taken = np.zeros(size + 1, dtype=bool)
    blocks = []
    for turn, (first, last) in enumerate(pairwise([0, *cuts, size])):
        parent = guide if turn % 2 else base
        blocks.append(parent[~taken[np.abs(parent)]][: last - first])
        taken[np.abs(blocks[-1])] = True
    return np.concatenate(blocks)


def random_reversal(genes: Ints, random: np.random.Generator) -> Ints:
    first, last = np.sort(random.integers(0, len(genes) + 1, 2))
    return np.concatenate((genes[:first], genes[first:last][::-1], genes[last:]))


class Population:
    """The individuals in order of falling rank. The paper's d is `balance`, and its ξ is `rejection_step`."""

    def __init__(self, operators: Operators, balance: float, rejection_step: float, mutation: float) -> None:
        self.operators = operators
        self.run = operators.run
        self.random = operators.run.random
        self.balance = balance
        self.rejection_step = rejection_step
        self.mutation = mutation
        self.members: list[Individual] = []
        self.worst = 0.0  # the paper's G_max
        self.threshold = 0.0  # its τ
        self.generation = 0

    def found(self, size: int) -> None:
        """Creates the first population from random individuals and the user's tour."""
        run, nodes = self.run, self.operators.problem.size
        if run.start is not None:
            self.members.append(self.train(self._genes(run.start)))
        while not self.members or (len(self.members) < size and not run.over()):
            visited = self.random.random(nodes) < self.random.random()
            self.members.append(self.train(self.random.permutation(np.where(visited, 1, -1) * np.arange(1, nodes + 1))))
        self.worst = max(member.solution.value for member in self.members)
        self.members.sort(key=self.rank, reverse=True)
        self.threshold = self.rank(self.members[-1])
        self._trace_population(rejected=0)

    def rank(self, member: Individual) -> float:
        """δ of equation 12."""
        return self.balance * (self.worst - member.trained) - abs(member.solution.value - member.trained)

    def train(self, genes: Ints, *, two_opt: bool = False) -> Individual:
        """The paper only measures what SeqDrop-SeqAdd makes of an individual; with strong moves, it keeps the gain."""
        operators = self.operators
        is_depot = np.abs(genes) == 1
        tour = operators.repaired(np.abs(genes[(genes > 0) | is_depot]) - 1)
        if two_opt:
            operators.improve(tour, ONLY_TWO_OPT)
        born = operators.keep(tour)
        operators.improve(tour, TRAINING)
        trained = operators.keep(tour)
        solution = trained if operators.strong else born
        return Individual(self._genes(solution.nodes), solution, trained.value)

    def breed(self, base: Individual, guide: Individual) -> Individual:
        """As published, the 2-opt mutation is a whole descent; otherwise it is one random reversal."""
        genes = box_crossover(base.genes, guide.genes, self.random)
        mutated = bool(self.random.random() < self.mutation)
        if self.operators.published:
            child = self.train(genes, two_opt=mutated)
        else:
            child = self.train(random_reversal(genes, self.random) if mutated else genes)
        if self.run.trace:
            f, g = self._shown(child)
            facts: dict[str, Any] = {
                "f": f,
                "g": g,
                "base": self._shown(base),
                "guide": self._shown(guide),
                "mutated": mutated,
            }
            parents = [base.solution.nodes, guide.solution.nodes]
            self.run.step("offspring", tour=child.solution.nodes, sets=parents, rank=self.rank(child), **facts)
        return child

    def evolve(self, rounds: Rounds, selections: int) -> Iterator[Solution]:
        """Yields each selected base. An iteration is one offspring, and `selections` of them are a generation."""
        planned = POPULATION.planned_generations
        if rounds.limit:
            planned = rounds.limit // selections + 1
        elif self.operators.published:
            planned = POPULATION.published_generations
        offspring = []
        while rounds.another():
            with self.run.phase("Evolution"):
                base = self.members[self.random.integers(max(1, int(POPULATION.elite * len(self.members))))]
                guide = self.members[self.random.integers(len(self.members))]
                offspring.append(self.breed(base, guide))
            yield base.solution
            if len(offspring) == selections:
                self.generation += 1
                self.reject(offspring, max(1, planned - self.generation))
                offspring = []

    def reject(self, offspring: list[Individual], remaining: int) -> None:
        """Equation 13 raises the threshold, and those at or under it go. Two always stay, so that breeding goes on."""
        distinct = {member.solution.nodes.tobytes(): member for member in self.members + offspring}
        members = sorted(distinct.values(), key=self.rank, reverse=True)
        spread = self.rank(members[0]) - self.rank(members[-1])
        self.threshold += self.rejection_step * len(members) * spread / remaining
        fit = sum(self.rank(member) > self.threshold for member in members)
        self.members = members[: min(max(2, fit), POPULATION.largest)]
        self.run.details["population"] = len(self.members)
        self._trace_population(rejected=len(members) - len(self.members))

    def _genes(self, nodes: Ints) -> Ints:
        is_skipped = np.ones(self.operators.problem.size, dtype=bool)
        is_skipped[nodes] = False
        skipped = np.flatnonzero(is_skipped)
        return np.insert(nodes + 1, self.random.integers(1, len(nodes) + 1, len(skipped)), -skipped - 1)

    def _shown(self, member: Individual) -> tuple[float | None, float | None]:
        return self.run.shown(member.solution.value), self.run.shown(member.trained)

    def _trace_population(self, rejected: int) -> None:
        if self.run.trace:
            self.run.step(
                "population",
                tour=self.members[0].solution.nodes,
                members=[(*self._shown(member), self.rank(member)) for member in self.members],
                threshold=self.threshold,
                generation=self.generation,
                rejected=rejected,
            )
