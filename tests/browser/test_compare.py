"""The Compare page's progress, charts and layout. Its logic is tested in tests/ui/compare."""

import csv

import pytest
from playwright.sync_api import expect

import pctsp
from tests.browser.dashboard import SOLVED
from tests.browser.screens import LARGEST, PHONE, expect_fit, resize


@pytest.mark.long
def test_a_sweep_is_followed_to_its_end_and_its_results_fit_a_projector_and_a_phone(visit):
    app = visit("compare", prepare=lambda page: resize(page, LARGEST))
    app.pick("Generate")
    app.enter("Sizes", "7")
    remove = app.shown("[class*=st-key-remove-] button")
    app.settle()
    for left in reversed(range(1, remove.count())):
        remove.last.click()
        expect(remove).to_have_count(left)
        app.settle()
    app.choose("Add a method", "(grasp)")
    app.enter("Solver time limit", "0,25")
    app.enter("Seeds", 1)
    app.text("Sweep an option").click()
    app.choose("Option to sweep", "Alpha")
    app.enter("Values", "0,1; 0,5")
    expect(app.text("3 runs: at most 1 s")).to_be_visible()
    app.press("Run experiment")
    expect(app.part("by-instance")).to_be_visible(**SOLVED)
    expect(app.part("progress")).to_be_hidden(**SOLVED)
    app.press("Export")
    assert len(list(csv.DictReader(app.download("Every run as CSV").splitlines()))) == 3
    app.page.keyboard.press("Escape")

    app.text("Best known values").click()
    app.upload("best.csv", f"{pctsp.generate('uniform', 7).name},99999\n", within="references")
    app.press("Use in the open experiment")
    expect(app.text("beat the best known value")).to_be_visible()
    for size in (LARGEST, PHONE):
        resize(app.page, size)
        expect_fit(app.page)
    sweep = app.page.get_by_role("radio", name="Sweep", exact=True)
    app.page.get_by_test_id("stMain").evaluate("main => main.scrollTo(0, 0)")  # the form was last in view
    expect(sweep).to_be_in_viewport(ratio=1)
    sweep.press("Space")
    assert list(app.traces("comparison")) == ["GRASP with VNS"]
    expect_fit(app.page)
    for view in ("Gap over time", "Spread over seeds", "Time against size", "Profile"):
        app.pick(view)
        expect(app.chart("comparison")).to_have_attribute("aria-label", f"{view}, for 3 runs")
