"""The itinerary, the exports and the command's report of a trip of several days, or of one that is under way."""

import csv
import datetime
import io
import json
from dataclasses import replace

import openpyxl
import pytest

import pctsp
from pctsp.cli.report import describe_tour
from pctsp.formats.tours.itinerary import build_itinerary
from pctsp.formats.tours.summary import day_summaries, tour_summary
from pctsp.formats.tours.writing import tour_format_for
from pctsp.plots.display import result_html
from pctsp.problem.evaluation import result_fields
from tests.three_days import TOUR, TRIP, UNDER_WAY


def result_of(instance, tour):
    solved = pctsp.solve(pctsp.Instance([[0]]))
    return replace(solved, tour=tour, **result_fields(instance, tour, pctsp.evaluate(instance, tour)))


def exported(instance, tour, suffix):
    return tour_format_for(f"tour.{suffix}").data(instance, result_of(instance, tour))


def test_each_day_numbers_its_stops_and_the_totals_go_on():
    itinerary = build_itinerary(TRIP, TOUR)
    keys = ("day", "stop", "name", "begin", "total_distance", "collected", "hours")
    assert [tuple(row[key] for key in keys) for row in itinerary.rows] == [
        (1, 0, "Home", 8, 0, 1, ""),
        (1, 1, "Mill", 9, 10, 21, "begin 09:00–11:00"),
        (1, 2, "Farm", 10.5, 20, 51, ""),
        (1, 3, "Home", 12, 30, 51, ""),
        (2, 0, "Home", 8, 30, 51, ""),
        (3, 0, "Home", 8, 30, 51, ""),
        (3, 1, "Quay", 10, 40, 91, "begin at 10:00"),
        (3, 2, "Home", 11.5, 50, 91, ""),
    ]
    assert [(day.date, day.places) for day in itinerary.by_day] == [
        ("2027-03-01", [0, 1, 2, 0]),
        ("2027-03-02", [0]),
        ("2027-03-03", [0, 3, 0]),
    ]
    assert [row["hours"] for row in itinerary.left_out][::2] == ["closed", "Mon–Tue closed; Wed begin 09:30–10:30"]


def test_the_totals_count_the_depot_once():
    facts = tour_summary(TRIP.replace(penalties=1), TOUR)
    assert [facts[name] for name in ("Stops", "Time", "Prize")] == ["3 of 6", "7 h 30 min", "€91"]
    assert facts["Penalties"] == "€3, with 3 nodes left out"
    assert day_summaries(TRIP, TOUR) == [
        "2 stops, 08:00–12:00, 30 km, prize €51",
        "no stops",
        "1 stop, 08:00–11:30, 20 km, prize €40",
    ]


def test_what_has_been_done_is_marked_and_a_day_that_is_over_is_never_late():
    assert [row["done"] for row in build_itinerary(UNDER_WAY, TOUR).rows] == ["done"] * 2 + [""] * 6
    rows = build_itinerary(TRIP.replace(done=[2, 1, 6, 0]), [0, 2, 1, 6, 0, 0, 3]).rows
    assert [row["done"] for row in rows] == ["done"] * 5 + [""] * 4
    assert not any(row["lateness"] for row in rows)


def test_a_column_of_the_file_that_is_called_day_stays_apart():
    instance = TRIP.replace(columns={"day": list("abcdefg")})
    rows = list(csv.DictReader(io.StringIO(exported(instance, TOUR, "csv").decode("utf-8-sig"))))
    assert (rows[6]["day"], rows[6]["date"], rows[6]["day (from the file)"]) == ("3", "2027-03-03", "d")
    assert pctsp.read_tour(instance, exported(instance, TOUR, "xlsx")) == TOUR


def test_excel_has_real_dates_and_json_the_days():
    book = openpyxl.load_workbook(io.BytesIO(exported(TRIP, TOUR, "xlsx")))
    assert list(book["Itinerary"].values)[7][:4] == (3, datetime.datetime(2027, 3, 3), 1, "Quay")
    assert ("Tuesday 2 March", "no stops") in book["Summary"].values
    rows = json.loads(exported(TRIP, TOUR, "json"))["itinerary"]
    assert [rows[6][key] for key in ("day", "date", "name", "begin")] == [3, "2027-03-03", "Quay", "10:00"]


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "json", "tour", "gpx", "geojson"])
@pytest.mark.parametrize("end", [None, "any", 6])
def test_each_export_reads_back_with_its_empty_days(suffix, end):
    plain = TRIP.replace(windows=None, start_time=0, date=None, end=end)
    for instance in (TRIP.replace(end=end), plain, plain.replace(labels=["Home", *"AABB", "", "End"])):
        for days in ([[1, 2], [], [3]], [[], [3], []], [[], [], [2, 1]], [[], [], []], [[1], [2], [3]]):
            tour = [node for stops in days for node in [0, *stops, *([6] if end == 6 else [])]]
            assert pctsp.read_tour(instance, exported(instance, tour, suffix)) == tour


@pytest.mark.parametrize(
    "text",
    [
        "Home > Mill > Farm > Home > Home > Quay",
        "Home > Mill > Farm > Home > Home > Quay > Home",
        "Home > Mill > Farm > Home\nHome\nHome > Quay > Home",
        "Home\nMill\nFarm\nHome\nHome\nQuay",
        "day,name\n3,Quay\n1,Mill\n,Farm",
        "Day;Stop;Name\nMonday;2;Farm\nMon;1;Mill\n2027-03-03;1;Quay",
    ],
)
def test_ways_to_write_several_days(text):
    assert pctsp.read_tour(TRIP, f"{text}\n") == TOUR


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("day,name\n4,Mill", "this is day 4, but the days are 1 to 3"),
        ("day,name\nFriday,Mill", "the day is .Friday"),
        ("day,name\n1,Mill\n2,Mill", "Mill is in the tour more than once"),
        ("day,name\n1,Mill\n1,Home\n1,Farm", "day 1 passes the depot"),
        ("Home > Mill > Home > Farm > Home > Quay > Home > Shop", "4 days"),
    ],
)
def test_what_is_no_tour_of_these_days(text, message):
    with pytest.raises(pctsp.InputError, match=message):
        pctsp.read_tour(TRIP, f"{text}\n")


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "json", "tour", "gpx", "geojson"])
def test_several_days_are_not_read_as_one(suffix):
    with pytest.raises(pctsp.InputError, match="as if for several days"):
        pctsp.read_tour(TRIP.day(0), exported(TRIP, TOUR, suffix))


def test_the_command_and_jupyter_go_by_day():
    monday, tuesday, wednesday = describe_tour(UNDER_WAY, TOUR).split("\n\n")[1:]
    assert monday.startswith("Monday 1 March: 2 stops, 08:00–12:15")
    assert ["done" in line for line in monday.splitlines()[2:]] == [True, True, False, False]
    assert (tuesday, "Quay" in wednesday) == ("Tuesday 2 March: no stops", True)
    plain = describe_tour(TRIP.replace(windows=None, start_time=0, date=None), TOUR).splitlines()
    assert [line.split(maxsplit=2)[2] for line in plain[-3:]] == [
        "Home > Mill > Farm > Home",
        "no stops",
        "Home > Quay > Home",
    ]
    assert "<b>Day 3:</b> 0 → 3" in result_html(result_of(TRIP, TOUR))
