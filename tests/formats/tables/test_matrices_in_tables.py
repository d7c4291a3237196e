"""Cost matrices that share their table with the nodes' other columns, or that stand in a program."""

import numpy as np
import pytest

import pctsp
from tests.formats.helpers import refusal, told, workbook
from tests.formats.tables.test_matrices import COSTS, NAMES, SHOPS, SUMS, labelled, text

ONE_WAY = [[cost + (i < j) for j, cost in enumerate(row)] for i, row in enumerate(COSTS)]
PRIZES = [0, 40, 25, 70, 90]


def followed(rows, *columns):
    return [[*row, *(column[at] for column in columns)] for at, row in enumerate(rows)]


@pytest.mark.parametrize("labels", [NAMES, SHOPS, range(5)])
@pytest.mark.parametrize("corner", ["", "From/To"])
@pytest.mark.parametrize("gap", [[], [[""] * 6]])
def test_prizes_may_follow_the_matrix(labels, corner, gap):
    rows = followed(labelled(list(labels), ONE_WAY, corner), *gap, ["Prize", *PRIZES], ["Penalty", 0, 1, 2, 3, 4])
    for source in (text(rows), text([["Our round"], *rows], ";"), workbook(Round=rows)):
        instance = pctsp.read(source)
        assert instance.costs.tolist() == ONE_WAY
        assert instance.labels == tuple(map(str, labels))
        assert (instance.prizes.tolist(), instance.penalties.tolist()) == (PRIZES, [0, 1, 2, 3, 4])


def test_places_and_remarks_may_follow_a_triangle():
    lower = [[cost if j < i else "" for j, cost in enumerate(row)] for i, row in enumerate(COSTS)]
    remarks = ["", "ring first", "", "", "back door"]
    rows = followed(
        labelled(costs=lower), ["Remarks", *remarks], ["lat", 50, 51, 52, 53, 54], ["lon", -1, -2, -3, -2, -1]
    )
    instance = pctsp.read(text(rows))
    assert instance.costs.tolist() == COSTS
    assert instance.coordinates[2].tolist() == [52, -3]
    assert list(instance.columns["Remarks"]) == remarks


def test_prizes_may_follow_a_matrix_that_is_longer_than_its_head():
    costs = np.random.default_rng(1).integers(1, 99, (90, 90)) * (1 - np.eye(90, dtype=int))
    labels = [f"Shop {node}" for node in range(89)] + ["Depot"]
    instance = pctsp.read(text(followed(labelled(labels, costs), ["Profit", *range(90)])))
    assert np.array_equal(instance.costs, costs)
    assert instance.prizes[:89].tolist() == list(range(89))


def test_a_column_of_sums_is_no_prize_whatever_it_is_called():
    instance = pctsp.read(text(followed(labelled(), ["Total value", *SUMS])))
    assert instance.costs.tolist() == COSTS
    assert not instance.prizes.any()


def test_nodes_called_x_and_y_leave_the_coordinates_as_they_are():
    assert pctsp.read("name,x,y,prize\nx,0,0,0\ny,3,4,9\n").costs.tolist() == [[0, 5], [5, 0]]


def test_a_missing_row_or_column_is_named():
    assert "there is no row for 'Elm'" in refusal(text(labelled()[:-1]))
    assert "there is no row for 'Elm', 'Prize'" in refusal(text(followed(labelled(), ["Prize", *PRIZES])[:-1]))
    assert "there is no column for 'Cedar'" in refusal(text([row[:3] + row[4:] for row in labelled()]))


def test_bare_numbers_among_cells_with_units_are_pointed_out():
    mixed = [[f"0:{cost:02}" if i < j else cost for j, cost in enumerate(row)] for i, row in enumerate(COSTS)]
    assert "a number such as '10' was read in min" in told(pctsp.read(text(labelled(costs=mixed))))
    all_with_units = labelled(cell=lambda cost: f"{cost} km" if cost else 0)
    assert "Some cells have a unit" not in told(pctsp.read(text(all_with_units)))


SPACED = [" ".join(map(str, row)) for row in ONE_WAY]
BRACED = ["{" + ", ".join(map(str, row)) + "}" for row in ONE_WAY]
IN_CODE = {
    "Python": "distances = [\n" + "".join(f"    {row},\n" for row in ONE_WAY) + "]\n",
    "Python on one line": f"D = {ONE_WAY}\n",
    "with comments": 'data["matrix"] = [\n' + "".join(f"  {row},  # town [1]\n" for row in ONE_WAY) + "]\n",
    "NumPy's call": f"d = np.array({ONE_WAY})\n".replace("],", "],\n"),
    "NumPy's repr": repr(np.array(ONE_WAY)),
    "MATLAB": "D = [" + ";\n".join(SPACED) + "];\n",
    "MATLAB on one line": "[" + "; ".join(SPACED) + "]\n",
    "C": "int d[5][5] = {\n" + ",\n".join(BRACED) + "\n};\n",
}


@pytest.mark.parametrize("language", IN_CODE)
def test_a_matrix_as_it_stands_in_a_program(language):
    instance = pctsp.read(IN_CODE[language])
    assert instance.costs.tolist() == ONE_WAY
    assert ("Comments in the code were skipped" in told(instance)) == (language == "with comments")


def test_a_fault_in_a_program_has_its_own_line():
    assert "line 4" in refusal("\nD = [\n[0, 1, 2, 3],\n[1, 0, -5, 4],\n[2, 5, 0, 6],\n[3, 4, 6, 0],\n]\n")


def test_the_first_costs_of_a_symmetric_matrix_are_not_taken_for_a_header():
    instance = pctsp.read(text(followed(COSTS, NAMES)))
    assert (list(instance.labels), instance.costs.tolist()) == (NAMES, COSTS)
