import re

import pytest
from playwright.sync_api import expect

from pctsp.ui.learn.address import OWN
from tests.browser.dashboard import SOLVED
from tests.browser.screens import resize
from tests.support import optimum
from tests.ui.examples import RECTANGLE

OVERFLOW = """() => Math.max(...['[data-testid=stMain]', '.st-key-formulas'].map((selector) => {
    const box = document.querySelector(selector);
    return Math.max(box.scrollHeight - box.clientHeight, box.scrollWidth - box.clientWidth);
}))"""


def sentence(app):
    return app.page.locator(".pctsp-sentence")


def test_a_tour_is_built_by_clicks_and_set_beside_the_optimum(visit, visitor):
    app, points = visit(f"learn?lesson=problem&on={OWN}&{visitor(RECTANGLE).link}"), RECTANGLE.coordinates
    expect(sentence(app)).to_contain_text(
        "Start at Home and return there. Find a tour that collects at least 5", **SOLVED
    )
    expect(app.chart("lesson-map")).to_have_attribute("aria-label", "Build your own tour: Home")
    app.click_at("lesson-map", *points[2])
    expect(sentence(app)).to_contain_text("Travel 100 + penalties 180 = cost 280. Not feasible")
    expect(app.chart("lesson-map")).to_have_attribute("aria-label", re.compile(r"Home, \*Quay\*$"))
    app.click_at("lesson-map", *points[3])
    expect(sentence(app)).to_contain_text("Travel 120 + penalties 120 = cost 240. Feasible")
    app.press("Show the optimum")
    best = round(optimum(RECTANGLE))
    expect(sentence(app)).to_contain_text(f"the optimum, {best}. It pays 20 less in travel and 60 more")
    expect(sentence(app)).to_contain_text("The solver's tour also visits <b>Mill</b>.")
    expect(app.chart("optimum-map")).to_contain_text("<b>Mill</b>")
    app.press("Undo")
    expect(sentence(app)).to_contain_text("Not feasible")
    app.choose("Stops, in order", "$x$")  # as with a keyboard
    expect(app.page).to_have_url(re.compile("step=2&stops=2-3"))


@pytest.mark.long
def test_a_lesson_is_stepped_played_paused_and_kept_in_the_address(visit):
    app = visit("learn?lesson=branch-and-cut")
    counter = app.part("counter")
    expect(counter).to_contain_text("Step 1 of", **SOLVED)
    expect(app.part("next").get_by_role("button")).to_be_enabled()
    app.settle()
    app.page.keyboard.press("PageDown")
    expect(counter).to_contain_text("Step 2 of")
    app.part("back").get_by_role("button").click()
    expect(counter).to_contain_text("Step 1 of")
    app.pick("Cuts")
    expect(app.chart("lesson-map")).to_contain_text("Set S")
    expect(app.page).to_have_url(re.compile(f"step={counter.inner_text().split()[1]}(&|$)"))
    app.pick("Tree")
    app.settle()
    app.page.keyboard.press("PageDown")
    expect(app.chart("lesson-chart")).to_contain_text("1. root")

    app.pick("Relaxation")
    expect(counter).to_contain_text("Step 1 of")
    app.pick("Fast")
    app.settle()
    app.press("Play")
    expect(counter).to_contain_text(re.compile(r"Step ([3-9]|\d\d) of"))  # the first step is Play's own
    app.press("Pause")
    expect(app.button("Play")).to_be_visible()

    app.choose("Lesson", "Diving")
    expect(app.page.get_by_role("radio", name="Guide", exact=True)).to_be_visible(**SOLVED)
    expect(counter).to_contain_text("Step 1 of")
    app.settle()
    app.page.keyboard.press("PageDown")  # while the list of lessons still has the focus
    expect(counter).to_contain_text("Step 2 of")


@pytest.mark.long
def test_every_lesson_draws_its_formulas_and_fits_a_projector(visit):
    app = visit("learn", prepare=lambda page: resize(page, (1280, 720)))
    chapters = {
        "The model": "All",
        "Budget or minimum": "Frontier",
        "Shrinking and combs": "The cut",
        "Relax-and-fix": "Fixing",
        "Diving": "Guide",
        "Clustering search": "Promising centres",
        "Evolutionary clustering search": "First generation",
        "Tabu search": "Stages",
    }
    for lesson, chapter in chapters.items():
        app.choose("Lesson", lesson)
        choice = app.page.get_by_role("radio", name=chapter, exact=True)
        choice.click(**SOLVED)
        expect(choice).to_be_checked()
        app.settle()
        app.chart("lesson-chart")
        expect(app.part("formulas").locator(".katex")).to_be_visible()
        expect(app.page.locator(".katex-error")).to_have_count(0)
        assert app.page.evaluate(OVERFLOW) <= 1, lesson
