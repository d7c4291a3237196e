"""Budgets, service, ends, roads, units and travel by position: in the files that we write, and in `read`."""

from pathlib import Path

import numpy as np
import pytest

import pctsp
from pctsp.formats.json_format import to_dict
from pctsp.problem.roads import Roads
from tests.formats.helpers import refusal, workbook
from tests.support import awkward_priority_trip, awkward_trip

FROZEN = Path(__file__).parent / "frozen"
FARM = pctsp.Instance(
    roads=Roads(
        3,
        [0, 3, 3, 1, 3, 2, 4],
        [3, 0, 1, 3, 2, 4, 0],
        [5, 5, 2.5, 2.5, 4, 1, 7],
        ["Cross", "Ford"],
        [[1, 1], [np.nan] * 2],
    ),
    coordinates=[[0, 0], [2, 1], [1, 3]],
    prizes=[0, 30, 20],
    labels=["Home", "Farm", "Mill"],
    cost_per_unit=0.5,
    objective="prize",
    budget=2,
    speed=40,
    service=[0, 0.25, 0.5],
    end=2,
    shortest_paths=True,
    units={"distance": "km", "length": "h", "money": "€"},
    columns={"Phone": ["", "+49 30 1", "007"], "prize": ["none", 'a "big" one', "=1+1"]},
    name="farm",
)
WAITING = pctsp.PriorityInstance(
    [[0, 2, 3], [2, 0, 4], [3, 4, 0]], position_factors=[3, 2, 1], end="any", name="waiting"
)
BY_POSITION = pctsp.PriorityInstance(position_costs=[[[0, 1], [2, 0]], [[0, np.inf], [4.5, 0]]], name="by-position")


@pytest.mark.parametrize("suffix", [".json", ".tsp", ".csv"])
@pytest.mark.slow
def test_every_argument_survives_writing_and_reading(tmp_path, suffix):
    drawn = [make(seed) for seed in range(40) for make in (awkward_trip, awkward_priority_trip)]
    for instance in [FARM, FARM.replace(shortest_paths=False), WAITING, BY_POSITION, *drawn]:
        pctsp.write(instance, tmp_path / f"file{suffix}")
        again = pctsp.read(tmp_path / f"file{suffix}")
        assert (again, again.units, again.columns) == (instance, instance.units, instance.columns), to_dict(instance)
        assert np.array_equal(again.place_points, instance.place_points, equal_nan=instance.coordinates is not None)


@pytest.mark.parametrize("instance", [FARM, WAITING, BY_POSITION], ids=lambda instance: instance.name)
def test_version_2_stays_readable(instance):
    frozen = pctsp.read(FROZEN / f"{instance.name}-v2.json")
    assert (frozen, frozen.units, frozen.columns) == (instance, instance.units, instance.columns)


def test_only_what_is_new_takes_version_2():
    plain = pctsp.generate("uniform", 4)
    assert to_dict(plain)["version"] == 1
    for change in ({"budget": 5}, {"objective": "prize"}, {"end": "any"}, {"units": {"money": "$"}}):
        assert to_dict(plain.replace(**change))["version"] == 2


@pytest.mark.parametrize("change", [{"budget": 5}, {"end": 1}, {"service": 1}])
def test_the_chaves_layout_refuses_a_trip(tmp_path, change):
    with pytest.raises(pctsp.InputError, match="cannot hold"):
        pctsp.write(pctsp.generate("uniform", 4).replace(**change), tmp_path / "file.txt")


TOWNS = """town,lat,lon,Revenue (€),Stay (min),Phone
Bonn,50.74,7.10,0,,01
Köln,50.94,6.96,40,45,02
Aachen,50.78,6.08,30,90,03
"""
MINUTES = ",A,B\nA,0,30 min\nB,30 min,0\n"
PLANE = "name,x,y,prize,service\nA,0,0,0,0\nB,3,4,5,20\n"


def test_a_spreadsheet_of_towns_becomes_a_day_trip():
    trip = pctsp.read(TOWNS, budget="8 h", speed=50, end="aachen")
    assert (trip.objective, trip.budget, trip.speed, trip.end, trip.service.tolist()) == (
        "prize",
        8,
        50,
        2,
        [0, 0.75, 1.5],
    )
    assert (trip.units, trip.columns) == (
        {"distance": "km", "length": "h", "money": "€"},
        {"Phone": ("01", "02", "03")},
    )


