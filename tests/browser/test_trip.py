"""A real trip from a spreadsheet to a GPX file, roads with a dead end, and a map on a phone."""

import csv
import io
import itertools
import math
import re
import struct
from pathlib import Path
from xml.etree import ElementTree

import gpxpy
import gpxpy.geo
import pytest
import xlsxwriter
from playwright.sync_api import expect

import pctsp
from pctsp.formats.json_format import write_json
from tests.browser.dashboard import SOLVED
from tests.browser.screens import PHONE, resize
from tests.waiting import eventually

# Latitude, longitude and prize.
TOWNS = {
    "Amsterdam": (52.374, 4.890, 0),
    "Rotterdam": (51.922, 4.479, 870),
    "Utrecht": (52.091, 5.122, 380),
    "Eindhoven": (51.441, 5.478, 240),
    "Groningen": (53.219, 6.567, 250),
    "Antwerp": (51.220, 4.400, 530),
    "Ghent": (51.050, 3.717, 270),
    "Brussels": (50.850, 4.349, 1020),
}


def spreadsheet():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Town", "Latitude", "Longitude", "Prize", "Phone"])
        for row, (name, values) in enumerate(TOWNS.items(), 1):
            sheet.write_row(row, 0, [name, *values, f"+31 20 555 010{row}"])
    return content.getvalue()


def hours(route):
    """At 60 km/h with 20 minutes a stop, by gpxpy's own distances."""
    legs = itertools.pairwise(TOWNS[name][:2] for name in route)
    return sum(gpxpy.geo.haversine_distance(*start, *end) / 60_000 + 1 / 3 for start, end in legs)


def most_prize(budget):
    between = list(TOWNS)[1:-1]
    routes = (
        ["Amsterdam", *stops, "Brussels"] for count in range(7) for stops in itertools.permutations(between, count)
    )
    return max(sum(TOWNS[name][2] for name in route) for route in routes if hours(route) <= budget)


def shows_prize(app, chart, prize):
    expect(app.chart(chart)).to_have_attribute("aria-label", re.compile(f"prize is {prize:,}$"), **SOLVED)


def field(app, label):
    return app.shown(f"input[aria-label^='{label}']")


def map_width(app):
    return app.chart("map").evaluate("chart => chart.layout.xaxis.range[1] - chart.layout.xaxis.range[0]")


def press_on_map(app, name):
    app.chart("map").hover()
    app.chart("map").get_by_role("button", name=name).click()


def save_chart(app, key, words):
    app.part(key).locator("summary").press("Enter")
    with app.page.expect_download() as started:
        app.part(key).get_by_role("button", name=words).press("Enter")
    return Path(started.value.path()).read_bytes()


def test_a_whole_trip_from_a_spreadsheet_to_a_gpx_file(app):
    app.open_file("towns.xlsx", spreadsheet())
    app.choose("Question", "Collect the most within a limit")
    expect(app.text("Orienteering")).to_be_visible()
    app.settle()
    for label, typed, shown in (
        ("Budget", "8:00", "8 h"),
        ("At each stop", "20min", "20 min"),
        ("Speed", "60,0", "60"),
        ("Cost per km", "0,85", "0.85"),
    ):
        app.enter(label, typed)
        expect(field(app, label).first).to_have_value(shown)
        app.settle()
    app.choose("End", "Brussels")
    expect(app.part("result")).to_contain_text("trip from Amsterdam to Brussels that takes at most 8 h")
    whole = map_width(app)
    press_on_map(app, "Zoom in")
    app.solve()
    shows_prize(app, "map", most_prize(8))
    assert map_width(app) == pytest.approx(whole / 2, rel=0.05)
    press_on_map(app, "Reset")
    eventually(lambda: map_width(app) == pytest.approx(whole, rel=0.05))
    expect(app.part("result")).to_contain_text(re.compile(r"Distance[\d.]+ km.*Time\d h \d+ min"))
    expect(app.chart("map")).to_contain_text(re.compile(r"\d+ km"))

    app.go("What-if")
    app.page.get_by_role("slider").press("ArrowRight")
    expect(app.part("answer")).to_contain_text("Budget from 8 h to 8 h 30 min", **SOLVED)
    app.enter("Budget", "6 h")
    assert most_prize(6) < most_prize(8)
    shows_prize(app, "what-if-map", most_prize(6))
    expect(app.part("answer")).to_contain_text(re.compile("Proven optimal.*The tour drops"), **SOLVED)
    app.pick("Trade-off curve")
    expect(app.part("point")).to_contain_text(f"A prize of {most_prize(6):,} within", **SOLVED)

    app.go("Solve")
    app.refresh()
    expect(field(app, "Cost per km")).to_have_value("0.85")
    track = app.download("GPX")
    points = gpxpy.parse(track).routes[0].points
    route = [point.name for point in points]
    assert (route[0], route[-1]) == ("Amsterdam", "Brussels")
    assert [(point.latitude, point.longitude) for point in points] == [TOWNS[name][:2] for name in route]
    assert sum(TOWNS[name][2] for name in route) == most_prize(6)
    assert hours(route) <= 6
    assert next(csv.DictReader(io.StringIO(app.download("CSV"))))["Phone"].endswith("+31 20 555 0101")

    app.pick("Your own tour")
    app.upload("trip.gpx", track, within="tour-file")
    expect(app.part("own-tour-score")).to_contain_text("the same as the solver's")
    app.enter("Or type the stops", "Amsterdam > Groningen > Brussels")
    expect(app.part("own-tour-score")).to_contain_text("over the budget of 6 h")
    app.enter("Time limit", "1,000")
    expect(app.part("notices")).to_contain_text("may be 1000 or 1")


