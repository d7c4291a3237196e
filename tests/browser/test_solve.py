"""The Solve page's charts, uploads and downloads. Its logic is tested in tests/ui/solve."""

import csv
import io
import json
import re
import struct
from pathlib import Path
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

import pctsp
from pctsp.formats.json_format import write_json
from tests.support import worth
from tests.ui.examples import SHOPS_WITH_FAULTS, VAN, towns_spreadsheet
from tests.waiting import eventually


def test_the_first_click_solves_the_sample_and_the_tour_downloads(visit):
    app = visit()
    expect(app.chart("map")).to_have_attribute("aria-label", "Map of 48 nodes")
    app.solve()
    saved = json.loads(app.download("JSON"))
    assert worth(pctsp.load_sample("villages"), saved["tour"]) == saved["objective"]
    expect(app.chart("map")).to_have_attribute("aria-label", re.compile(f"cost is {saved['objective']:,}$"))
    assert app.traces("map")["Visited"] == saved["tour"][1:]
    app.pick("Skipped nodes")
    assert len(app.download("Download this table").splitlines()) == 1 + 48 - len(saved["tour"])
    expect(app.page.locator("[aria-label='Download as CSV']")).to_have_count(0)
    app.pick("Progress and time")
    assert app.traces("history").keys() == {"Best tour", "Bound"}
    app.enter("Minimum prize", "lots")
    expect(app.part("notices")).to_contain_text("The minimum prize is 'lots', which is not a number")

    app.open_file("van.json", write_json(VAN.replace(priority_prizes={(1, 2): 35})))
    app.pick("Prizes by position")
    app.chart("heat")


def test_a_file_that_a_lagging_browser_sends_again_is_not_opened_again(visit):
    held, line = [], {"slow": False}

    def connect(socket):
        line["send"] = socket.send
        socket.connect_to_server().on_message(lambda data: (held.append if line["slow"] else socket.send)(data))

    app = visit(prepare=lambda page: page.route_web_socket(re.compile("_stcore/stream"), connect))
    app.open_file("seven.json", write_json(pctsp.generate("uniform", 7).replace(name="seven")))
    app.enter("Minimum prize", "17")
    app.solve()
    app.settle()
    line["slow"] = True
    for source in ("Generate", "File"):  # the server drops the uploader, while the browser still shows it
        before = len(held)
        app.pick(source)
        while len(held) == before:
            app.wait_for_server()
        app.wait_for_server()
    while held:
        line["send"](held.pop(0))
    line["slow"] = False
    app.pick("Sample")
    expect(app.page.get_by_role("combobox", name="Sample")).to_be_visible()
    app.settle()
    assert "the minimum is 17" in app.part("result").inner_text()


def test_a_refused_file_shows_its_cell_is_corrected_by_keyboard_and_fits_a_phone(visit):
    app = visit()
    account = app.part("account")
    app.pick("File")
    app.upload("shops.csv", SHOPS_WITH_FAULTS.replace("Lost,,", "Lost,,5.1"))
    expect(account.get_by_role("alert")).to_contain_text("the latitude of 'Lost' is missing")
    expect(account.locator("mark")).to_have_text("blank")
    expect(account.get_by_role("cell", name="<b>Ash</b>").first).to_be_visible()
    app.enter("New value for cell B4", "52.2")
    nodes = account.locator("dt:text-is('Nodes') + dd")
    expect(nodes).to_have_text("5")
    app.button("Leave out 'Nowhere'").press("Enter")
    expect(nodes).to_have_text("4")

    app.page.set_viewport_size({"width": 390, "height": 844})
    expect(nodes).to_be_visible()
    main = app.page.get_by_test_id("stMain").element_handle()
    app.page.wait_for_function("main => main.scrollWidth <= main.clientWidth", arg=main)


def save_chart(app, key, words):
    app.part(key).locator("summary").press("Enter")
    with app.page.expect_download() as started:
        app.part(key).get_by_role("button", name=words).press("Enter")
    return Path(started.value.path()).read_bytes()


def test_a_map_of_places_needs_no_internet_and_keeps_its_zoom_and_a_map_is_saved(visit):
    app = visit()
    app.open_file("towns.xlsx", towns_spreadsheet())
    expect(app.chart("map")).to_have_attribute("aria-label", "Map of 8 nodes")
    expect(app.chart("map")).to_contain_text(re.compile(r"\d+ km"))
    whole = app.map_width("map")
    app.press_on_map("map", "Zoom in")
    app.solve()
    expect(app.chart("map")).to_have_attribute("aria-label", re.compile("with a tour"))
    assert app.map_width("map") == pytest.approx(whole / 2, rel=0.05)
    app.press_on_map("map", "Reset")
    eventually(lambda: app.map_width("map") == pytest.approx(whole, rel=0.05))

    app.upload("lane.csv", "name,x,y\nHome,0,0\n=Mill,2,0\n**B** <i>x</i>,2,3\n")
    expect(app.chart("map")).to_contain_text("**B** <i>x</i>")
    app.solve()
    expect(app.chart("map")).to_have_attribute("aria-label", re.compile("with a tour"))
    app.settle()
    assert "=Mill" in ElementTree.fromstring(save_chart(app, "map", "SVG")).itertext()
    assert struct.unpack(">I", save_chart(app, "map", "PNG")[16:20])[0] >= 2700
    rows = list(csv.DictReader(io.StringIO(save_chart(app, "map", "CSV").decode("utf-8-sig"))))
    assert sorted((row["details"].split(";")[0], float(row["x"]), float(row["y"])) for row in rows) == [
        ("'=Mill", 2, 0),
        ("**B** <i>x</i>", 2, 3),
        ("Home (depot)", 0, 0),
    ]
