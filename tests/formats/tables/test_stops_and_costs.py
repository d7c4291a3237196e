"""Tables of costs with labels in unusual places, and those that know more nodes than the table of stops."""

import pytest

import pctsp
from pctsp.formats.account import account_of
from pctsp.formats.size_caps import SIZE_CAPS
from pctsp.formats.tables.costs import entries
from tests.formats.helpers import refusal, told, workbook

COSTS = [[0, 11, 25], [14, 0, 32], [26, 37, 0]]
STOPS = "name,prize,required,note\nA,5,,a\nB,6,yes,b\n"


def matrix(first):
    return f",{first},A,B\n{first},0,11,25\nA,14,0,32\nB,26,37,0\n"


@pytest.mark.parametrize(
    "text",
    [
        "B,A,Depot,place\n25,11,0,Depot\n32,0,14,A\n0,37,26,B\n",
        "Depot;A;B;\n-;11;25;Depot\n14;-;32;A\n26;37;-;B\n",
        "Depot,A,B,place,Total,Note\n0,11,25,Depot,36,x1\n14,0,32,A,46,x2\n26,37,0,B,63,x3\n",
        "Depot A B\n0 11 25 Depot\n14 0 32 A\n26 37 0 B\n",
        "0,11,25,Depot\n14,0,32,A\n26,37,0,B\n",
        "place,Depot,A,B\n,0,11,25\n,14,0,32\n,26,37,0\n",
        "place,Depot,A,B\nDepot,0,11,25\n,14,0,32\n,26,37,0\n",
    ],
)
def test_row_labels_may_be_at_the_right_or_blank(text):
    instance = pctsp.read(text)
    assert (instance.labels, instance.costs.tolist()) == (("Depot", "A", "B"), COSTS)


def test_a_bad_cost_is_found_in_the_first_row_of_a_matrix_with_labels_at_the_right():
    text = "Depot,A,B,place\n0,tbc,25,Depot\n14,0,32,A\n26,37,0,B\n"
    assert "line 2, column B: the cost from 'Depot' to 'A' is 'tbc'" in refusal(text)


@pytest.mark.parametrize(
    ("costs", "depot"),
    [
        (matrix("Hotel"), "Hotel"),
        (",A,B,Depot\nA,0,32,14\nB,37,0,26\nDepot,11,25,0\n", "Depot"),
        ("from,to,km\nA,B,32\nB,A,37\nHome,A,11\nA,Home,14\nHome,B,25\nB,Home,26\n", "Home"),
    ],
)
def test_a_depot_that_only_the_costs_have_is_added(costs, depot):
    instance = pctsp.read(STOPS, costs=costs)
    assert (instance.labels, instance.depot, instance.costs.tolist()) == ((depot, "A", "B"), 0, COSTS)
    assert (instance.prizes.tolist(), instance.required, instance.columns) == (
        [0, 5, 6],
        (2,),
        {"note": ("", "a", "b")},
    )
    assert "added as the depot" in told(instance)


def test_a_spare_node_is_only_offered_if_the_table_may_begin_with_its_depot():
    stops = STOPS.replace("A,5", "A,0")
    account = account_of(stops, costs=matrix("Hotel"))
    assert account.instance.labels == ("A", "B")
    (remedy,) = account.remedies
    assert pctsp.read(stops, costs=matrix("Hotel"), **remedy.arguments).costs.tolist() == COSTS


def test_a_marked_depot_stays_and_the_end_may_come_from_the_costs():
    instance = pctsp.read("name,prize,depot\nA,5,\nB,6,yes\n", costs=matrix("Depot"), end="Depot")
    assert (instance.labels[instance.depot], instance.labels[instance.end]) == ("B", "Depot")


def test_a_list_of_names_alone_takes_its_costs_from_a_matrix():
    assert pctsp.read("name\nA\nB\n", costs=matrix("Depot")).costs.tolist() == COSTS


def test_a_mapped_column_finds_the_sheet_of_nodes_that_has_no_coordinates():
    times = [["", "Base", "A", "B"], *([name, *row] for name, row in zip(("Base", "A", "B"), COSTS, strict=True))]
    book = workbook(times=times, data=[["city", "interest"], ["Base", 0], ["A", 4], ["B", 9]])
    instance = pctsp.read(book, columns={"prize": "interest"})
    assert (instance.prizes.tolist(), instance.costs.tolist()) == ([0, 4, 9], COSTS)
    assert [remedy.arguments for remedy in account_of(book).remedies] == [{"sheet": "data"}]


def test_a_list_past_a_limit_is_refused_before_its_last_rows_are_read(monkeypatch):
    """The fault in the last row would be reported if the reader got that far."""
    text = "from,to,cost\n" + "".join(f"N{at},N{at + 1},1\n" for at in range(5000)) + "A,B,1,spare\n"
    monkeypatch.setattr(entries, "_QUICKLY_READ", 100)
    monkeypatch.setattr(SIZE_CAPS, "nodes", 500)
    assert "names more than 500 nodes" in refusal(text)
    monkeypatch.setattr(entries, "MAX_ENTRIES", 3000)
    assert "a list takes at most" in refusal(text)
