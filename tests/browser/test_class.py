"""A teacher's screen and students' phones: challenges, and shared links."""

import csv
import io
import re

import pytest
import zxingcpp
from PIL import Image
from playwright.sync_api import expect

from tests.browser.dashboard import SOLVED
from tests.browser.screens import LARGEST, PHONE, expect_fit, resize
from tests.ui.examples import RECTANGLE

NICKNAME = "=<img src=x>*A*"


def scanned(app):
    """The link, as a camera reads it from the screen."""
    picture = Image.open(io.BytesIO(app.shown(".pctsp-link img").screenshot()))
    return zxingcpp.read_barcode(picture).text


@pytest.mark.long
def test_a_challenge_from_its_code_to_its_results(visit, visitor, context):
    app = visit(f"class?{visitor(RECTANGLE).link}")
    app.choose("Instance", "My instance")
    expect(app.chart("challenge-map")).to_have_attribute("aria-label", "Map of mine")
    app.press("Open the challenge")
    expect(app.page.locator(".pctsp-code")).to_be_visible(**SOLVED)
    expect(app.text("pctsp app --host 0.0.0.0")).to_be_visible()  # since this server is on loopback
    link = scanned(app)

    phone = context.new_page()
    phone.on("pageerror", lambda error: app.faults.append(str(error)))
    resize(phone, PHONE)
    phone.goto(f"{app.server.url}/join")
    phone.get_by_label("The code on the screen").fill(app.page.locator(".pctsp-code").inner_text().lower())
    phone.keyboard.press("Enter")
    expect(phone).to_have_url(link)
    phone.locator("#map").get_by_role("button", name="*Quay*").click()
    expect(phone.locator("#lacks")).to_contain_text("collects 3, short of the minimum of 5")
    phone.get_by_label("Nickname").fill(NICKNAME)
    phone.get_by_role("button", name="Hand in").click()
    expect(phone.locator("#refusal")).to_contain_text("cannot be handed in yet")
    phone.locator("#list").get_by_role("button", name="$x$").press("Enter")
    phone.reload()
    expect(phone.locator("#sum")).to_have_text("Travel 120 + penalties 120 = cost 240.")
    phone.route("**/hand-in", lambda route: route.abort())
    phone.get_by_role("button", name="Hand in").evaluate("button => button.scrollIntoView({block: 'end'})")
    phone.get_by_role("button", name="Hand in").dblclick()
    expect(phone.locator("#unsent")).to_contain_text("Not handed in yet")
    expect(phone.locator("#unsent")).to_be_in_viewport(ratio=1)
    phone.get_by_role("button", name="Clear").click()
    phone.unroute("**/hand-in")
    phone.reload()
    expect(phone.locator("#standing")).to_contain_text(f"Handed in. {NICKNAME}: cost 240, place 1 of 1")
    phone.get_by_role("button", name="Back to my best tour").click()
    expect(phone.locator("#sum")).to_have_text("Travel 120 + penalties 120 = cost 240.")
    expect_fit(phone)

    rude = {"student": "another phone's secret", "nickname": "Rude", "stops": [1, 2, 3]}
    assert phone.request.post(f"{link}/hand-in", data=rude | {"objective": 1}).json()["own"]["score"] == "Cost 200"
    for bad in ("[", "[]", "x" * 5000, rude | {"stops": [1.5]}, rude | {"student": 7}, rude | {"nickname": None}):
        assert phone.request.post(f"{link}/hand-in", data=bad).status == 400
    assert phone.request.post(f"{link}/status", data=rude, headers={"Host": "elsewhere.example"}).status == 403
    app.page.bring_to_front()
    rows = app.page.locator(".pctsp-leaderboard tbody tr")
    expect(rows).to_have_text(["1Rude200", f"2{NICKNAME}240"])
    expect(app.chart("class-map")).to_contain_text("2×")
    box = app.page.locator(".pctsp-leaderboard")
    box.evaluate("box => { box.style.maxHeight = '3rem'; box.scrollTop = 20; }")
    phone.request.post(f"{link}/hand-in", data=rude | {"nickname": "Ruder"})
    expect(rows.first).to_have_text("1Ruder200")
    assert box.evaluate("box => box.scrollTop") == 20
    app.press("Remove")
    app.choose("Nickname", "Ruder")
    app.press("Remove from the board")
    expect(rows).to_have_text([f"1{NICKNAME}240"])
    app.page.keyboard.press("Escape")

    app.refresh()
    app.press("Reveal")
    app.press("Yes, reveal it")
    lost = "It pays 20 less in travel and 60 more in penalties. The solver's tour also visits <b>Mill</b>."
    expect(rows).to_contain_text([lost])
    assert app.traces("class-map")["Left out"] == [4]
    resize(app.page, LARGEST)
    expect_fit(app.page)
    (row,) = csv.DictReader(io.StringIO(app.download("CSV")))
    assert (row["nickname"], row["attempts"], row["where_it_lost"]) == (f"'{NICKNAME}", "1", lost)
    expect(phone.locator("#stage")).to_contain_text("That is 40 (20.0%) worse than the optimum, 200.")
    app.press("Undo reveal")
    expect(phone.locator("#stage")).to_contain_text("The challenge is closed.")
    phone.close()

    app.press("All links")
    app.press("Withdraw")
    app.press("Withdraw for good")
    expect(app.page.locator("[class*='st-key-link-']")).to_have_count(0)
    (row,) = csv.DictReader(io.StringIO(app.download("CSV")))
    assert (row["nickname"], row["objective"]) == (f"'{NICKNAME}", "240")


@pytest.mark.long
def test_a_shared_instance_arrives_in_another_notebook_with_its_solution_only_if_chosen(visit, visitor):
    app = visit(f"?{visitor(RECTANGLE).link}")
    app.solve()
    links = []
    for with_solution in (False, True):
        app.press("Share")
        if with_solution:
            app.text("With the solution").click()
            expect(app.page.get_by_label("With the solution")).to_be_checked()
        app.press("Make the link")
        links.append(scanned(app).removeprefix(f"{app.server.url}/"))
        app.page.keyboard.press("Escape")
        expect(app.page.get_by_role("dialog")).to_have_count(0)

    student = visit(links[0])
    expect(student.page.get_by_role("heading", name="mine")).to_be_visible()
    expect(student.part("result")).to_contain_text("Not solved yet")
    own, teachers = (re.search(r"notebook=([\w-]+)", tab.page.url)[1] for tab in (student, app))
    assert own != teachers
    student.page.goto(f"{app.server.url}/{links[1]}")
    student.page.get_by_role("link", name="The notebook that this browser had open").click()
    expect(student.part("result")).to_contain_text("Proven optimal")
    assert own in student.page.url

    code = links[0].removeprefix("join/")
    app.page.bring_to_front()
    app.go("Class")
    app.part(f"link-{code}").get_by_role("button", name="Withdraw").click()
    app.shown(f".st-key-withdraw-{code} button").click()
    expect(app.part(f"link-{code}")).to_have_count(0)
    student.page.goto(f"{app.server.url}/{links[0]}")
    expect(student.page.get_by_role("alert")).to_have_text(f"The link {code} has been withdrawn.")
