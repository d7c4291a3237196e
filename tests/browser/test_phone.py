"""The HTML itinerary on a phone's screen and on paper, and the route's QR code. No link is ever followed."""

import io

import numpy as np
import pytest
import zxingcpp
from PIL import Image
from playwright.sync_api import expect

import pctsp
from tests.phone import AWKWARD, TOUR, TRIP, UNDER_WAY, nodes_in, saved

PHONE = {"width": 390, "height": 844}
A4_WITHIN_MARGINS = {"width": 688, "height": 1016}
_TEXTS = ["W" * 300, *AWKWARD]
SHEETS = {
    "awkward text": (TRIP.replace(labels=_TEXTS, name=_TEXTS[0], columns={"Phone": _TEXTS, _TEXTS[0]: _TEXTS}), TOUR),
    "no clock and no geography": (pctsp.Instance(np.ones((3, 3))), [0, 2]),
    "the depot alone": (TRIP, [0, 0]),
    "TSPPP": (pctsp.load_sample("shuttle"), range(pctsp.load_sample("shuttle").size)),
    "hundreds of stops": (
        pctsp.Instance(coordinates=np.arange(400).reshape(-1, 2) / 9, metric="great_circle"),
        range(200),
    ),
}


@pytest.fixture
def sheet(context, tmp_path):
    """Opens an itinerary, and fails the test if it asked for anything but itself."""
    page, requests = context.new_page(), []
    page.set_viewport_size(PHONE)
    page.on("request", lambda request: requests.append(request.url))

    def open_sheet(instance, tour=TOUR):
        saved(tmp_path, "html", instance, tour)
        page.goto((tmp_path / "tour.html").as_uri())
        return page

    yield open_sheet
    page.close()
    assert [url for url in requests if not url.startswith("data:")] == [(tmp_path / "tour.html").as_uri()]


def scanned(picture):
    (code,) = zxingcpp.read_barcodes(Image.open(io.BytesIO(picture.screenshot())))
    return code.text


@pytest.mark.parametrize("case", SHEETS)
def test_nothing_is_wider_than_a_phone_or_the_paper(sheet, case):
    page = sheet(*SHEETS[case])
    assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
    page.emulate_media(media="print")
    page.set_viewport_size(A4_WITHIN_MARGINS)
    assert page.evaluate("document.documentElement.scrollWidth") == A4_WITHIN_MARGINS["width"]


def test_a_card_has_the_time_the_address_the_phone_and_the_way_there(sheet):
    page = sheet(TRIP)
    card = page.locator("#day-1 article").nth(2)
    expect(card).to_contain_text("11:00–11:30B3 rue Haute, Paris")
    expect(card.get_by_role("link", name="01 99 00 00 02")).to_have_attribute("href", "tel:0199000002")
    assert nodes_in(card.get_by_role("link", name="Navigate").get_attribute("href")) == [2]
    expect(page.locator("#day-1 .break")).to_contain_text("Break")
    expect(page.locator("#day-2 h3")).to_have_text(["Hotel", "G", "H", "Hotel"])
    expect(page.locator("#day-2 svg text")).to_have_text(["1", "2"])


def test_names_stay_text(sheet):
    page = sheet(SHEETS["awkward text"][0], [*TOUR, 9])
    assert [name for name in page.locator("h3").all_text_contents() if name != _TEXTS[0]] == AWKWARD
    assert page.locator("script, article img").count() == 0
    schemes = page.locator("a").evaluate_all("links => links.map(link => link.protocol)")
    assert set(schemes) <= {"https:", "geo:", "tel:", "file:"}


def test_the_stops_made_are_grey_and_the_route_goes_on_from_the_last(sheet):
    page = sheet(UNDER_WAY)
    expect(page.locator("li.made h3")).to_have_text(["Hotel", "A", "B"])
    expect(page.locator("li.made").get_by_role("link", name="Navigate")).to_have_count(0)
    page.get_by_role("link", name="Where I am").click()
    expect(page.locator(":target")).to_contain_text("go on from here at 11:45")
    assert nodes_in(page.locator(".route a").first.get_attribute("href")) == [2, 3, 4, 5, 6]


def test_on_paper_the_route_is_in_qr_codes(sheet):
    page = sheet(TRIP)
    page.emulate_media(media="print")
    page.evaluate("document.body.style.zoom = 3")  # a printer has more dots than a screen
    page.set_viewport_size({"width": 2100, "height": 1500})
    routes = [nodes_in(scanned(code)) for code in page.locator(".route img").all()]
    assert routes == [[0, 1, 2, 3, 4], [4, 5, 6, 0], [0, 7, 8, 0]]


def test_the_code_on_the_page_holds_the_link_beside_it(visit, visitor):
    instance = pctsp.Instance(coordinates=TRIP.coordinates[:3], metric="great_circle", required=[1, 2])
    app = visit(f"?{visitor(instance).link}")
    app.solve()
    app.page.get_by_role("tab", name="On your phone").click()
    link = scanned(app.page.get_by_alt_text("QR code of the route"))
    assert sorted(nodes_in(link)) == [0, 0, 1, 2]
    expect(app.page.get_by_role("link", name="Open in Google Maps")).to_have_attribute("href", link)
