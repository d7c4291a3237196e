import csv
import re

from playwright.sync_api import expect

import pctsp
from pctsp.formats.json_format import write_json
from tests.browser.dashboard import SOLVED
from tests.support import optimum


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
    app.pick("Tours")
    expect(app.chart("tour-1")).to_have_attribute("aria-label", "The best tour of auto")

    app.go("Notebook")
    expect(app.part("entries")).to_contain_text("bc, auto on <b>eight")
    app.go("Compare")
    app.refresh()
    app.press("Earlier")
    app.page.get_by_role("button", name="bc, auto on").click()
    expect(app.page.get_by_role("heading", name="bc, auto on <b>eight")).to_be_visible()
    assert exported_runs(app) == rows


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
