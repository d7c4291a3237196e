import csv
import re

from playwright.sync_api import expect

import pctsp
from pctsp.formats.json_format import write_json
from tests.browser.dashboard import SOLVED
from tests.browser.screens import LARGEST, PHONE, expect_fit, resize
from tests.support import optimum, worth


def only_methods(app, *names):
    rows = app.shown("[class*=st-key-remove-] button")
    expect(app.button("Run experiment")).to_be_visible()  # it is drawn after the rows
    app.settle()
    for left in reversed(range(rows.count())):
        rows.first.click()
        expect(rows).to_have_count(left)
        app.settle()
    for at, name in enumerate(names):
        app.settle()
        app.choose("Add a method", f"({name})")
        expect(app.part(f"method-{at}")).to_contain_text(name)


def exported_runs(app):
    app.press("Export")
    rows = list(csv.DictReader(app.download("Every run as CSV").splitlines()))
    app.page.keyboard.press("Escape")
    return rows


def test_an_experiment_on_uploads_from_set_up_to_notebook(visit):
    app, instance = visit("compare"), pctsp.generate("uniform", 8)
    app.pick("Files")
    app.upload("<b>eight.json", write_json(instance), within="compared-files")
    expect(app.text("1 instance, and what was assumed")).to_be_visible()
    only_methods(app, "bc", "bc")
    app.press("Run experiment")
    expect(app.text("is in the experiment twice")).to_be_visible()
    only_methods(app, "bc", "auto")
    expect(app.text("6 runs: at most 12 s")).to_be_visible()
    app.press("Run experiment")
    expect(app.part("by-instance")).to_be_visible(**SOLVED)
    expect(app.part("progress")).to_be_hidden(**SOLVED)
    rows = exported_runs(app)
    assert [(row["instance"], float(row["objective"])) for row in rows] == [("<b>eight", optimum(instance))] * 6

    for view in ("Gap over time", "Spread over seeds", "Time against size", "Profile"):
        app.pick(view)
        expect(app.chart("comparison")).to_have_attribute("aria-label", f"{view}, for 6 runs")
        assert list(app.traces("comparison")) == ["bc", "auto"]
    app.press("Add to notebook")
    expect(app.text("Added to")).to_be_visible()
    app.pick("Tours")
    expect(app.chart("tour-1")).to_have_attribute("aria-label", "The best tour of auto")
    app.part("add-tour-1").get_by_role("button").click()

    app.go("Notebook")
    expect(app.page.locator(".nb-cell[data-kind=solve]")).to_contain_text("Proven optimal")
    cell = app.page.locator(".nb-cell[data-kind=experiment]")
    cell.hover()
    cell.get_by_role("button", name="Open on its page").click()
    expect(app.chart("comparison")).to_have_attribute("aria-label", "Profile, for 6 runs")
    app.go("Notebook")
    app.pick("History")
    expect(app.part("entries")).to_contain_text("bc, auto on <b>eight")
    app.go("Compare")
    app.refresh()
    expect(app.chart("comparison")).to_have_attribute("aria-label", "Profile, for 6 runs")
    app.press("Presets")
    expect(app.text("Repeat a paper's experiment")).to_be_visible()
    app.settle()
    app.press("Earlier")
    app.page.get_by_role("button", name="bc, auto on").click()
    expect(app.page.get_by_role("heading", name="bc, auto on <b>eight")).to_be_visible()
    assert exported_runs(app) == rows


def test_a_sweep_beside_an_installed_method_with_best_known_values(visit):
    app, instance = visit("compare"), pctsp.generate("uniform", 7, min_prize="37.5%")
    app.pick("Generate")
    app.enter("Sizes", "7")
    app.press("Options")
    app.enter("Minimum prize", "37,5%")
    app.page.keyboard.press("Escape")
    only_methods(app, "grasp", "in-order")
    app.enter("Time limit", "0,25")
    app.enter("Seeds", 1)
    app.text("Sweep an option").click()
    app.choose("Option to sweep", "alpha")
    app.enter("Values", "0,1; 0,5")
    expect(app.text("3 runs: at most 1 s")).to_be_visible()
    app.press("Run experiment")
    expect(app.part("findings")).to_contain_text("than in-order on 1 of 1 run", **SOLVED)
    expect(app.part("progress")).to_be_hidden(**SOLVED)
    rows = [(row["method"], row["time_limit"], float(row["objective"])) for row in exported_runs(app)]
    assert [row[:2] for row in rows] == [(name, "0.25") for name in ("grasp:alpha=0.1", "grasp:alpha=0.5", "in-order")]
    assert rows[2][2] == worth(instance, list(range(7)))

    app.text("Best known values").click()
    app.upload("best.csv", f"{instance.name},{rows[2][2]}\n", within="references")
    app.press("Use in the open experiment")
    expect(app.text("A run beat the best known value")).to_be_visible()
    for size in (LARGEST, PHONE):
        resize(app.page, size)
        expect_fit(app.page)
    sweep = app.page.get_by_role("radio", name="Sweep", exact=True)
    expect(sweep).to_be_in_viewport(ratio=1)
    sweep.press("Space")
    assert list(app.traces("comparison")) == ["grasp"]
    expect_fit(app.page)


def test_a_running_experiment_survives_a_refresh_and_stop_keeps_what_has_finished(visit):
    app = visit("compare")
    app.pick("Generate")
    app.enter("Sizes", "10, 1500")
    only_methods(app, "bc")
    app.enter("Time limit", 500)
    expect(app.text("6 runs: at most 50 min")).to_be_visible()
    app.press("Run experiment")
    expect(app.part("progress")).to_contain_text("1 of 6 runs done", **SOLVED)
    app.refresh()
    app.press("Stop")
    expect(app.part("progress")).to_contain_text("Stopped, with 1 of 6", **SOLVED)
    assert [row["nodes"] for row in exported_runs(app)] == ["10"]
    app.press("Continue")
    expect(app.part("progress")).to_contain_text(re.compile("1 of 6 runs done.*Now: bc on uniform-1500"), **SOLVED)
    app.press("Stop")
    expect(app.part("progress")).to_contain_text("Stopped", **SOLVED)
