"""The itinerary of a trip worked by hand, its exports read by other parsers, and tours read back."""

import csv
import datetime
import json

import gpxpy
import numpy as np
import openpyxl
import pytest

import pctsp
from pctsp.formats.tours.itinerary import build_itinerary
from pctsp.formats.tours.writing import EXPORTS

INF = np.inf
LABELS = ["Home", "Fork", "=Farm & <b>", "Zürich", "007"]
ROADS = np.full((5, 5), INF)
for a, b, kilometres in [(0, 1, 30), (1, 2, 30), (1, 3, 60), (3, 4, 500)]:
    ROADS[a, b] = ROADS[b, a] = kilometres / 2
TRIP = pctsp.Instance(
    ROADS,
    prizes=[0, 0, 100, 40, 7],
    coordinates=[[47, 8], [47.1, 8.2], [47.3, 8.1], [47.4, 8.5], [51, 9]],
    metric="great_circle",
    labels=LABELS,
    cost_per_unit=0.5,
    speed=60,
    service=0.25,
    budget=8,
    end=3,
    objective="profit",
    shortest_paths=True,
    units={"distance": "km", "length": "h", "money": "€"},
    columns={"Phone": ["", "", "+41 44", "0123", "9"], "Prize": list("abcde")},
    name="<Day>",
)


def result_of(tour):
    ending = {"status": pctsp.Status.FEASIBLE, "stop_reason": pctsp.StopReason.STOPPED}
    return pctsp.Result(tour=tour, objective=1, bound=None, seconds=0.5, length=3, **ending)


@pytest.fixture
def saved(tmp_path):
    def save(suffix, instance=TRIP, tour=(0, 2, 3)):
        pctsp.write_tour(instance, result_of(list(tour)), tmp_path / f"tour.{suffix}")
        return tmp_path / f"tour.{suffix}"

    return save


def test_arrivals_and_running_totals():
    itinerary = build_itinerary(TRIP, [0, 2, 3])
    keys = ("via", "total_distance", "arrival", "departure", "travel", "collected")
    assert [[stop[key] for key in keys] for stop in itinerary.stops] == [
        ["", 0, 0, 0, 0, 0],
        ["Fork", 60, 1, 1.25, 30, 100],
        ["Fork", 150, 2.75, 3, 75, 140],
    ]
    assert [row["name"] for row in itinerary.left_out] == ["Fork", "007"]
    assert itinerary.places == [0, 1, 2, 1, 3]


@pytest.mark.parametrize(("end", "prizes"), [(None, [0, 2, 6, 7]), ("any", [7, 2, 6])])
def test_the_depot_of_a_tsppp_pays_for_the_last_position(end, prizes):
    instance = pctsp.PriorityInstance(np.ones((3, 3)), np.arange(1, 10).reshape(3, 3), end=end)
    assert [stop["prize"] for stop in build_itinerary(instance, [0, 1, 2]).stops] == prizes


def test_csv_keeps_the_first_columns_and_adds_those_of_the_trip(saved):
    rows = list(csv.DictReader(saved("csv").read_text(encoding="utf-8-sig").splitlines()))
    assert list(rows[0])[:8] == ["stop", "name", "leg", "travel", "prize", "collected", "latitude", "longitude"]
    farm = [rows[1][key] for key in ("name", "distance (km)", "arrival (h)", "prize", "Prize (from the file)", "Phone")]
    assert farm == ["'=Farm & <b>", "60", "1", "100", "c", "'+41 44"]
    assert [(row["stop"], row["status"]) for row in rows[2:]] == [("2", "visited"), ("", "left out"), ("", "left out")]


def test_a_workbook_holds_text_as_text_and_times_as_times(saved):
    book = openpyxl.load_workbook(saved("xlsx"))
    header, _, farm, end = book["Itinerary"].iter_rows()
    at = {cell.value: index for index, cell in enumerate(header)}
    assert (farm[at["Name"]].value, farm[at["Name"]].data_type) == ("=Farm & <b>", "s")
    assert (end[at["Phone"]].value, end[at["Phone"]].number_format) == ("0123", "@")
    assert end[at["Arrival (h:mm)"]].value == datetime.timedelta(hours=2, minutes=45)
    assert [cell.value for cell in book["Left out"]["A"]] == ["Name", "Fork", "007"]


@pytest.mark.parametrize(
    ("seconds", "on_the_page", "in_excel", "number_format"),
    [
        (4790, "1 h 20 min", 4800, "[h]:mm"),
        (4810, "1 h 20 min", 4800, "[h]:mm"),
        (459.6, "7 min 40 s", 460, "[h]:mm:ss"),
    ],
)
def test_excel_shows_the_time_that_the_page_shows(saved, seconds, on_the_page, in_excel, number_format):
    units = {"distance": "km", "length": "h"}
    instance = pctsp.Instance([[0, seconds], [1, 0]], speed=3600, units=units)
    header, _, stop, _ = openpyxl.load_workbook(saved("xlsx", instance, [0, 1]))["Itinerary"].iter_rows()
    arrival = stop[[cell.value for cell in header].index("Arrival (h:mm)")]
    assert (arrival.value, arrival.number_format) == (datetime.timedelta(seconds=in_excel), number_format)
    assert f">After {on_the_page}<" in saved("html", instance, [0, 1]).read_text(encoding="utf-8")


