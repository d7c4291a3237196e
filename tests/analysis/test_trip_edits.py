"""Edits of the budget, the end, the rate, roads and position costs, and edits carried to another reading."""

import json
import math

import numpy as np
import pytest

import pctsp
from pctsp import Edit
from pctsp.analysis.editing.edits import EditedInstance
from pctsp.analysis.editing.history import History
from pctsp.analysis.editing.replay import replayed
from pctsp.analysis.questions import Question, as_waiting, edits_to_ask, measure_of, question_of

POINTS = [(0, 0), (3, 4), (6, 8), (0, 5)]
UNITS = {"distance": "km", "length": "h", "money": "€"}
SHOPS = pctsp.Instance(coordinates=POINTS, prizes=[0, 10, 20, 30], labels=list("ABCD"))
TRIP = SHOPS.replace(budget=8, service=[0, 1, 2, 4], end=2, units=UNITS, columns={"phone": ["a", "b", "c", "d"]})
QUEUE = pctsp.PriorityInstance(coordinates=POINTS, labels=list("ABCD"))
CUBE = np.where(np.arange(64).reshape(4, 4, 4) == 6, math.inf, np.arange(64.0).reshape(4, 4, 4))
INF = math.inf
ROAD = pctsp.Instance([[0, 2, INF], [2, 0, 3], [INF, 3, 0]], prizes=[0, 0, 9], labels=["Home", "Mill", "Farm"])

SETTINGS = [
    (SHOPS, Edit.budget(8), {"budget": 8}),
    (TRIP, Edit.budget(None), {"budget": None}),
    (SHOPS, Edit.service(0.5), {"service": 0.5}),
    (TRIP, Edit.service({1: 7}), {"service": [0, 7, 2, 4]}),
    (SHOPS, Edit.service([0, 1, 2, 3]), {"service": [0, 1, 2, 3]}),
    (SHOPS, Edit.speed(60), {"speed": 60}),
    (SHOPS, Edit.end(3), {"end": 3}),
    (QUEUE, Edit.end("any"), {"end": "any"}),
    (TRIP, Edit.end(None), {"end": None}),
    (SHOPS, Edit.units(UNITS), {"units": UNITS}),
    (SHOPS, Edit.cost_per_unit(0.8), {"cost_per_unit": 0.8}),
    (ROAD, Edit.cost_per_unit(2), {"cost_per_unit": 2, "costs": ROAD.costs * 2}),
    (ROAD, Edit.shortest_paths(), {"shortest_paths": True}),
    (SHOPS, Edit.rename(1, "it's"), {"labels": ["A", "it's", "C", "D"]}),
    (QUEUE, Edit.position_factors([4, 3, 2, 1]), {"position_factors": [4, 3, 2, 1]}),
    (QUEUE, Edit.position_costs(CUBE), {"position_costs": CUBE}),
    (QUEUE.replace(position_costs=CUBE), Edit.position_costs(None), {"position_costs": None}),
]


@pytest.mark.parametrize(("instance", "edit", "arguments"), SETTINGS)
def test_an_edit_sets_its_argument_and_survives_json_and_its_own_code(instance, edit, arguments):
    after, expected = pctsp.edited(instance, [edit]), instance.replace(**arguments)
    assert (after, after.units) == (expected, expected.units)
    assert Edit.from_list(json.loads(json.dumps(edit.to_list(), allow_nan=False))) == edit
    assert eval(edit.code()) == edit


def test_every_other_edit_is_made_again_by_its_code():
    edits = [Edit.add("'); x", (1, 2), 3, 4), Edit.move(1, (2, 3)), Edit.prizes({1: 2.5}), Edit.remove(1, 2)]
    edits += [Edit.position_prizes({(2, 1): 5}), Edit.min_prize("75%"), Edit.objective("prize"), Edit.depot(0)]
    assert [eval(edit.code()) for edit in edits] == edits


def test_edits_are_described_with_their_units():
    edits = [Edit.budget(9.5), Edit.service(1 / 3), Edit.speed(60), Edit.cost_per_unit(0.8), Edit.prizes({1: 12.5})]
    assert EditedInstance(TRIP, edits).descriptions == [
        "budget from 8 h to 9 h 30 min",
        "service of 20 min at each stop",
        "speed from 1 to 60 km/h",
        "cost per km from €1 to €0.80",
        "prize of B from €10 to €12.50",
    ]


