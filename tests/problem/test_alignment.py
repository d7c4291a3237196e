"""Labelled pandas input is matched by its labels."""

import pandas as pd
import pytest

from pctsp import InputError, Instance, PriorityInstance

NAMES = ["Mill", "Farm", "Shop"]
MATRIX = [[0, 1, 2], [3, 0, 4], [5, 6, 0]]
COSTS = pd.DataFrame(MATRIX, index=NAMES, columns=NAMES)
PRIZES = pd.Series({"Shop": 30, "Mill": 10, "Farm": 20})
EXPECTED = Instance(MATRIX, [10, 20, 30], labels=NAMES)


def test_columns_and_series_follow_the_rows_of_the_matrix():
    assert Instance(COSTS[sorted(NAMES)], PRIZES) == EXPECTED
    assert Instance(COSTS, penalties=PRIZES, service=PRIZES).service.tolist() == [10, 20, 30]


def test_given_labels_set_the_order():
    assert Instance(COSTS.iloc[::-1], PRIZES, labels=NAMES) == EXPECTED
    assert EXPECTED.replace(prizes=PRIZES) == EXPECTED


def test_labels_may_rename_the_rows():
    assert Instance(COSTS, PRIZES, labels=["a", "b", "c"]).prizes.tolist() == [10, 20, 30]
    assert Instance(COSTS, PRIZES, labels=["Mill", "Farm", "Store"]).prizes.tolist() == [10, 20, 30]


def test_coordinates_and_prizes_by_position_are_matched_too():
    points = pd.DataFrame([[2, 2], [0, 0], [1, 1]], index=PRIZES.index)
    instance = PriorityInstance(COSTS, pd.DataFrame([PRIZES] * 3), coordinates=points)
    assert instance.coordinates[:, 0].tolist() == [0, 1, 2]
    assert instance.prizes[0].tolist() == [10, 20, 30]


def test_numbers_match_their_text():
    costs = pd.DataFrame(MATRIX, index=[7, 8, 9], columns=["7", "8", "9"])
    assert Instance(costs[["9", "7", "8"]]).costs.tolist() == MATRIX


def test_a_default_index_goes_by_position_and_a_shuffled_one_by_number():
    assert Instance(COSTS, pd.Series([10, 20, 30])) == EXPECTED
    shuffled = pd.Series([10, 20, 30]).iloc[::-1]
    assert Instance(pd.DataFrame(MATRIX), shuffled) == Instance(MATRIX, [10, 20, 30])
    assert Instance(MATRIX, shuffled) == Instance(MATRIX, [30, 20, 10])


def test_labels_that_partly_match_are_refused():
    with pytest.raises(InputError, match="no entry for 'Shop' and have one for 'Shpo'"):
        Instance(COSTS, PRIZES.rename({"Shop": "Shpo"}))
    with pytest.raises(InputError, match="no entry for 'Shop'"):
        Instance(MATRIX, PRIZES.rename({"Shop": "Shpo"}), labels=NAMES)


def test_unrelated_labels_go_by_position_with_a_notice():
    instance = Instance(COSTS, pd.Series([10, 20, 30], index=list("xyz")))
    assert instance == EXPECTED
    assert "share no label" in instance.notices[0]
