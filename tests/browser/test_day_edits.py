"""Two days in a real browser: from a sheet with opening hours to a change of plan on the way."""

import pytest
from playwright.sync_api import expect

from tests.browser.dashboard import SOLVED
from tests.browser.screens import as_phone, expect_fit

# Along one road. At 20 km/h each leg between neighbours takes half an hour, and so does each visit.
SHEET = """name,x (km),y (km),prize,service (min),Opening hours
Home,0,0,0,0,
Mill,10,0,10,30,Mon-Fri 9-12
Farm,20,0,20,30,Tue 9am-5pm
Shop,30,0,40,30,Mon-Sat 14:00-17:00
"""
DAYS = {"From": "8:30", "To": "17:00", "Date": "2027-03-01 to Tuesday", "Speed": "20"}


@pytest.mark.long
def test_a_sheet_with_hours_becomes_two_days_that_are_planned_again_on_the_way(visit):
    app = visit()
    app.open_file("round.csv", SHEET)
    expect(app.part("remarks")).to_contain_text("The opening hours of 3 stops are ignored")
    app.choose("Question", "most within a limit")
    for label, text in DAYS.items():
        app.enter(label, text)
    app.settle()
    expect(app.page.get_by_text("are ignored")).to_have_count(0)
    app.solve()

    app.text("From here on").click()
    app.choose("I am at", "Farm")  # it opens on Tuesday only
    app.enter("and it is", "11:20")
    expect(app.part("under-way")).to_contain_text("goes on from Farm on Tuesday 2 March")
    expect(app.part("result")).to_contain_text("Still to come", **SOLVED)

    as_phone(app.page)
    app.refresh()
    expect(app.shown("input[aria-label='Days']")).to_have_value("2")
    expect_fit(app.page)
