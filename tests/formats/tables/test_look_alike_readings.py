"""Tables that a wrong reading would explain nearly as well as the right one."""

import itertools
import string

import numpy as np
import pytest

import pctsp
from tests.formats.helpers import workbook
from tests.formats.tables.test_matrices import COSTS, NAMES, SHOPS, half, labelled, text

IN_KM = [[f"{cost} km" if cost else 0 for cost in row] for row in COSTS]
DASHED = half("lower", diagonal=False, pad="-")
SAME = {
    "units and no labels": (text(IN_KM), "12345"),
    "units and labels beside": (text([[name, *row] for name, row in zip(NAMES, IN_KM, strict=True)]), NAMES),
    "units in half, and zeros": (text([row[:at] + [0] * (5 - at) for at, row in enumerate(IN_KM)], ";"), "12345"),
    "dashes and shop numbers": (text([["Distances 2024"], *labelled(SHOPS, DASHED, "From")]), SHOPS),
    "a zero in the corner of a triangle": (text(labelled(range(1, 6), half("lower", diagonal=True), 0)), "12345"),
    "a blank first row and a note": (text([NAMES, *half("lower", diagonal=False, pad=""), ["Source: us"]]), NAMES),
    "a title over shop numbers": (
        text([["Our round"], *labelled(SHOPS, [[cost or "-" for cost in row] for row in COSTS])[1:]]),
        SHOPS,
    ),
}


@pytest.mark.parametrize("kind", SAME)
def test_no_node_is_lost_or_gained(kind):
    source, labels = SAME[kind]
    instance = pctsp.read(source)
    assert (instance.costs.tolist(), instance.labels) == (COSTS, tuple(map(str, labels)))


def test_a_missing_road_in_the_first_row_is_no_label():
    instance = pctsp.read("0,43,NaN,78\n43,0,12,63\nNaN,12,0,59\n78,63,59,0\n")
    assert instance.costs[0].tolist() == [0, 43, np.inf, 78]


@pytest.mark.parametrize("where", ["above", "beside"])
def test_nodes_called_a_to_z_have_no_coordinates(where):
    costs = np.random.default_rng(1).integers(1, 99, (26, 26)) * (1 - np.eye(26, dtype=int))
    rows = labelled(string.ascii_uppercase, costs)
    instance = pctsp.read(text([row[1:] for row in rows] if where == "above" else rows[1:]))
    assert (instance.costs.tolist(), instance.labels) == (costs.tolist(), tuple(string.ascii_uppercase))


PLACES = [(-33.95, -71.125), (-34.2825, -70.7625), (-34.1475, -71.37)]


def written_angle(value, side, form, where, gap):
    degrees, rest = divmod(round(abs(value) * 3600), 3600)
    parts = {
        "seconds": [f"{degrees}°", f"{rest // 60}'", f'{rest % 60}"'],
        "minutes": [f"{degrees}°", f"{rest / 60:.3f}′"],
        "degrees": [f"{abs(value):.4f}°"],
        "bare": [str(degrees), str(rest // 60), str(rest % 60)],
    }[form]
    sided = {"after": [*parts, side], "before": [side, *parts], "joined": [*parts[:-1], parts[-1] + side]}
    return gap.join(sided[where])


@pytest.mark.parametrize("form", ["seconds", "minutes", "degrees", "bare"])
@pytest.mark.parametrize("where", ["after", "before", "joined"])
def test_angles_without_a_header_keep_their_parts_and_hemispheres(form, where):
    spacings, leads = [(" ", " "), (",", ","), ("\t", " "), (", ", " ")], [["Ash", "Elm", "Kew"], "123", None]
    for (separator, gap), lead, axes in itertools.product(spacings, leads, [(0, 1), (1, 0)]):
        rows = [[written_angle(place[axis], "SW"[axis], form, where, gap) for axis in axes] for place in PLACES]
        source = text([[lead[at], *row] for at, row in enumerate(rows)] if lead else rows, separator)
        assert np.allclose(pctsp.read(source).coordinates, PLACES, atol=1e-4), source


def test_numbered_names_stay_whole_between_tabs():
    instance = pctsp.read("Shop 1\t52.0308\t5.0445\nShop 2\t52.0390\t5.0096\nShop 3\t52.0343\t4.9812\n")
    assert instance.labels == ("Shop 1", "Shop 2", "Shop 3")


def test_an_id_before_decimal_degrees_is_no_part_of_them():
    instance = pctsp.read("1 54.4092 N 7.2987 W\n2 54.1504 N 7.1284 W\n3 49.6084 N 7.1739 W\n")
    assert instance.coordinates[0].tolist() == [54.4092, -7.2987]


def test_a_blank_diagonal_between_tabs_keeps_its_place():
    assert pctsp.read(text([[cost or "" for cost in row] for row in COSTS], "\t")).costs.tolist() == COSTS


def test_a_header_keeps_its_separator_though_spaces_part_the_rows_more_evenly():
    rows = ["Ash,52 22 30,4 45 0,ring", "Elm,52 5 0,5 7 0,", "Kew,51 55 0,4 28 0", "Ivy,52 0 0,4 0 0,"]
    instance = pctsp.read("\n".join(["name,lat,lon,note", *rows]))
    assert instance.coordinates[0].tolist() == [52.375, 4.75]


def test_a_last_stop_in_the_same_town_is_no_total_though_its_prize_is_the_sum():
    rows = ["Ash,0,50.0009,4.0037", "Elm,28,50.0165,4.0152", "Kew,12,50.0101,4.0011", "Ivy,40,50.0042,4.0120"]
    assert pctsp.read("\n".join(["name,prize,lat,lon", *rows])).labels == ("Ash", "Elm", "Kew", "Ivy")


def test_a_sheet_of_any_name_gives_the_costs_if_it_has_the_ids_of_the_nodes():
    nodes = [["id", "name", "prize"], *([shop, name, 5] for shop, name in zip(SHOPS, NAMES, strict=True))]
    assert pctsp.read(workbook(Sheet1=nodes, Sheet2=[SHOPS, *COSTS])).costs.tolist() == COSTS


def test_a_total_may_be_labelled_beyond_a_triangle():
    instance = pctsp.read(",A,B,C,D,Total\nB,4\nC,5,6\nD,7,8,9\n")
    assert (instance.labels, instance.costs[3].tolist()) == (tuple("ABCD"), [7, 8, 9, 0])
