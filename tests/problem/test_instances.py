import pickle

import numpy as np
import pytest

import pctsp
from pctsp import InputError, Instance, PriorityInstance

COSTS = [[0, 1, 5], [2, 0, 1], [1, 7, 0]]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"costs": None}, "needs costs or coordinates"),
        ({"costs": [[0, 1], [1]]}, "rows of equal length"),
        ({"costs": [[0, 1, 2], [1, 0, 2]]}, "square"),
        ({"costs": [[0, np.nan], [1, 0]]}, "cost from 1 to 2 is nan"),
        ({"prizes": [0, -3, 1], "labels": "abc"}, "labels must be a list"),
        ({"prizes": [0, -3, 1], "labels": ["a", "b", "c"]}, "prize of node b is -3"),
        ({"penalties": [1, 2]}, "3 nodes needs one penalty"),
        ({"min_prize": "lots"}, "an amount such as 120"),
        ({"min_prize": "120%"}, "over 100%"),
        ({"depot": 3}, "depot is 3"),
        ({"forbidden": [0]}, "is the depot"),
        ({"required": [1], "forbidden": [1]}, "Node 2 is both"),
        ({"objective": "fame"}, "'cost' or 'profit'"),
        ({"costs": None, "coordinates": [[200, 0]], "metric": "great_circle"}, "latitude of node 1 is 200"),
        ({"costs": None, "coordinates": np.zeros((6001, 2))}, "takes 1 to 6,000"),
    ],
)
def test_bad_input_names_its_cause(arguments, words):
    with pytest.raises(InputError, match=words):
        Instance(**{"costs": COSTS} | arguments)


def test_an_instance_cannot_be_changed_from_outside_or_inside():
    costs = np.array(COSTS, float)
    instance = Instance(costs)
    costs[0, 1] = 99
    assert instance.costs[0, 1] == 1
    with pytest.raises(AttributeError, match="replace"):
        instance.min_prize = 3
    with pytest.raises(ValueError, match="read-only"):
        instance.prizes[0] = 1


def test_an_edit_keeps_the_minimum_as_an_amount():
    instance = Instance(COSTS, prizes=[0, 10, 30], min_prize="50%")
    edited = instance.replace(prizes=[0, 10, 90])
    assert (instance.min_prize, edited.min_prize) == (20, 20)
    assert edited != instance == pickle.loads(pickle.dumps(instance))


def test_moving_a_node_changes_its_costs():
    instance = Instance(coordinates=[[0, 0], [3, 4]], cost_per_unit=2)
    assert instance.costs[0, 1] == 10
    assert instance.replace(coordinates=[[0, 0], [5, 12]]).costs[1, 0] == 26


def test_a_quarter_of_the_equator():
    assert Instance(coordinates=[[0, 0], [0, 90]], metric="great_circle").costs[0, 1] == pytest.approx(
        10007.56, abs=0.01
    )


def test_a_tour_worked_by_hand():
    instance = Instance(COSTS, prizes=[1, 10, 30], penalties=[0, 4, 6], min_prize=20)
    parts = pctsp.evaluate(instance, [1, 0])
    assert (parts.objective, parts.travel, parts.penalties, parts.prize) == (9, 3, 6, 11)
    assert parts.violations == ("The tour collects 11, short of the minimum of 20.",)
    assert pctsp.evaluate(instance.replace(objective="profit"), [0, 1, 2]).objective == 41 - 3


def test_rounding_in_a_sum_does_not_miss_the_minimum():
    assert pctsp.evaluate(Instance(COSTS, prizes=[0, 0.1, 0.7], min_prize=0.8), [0, 1, 2]).feasible


def test_priority_prizes_are_held_sparsely_and_paid_by_position():
    instance = PriorityInstance(COSTS, prizes=[1, 2, 3], priority_prizes={(1, 2): 50})
    assert instance.priority_prizes == {(1, 2): 50}
    assert instance == PriorityInstance(COSTS, prizes=[[1, 2, 53], [1, 2, 3], [1, 2, 3]])
    assert pctsp.evaluate(instance, [0, 2, 1]).objective == 56 - 14
    assert pctsp.evaluate(instance, [0, 1, 2]).objective == 6 - 3


@pytest.mark.parametrize(
    ("objective", "bound", "words"),
    [(1000, 996, "Within 0.4% of optimal"), (1000, 995.9, "Within 0.5% of optimal"), (1000, None, "Best found")],
)
def test_the_verdict_never_understates_the_gap(objective, bound, words):
    state = {"status": pctsp.Status.FEASIBLE, "stop_reason": pctsp.StopReason.STOPPED}
    assert pctsp.Result(tour=[0], objective=objective, bound=bound, seconds=1, **state).verdict == words
