import re

from playwright.sync_api import expect

import pctsp
from pctsp.formats.json_format import write_json
from tests.browser.dashboard import SOLVED
from tests.support import optimum

POINTS = [(0, 0), (30, 0), (30, 40), (0, 40), (120, 20)]
LABELS = ["Home", "<b>Mill</b>", "*Quay*", "$x$", "Far"]
OVERFLOW = """() => Math.max(...['[data-testid=stMain]', '.st-key-formulas'].map((selector) => {
    const box = document.querySelector(selector);
    return Math.max(box.scrollHeight - box.clientHeight, box.scrollWidth - box.clientWidth);
}))"""


def sentence(app):
    return app.page.locator(".pctsp-sentence")


def learn_on(app, instance):
    app.open_file("mine.json", write_json(instance.replace(name="mine")))
    app.go("Learn")
    expect(sentence(app)).to_be_visible(**SOLVED)
    app.choose("Instance", "My instance")


def test_a_tour_is_built_by_clicks_and_set_beside_the_optimum(app):
    instance = pctsp.Instance(coordinates=POINTS, prizes=[0, 2, 3, 4, 1], penalties=60, min_prize=5, labels=LABELS)
    learn_on(app, instance)
    expect(sentence(app)).to_contain_text("Start at Home and collect at least 5", **SOLVED)
    expect(app.chart("lesson-map")).to_have_attribute("aria-label", "Build your own tour: Home")
    app.click_at("lesson-map", *POINTS[2])
    expect(sentence(app)).to_contain_text("Travel 100 + penalties 180 = cost 280. Not feasible")
    expect(app.chart("lesson-map")).to_have_attribute("aria-label", re.compile(r"Home, \*Quay\*$"))
    app.click_at("lesson-map", *POINTS[3])
    expect(sentence(app)).to_contain_text("Travel 120 + penalties 120 = cost 240. Feasible")
    app.press("Show the optimum")
    best = round(optimum(instance))
    expect(sentence(app)).to_contain_text(f"the optimum, {best}. The solver's tour also visits <b>Mill</b>.")
    expect(app.chart("optimum-map")).to_contain_text("<b>Mill</b>")
    app.press("Undo")
    expect(sentence(app)).to_contain_text("Not feasible")


def test_a_lesson_is_stepped_played_paused_and_kept_across_pages(visit):
    app = visit("learn")
    app.pick("Branch-and-cut")
    counter = app.part("counter")
    expect(counter).to_contain_text("Step 1 of", **SOLVED)
    app.page.keyboard.press("PageDown")
    expect(counter).to_contain_text("Step 2 of")
    app.part("back").get_by_role("button").click()
    expect(counter).to_contain_text("Step 1 of")
    app.pick("Combs")
    expect(app.chart("lesson-map")).to_contain_text("Handle H")
    expect(sentence(app)).to_contain_text("teeth")
    comb = sentence(app).inner_text()
    app.go("Solve")
    app.go("Learn")
    expect(sentence(app)).to_have_text(comb)

    app.pick("Relaxation")
    expect(counter).to_contain_text("Step 1 of")
    app.pick("Fast")
    app.settle()
    app.press("Play")
    expect(counter).to_contain_text(re.compile(r"Step ([3-9]|\d\d) of"))  # the first step is Play's own
    app.press("Pause")
    expect(app.button("Play")).to_be_visible()


def test_every_lesson_draws_its_formulas_and_fits_a_projector(visit):
    app = visit("learn")
    lessons = {"The model": "All", "Relax-and-fix": "Fixing", "Diving": "Guide", "Tabu search": "Stages"}
    for lesson, chapter in (lessons | {"Clustering search": "Promising centres", "Branch-and-cut": "Combs"}).items():
        app.pick(lesson)
        choice = app.page.get_by_role("radio", name=chapter, exact=True)
        choice.click(**SOLVED)
        expect(choice).to_be_checked()
        app.settle()
        app.chart("lesson-chart")
        expect(app.part("formulas").locator(".katex")).to_be_visible()
        expect(app.page.locator(".katex-error")).to_have_count(0)
        assert app.page.evaluate(OVERFLOW) <= 1, lesson


def test_an_instance_that_will_not_do_gets_a_reason_and_an_example(app):
    learn_on(app, pctsp.generate("priority", 8))
    app.pick("Diving")
    expect(app.page.locator(".pctsp-notice")).to_contain_text("this lesson needs a PCTSP", **SOLVED)
    expect(app.part("counter")).to_contain_text("Step 1 of")
