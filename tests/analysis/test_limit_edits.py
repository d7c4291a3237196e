"""Limits as what-if edits: what they do, what they say, and that they follow the nodes."""

import json
import pickle

import pandas as pd
import pytest

import pctsp
from pctsp import Edit, Limit
from pctsp.analysis.editing.history import History
from pctsp.analysis.editing.replay import replayed
from pctsp.analysis.facts import question_in_words, result_figures
from pctsp.notebook.views.differences import differences

# On a line, each stop is worth its travel, so the best tour takes the highest prizes that the limits allow.
DAY = pctsp.Instance(
    coordinates=[(node, 0) for node in range(6)],
    prizes=[0, 50, 40, 30, 20, 10],
    labels=["Hotel", "A", "B", "C", "D", "E"],
    objective="prize",
    columns={"Type": ["", "museum", "museum", "museum", "park", "cafe"], "Fee (€)": ["", "20", "15", "10", "", "5"]},
)


def stops(instance):
    return "".join(sorted(instance.labels[node] for node in pctsp.solve(instance).tour[1:]))


@pytest.mark.parametrize(
    ("edits", "best", "description"),
    [
        ([Edit.limit("at most 2 of Type: museum")], "ABDE", "limit on Type: museum (at most 2)"),
        ([Edit.limit("at most 25 of Fee")], "BCD", "limit on Fee (at most €25)"),
        ([Edit.limit(Limit(1, most=2))], "AB", "limit on stops (at most 2)"),
        ([Edit.limit(Limit({1: 1, 2: 1}, 1, 1))], "ACDE", "limit on A and B (exactly 1)"),
        ([Edit.limit(Limit([9, 3, 2, 1, 0, 0], 3, name="Van"))], "BCDE", "limit on Van (at most 3)"),
        ([Edit.limit("at most 1 of A, B, C, D")], "AE", "limit on A and 3 others (at most 1)"),
        ([Edit.limit("4 stops"), Edit.limit(Limit({1: 7}, 6))], "BCDE", "limit on sum 2 (at most 6)"),
        ([Edit.limit("at most 2 stops"), Edit.limit("at most 3 stops")], "ABC", "limit on stops (at most 3)"),
        ([Edit.limit("at most 25 of Fee"), Edit.limit_bounds("Fee", 10)], "CD", "limit on Fee (at most €10)"),
        ([Edit.limit("at most 0 of each Type"), Edit.limit_bounds("Type")], "ABCDE", "no limit on Type"),
    ],
)
def test_an_edit_changes_the_best_tour_and_survives_json_and_its_own_code(edits, best, description):
    instance = pctsp.edited(DAY, edits)
    assert stops(instance) == best
    assert History(DAY, steps=tuple((edit,) for edit in edits)).descriptions[-1] == description
    stored = [Edit.from_list(json.loads(json.dumps(edit.to_list()))) for edit in edits]
    for copies in (stored, [eval(edit.code()) for edit in edits]):
        assert pctsp.edited(DAY, copies).limits == instance.limits


def test_limits_that_are_set_up_one_after_another_all_stay():
    history = History(DAY).set_up(Edit.limit("at most 1 of Type: museum")).set_up(Edit.limit("at most 2 stops"))
    assert stops(history.instance) == "AD"


def test_limits_follow_nodes_that_come_and_go():
    limited = DAY.replace(limits=[Limit(1, most=3), Limit({1: 1, 2: 1}, most=1), Limit({3: 1}, most=0)])
    after = pctsp.edited(limited, [Edit.remove(3), Edit.add("F", (6, 0), prize=99)])
    assert [limit.amounts.tolist() for limit in after.limits] == [[1, 1, 1, 1, 1, 1], [0, 1, 1, 0, 0, 0]]
    assert stops(after) == "ADF"


