"""Every page on the smallest screen and on the largest."""

import pytest
from playwright.sync_api import expect

from tests.browser.dashboard import SOLVED
from tests.browser.screens import LARGEST, PHONE, expect_fit, resize, swipe_up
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


@pytest.mark.parametrize(("path", "key"), [("", "map"), ("learn", "lesson-map")])
def test_a_swipe_over_a_map_scrolls_the_page(visit, path, key):
    app = visit(path)
    resize(app.page, (PHONE[0], 600))
    app.refresh()
    box = app.chart(key).bounding_box()
    swipe_up(app.page, box["x"] + box["width"] / 2, min(580, box["y"] + box["height"] - 20))
    eventually(lambda: app.page.get_by_test_id("stMain").evaluate("main => main.scrollTop > 0"))
