"""Costs and priority prizes from a second table."""

from math import inf

import pytest

import pctsp
from tests.formats.helpers import refusal, told, workbook

NODES = "id,name,prize\n10,Depot,0\n20,Mill,5\n30,Farm,7\n"
ONE_WAY = [[0, 1.5, 2], [3, 0, inf], [5, 6, 0]]
TWO_WAY = [[0, 4, 2], [4, 0, 9], [2, 9, 0]]

TABLES = {
    "labels on both sides": (",Depot,Mill,Farm\nDepot,0,1.5,2\nMill,3,0,\nFarm,5,6,0\n", ONE_WAY),
    "in another order": ("from/to,farm,Depot,Mill\nMill,-,3,-\nFarm,-,5,6\nDepot,2,-,1.5\n", ONE_WAY),
    "by id": (",10,20,30\n30,5,6,0\n10,0,1.5,2\n20,3,0,inf\n", ONE_WAY),
    "by number from 0": (",0,1,2\n0,0,1.5,2\n1,3,0,\n2,5,6,0\n", ONE_WAY),
    "labels above": ("Depot,Mill,Farm\n0,1.5,2\n3,0,x\n5,6,0\n", ONE_WAY),
    "numbers above": ("0,1,2\n0,1.5,2\n3,0,x\n5,6,0\n", ONE_WAY),
    "labels beside": ("Depot,0,1.5,2\nMill,3,0,\nFarm,5,6,0\n", ONE_WAY),
    "no labels": ("0;1,5;2\n3;0;\n5;6;0\n", ONE_WAY),
    "blank diagonal": ("\t1.5\t2\n3\t\t\n5\t6\t\n", ONE_WAY),
    "spaces": ("9999 1.5 2\n3 9999 inf\n5 6 9999\n", ONE_WAY),
    "no corner": ("   Depot  Mill  Farm\nDepot  0  4  2\nMill  4  0  9\nFarm  2  9  0\n", TWO_WAY),
    "a title": ("Roads,in,km\n\n,DEPOT,MILL,FARM\nDepot,0,4,2\nMill,4,0,9\nFarm,2,9,0\nTotal,6,13,11\n", TWO_WAY),
    "remarks": ("# Exported: today\n# Source: us\n,Depot,Mill,Farm\nDepot,0,4,2\nMill,4,0,9\nFarm,2,9,0\n", TWO_WAY),
    "upper half": (",Depot,Mill,Farm\nDepot,0,4,2\nMill,,0,9\nFarm,,,0\n", TWO_WAY),
    "lower half": ("Depot,0\nMill,4,0\nFarm,2,9,0\n", TWO_WAY),
    "more nodes": (",Depot,Inn,Mill,Farm\nDepot,0,1,4,2\nInn,1,0,1,1\nMill,4,1,0,9\nFarm,2,1,9,0\n", TWO_WAY),
    "list": ("From,To,Distance (km)\nDepot,Mill,1.5\nDepot,Farm,2\nMill,Depot,3\nFarm,Depot,5\nFarm,Mill,6\n", ONE_WAY),
    "list, each pair once": ("origin;destination;minutes\n10;20;4\n30;10;2\n20;30;9\n", TWO_WAY),
    "list without a header": ("Depot,Mill,4\nFarm,Depot,2\nMill,Farm,9\n", TWO_WAY),
    "list of numbers": ("1 2 1.5\n1 3 2\n2 1 3\n3 1 5\n3 2 6\n", ONE_WAY),
    "tsplib": ("DIMENSION: 3\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n4 2 9\n", TWO_WAY),
}


@pytest.mark.parametrize(("table", "expected"), TABLES.values(), ids=TABLES)
def test_costs_come_from_a_second_file(table, expected):
    assert pctsp.read(NODES, costs=table).costs.tolist() == expected


@pytest.mark.parametrize(
    "name",
    [
        "labels on both sides",
        "labels above",
        "labels beside",
        "no labels",
        "blank diagonal",
        "spaces",
        "a title",
        "list",
    ],
)
def test_a_table_of_costs_alone_is_the_plain_tsp(name):
    table, expected = TABLES[name]
    instance = pctsp.read(table)
    assert (instance.costs.tolist(), instance.required) == (expected, (0, 1, 2))
    assert instance.labels == (("Depot", "Mill", "Farm") if "Mill" in table else ("1", "2", "3"))


def test_nodes_called_x_and_y_are_not_coordinates():
    assert pctsp.read(",X,Y,Z\nX,0,4,2\nY,4,0,9\nZ,2,9,0\n").costs.tolist() == TWO_WAY


def test_the_direction_of_a_list_is_told_and_can_be_set():
    ring = "from,to,cost\nDepot,Mill,1\nMill,Farm,2\nFarm,Depot,3\n"
    assert "both ways" in told(pctsp.read(NODES, costs=ring))
    assert pctsp.read(NODES, costs=ring, one_way=True).costs.tolist() == [[0, 1, inf], [inf, 0, 2], [3, inf, 0]]


def test_costs_may_follow_the_nodes_in_one_table():
    instance = pctsp.read("name,prize,Depot,Mill,Farm\nDepot,0,0,1.5,2\nMill,5,3,0,\nFarm,7,5,6,0\n", cost_per_unit=2)
    assert (instance.costs / 2).tolist() == ONE_WAY