def test_on_another_reading_a_limit_counts_the_same_places_and_the_new_ones_of_its_category():
    first = pctsp.edited(DAY, [Edit.remove(1)])
    history = History(first, (Edit.limit("at most 1 of Type: museum"), Edit.limit(Limit({3: 1, 4: 1}, most=1))))
    again = replayed(history, DAY)
    assert (stops(again.history.instance), again.dropped) == ("AD", [])


def test_the_depot_does_not_count_wherever_it_is():
    limited = DAY.replace(limits=[Limit({1: 1, 2: 1}, most=1)], depot=1)
    assert pctsp.evaluate(limited, [1, 2]).feasible
    assert pctsp.evaluate(limited.replace(depot=0), [0, 1, 2]).violations == (
        "The tour breaks the limit on A and B (at most 1): it has 2.",
    )


def test_the_question_and_the_result_name_each_limit_and_many_groups_as_one():
    limited = pctsp.edited(DAY, [Edit.limit("at most 25 of Fee"), Edit.limit("at most 1 of each Name")])
    assert "takes at most €25 of Fee and visits at most 1 in each of 5 groups by Name" in question_in_words(limited)
    figures = result_figures(limited, pctsp.solve(limited))
    assert figures["Limit on Fee"] == "€25 of at most €25"
    assert figures["Limit on Name"] == "3 of 5 groups, at most 1 in each"


def test_two_instances_that_differ_in_a_limit_say_so():
    first, second = (DAY.replace(limits=[Limit({node: 1, 5: 1}, 1, name="Sites")]) for node in (1, 2))
    assert differences(DAY, first) == ["limits from none to Sites (at most 1)"]
    assert differences(first, second) == ["what the limits count"]


def test_equality_counts_a_limits_data_and_not_its_name():
    limited = DAY.replace(limits=[Limit(1, most=3)])
    assert limited == DAY.replace(limits=[Limit([1] * 6, 3.0, name="Stops")]) == pickle.loads(pickle.dumps(limited))
    assert len({DAY, limited, DAY.replace(limits=[Limit(1, least=3)]), DAY.replace(limits=[Limit(2, most=3)])}) == 4
    assert DAY.replace(limits=[]).fingerprint == DAY.fingerprint


def test_labelled_amounts_are_matched_by_label():
    amounts = pd.Series([1, 2, 3, 4, 5, 0], index=["E", "D", "C", "B", "A", "Hotel"])
    assert DAY.replace(limits=[Limit(amounts, 5)]).limits[0].amounts.tolist() == [0, 5, 4, 3, 2, 1]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Limit(1), "no bound for a limit"),
        (lambda: Limit(1, "few", name="Van"), "The most of the limit 'Van' is 'few'"),
        (lambda: DAY.replace(limits=[Limit({9: 1}, 1)]), "Limit 1: .* is 9; it must be a node index from 0 to 5"),
        (lambda: DAY.replace(limits=[Limit([1, 2], 1, name="Van")]), "Limit 'Van': Each of the 6 nodes needs one"),
        (lambda: DAY.replace(limits=[Limit({2: -1}, 1)]), "The amount of node B is -1"),
        (lambda: DAY.replace(limits=[({2: 1}, 1)]), "must be a list of pctsp.Limit"),
        (lambda: pctsp.edited(DAY, [Edit.limit_bounds("Van", 1)]), "no limit on 'Van'; the instance has none"),
        (lambda: pctsp.edited(pctsp.PriorityInstance([[0]]), [Edit.limit("1 stop")]), "is for the PCTSP"),
    ],
)
def test_a_bad_limit_names_its_cause(make, message):
    with pytest.raises(pctsp.InputError, match=message):
        make()


def test_a_stop_that_a_limit_bars_has_no_break_even_and_says_why():
    limited = DAY.replace(limits=[Limit({1: 0.0104}, most=0.0102, least=0)])
    assert pctsp.break_even(limited, 1).summary == "No tour within the limits can reach A."
    assert "(0 to 0.0102): it has 0.0104" in pctsp.evaluate(limited, [0, 1]).violations[0]