def test_service_the_end_and_the_other_columns_follow_their_nodes():
    after = pctsp.edited(TRIP, [Edit.add("E", (1, 1)), Edit.remove(1), Edit.depot(2)])
    assert (after.labels, after.service.tolist()) == (tuple("ACDE"), [0, 2, 4, 2])
    assert (after.depot, after.end, after.columns["phone"]) == (2, 1, ("a", "c", "d", ""))
    assert pctsp.edited(TRIP, [Edit.depot(2)]).closed
    with pytest.raises(pctsp.InputError, match="end cannot be removed"):
        pctsp.edited(TRIP, [Edit.remove(2)])


def test_a_removed_stop_stays_on_the_roads_as_a_junction():
    for instance, edits in ((ROAD, [Edit.shortest_paths()]), (ROAD.replace(shortest_paths=True), [])):
        after = pctsp.edited(instance, [*edits, Edit.remove(1), Edit.cost_per_unit(2)])
        assert after.costs[0, 1] == 10
        assert [after.place_labels[place] for place in after.way(0, 1)] == ["Home", "Mill", "Farm"]
    assert pctsp.edited(ROAD, [Edit.shortest_paths(), Edit.shortest_paths(False)]) == ROAD


def test_a_node_can_be_moved_under_shortest_paths_over_rounded_distances():
    rounded = SHOPS.replace(metric="EUC_2D")
    assert pctsp.edited(rounded.replace(shortest_paths=True), [Edit.move(3, (0, -7))]).costs[0, 3] == 7


def test_position_factors_and_costs_follow_the_number_of_nodes():
    def factors(first, edit):
        return pctsp.edited(QUEUE.replace(position_factors=first), [edit]).position_factors.tolist()

    assert factors([4, 3, 2, 1], Edit.add("E", (1, 1))) == [5, 4, 3, 2, 1]
    assert factors([3, 2, 1, 0], Edit.remove(1)) == [2, 1, 0]
    assert factors([1, 2, 7, 9], Edit.add("E", (1, 1))) == [1, 2, 7, 7, 9]
    assert factors([1, 2, 7, 9], Edit.remove(1)) == [1, 2, 9]
    by_position = QUEUE.replace(position_costs=CUBE)
    assert pctsp.edited(by_position, [Edit.remove(1)]).legs([0, 1, 2]).tolist() == [2, 16 + 11, 48 + 12]
    with pytest.raises(pctsp.InputError, match="come from a table"):
        pctsp.edited(by_position, [Edit.move(1, (2, 2))])


def test_a_change_of_units_alone_is_a_step():
    assert History(SHOPS).do(Edit.units(UNITS)).instance.units == UNITS


def test_each_question_has_only_its_own_rule():
    limited = pctsp.edited(TRIP, edits_to_ask(TRIP.replace(min_prize=5), Question.LIMIT))
    assert (question_of(limited), limited.budget, limited.min_prize) == (Question.LIMIT, 8, 0)
    minimum = pctsp.edited(limited, edits_to_ask(limited, Question.MINIMUM))
    assert (minimum.objective, minimum.budget, minimum.min_prize) == ("cost", None, 30)
    plain_tsp = pctsp.Instance(coordinates=POINTS, required=range(4))
    assert pctsp.solve(pctsp.edited(plain_tsp, edits_to_ask(plain_tsp, Question.LIMIT, budget=14))).prize == 2


def test_total_waiting_is_the_sum_of_the_arrivals():
    line = pctsp.Instance(coordinates=[(0, 0), (1, 0), (3, 0)], cost_per_unit=5, end="any", units=UNITS)
    waiting = as_waiting(line)
    assert question_of(waiting) == Question.WAITING
    assert measure_of(waiting).text(pctsp.evaluate(waiting, [0, 1, 2]).objective) == "4 km"


def test_edits_are_carried_to_another_reading_by_label():
    history = History(SHOPS).set_up(Edit.end(3)).do(Edit.prizes({1: 11, 2: 22})).do(Edit.forbid(1))
    history = history.do(Edit.add("E", (1, 1))).do(Edit.require(4))
    reread = pctsp.Instance(coordinates=[(0, 0), (0, 5), (6, 8)], labels=list("ADC"))
    carried, dropped = replayed(history, reread)
    after = carried.instance
    assert (after.labels, after.end, after.prizes[2], after.required) == (tuple("ADCE"), 1, 22, (3,))
    assert dropped == ["prizes of B and C from 30 to 33 in all", "forbid B"]
    assert len(carried.steps) == 3
    assert replayed(history, SHOPS.replace(labels=list("wxyz"))).history.steps == history.steps