def test_sheets_are_found_by_what_they_hold():
    nodes = [["name", "x", "y", "prize"], ["Depot", 0, 0, 0], ["Mill", 1, 1, 5], ["Farm", 2, 0, 7]]
    names = ["Depot", "Mill", "Farm"]
    matrix = [["", *names], *([name, *row] for name, row in zip(names, TWO_WAY, strict=True))]
    extras = [["position", "name", "extra"], [1, "Farm", 4]]
    book = workbook(1, 2, Roads=matrix, Stops=nodes, Bids=extras, Notes=[["Call Ann"]], Flat=[[1] * 3] * 3)
    instance = pctsp.read(book)
    assert (instance.costs.tolist(), instance.priority_prizes) == (TWO_WAY, {(1, 2): 4})
    assert "Sheets not used: 'Notes', 'Flat'" in told(instance)
    assert pctsp.read(book, costs="flat").costs[0, 1] == 1
    assert "the sheets are 'Roads'" in refusal(book, sheet="Other")


EXTRAS = {
    "list": "position,node,extra\n1,Farm,9\n2,Mill,4\n",
    "positions by nodes": "position,Mill,Farm\n1,,9\n2,4,0\n",
    "nodes by positions": "name,1st,2nd\nFarm,9,\nMill,,4\n",
    "no labels": "0,0,9\n0,4,0\n0,0,0\n",
    "names above": "Depot,Mill,Farm\n0,0,9\n0,4,0\n",
    "numbered nodes above": "position,1,2,3\n1,0,0,9\n2,0,4,0\n",
    "numbered nodes beside": "node,1,2\n2,0,4\n3,9,0\n",
}


@pytest.mark.parametrize("table", EXTRAS.values(), ids=EXTRAS)
def test_priority_prizes_make_a_tsppp(table):
    instance = pctsp.read(NODES, costs=TABLES["spaces"][0], priority_prizes=table)
    assert instance.prizes.tolist() == [[0, 5, 16], [0, 9, 7], [0, 5, 7]]


def test_priority_prizes_may_be_columns_of_the_nodes():
    instance = pctsp.read("name,x,y,prize,Position 1,position 2\nDepot,0,0,0,,\nMill,1,1,5,,4\nFarm,2,0,7,9,\n")
    assert instance.prizes.tolist() == [[0, 5, 16], [0, 9, 7], [0, 5, 7]]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"costs": ",Depot,Mill\nDepot,0,1\nMill,1,0\n"}, "no row for 'Farm'"),
        ({"costs": "0,1\n1,0\n"}, "the matrix is for 2 nodes, but there are 3"),
        ({"costs": ",Depot,Mill,Farm\nDepot,0,4,2\nMill,4,0,9\n"}, "line 3: a cost matrix is square"),
        ({"costs": ",Depot,Mill,Farm\nDepot,0,4,2\nMill,4,0,9\nFarm,2"}, "line 4: this row has too few costs"),
        (
            {"costs": ",Depot,Mill,Firm\nDepot,0,4,2\nMill,4,0,9\nFarm,2,9,7\n"},
            "line 1, column D: the matrix has a column 'Firm', but no row of its own for it; did you mean 'Farm'?",
        ),
        ({"costs": "0,4,2\n4,0,-2\n2,9,0\n"}, "line 2, column C: the cost from 2 to 3 is -2"),
        ({"costs": "0,4,2\n4,0,far\n2,9,0\n"}, "line 2, column C: the cost from 2 to 3 is 'far'"),
        ({"costs": "from,to,cost\nDepot,Mill,1\nMill,Barn,2\n"}, "line 3, column B: there is no node 'Barn'"),
        ({"priority_prizes": "position,node,extra\n1,Mill,1\n1,Mill,2\n"}, "line 3: an earlier row gives another"),
        ({"priority_prizes": "position,node,extra\n4,Mill,1\n"}, "line 2, column A: there is no position '4'"),
        ({"priority_prizes": "position,Mill,Barn\n1,1,1\n"}, "line 1, column C: there is no node 'Barn'"),
    ],
)
def test_a_bad_second_table_is_refused(options, message):
    assert message in refusal(NODES, **{"costs": TABLES["spaces"][0]} | options)


def test_a_sheet_of_something_else_is_not_taken_for_costs():
    rates = [["code", "region", "rate"], ["a", "north", 1], ["b", "south", 2]]
    assert pctsp.read(workbook(Stops=[["x", "y"], [0, 0], [3, 4]], Rates=rates)).costs[0, 1] == 5


def test_a_repeated_name_cannot_be_referred_to():
    assert "several nodes are called 'A'" in refusal("name,prize\nA,0\nA,1\nB,2\n", costs="from,to,cost\nA,B,1\n")


def test_other_sheets_do_not_displace_the_places():
    stops = [["id", "x", "y"], [1, 0, 0], [2, 3, 4], [3, 6, 0]]
    orders = [["", 1, 2, 3], [1, 7, 8, 9], [2, 7, 8, 9], [3, 7, 8, 9]]
    summary = [["Region", "Sales"], ["North", 4], ["South", 5]]
    for sheets in (
        {"Stops": stops, "Orders": orders},
        {"Scratch": [[1, 2], [3, 4], [5, 9]], "Summary": summary, "Stops": stops},
    ):
        instance = pctsp.read(workbook(**sheets))
        assert (instance.costs[0, 1], "Sheets not used" in told(instance)) == (5, True)
