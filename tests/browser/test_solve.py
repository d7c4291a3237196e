import csv
import io
import json
import re

import psutil
import pytest
from playwright.sync_api import expect

import pctsp
from pctsp.formats.json_format import write_json
from tests.browser.dashboard import SOLVED
from tests.support import optimum, worth

TOWNS = "Town;Ost;Nord;Erlös;Penalty\nHome;0;0;0;0\n**B** <i>x</i>;3;4;20,5;1\n=C;3;0;9;1\nFar;90;90;5;2\n"


def test_the_first_click_solves_the_sample_and_the_tour_downloads(app):
    sample = pctsp.load_sample("villages")
    expect(app.chart("map")).to_have_attribute("aria-label", "Map of 48 nodes")
    app.solve()
    saved = json.loads(app.download("JSON"))
    assert worth(sample, saved["tour"]) == saved["objective"] == pctsp.solve(sample).objective
    expect(app.chart("map")).to_have_attribute("aria-label", re.compile(f"cost is {saved['objective']:,}$"))
    assert app.traces("map")["Visited"] == saved["tour"][1:]
    assert [row["name"] for row in csv.DictReader(io.StringIO(app.download("CSV")))] == [*saved["labels"], "Depot"]
    app.pick("Skipped nodes")
    expect(app.text(f"costs {saved['penalties']:,} in penalties")).to_be_visible()
    app.pick("Progress and time")
    assert app.traces("history").keys() == {"Best tour", "Bound"}

    app.enter("Minimum prize", "5000")
    expect(app.part("result")).to_contain_text("Not solved yet")
    app.press("Solve")
    expect(app.part("result")).to_contain_text("there is only 1860 to collect", **SOLVED)
    app.enter("Minimum prize", "lots")
    expect(app.part("notices")).to_contain_text("The minimum prize is 'lots', which is not a number")


def test_a_published_file_is_proven_and_a_bad_one_changes_nothing(app, shared):
    app.open_file("v500a.txt", (shared / "chaves2005" / "v500a.txt").read_bytes())
    expect(app.part("assumptions")).to_contain_text("75% of all prizes")
    app.enter("Time limit", 300)
    app.solve()
    expect(app.part("result")).to_contain_text("25,848")
    expect(app.chart("map")).to_contain_text("Schematic")
    app.upload("cut.tsp", "NAME: cut\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 1 x\n")
    expect(app.part("assumptions").get_by_role("alert")).to_contain_text(re.compile("cut.tsp, line"))
    expect(app.part("result")).to_contain_text("25,848")


def test_a_file_that_a_lagging_browser_sends_again_is_not_opened_again(app):
    held, line = [], {"slow": False}

    def connect(socket):
        line["send"] = socket.send
        socket.connect_to_server().on_message(lambda data: (held.append if line["slow"] else socket.send)(data))

    app.page.route_web_socket(re.compile("_stcore/stream"), connect)
    app.refresh()
    app.open_file("seven.json", write_json(pctsp.generate("uniform", 7).replace(name="seven")))
    app.enter("Minimum prize", "17")
    app.solve()
    app.settle()
    line["slow"] = True
    for source in ("Generate", "File"):  # the server drops the uploader, while the browser still shows it
        app.pick(source)
        app.page.wait_for_timeout(1500)
    line["slow"] = False
    for data in held:
        line["send"](data)
    app.pick("Sample")
    expect(app.page.get_by_role("combobox", name="Sample")).to_be_visible()
    app.settle()
    assert "the minimum is 17" in app.part("result").inner_text()


