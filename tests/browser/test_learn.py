import re

from playwright.sync_api import expect

import pctsp
from pctsp.formats.json_format import write_json
from tests.browser.dashboard import SOLVED
from tests.browser.screens import resize
from tests.browser.test_class import INSTANCE, POINTS
from tests.support import optimum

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
    learn_on(app, INSTANCE)
    expect(sentence(app)).to_contain_text("Start at Home and return there. Collect at least 5", **SOLVED)
    expect(app.chart("lesson-map")).to_have_attribute("aria-label", "Build your own tour: Home")
    app.click_at("lesson-map", *POINTS[2])
    expect(sentence(app)).to_contain_text("Travel 100 + penalties 180 = cost 280. Not feasible")
    expect(app.chart("lesson-map")).to_have_attribute("aria-label", re.compile(r"Home, \*Quay\*$"))
    app.click_at("lesson-map", *POINTS[3])
    expect(sentence(app)).to_contain_text("Travel 120 + penalties 120 = cost 240. Feasible")
    app.press("Show the optimum")
    best = round(optimum(INSTANCE))
    expect(sentence(app)).to_contain_text(f"the optimum, {best}. It pays 20 less in travel and 60 more")
    expect(sentence(app)).to_contain_text("The solver's tour also visits <b>Mill</b>.")
    expect(app.chart("optimum-map")).to_contain_text("<b>Mill</b>")
    app.press("Undo")
    expect(sentence(app)).to_contain_text("Not feasible")
    app.choose("Stops, in order", "$x$")  # as with a keyboard
    expect(app.page).to_have_url(re.compile("step=2&stops=2-3"))
    app.refresh()
    expect(sentence(app)).to_contain_text(f"the optimum, {best}.", **SOLVED)


def test_a_lesson_is_stepped_played_paused_and_kept_in_the_address(visit):
    app = visit("learn?lesson=branch-and-cut&step=x&example=-1")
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
    expect(sentence(app)).to_contain_text("border")
    cut = sentence(app).inner_text()
    app.refresh()
    expect(sentence(app)).to_have_text(cut, **SOLVED)
    app.go("Solve")
    app.go("Learn")
    expect(sentence(app)).to_have_text(cut)

    app.pick("Tree")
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


def test_every_lesson_draws_its_formulas_and_fits_a_projector(visit):
    app = visit("learn")
    resize(app.page, (1280, 720))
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


def test_a_prediction_is_checked_and_its_step_is_shared(visit):
    app = visit("learn?lesson=fixing&step=2&predict=1")
    expect(app.part("counter")).to_contain_text("Step 2 of", **SOLVED)
    app.settle()
    while not app.part("answers").count():
        step = app.part("counter").inner_text()
        app.page.keyboard.press("PageDown")
        expect(app.part("counter")).not_to_have_text(step)
        app.settle()
    guess = app.part("answers").get_by_role("button").first
    edge = guess.inner_text().split()[0]
    guess.click()
    title = app.page.get_by_role("heading", name="Fix ").inner_text()
    expect(app.page.locator(".pctsp-notice")).to_contain_text("Right" if edge in title else "Not this time")

    step = app.part("counter").inner_text()
    app.press("Share")
    app.press("Make the link")
    student = visit(f"join/{app.page.locator('.pctsp-code').inner_text().replace(' ', '')}")
    expect(student.part("counter")).to_have_text(step)
    expect(student.page.get_by_role("heading", name="Which edge is fixed next?")).to_be_visible()


def test_an_instance_that_will_not_do_gets_a_reason_and_an_example(app):
    learn_on(app, pctsp.generate("priority", 8))
    app.choose("Lesson", "Diving")
    expect(app.page.locator(".pctsp-notice")).to_contain_text("this lesson needs a PCTSP", **SOLVED)
    expect(app.part("counter")).to_contain_text("Step 1 of")
    app.page.keyboard.press("PageDown")  # while the list of lessons still has the focus
    expect(app.part("counter")).to_contain_text("Step 2 of")
