"""Cells that are retyped and rows that are left out, as the page asks for them."""

import json

import pytest

from pctsp.formats.account import account_of
from tests.formats.helpers import told, workbook

ROWS = [
    ["name", "lat", "lon", "prize", "service (min)", "required"],
    ["Home", 53.8, -1.5, 0, 0, ""],
    ["Ash", 53.9, -1.1, "tbc", 10, ""],
    ["Birch", "north", -1.2, 20, 10, ""],
    ["Cedar", 53.7, -1.3, 30, "soon", "maybe"],
    ["Dale", 53.6, -1.4, 40, 10, "yes"],
]
TEXT = "".join(",".join(map(str, row)) + "\n" for row in ROWS)


def corrected(source, answers, **options):
    """Answers each fault in turn with the new text for the bad one, or with None to leave out its row."""
    made = []
    while (account := account_of(source, corrections=json.loads(json.dumps(made)), **options)).error:
        cell = account.faulty_cell
        text = answers.pop(cell and cell.original)
        made.append((account.faulty_row if text is None else cell._replace(text=text))._asdict())
    assert not answers
    return account


@pytest.mark.parametrize(("source", "place"), [(TEXT, "line 3, column D"), (workbook(a=ROWS), "sheet 'a', cell D3")])
def test_bad_cells_are_corrected_one_after_another(source, place):
    account = corrected(source, {"north": "53.5", "tbc": "12.5", "soon": None})
    instance = account.instance
    assert (instance.labels, instance.required) == (("Home", "Ash", "Birch", "Dale"), (3,))
    assert (instance.prizes.tolist(), instance.coordinates[2].tolist()) == ([0, 12.5, 20, 40], [53.5, -1.2])
    assert f"You changed {place} from 'tbc' to '12.5'." in instance.notices
    assert "Left out: 'Cedar'" in told(instance)
    assert len(account.corrections) == 3


def test_a_row_with_too_many_cells_can_be_left_out_and_the_others_keep_their_numbers():
    assert corrected("x,y,prize\n0,0,0\n1,1,5,5\n2,2,7\n3,3,8\n", {None: None}).instance.labels == ("1", "3", "4")


def test_a_cost_can_be_retyped_in_a_second_file_without_changing_the_first():
    stops, costs = "name,prize,penalty\nA,0,0\nB,5,9\nC,6,9\n", ",A,B,C\nA,0,4,6\nB,4,0,?!\nC,6,7,0\n"
    assert account_of(stops, costs=costs).faulty_row is None
    instance = corrected(stops, {"?!": "8"}, costs=costs).instance
    assert (instance.costs[1].tolist(), instance.prizes.tolist()) == ([4, 0, 8], [0, 5, 6])


def test_a_row_of_a_list_or_of_a_table_with_costs_can_be_left_out():
    roads = corrected("from,to,km\nA,B,4\nB,C,far\nA,C,6\nC,D,1\n", {"far": None}).instance
    assert roads.costs[1].tolist() == [4, 0, float("inf"), float("inf")]
    table = corrected("name,prize,A,B,C\nA,0,0,4,6\nB,5,4,0,far\nC,6,7,8,0\n", {"far": None}).instance
    assert (table.labels, table.costs.tolist()) == (("A", "C"), [[0, 6], [7, 0]])


def test_a_cell_of_a_turned_table_can_be_retyped():
    source = "name,Ash,Birch,Cedar\nx,0,3,6\ny,0,4,8\nprize,0,7,tbc\n"
    assert corrected(source, {"tbc": "9"}).instance.prizes.tolist() == [0, 7, 9]


def test_a_correction_does_not_apply_to_another_file_or_sheet():
    bad, good = [["x", "y"], [0, 0], [1, "tbc"], [2, 2]], [["x", "y"], [0, 0], [1, 1], [2, 2]]
    book = workbook(a=bad, b=good)
    made = corrected(book, {"tbc": "9"}, sheet="a").corrections
    for account in (account_of(book, sheet="b", corrections=made), account_of(workbook(a=good), corrections=made)):
        assert (account.instance.coordinates[1].tolist(), account.corrections) == ([1, 1], [])