def test_a_table_is_mapped_by_hand_and_takes_costs_from_a_second_file(app):
    app.pick("File")
    assert pctsp.read(app.download("Template")).size == 6
    app.upload("towns.csv", TOWNS)
    expect(app.part("assumptions")).to_contain_text("no columns are named x and y")
    for role, column in (("x", "Ost"), ("y", "Nord"), ("Prize", "Erlös")):
        app.choose(role, column)
        expect(app.part("assumptions")).to_contain_text(f"{column} as {role.lower()}")
    app.choose("Question", "Make the most profit")
    app.solve()
    expect(app.chart("map")).to_have_attribute("aria-label", re.compile("profit is 15.5$"))  # 29.5 - 12 - 2
    expect(app.chart("map")).to_contain_text("**B** <i>x</i>")

    app.upload("roads.csv", "from,to,cost\nHome,Far,1\nHome,=C,50\n**B** <i>x</i>,=C,50\n", within="second-costs")
    expect(app.part("result")).to_contain_text("Not solved yet")
    app.solve()
    expect(app.chart("map")).to_have_attribute("aria-label", re.compile("tour of 2 whose profit is 1$"))  # 5 - 2 - 2


def test_pasted_places_get_prizes_by_a_rule_and_need_no_internet(app):
    text = "city\tlat\tlng\nOslo\t59.9\t10.7\nBergen\t60.4\t5.3\nTrondheim\t63.4\t10.4\nBodø\t67.3\t14.4\n"
    app.pick("File")
    app.press("Paste")
    app.page.get_by_role("textbox", name="Rows from a spreadsheet").fill(text)
    app.press("Open this text")
    expect(app.part("assumptions")).to_contain_text("plain TSP")
    expect(app.text("Street map")).to_be_visible()
    app.page.keyboard.press("Escape")
    app.press("Give prizes by a rule")
    app.press("Give prizes")
    expect(app.part("assumptions")).to_contain_text("The prizes follow the rule")
    app.page.keyboard.press("Escape")
    app.solve()
    expected = optimum(pctsp.with_prizes(pctsp.read(text), "unit"))
    assert json.loads(app.download("JSON"))["objective"] == pytest.approx(expected)


def start_a_long_solve(app):
    app.pick("Generate")
    app.enter("Nodes", 1500)
    app.enter("Time limit", 500)
    app.press("Generate")
    expect(app.page.get_by_role("heading", name="uniform-1500-seed1")).to_be_visible()
    app.press("Solve")
    expect(app.chart("map")).to_have_attribute("aria-label", re.compile("with a tour"), **SOLVED)


def test_a_running_solve_survives_a_refresh_and_stop_keeps_its_tour(app):
    start_a_long_solve(app)
    app.refresh()
    expect(app.part("result")).to_contain_text("of 500 s")
    app.press("Stop")
    expect(app.part("result")).to_contain_text("stopped after")
    saved = json.loads(app.download("JSON"))
    assert worth(pctsp.generate("uniform", 1500), saved["tour"]) == saved["objective"]


def test_a_dead_worker_gives_a_message_and_the_next_solve_works(app, server):
    start_a_long_solve(app)
    for worker in psutil.Process(server.process.pid).children():
        worker.kill()
    expect(app.part("result")).to_contain_text("ended unexpectedly")
    small = pctsp.generate("clustered", 7)
    app.open_file(f"{small.name}.json", write_json(small))
    app.solve()
    expect(app.part("result")).to_contain_text(f"{optimum(small):,.0f}")


def test_priority_prizes_have_their_own_methods_and_views(app):
    points = [(0, 0), (0, 30), (40, 30), (40, 0)]
    instance = pctsp.PriorityInstance(
        coordinates=points, prizes=50, priority_prizes={(1, 2): 35, (1, 3): 2}, name="van"
    )
    app.open_file("van.json", write_json(instance))
    app.page.get_by_role("combobox", name="Method", exact=True).click()
    expect(app.page.get_by_role("option").first).to_contain_text("(auto)")
    expect(app.page.get_by_role("option", name="(cs)")).to_have_count(0)
    app.page.keyboard.press("Escape")
    app.solve()
    expect(app.chart("map")).to_have_attribute("aria-label", re.compile(f"profit is {optimum(instance):g}$"))
    assert (app.traces("map")["Priority won"], app.traces("map")["Priority missed"]) == ([2], [3])
    app.pick("Prizes against travel")
    expect(
        app.text("The priorities cost 20 in travel (+14.3%) over the shortest tour, and bring 33 more")
    ).to_be_visible(**SOLVED)
    app.pick("Prizes by position")
    assert "Chosen by the tour" in app.traces("heat")
