"""A budget, service, a speed, an end and the prize objective in the LP methods, against enumeration."""

import itertools

import numpy as np
import pytest

import pctsp
from pctsp.solvers.normal import normalise
from pctsp.solvers.reach import within_reach, without_long_edges
from tests.exact_values import best_loss
from tests.support import all_tours, assert_right, awkward_trip, optimum, worth
from tests.sweeps import sampled

RULES = list(itertools.product(["cost", "profit", "prize"], [None, "any", 1], [False, True], [False, True]))


@pytest.mark.parametrize(("objective", "end", "one_way", "with_minimum"), RULES)
def test_every_combination_with_a_budget_is_proven(objective, end, one_way, with_minimum):
    random = np.random.default_rng(RULES.index((objective, end, one_way, with_minimum)))
    points = random.random((10, 2)) * 100
    instance = pctsp.Instance(
        np.hypot(*(points[:, None] - points).T) + one_way * random.random((10, 10)) * 30,
        random.integers(1, 60, 10),
        random.integers(0, random.choice([1, 50]), 10),
        "45%" if with_minimum else 0,
        objective=objective,
        end=end,
        budget=random.uniform(4, 7),
        speed=50,
        service=random.random(10) / 3,
        required=[2] if random.random() < 0.5 else [],
        forbidden=[3] if random.random() < 0.3 else [],
    )
    loss = best_loss(instance)
    best = None if loss is None else float(-loss if instance.maximise else loss)
    for method, options in (("auto", {}), ("bc", {"as_published": True}), ("rf", {}), ("gd", {})):
        assert_right(instance, pctsp.solve(instance, method, None, **options), best, proven=method in ("auto", "bc"))


@pytest.mark.parametrize("seed", sampled(range(40)))
def test_awkward_trips_are_proven_and_as_short_as_can_be(seed):
    instance = awkward_trip(seed, 6)
    best, result = optimum(instance), pctsp.solve(instance, "bc", None, local_search=seed % 2 == 0)
    assert_right(instance, result, best, proven=True)
    if best is not None and instance.objective == "prize" and not (instance.min_prize and instance.penalties.any()):
        as_good = [tour for tour in all_tours(instance) if worth(instance, tour) == pytest.approx(best)]
        assert result.length == pytest.approx(min(pctsp.evaluate(instance, tour).length for tour in as_good))


@pytest.mark.parametrize("seed", sampled(range(40)))
def test_no_reduction_removes_a_feasible_tour(seed):
    instance = awkward_trip(seed, 6)
    problem = normalise(instance)
    reachable, fewer_edges = within_reach(problem), without_long_edges(problem)
    for tour in all_tours(instance):
        if worth(instance, tour) is not None:
            nodes = problem.from_instance(tour)
            assert reachable[nodes].all()
            assert fewer_edges.travel(nodes) < np.inf


def test_a_detour_can_bring_a_node_within_reach():
    costs = np.array([[0, 1, 100, 1], [1, 0, 1, 100], [100, 1, 0, 1], [1, 100, 1, 0]])
    result = pctsp.solve(pctsp.Instance(costs, [0, 0, 9, 0], objective="prize", budget=4), "bc", local_search=False)
    assert (result.objective, result.length, result.status) == (9, 4, "optimal")


def test_a_budget_missed_by_a_billionth_is_missed():
    square = [[0, 0], [1, 0], [1, 1], [0, 1]]
    instance = pctsp.Instance(coordinates=square, prizes=[0, 1, 2, 4], objective="prize", budget=4 - 1e-9)
    result = pctsp.solve(instance, "bc", None, local_search=False)
    assert (result.objective, result.status) == (6, "optimal")


@pytest.mark.parametrize(("prizes", "step"), [([0, 6, 18, 30], 6), ([0, 4.5, 3, 1.5], 1.5), ([0, 1, np.pi, 2], 0)])
def test_values_step_by_the_common_divisor_of_the_prizes(prizes, step):
    assert normalise(pctsp.Instance(np.full((4, 4), 0.37), prizes, objective="prize", budget=1)).step == step