def test_a_dead_end_is_reached_in_one_click_and_the_map_is_saved(app):
    roads = [[0, 2, math.inf], [2, 0, 3], [math.inf, 3, 0]]
    points, labels = [(0, 0), (2, 0), (2, 3)], ["Home", "=Mill", "Farm"]
    lane = pctsp.Instance(roads, coordinates=points, labels=labels, required=[2], name="lane")
    app.open_file("lane.json", write_json(lane))
    app.press("Solve")
    expect(app.part("result")).to_contain_text("No tour exists", **SOLVED)
    app.part("result").get_by_role("button", name="Pass through other places").click()
    expect(app.chart("map")).to_have_attribute("aria-label", re.compile("cost is 10$"), **SOLVED)
    app.settle()

    assert "=Mill" in ElementTree.fromstring(save_chart(app, "map", "SVG")).itertext()
    assert struct.unpack(">I", save_chart(app, "map", "PNG")[16:20])[0] >= 2700
    rows = list(csv.DictReader(io.StringIO(save_chart(app, "map", "CSV").decode("utf-8-sig"))))
    assert sorted((row["details"].split(";")[0], float(row["x"]), float(row["y"])) for row in rows) == [
        ("'=Mill", 2, 0),
        ("Farm", 2, 3),
        ("Home (depot)", 0, 0),
    ]

    app.choose("Question", "Least total waiting")
    expect(app.text("Minimum latency")).to_be_visible()
    app.choose("End", "Anywhere")
    expect(app.part("result")).to_contain_text("one-way trip from Home")
    app.solve()
    expect(app.chart("map")).to_have_attribute("aria-label", re.compile("total waiting is 7$"))  # 2 + 5
    app.choose("Question", "Collect at least so much")
    expect(app.chart("map")).to_have_attribute("aria-label", re.compile("cost is 10$"))  # with its result


def test_on_a_phone_neither_labels_nor_buttons_cover_a_node(app):
    resize(app.page, PHONE)
    chart = app.chart("map")
    eventually(lambda: chart.evaluate("chart => chart.layout.width == chart.offsetWidth && !chart.layout.dragmode"))
    boxes = """(chart, selector) => [...chart.querySelectorAll(selector)]
        .filter(part => part.tagName == 'text' ? part.textContent : part.style.fillOpacity != '0')
        .map(part => part.getBoundingClientRect()).map(box => [box.left, box.top, box.right, box.bottom])"""
    labels, nodes = (chart.evaluate(boxes, f".scatterlayer {part}") for part in (".textpoint text", ".point"))
    assert len(labels) > 10
    assert len(nodes) == 48
    buttons = chart.evaluate(boxes, ".modebar-btn")
    assert min(right - left for left, _, right, _ in buttons) >= 44
    for (left, top, right, bottom), node in itertools.product(labels + buttons, nodes):
        assert not (left < (node[0] + node[2]) / 2 < right and top < (node[1] + node[3]) / 2 < bottom)

    whole = map_width(app)
    press_on_map(app, "Zoom in")
    eventually(lambda: map_width(app) == pytest.approx(whole / 2))
