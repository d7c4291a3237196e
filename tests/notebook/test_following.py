"""A question follows its instance cell, and can be given another."""

from dataclasses import replace

import pytest

import pctsp
from pctsp import Edit
from pctsp.notebook.following import following, instance_labels, updated_question
from pctsp.notebook.kinds.body import stored_edits
from pctsp.notebook.kinds.change import changed_budget
from pctsp.notebook.new_cells import instance_cell, question_cell
from tests.notebook.samples import QUEUE, SHOPS, TRIP

ROUND = SHOPS.replace(labels=[*"ABCDE"], name="Round", budget=30, units={"distance": "km"})
REVERSED = pctsp.Instance(coordinates=[(0, 0), (1, 1), (2, 0)], labels=[*"AEC"], name="Reversed")


def source(instance, *edits):
    return instance_cell(instance, edits).cell


def test_an_hour_more_is_an_hour_more_than_the_present_budget():
    cell = question_cell("change", source(TRIP), **changed_budget(TRIP, 1)).cell
    assert cell.question.own_edits()["change"] == [Edit.budget(10)]
    assert updated_question(cell, source(TRIP, Edit.budget(12)), TRIP)["change"] == stored_edits([Edit.budget(13)])
    with pytest.raises(pctsp.InputError, match="its instance has no budget"):
        updated_question(cell, source(TRIP, Edit.budget(None)), TRIP)


def test_a_questions_own_kilometres_do_not_become_hours():
    in_hours = source(ROUND, Edit.units({"distance": "km", "length": "h"}), Edit.speed(50), Edit.budget(8))
    own = stored_edits([Edit.budget(100)])
    curve = question_cell("trade-off", source(ROUND), edits=own, over="budget", points=3, up_to=200).cell
    fields = updated_question(curve, in_hours, ROUND)
    assert (fields["edits"], fields["up_to"]) == (stored_edits([Edit.budget(2)]), 4)


def test_nodes_are_found_by_name_in_another_instance():
    break_even = question_cell("break-even", source(ROUND), node=4, position=None).cell
    assert following(break_even, ROUND, source(REVERSED), REVERSED).body["node"] == 1
    assert following(break_even, ROUND, source(QUEUE), QUEUE).body["position"] == 1
    change = question_cell("change", source(ROUND), change=stored_edits([Edit.prizes({4: 7})])).cell
    assert following(change, ROUND, source(REVERSED), REVERSED).question.own_edits()["change"] == [Edit.prizes({1: 7})]


@pytest.mark.parametrize(
    ("kind", "asked", "other", "words"),
    [
        ("change", {"change": [Edit.forbid(1).to_list()]}, REVERSED, "changes B, and that instance has no node"),
        ("change", {"change": [Edit.budget(40).to_list()]}, TRIP, "in another unit"),
        ("trade-off", {"over": "budget", "points": 3, "up_to": None}, QUEUE, "no trade-off curve"),
    ],
)
def test_a_question_that_does_not_suit_the_other_instance_is_refused(kind, asked, other, words):
    with pytest.raises(pctsp.InputError, match=words):
        following(question_cell(kind, source(ROUND), **asked).cell, ROUND, source(other), other)


def test_instances_of_one_name_are_told_apart_and_the_exports_say_which_is_followed():
    cells = [source(ROUND), source(ROUND), replace(source(ROUND), caption="Dearer")]
    assert list(instance_labels(cells).values()) == ["Instance 1: Round", "Instance 2: Round", "Instance 3: Dearer"]
    notebook = pctsp.Notebook()
    for instance in (ROUND, REVERSED):
        notebook.add(instance, pctsp.solve(instance), document="Two")
    for export in (notebook.to_html(document="Two"), notebook.to_jupyter(document="Two")):
        assert export.index("Follows Instance 1: Round") < export.index("Follows Instance 2: Reversed")
