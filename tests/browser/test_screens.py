"""Every page on the smallest screen and on the largest."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.dashboard import SOLVED
from tests.browser.screens import LARGEST, PHONE, expect_fit, resize, swipe_up, tap
from tests.waiting import eventually

# Each page, with something that shows that it has its content.
PAGES = {
    "Solve": ".st-key-result",
    "What-if": ".pctsp-chart[aria-label]",
    "Compare": "h2",
    "Learn": ".st-key-lesson-chart .pctsp-chart[aria-label]",
    "Class": ".st-key-code",
    "Notebook": ".pctsp-chart[aria-label]",
}


def test_every_page_fits_a_phone_and_a_projector_and_passes_axe(app):
    app.solve()
    resize(app.page, LARGEST)
    for title, content in PAGES.items():
        app.go(title)
        expect(app.shown(content).first).to_be_visible(**SOLVED)
        for size in (PHONE, LARGEST):
            resize(app.page, size)
            expect_fit(app.page)


def node_spots(app, key, nodes):
    script = """chart => chart.data.filter(trace => trace.customdata)
        .flatMap(trace => trace.customdata.map((node, at) => [node, [trace.x[at], trace.y[at]]]))"""
    places = dict(app.chart(key).evaluate(script))
    return [app.spot(key, *places[node]) for node in nodes]


def test_on_a_phone_each_tap_counts_once_and_the_menu_closes_on_a_choice(visit):
    app = visit("learn")
    resize(app.page, PHONE)
    app.refresh()
    for spot in node_spots(app, "lesson-map", [1, 2, 3, 4, 2]):  # without waiting for the answers
        tap(app.page, *spot)
    expect(app.page).to_have_url(re.compile("stops=1-3-4(&|$)"))

    app.page.get_by_test_id("stExpandSidebarButton").click()
    app.page.get_by_test_id("stSidebarNavLink").filter(has_text="What-if").click()
    expect(app.page.get_by_test_id("stSidebar")).to_have_attribute("data-collapsed", "true")
    expect(app.chart("what-if-map")).to_contain_text("Visited", **SOLVED)
    app.settle()
    tap(app.page, *node_spots(app, "what-if-map", [3])[0])
    expect(app.chart("what-if-map")).to_contain_text("Selected")


@pytest.mark.parametrize(("path", "key"), [("", "map"), ("learn", "lesson-map")])
def test_a_swipe_over_a_map_scrolls_the_page(visit, path, key):
    app = visit(path)
    resize(app.page, (PHONE[0], 600))
    app.refresh()
    box = app.chart(key).bounding_box()
    swipe_up(app.page, box["x"] + box["width"] / 2, min(580, box["y"] + box["height"] - 20))
    eventually(lambda: app.page.get_by_test_id("stMain").evaluate("main => main.scrollTop > 0"))
