"""Budgets, service, open ends, position costs, roads and units, worked by hand and against first principles."""

import math
import pickle

import numpy as np
import pytest

import pctsp
from pctsp import InputError, Instance, PriorityInstance
from pctsp.problem.roads import Roads
from pctsp.problem.units import with_unit
from pctsp.solvers.normal import normalise
from tests.support import all_tours, awkward_priority_trip, awkward_trip, worth

COSTS = [[0, 8, 40], [16, 0, 24], [32, 56, 0]]
DEAD_END = [[0, 5, math.inf], [5, 0, 7], [math.inf, 7, 0]]


def test_length_is_distance_over_speed_plus_service():
    day = Instance(COSTS, [1, 10, 30], cost_per_unit=0.8, speed=20, service=0.5, budget=4.5, objective="prize")
    day = day.replace(units={"length": "h"})
    parts = pctsp.evaluate(day, [0, 1, 2])
    assert (parts.travel, parts.distance, parts.length, parts.objective) == (64, 80, 5, 41)
    assert parts.violations == ("The tour's length is 5 h, which is 30 min over the budget of 4 h 30 min.",)
    one_way = pctsp.evaluate(day.replace(end=2), [0, 1, 2])
    assert (one_way.travel, one_way.length, one_way.feasible) == (32, 3, True)


def test_an_open_tour_runs_from_the_depot_to_its_end():
    assert pctsp.evaluate(Instance(COSTS, end=2), [0, 2, 1]).violations == ("The tour ends at 2, and must end at 3.",)
    assert pctsp.evaluate(Instance(COSTS, end="any"), [0]).feasible
    with pytest.raises(InputError, match="starts at the depot"):
        pctsp.evaluate(Instance(COSTS, end="any"), [1, 0])


def test_latency_is_the_sum_of_the_arrivals():
    instance = PriorityInstance(COSTS, position_factors=[3, 2, 1])
    assert pctsp.evaluate(instance, [0, 1, 2]).objective == -(8 + 32 + 64)
    assert pctsp.evaluate(instance.replace(end="any"), [0, 1, 2]).objective == -(3 * 8 + 2 * 24)


@pytest.mark.parametrize("draw", [awkward_trip, awkward_priority_trip])
def test_evaluation_and_the_normal_form_agree_with_first_principles(draw):
    for seed in range(60):
        instance = draw(seed, 5)
        problem = normalise(instance)
        assert pickle.loads(pickle.dumps(instance)) == instance
        for tour in all_tours(instance):
            expected, parts = worth(instance, tour), pctsp.evaluate(instance, tour)
            assert parts.feasible == (expected is not None)
            normal = problem.from_instance(tour)
            if expected is not None:
                assert parts.objective == pytest.approx(expected)
                assert problem.sign * (problem.value(normal) + problem.offset) == pytest.approx(expected, abs=1e-9)
                assert problem.to_instance(normal) == tour
            elif problem.value(normal) < math.inf:
                assert worth(instance, problem.to_instance(normal)) is not None


def test_defaults_and_descriptions_leave_the_fingerprint_alone():
    same = Instance(COSTS, budget=None, service=0, speed=1, end=0, units={"money": "€"}, columns={"phone": list("123")})
    assert same == Instance(COSTS)
    assert pickle.loads(pickle.dumps(same)).columns == {"phone": ("1", "2", "3")}
    rules = [{}, {"budget": 0}, {"service": 1}, {"speed": 2}, {"end": 1}, {"end": "any"}, {"shortest_paths": True}]
    assert len({Instance(COSTS, **rule) for rule in rules}) == len(rules)


@pytest.mark.parametrize(
    ("kind", "arguments", "words"),
    [
        (Instance, {"budget": -1}, "budget is -1"),
        (Instance, {"budget": "all day"}, "budget is 'all day'"),
        (Instance, {"speed": 0}, "speed is 0"),
        (Instance, {"service": [0, -1, 0]}, "service time of node 2 is -1"),
        (Instance, {"end": "Lyon"}, "end is 'Lyon'.*'any'"),
        (Instance, {"end": 1, "forbidden": [1]}, "is the end"),
        (Instance, {"units": {"time": "h"}}, "distance, length, money"),
        (Instance, {"columns": {"phone": ["1"]}}, "1 values of the column 'phone' for 3"),
        (PriorityInstance, {"position_factors": [1, 2]}, "3 position factors"),
        (PriorityInstance, {"position_costs": np.ones((2, 2, 2))}, "for 2 nodes"),
        (PriorityInstance, {"position_costs": np.ones((3, 3, 3)), "position_factors": [1, 1, 1]}, "not both"),
    ],
)
def test_a_bad_rule_names_its_cause(kind, arguments, words):
    with pytest.raises(InputError, match=words):
        kind(COSTS, **arguments)


def test_shortest_paths_reach_a_dead_end_and_can_be_switched_off_again():
    instance = Instance(DEAD_END, shortest_paths=True)
    assert instance.costs[0, 2] == instance.costs[2, 0] == 12
    assert instance.way(2, 0) == [2, 1, 0]
    assert instance.replace(shortest_paths=False) == Instance(DEAD_END)


def test_a_junction_is_passed_and_a_removed_stop_becomes_one():
    roads = Roads(3, [0, 3, 3, 1, 0], [3, 1, 1, 2, 2], [0, 9, 4, 1, 6], ["Bridge"])
    instance = Instance(roads=roads, shortest_paths=True, cost_per_unit=2, labels=list("ABC"))
    assert instance.costs[0].tolist() == [0, 8, 10]
    fewer = Instance(roads=roads.keeping([0, 2], instance.labels, None), shortest_paths=True, labels=["A", "C"])
    assert [fewer.place_labels[place] for place in fewer.way(0, 1)] == ["A", "Bridge", "B", "C"]


@pytest.mark.parametrize(
    ("value", "unit", "words"),
    [
        (9 + 1 / 6, "h", "9 h 10 min"),
        (480, "min", "8 h"),
        (7.999, "h", "8 h"),
        (90, "s", "1 min 30 s"),
        (0, "h", "0 h"),
        (48.296, "€", "€48.30"),
        (-1200, "$", "−$1,200"),
        (60.37, "km", "60.37 km"),
    ],
)
def test_a_figure_with_its_unit(value, unit, words):
    assert with_unit(value, unit) == words