@pytest.mark.parametrize("suffix", ["csv", "html", "gpx", "geojson"])
def test_a_phone_number_keeps_its_leading_zero(saved, suffix):
    assert "0123" in saved(suffix).read_text(encoding="utf-8")


def test_every_further_column_is_on_the_stops_card(saved):
    instance = TRIP.replace(columns={f"Note {number}": ["", "", "<a>", "", ""] for number in range(9)})
    page = saved("html", instance).read_text(encoding="utf-8")
    assert all(f"<bdi>Note {number}</bdi>: <bdi>&lt;a&gt;</bdi>" in page for number in range(9))


def test_gpx_has_the_stops_as_a_route_and_the_way_as_a_track(saved):
    gpx = gpxpy.parse(saved("gpx").read_text(encoding="utf-8"))
    route = [(point.name, point.latitude, point.longitude) for point in gpx.routes[0].points]
    assert route == [("Home", 47, 8), ("=Farm & <b>", 47.3, 8.1), ("Zürich", 47.4, 8.5)]
    assert "Arrival: 2 h 45 min" in gpx.waypoints[2].description
    assert [point.latitude for point in gpx.tracks[0].segments[0].points] == [47, 47.1, 47.3, 47.1, 47.4]


def test_geojson_has_longitude_first(saved):
    line, *points = json.loads(saved("geojson").read_text(encoding="utf-8"))["features"]
    assert line["geometry"]["coordinates"][:2] == [[8, 47], [8.2, 47.1]]
    assert [point["properties"]["status"] for point in points] == 3 * ["visited"] + 2 * ["left out"]


def test_the_printed_sheet_has_units_and_no_markup_of_the_users(saved):
    page = saved("html").read_text(encoding="utf-8")
    for text in ("&lt;Day&gt;", "=Farm &amp; &lt;b&gt;", "150 km", "3 h of at most 8 h", "€140", "+41 44"):
        assert text in page
    assert "<b>" not in page


def test_points_in_a_plane_make_no_gpx(saved):
    with pytest.raises(pctsp.InputError, match="latitudes and longitudes"):
        saved("gpx", pctsp.generate("uniform", 5))


@pytest.mark.parametrize("suffix", [entry.name for entry in EXPORTS if entry.name != "html"])
@pytest.mark.parametrize(("end", "tour"), [(3, [0, 4, 2, 3]), (None, [0, 4, 2]), (None, [0])])
def test_every_export_reads_back(saved, suffix, end, tour):
    instance = TRIP.replace(end=end)
    assert pctsp.read_tour(instance, saved(suffix, instance, tour)) == tour


@pytest.mark.parametrize(
    "text",
    [
        "Home\nzürich\n007\n",
        "Home > Zürich > 007 > Home\n",
        "007, Home, Zürich\n",
        "Home Zürich 007\n",
        "My tour\n\nName;Order\n007;3\nHome;1\nFork;\nZürich;2\n",
        '["Home", "Zürich", "007"]\n',
        "Home|Zürich|007\n",
        "stop | name\n2 | 007\n0 | Home\n1 | Zürich\n",
    ],
)
def test_a_typed_list_is_a_tour(text):
    assert pctsp.read_tour(TRIP.replace(end=None), text) == [0, 3, 4]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Home\nZurich\n", "line 2: the instance has no node 'Zurich'; the closest label is 'Zürich'"),
        ("stop,name\n", "no tour in this file"),
        ("Fork\nZürich\n", "depot, node Home, is not in the tour"),
        ("Home\nFork\nFork\n", "more than once"),
        ("Fork\nHome\nZürich\n", "open tour starts at the depot"),
        ("Fork\nZürich\nHome\n", "open tour starts at the depot"),
        ("TOUR_SECTION\n1\n9\n-1\n", "line 3: '9' is not a node"),
        ('{"labels": 3}\n', "not a saved result"),
        ('<!DOCTYPE a [<!ENTITY b "Home">]><gpx><wpt><name>&b;</name></wpt></gpx>\n', "declares entities"),
    ],
)
def test_a_bad_tour_names_its_place(text, words):
    with pytest.raises(pctsp.InputError, match=words):
        pctsp.read_tour(TRIP, text)


def test_a_damaged_file_gives_a_tour_or_an_input_error(saved):
    random, refused = np.random.default_rng(1), 0
    for suffix in ("csv", "gpx", "geojson", "json", "tour"):
        data = np.frombuffer(saved(suffix).read_bytes(), np.uint8)
        for _ in range(100):
            damaged = data.copy()
            damaged[random.integers(len(data), size=3)] = random.choice(data, 3)
            try:
                assert pctsp.read_tour(TRIP, damaged.tobytes())[0] == TRIP.depot
            except pctsp.InputError:
                refused += 1
    assert refused
