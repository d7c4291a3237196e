"""The local search and the heuristics under further resources, against enumeration."""

import math
from dataclasses import replace
from functools import cache
from itertools import combinations, permutations

import numpy as np
import pytest

import pctsp
from pctsp.methods import METHODS
from pctsp.problem.rules.rule import Resource
from pctsp.solvers.heuristics import clustering_search, evolutionary_clustering_search, grasp
from pctsp.solvers.heuristics.operators import Operators
from pctsp.solvers.heuristics.tabu import search as tabu
from pctsp.solvers.heuristics.vns import Moves
from pctsp.solvers.local_search.evaluator.prices import soften
from pctsp.solvers.local_search.improver import Improver
from pctsp.solvers.local_search.iterated import kick
from pctsp.solvers.local_search.tour import nodes_of
from pctsp.solvers.normal import normalise
from pctsp.solvers.run import Run
from tests.solvers.heuristics import settings
from tests.solvers.heuristics.settings import PAPERS

SOLVERS = {"grasp": grasp, "cs": clustering_search, "ecs": evolutionary_clustering_search, "tabu": tabu}
STRONG = [("improver", {}), *settings.STRONG]


def distances(points):
    return np.hypot(*(points[:, None] - points).T)


def with_resources(instance, resources):
    problem = normalise(instance)
    padded = [replace(each, amounts=np.pad(each.amounts, (0, problem.dummies))) for each in resources]
    return replace(problem, resources=(*problem.resources, *padded))


def groups(labels, **bounds):
    """One resource for each label that is not negative."""
    return [Resource(1.0 * (labels == label), **bounds) for label in np.unique(labels[labels >= 0])]


def random_resources(random, size):
    labels, weights = np.r_[-1, random.integers(0, 3, size - 1)], random.integers(0, 9, (3, size)).astype(float)
    kinds = [
        groups(labels, least=1, most=1),
        groups(labels, most=1),
        groups(labels, least=1),
        [Resource(np.ones(size), most=random.integers(2, size))],
        [Resource(weights[0] / 7, most=weights[0].sum() / 11.3)],
        [Resource(weights[1], least=weights[1].sum() // 2, most=weights[1].sum() // 2 + 2)],
        [Resource(np.where(weights[2] == 8, 1e15, weights[2]), most=15)],
    ]
    return [resource for kind in random.choice(len(kinds), random.integers(1, 3), False) for resource in kinds[kind]]


@cache
def case(seed, size=7):
    """A tiny problem with any of the other rules, and its optimum."""
    random = np.random.default_rng(seed)
    costs = distances(random.random((size, 2)) * 100)
    if seed % 2:
        costs += random.random((size, size)) * 30 * (1 - np.eye(size))
    instance = pctsp.Instance(
        costs,
        random.integers(1, 90, size),
        random.integers(0, 40, size),
        random.choice(["0%", "25%", "45%"]).item(),
        objective=["cost", "profit", "prize"][seed % 3],
        budget=[None, 170, 260][random.integers(3)],
        end=[None, None, 3, "any"][random.integers(4)],
        required=[2] if random.random() < 0.3 else [],
    )
    problem = with_resources(instance, random_resources(random, size))
    free = [node for node in range(1, problem.size) if node not in problem.closing]
    subsets = ([0, *nodes, *problem.closing] for count in range(size) for nodes in combinations(free, count))
    tours = (
        np.array([0, *order, *problem.closing])
        for nodes in subsets
        if all(each.least <= each.amounts[nodes].sum() <= each.most for each in problem.resources[2:])
        for order in permutations(nodes[1 : len(nodes) - len(problem.closing)])
    )
    return problem, min(map(problem.value, tours), default=math.inf)


class CheckedRun(Run):
    def offer(self, tour, found_by=""):
        assert all(each.least <= self.problem.total(each, tour) <= each.most for each in self.problem.resources[2:])
        return super().offer(tour, found_by)


def solved(problem, method, options):
    if method == "improver":
        run = Run(problem)
        Improver(problem, run).work(options.get("effort", 20_000))
    else:
        run = CheckedRun(problem)
        defaults = {
            option.name: option.default for option in next(each for each in METHODS if each.name == method).options
        }
        SOLVERS[method].solve(problem, run, **defaults | options)
    return run


@pytest.mark.parametrize(("method", "options"), STRONG, ids=str)
def test_strong_moves_reach_the_optimum(method, options):
    for seed in range(12):
        problem, best = case(seed)
        assert solved(problem, method, options).value == pytest.approx(best), seed


@pytest.mark.parametrize(("method", "options"), PAPERS, ids=str)
def test_the_papers_moves_find_a_tour_if_there_is_one(method, options):
    for seed in range(8):
        problem, best = case(seed)
        assert (solved(problem, method, options).tour is None) == (best == math.inf), seed


@pytest.mark.parametrize("soft", [False, True])
def test_kicks_keep_the_loads_and_the_violation_up_to_date(soft):
    for seed in range(6):
        random = np.random.default_rng(seed)
        instance = pctsp.Instance(distances(random.random((30, 2))), random.random(30), random.random(30), "20%")
        problem = with_resources(instance, [*random_resources(random, 30), Resource(np.ones(30), least=4, most=12)])
        operators = Operators(problem, Run(problem), Moves.STRONG)
        tour = operators.completed(np.arange(9))
        if soft:
            soften(operators.graph.evaluator, 9, 0.2)
        for _ in range(30):
            kick(operators.graph, tour, operators.state)
            nodes = nodes_of(tour)
            assert tour.loads[-1] == len(nodes)
            kept = all(each.least <= each.amounts[nodes].sum() <= each.most for each in problem.resources[2:])
            assert (tour.sums.violation == 0) == kept
            assert not operators.graph.resources.bounds["staged"].any()


@pytest.mark.parametrize(("rays", "effort"), [(20, 100_000), pytest.param(70, 1_000_000, marks=pytest.mark.slow)])
def test_one_of_each_ray_gives_the_inner_polygon(rays, effort):
    """Each group lies on a ray from the centre. With 70 groups, the search also uses coarse models."""
    angles = np.r_[0, np.repeat(np.arange(1, rays + 1), 5)] * 2 * np.pi / (rays + 1)
    radii = np.r_[1, np.tile([1.6, 1.2, 1, 1.4, 1.8], rays)]
    instance = pctsp.Instance(distances(np.column_stack((np.cos(angles), np.sin(angles))) * radii[:, None]), 1, 0, 0)
    problem = with_resources(instance, groups(np.r_[-1, np.repeat(np.arange(rays), 5)], least=1, most=1))
    polygon = 2 * (rays + 1) * np.sin(np.pi / (rays + 1))
    assert solved(problem, "improver", {"effort": effort}).value == pytest.approx(polygon)
