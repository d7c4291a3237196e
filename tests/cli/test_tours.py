"""Scoring a tour file, starting from one, and a trip's figures with their units."""

import json

import pctsp
from pctsp.cli.report import describe_tour

STOPS = "name,x,y,prize\nHome,0,0,0\nMill,3,4,20\nFar,90,90,5\nInn,3,0,9\n"


def test_a_tour_file_is_scored(command, tmp_path):
    (tmp_path / "stops.csv").write_text(STOPS)
    (tmp_path / "mine.txt").write_text("Home\nMill\n")
    assert "Profit     10\n" in command("evaluate", "stops.csv", "mine.txt").out
    done = command("evaluate", "stops.csv", "mine.txt", "--min-prize", 25, "--json")
    assert done.code == 1
    assert json.loads(done.out)["violations"] == ["The tour collects 20, short of the minimum of 25."]


def test_a_saved_tour_is_a_start(command):
    assert command("solve", "villages", "--out", "best.xlsx").code == 0
    again = command("solve", "villages", "--start", "best.xlsx", "--method", "grasp", "--time-limit", 0, "--json")
    result = json.loads(again.out)
    assert result["objective"] == pctsp.solve(pctsp.load_sample("villages")).objective
    assert result["details"]["found_by"] == "start"


def test_a_format_that_does_not_suit_is_refused_before_the_solve(command):
    done = command("solve", "villages", "--out", "tour.gpx")
    assert (done.code, done.out) == (2, "")
    assert "latitudes and longitudes" in done.err


def test_a_trip_keeps_distance_time_and_money_apart():
    units = {"distance": "km", "length": "h", "money": "€"}
    rules = {"cost_per_unit": 0.8, "speed": 40, "service": 1 / 3, "budget": 8, "end": 1, "objective": "profit"}
    trip = pctsp.Instance(coordinates=[[0, 0], [0, 60]], prizes=[0, 100], units=units, **rules)
    assert describe_tour(trip, [0, 1]).splitlines()[2:] == [
        "Profit     €52",
        "Stops      1 of 1",
        "Distance   60 km",
        "Time       1 h 50 min of at most 8 h",
        "Travel     €48",
        "Prize      €100",
        "Tour       1 > 2",
    ]


def test_the_command_makes_limits_from_columns_and_reports_their_use(command, tmp_path):
    (tmp_path / "day.csv").write_text("name,x,y,prize,Fee\nHotel,0,0,0,\nA,1,0,50,20\nB,2,0,40,15\nC,3,0,30,10\n")
    lines = command("solve", "day.csv", "--limits", "at most 25 of Fee; at most 3 stops").out.splitlines()
    assert {"Profit          64", "Limit on Fee    25 of at most 25", "Limit on stops  2 of at most 3"} <= set(lines)
