import numpy as np
import pytest

import pctsp
from pctsp import Edit
from pctsp.analysis.editing.edits import EditedInstance
from pctsp.analysis.editing.history import History
from pctsp.analysis.editing.sheet import cell_edits, set_or_scale, sheet

POINTS = [(0, 0), (3, 4), (6, 8), (0, 5)]
SHOPS = pctsp.Instance(coordinates=POINTS, prizes=[0, 10, 20, 30], penalties=1, min_prize="50%", labels=list("ABCD"))
QUEUE = pctsp.PriorityInstance(coordinates=POINTS, prizes=np.arange(16).reshape(4, 4), labels=list("ABCD"))


def test_a_prize_edit_keeps_the_minimums_amount():
    after = pctsp.edited(SHOPS, [Edit.prizes({1: 1000})])
    assert (after.prizes.tolist(), after.min_prize, SHOPS.prizes[1]) == ([0, 1000, 20, 30], 30, 10)


def test_each_edit_counts_nodes_as_the_one_before_left_them():
    edits = [Edit.forbid(3), Edit.depot(2), Edit.remove(1), Edit.add("E", (6, 9), 5, 7), Edit.require(3)]
    draft = EditedInstance(SHOPS, [*edits, Edit.move(0, (6, 0)), Edit.min_prize("100%")])
    after = draft.instance()
    assert (after.labels, after.depot, after.forbidden, after.required) == (tuple("ACDE"), 1, (2,), (3,))
    assert (after.costs[1, 3], after.costs[0, 1], after.min_prize, after.penalties[3]) == (1, 8, 55, 7)
    assert draft.carry([0, 1, 3, 2]) == [0, 2, 1]
    assert draft.descriptions[:5] == ["forbid D", "make C the depot", "remove B", "add E", "require E"]


def test_the_depot_keeps_the_last_position_when_nodes_come_and_go():
    assert pctsp.edited(QUEUE, [Edit.remove(1)]).prizes.tolist() == [[0, 2, 3], [4, 6, 7], [12, 14, 15]]
    grown = pctsp.edited(QUEUE, [Edit.add("E", (1, 1), 9), Edit.position_prizes({(2, 4): 50})])
    assert grown.prizes[:, 0].tolist() == [0, 4, 8, 0, 12]
    assert grown.prizes[:, 4].tolist() == [9, 50, 9, 9, 9]


@pytest.mark.parametrize(
    ("instance", "edit", "words"),
    [
        (SHOPS, Edit.prizes({1: -1}), "prize of node B is -1"),
        (SHOPS, Edit.forbid(0), "A is the depot"),
        (SHOPS, Edit.remove(0), "depot cannot be removed"),
        (SHOPS, Edit.require(4), "from 0 to 3"),
        (SHOPS, Edit.add("B", (1, 1)), "name of its own"),
        (SHOPS, Edit.move(1, (1, 2, 3)), "2 coordinates, not 3"),
        (SHOPS, Edit.min_prize("lots"), "give an amount"),
        (SHOPS, Edit.from_list(["speed", [], []]), "does not have the nodes and values"),
        (SHOPS, Edit.from_list(["rename", [1], [5]]), "does not have the nodes and values"),
        (SHOPS, "forbid B", "not an edit"),
        (SHOPS.replace(costs=SHOPS.costs), Edit.move(1, (1, 2)), "come from a table"),
        (QUEUE, Edit.forbid(1), "for the PCTSP"),
        (QUEUE, Edit.position_prizes({(0, 1): 5}), "no position 0"),
    ],
)
def test_bad_edits_are_refused_by_name(instance, edit, words):
    with pytest.raises(pctsp.InputError, match=words):
        pctsp.edited(instance, [edit])


def test_undo_redo_and_reset_keep_the_starting_point():
    start = History(SHOPS).set_up(Edit.min_prize(5)).set_up(Edit.min_prize(10))
    both = start.do(Edit.prizes({1: 11}), Edit.penalties({1: 2})).do(Edit.forbid(3))
    assert both.descriptions == ["prize of B from 10 to 11, penalty of B from 1 to 2", "forbid D"]
    assert both.do(Edit.forbid(3)) is both
    assert both.undo().undo().undo().instance == both.reset().instance == SHOPS.replace(min_prize=10)
    assert both.reset().redo().redo().redo() == both == History.from_dict(SHOPS, both.to_dict())
    assert both.undo().do(Edit.require(2)).redo().instance.forbidden == ()


def test_typing_in_the_table_gives_the_table_that_was_typed():
    for instance, cells in (
        (SHOPS, {(1, "Prize"): 7, (2, "Penalty"): 8, (3, "Visit"): "forbidden", (1, "x"): 1.5, (1, "y"): -2}),
        (QUEUE, {(1, "1"): 70, (2, "3"): 0}),
    ):
        expected = sheet(instance, [1, 3])
        for (node, column), value in cells.items():
            expected[column][node] = value
        assert sheet(pctsp.edited(instance, cell_edits(instance, cells)), [1, 3]) == expected
    with pytest.raises(pctsp.InputError, match="prize of node B is empty"):
        cell_edits(SHOPS, {(1, "Prize"): None})


@pytest.mark.parametrize(
    ("how", "number", "prizes"), [("Set to", 4, [4, 4]), ("Add", -15, [0, 5]), ("Multiply by", 1.1, [11, 22])]
)
def test_a_selection_is_set_or_scaled(how, number, prizes):
    assert pctsp.edited(SHOPS, set_or_scale(SHOPS, [1, 2], ["Prize"], how, number)).prizes.tolist() == [0, *prizes, 30]
