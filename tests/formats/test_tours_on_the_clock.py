"""A day worked by hand, in every export."""

import csv
import datetime
import io
import json
from pathlib import Path

import gpxpy
import openpyxl
import pytest

import pctsp
from pctsp.formats.tours.itinerary import build_itinerary
from pctsp.formats.tours.writing import EXPORTS
from pctsp.plots.display import result_html
from pctsp.problem.evaluation import result_fields
from pctsp.problem.result import Legend, Result, Status, StopReason
from tests.days import DAY, TOUR

FROZEN = Path(__file__).parent / "frozen" / "result-version-2.json"
# Name, arrival, beginning and departure.
TIMES = [
    ("Home", "08:30", "08:30", "08:30"),
    ("Mill", "09:00", "10:00", "11:00"),
    ("=Farm <b>", "11:30", "11:30", "12:15"),
    ("Break at Shop", "", "12:45", "13:15"),
    ("Shop", "12:45", "14:00", "14:30"),
    ("Home", "15:00", "15:00", "15:00"),
]
REASONS = {"Inn": "Closed", "Quay": "Out of reach: it collides with Mill at 10:00", "Barn": "Not worth it"}


def result_of(instance, tour, status=Status.OPTIMAL):
    fields = result_fields(instance, tour, pctsp.evaluate(instance, tour))
    return Result(
        tour=tour, bound=fields["objective"], status=status, seconds=0, stop_reason=StopReason.PROVEN, **fields
    )


def exported(name, instance=DAY, tour=TOUR):
    return next(each for each in EXPORTS if each.name == name).data(instance, result_of(instance, tour))


@pytest.mark.parametrize("name", [each.name for each in EXPORTS if each.name != "html"])
def test_each_export_reads_back_as_the_tour(name):
    assert pctsp.read_tour(DAY, exported(name), name=f"day.{name}") == TOUR


def test_csv():
    rows = list(csv.DictReader(io.StringIO(exported("csv").decode("utf-8-sig"))))
    assert [(row["name"].lstrip("'"), row["arrival"], row["begin"], row["departure"]) for row in rows[:6]] == TIMES
    assert [row["status"] for row in rows[2:7]] == ["visited", "break", "visited", "visited", "left out"]
    assert [row["wait (h)"] for row in rows[:6]] == ["0", "1", "0", "", "0.75", "0"]
    assert [row["hours"] for row in rows[:5]] == ["", "begin at 10:00", "", "", "09:00–12:00, 14:00–15:00"]
    assert {row["name"]: row["reason"] for row in rows[6:]} == REASONS
    assert rows[1]["Hours (from the file)"] == "ask"


def test_excel_has_real_times():
    book = openpyxl.load_workbook(io.BytesIO(exported("xlsx")))
    head, *rows = book["Itinerary"].values
    for row, (name, *times) in zip(rows, TIMES, strict=True):
        cells = [row[head.index(title)] for title in ("Name", "Arrival", "Begin", "Departure")]
        assert cells == [name, *(datetime.time.fromisoformat(time) if time else None for time in times)]
    assert {row[0]: row[1] for row in list(book["Left out"].values)[1:]} == REASONS


def test_times_past_midnight_name_their_day():
    night = DAY.replace(start_time=23.75, windows=None, hours=None, breaks=())
    sheet = openpyxl.load_workbook(io.BytesIO(exported("xlsx", night, [0, 1])))["Itinerary"]
    assert sheet["C3"].number_format == 'hh:mm" (+1 day)"'
    assert "00:15 (+1 day)" in exported("csv", night, [0, 1]).decode()


def test_the_sheet_to_print():
    page = exported("html").decode()
    assert "Monday 1 March 2027, from 08:30 to 15:00" in page
    assert all(words in page for words in ("12:45–13:15", "14:00–14:30", "Arrive at 12:45, wait 45 min"))
    assert all(words in page for words in ("Break at Shop", "=Farm &lt;b&gt;", *REASONS.values()))


def test_gpx_and_geojson():
    shop = gpxpy.parse(exported("gpx").decode()).waypoints[3].description
    assert "Break: 12:45–13:15, before the visit; Arrival: 12:45; Wait: 45 min; Begin: 14:00; Departure: 14:30" in shop
    points = {each["properties"]["name"]: each["properties"] for each in json.loads(exported("geojson"))["features"]}
    assert [points["Shop"][key] for key in ("begin", "breaks")] == ["14:00", ["12:45–13:15, before the visit"]]
    assert {name: points[name]["reason"] for name in REASONS} == REASONS


def test_result_json_has_version_2_only_on_the_clock():
    written = json.loads(exported("json"))
    assert written == json.loads(FROZEN.read_text(encoding="utf-8"))
    assert written["version"] == 2
    assert [
        (row["name"], row.get("arrival", ""), row["begin"], row["departure"]) for row in written["itinerary"]
    ] == TIMES
    assert pctsp.read_tour(DAY, FROZEN) == TOUR
    plain = json.loads(exported("json", DAY.replace(start_time=0, windows=None, breaks=())))
    assert (plain["version"], {"schedule", "itinerary", "left_out", "date"} & set(plain)) == (1, set())


def test_travel_times_of_their_own_give_the_arrivals_without_a_clock():
    itinerary = build_itinerary(DAY.replace(start_time=0, windows=None, breaks=()), TOUR)
    assert [stop["arrival"] for stop in itinerary.stops] == [0, 0.5, 2, 3.25, 4.25]


def test_a_break_on_the_way_comes_before_the_arrival():
    rows = build_itinerary(DAY.replace(breaks=[(11, 11.25, 0.25)]), TOUR).rows
    assert [(row["name"], row["begin"]) for row in rows[2:4]] == [
        ("Break on the way to =Farm <b>", 11),
        ("=Farm <b>", 11.75),
    ]
    assert (rows[3]["arrival"], rows[3]["wait"]) == (11.75, 0)


def test_jupyter_shows_the_times():
    result = result_of(DAY, TOUR).with_legend(Legend("day", DAY.labels, DAY.shown_units, "prize", True))
    assert "Shop</th><td>12:45</td><td>14:00</td><td>14:30</td>" in result_html(result)
    assert "Break</th><td></td><td>12:45</td><td>13:15</td>" in result_html(result)
