"""The heuristics under a budget, service, an end and free travel, against enumeration."""

from functools import cache

import numpy as np
import pytest

import pctsp
from tests.solvers.heuristics.settings import PAPERS, STRONG
from tests.support import all_tours, assert_right, awkward_trip, optimum, worth
from tests.sweeps import sampled


@cache
def case(seed):
    instance = awkward_trip(seed)
    return instance, optimum(instance)


@pytest.mark.parametrize(("method", "options"), STRONG, ids=str)
def test_strong_moves_reach_the_optimum(method, options):
    for seed in sampled(range(60)):
        instance, best = case(seed)
        result = pctsp.solve(instance, method, time_limit=None, **options)
        assert_right(instance, result, best, proven=False)
        assert result.objective == pytest.approx(best), seed


@pytest.mark.parametrize(("method", "options"), PAPERS, ids=str)
def test_the_papers_moves_keep_every_rule(method, options):
    for seed in sampled(range(40)):
        instance, best = case(seed)
        assert_right(instance, pctsp.solve(instance, method, time_limit=None, **options), best, proven=False)


@pytest.mark.parametrize(("method", "options"), STRONG, ids=str)
@pytest.mark.parametrize("end", [None, 3, "any"])
@pytest.mark.parametrize("budget", [None, 220])
def test_of_the_tours_with_most_prize_the_shortest_is_returned(method, options, end, budget):
    points = np.random.default_rng(4).random((7, 2)) * 100
    costs = np.hypot(*(points[:, None] - points).T)
    instance = pctsp.Instance(costs, [0, 1, 1, 1, 1, 1, 0], objective="prize", budget=budget, service=5, end=end)
    best = optimum(instance)
    shortest = min(
        pctsp.evaluate(instance, tour).length for tour in all_tours(instance) if worth(instance, tour) == best
    )
    result = pctsp.solve(instance, method, time_limit=None, **options)
    assert (result.objective, result.length) == (best, pytest.approx(shortest))