@pytest.mark.parametrize(
    ("source", "options", "budget", "service", "speed"),
    [
        (TOWNS, {"budget": 8, "speed": "50 km/h", "service": "20 min"}, 8, 1 / 3, 50),
        (TOWNS, {"budget": "7:30", "speed": "30 mph"}, 7.5, 0.75, 48.28032),
        (TOWNS, {"budget": "8h", "speed": "60 km/h", "units": {"length": "min"}}, 480, 45, 1),
        (TOWNS, {"budget": "100 mi", "columns": {"service": None}}, 160.9344, 0, 1),
        (TOWNS.replace("Stay (min)", "Stay"), {"budget": "8 h", "speed": 50}, 8, 0.75, 50),
        (
            TOWNS.replace(" (min)", "").replace("45", "0:45").replace(",90", ",1 h 30"),
            {"budget": 8, "speed": 50},
            8,
            0.75,
            50,
        ),
        (TOWNS, {}, None, 0.75, 50),
        ("# budget: 6,5 h\n# speed: 40 km/h\n" + TOWNS, {}, 6.5, 0.75, 40),
        (MINUTES, {"budget": "2 h", "service": "90 s"}, 120, 1.5, 1),
        (PLANE, {"budget": 100, "speed": 2}, 100, 20, 2),
        (PLANE, {"budget": "1,5 h", "units": {"distance": "min"}}, 90, 20, 1),
    ],
    ids=range(11),
)
def test_budget_service_and_speed_come_in_one_unit(source, options, budget, service, speed):
    trip = pctsp.read(source, **options)
    assert (trip.budget, trip.service[1], trip.speed) == pytest.approx((budget, service, speed))


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        (TOWNS, {"budget": "8 h"}, "the budget is a time and the distances are in km; give a speed"),
        (TOWNS, {"budget": "90 km", "speed": 50}, "the budget is in km, but lengths are in h"),
        (TOWNS, {"speed": "fast"}, "the speed is 'fast'"),
        (PLANE, {"budget": "8 h"}, "does not say what its distances measure"),
        (MINUTES, {"speed": "50 km/h"}, "the costs are times already"),
        (TOWNS, {"depot": "Aachn"}, "there is no node 'Aachn' to be the depot; did you mean 'Aachen'?"),
        (TOWNS, {"budget": 5, "position_factors": "waiting"}, "takes no budget"),
    ],
    ids=range(7),
)
def test_a_trip_that_does_not_add_up_is_refused(source, options, message):
    assert message in refusal(source, **options)


def test_a_matrix_with_a_rate_keeps_its_distances_for_the_budget():
    trip = pctsp.read(MINUTES, cost_per_unit=0.5, budget="1 h")
    assert (trip.costs[0, 1], trip.length_of([0, 1])) == (15, 60)


@pytest.mark.parametrize(
    "table",
    [
        "name,x,y,start,end\nA,0,0,,\nB,1,1,x,\nC,2,2,,x\n",
        "name,x,y,type\nA,0,0,shop\nB,1,1,Start\nC,2,2,Finish\n",
        "name,x,y,depot\nA,0,0,\nB,1,1,start\nC,2,2,end\n",
    ],
)
def test_marks_for_the_start_and_the_end(table):
    assert (pctsp.read(table).depot, pctsp.read(table).end) == (1, 2)
    assert (pctsp.read(table, depot="A", end="depot").depot, pctsp.read(table, end="depot").end) == (0, None)


def test_opening_hours_are_no_marks_and_no_service():
    table = "name,x,y,start,end,visit time\nA,0,0,8:00,17:00,9:30\nB,1,1,9:00,17:00,11:00\n"
    instance = pctsp.read(table, leave_out="hours")
    assert (instance.closed, instance.service.any(), list(instance.columns)) == (
        True,
        False,
        ["start", "end", "visit time"],
    )


@pytest.mark.parametrize(
    ("name", "prize", "depot"),
    [
        ("DEPOT", 0, 1),
        ("Main warehouse", 0, 1),
        ("Lyon (depot)", 0, 1),
        ("Home", 0, 1),
        ("Home Depot", 0, 0),
        ("Old depot", 9, 0),
    ],
)
def test_a_depot_is_known_by_its_name_unless_it_looks_like_a_customer(name, prize, depot):
    assert pctsp.read(f"name,x,y,prize\nKiosk,0,0,5\n{name},1,1,{prize}\n").depot == depot


def test_the_currency_comes_from_the_cells_or_their_format():
    assert pctsp.read("x,y,prize\n0,0,0\n1,1,R$ 5\n").units == {"money": "R$"}
    assert pctsp.read(
        workbook(number_format="#,##0.00 [$€-407]", A=[["x", "y", "prize"], [0, 0, 0], [1, 1, 5]])
    ).units == {"money": "€"}


def test_travel_by_position_makes_a_tsppp():
    assert pctsp.read("0 2 3\n2 0 4\n3 4 0\n", position_factors="waiting", end="any") == WAITING
    assert pctsp.read("0 1\n2 0\n", position_costs="0 1\n2 0\n\n0 inf\n4.5 0\n") == BY_POSITION


@pytest.mark.parametrize("suffix", [".json", ".tsp", ".csv"])
def test_a_stop_that_is_left_out_stays_on_the_roads_as_a_junction(tmp_path, suffix):
    pctsp.write(FARM, tmp_path / f"farm{suffix}")
    smaller = pctsp.read(tmp_path / f"farm{suffix}", leave_out="Farm")
    assert (smaller.labels, smaller.end, smaller.columns["Phone"]) == (("Home", "Mill"), 1, ("", "007"))
    assert (smaller.place_labels[-1], smaller.costs[0, 1]) == ("Farm", FARM.costs[0, 2])
