"""One whole day in a real browser: from a sheet with opening hours to an edit of those hours."""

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
DAY = {"From": "8:30", "To": "17:00", "Date": "2027-03-01", "Speed": "20", "Break": "30 min between 12:00 and 13:30"}


def test_a_sheet_with_hours_becomes_a_day_whose_hours_are_edited(visit):
    app = visit()
    app.open_file("round.csv", SHEET)
    expect(app.part("remarks")).to_contain_text("The opening hours of 3 stops are ignored")
    app.choose("Question", "most within a limit")
    for label, text in DAY.items():
        app.enter(label, text)
    app.settle()
    expect(app.page.get_by_text("are ignored")).to_have_count(0)
    app.solve()
    expect(app.part("result")).to_contain_text("08:30 to 16:00")  # the Shop opens at 14:00, 90 minutes from home

    app.go("What-if")
    expect(app.part("answer")).to_contain_text("The prize is 50.", **SOLVED)
    app.type_in_cell(2, 2, "Mon 10-11")
    expect(app.part("answer")).to_contain_text("The tour adds Farm, and the prize rises by 20 to 70.", **SOLVED)
    expect(app.chart("what-if-timeline")).to_be_visible()

    as_phone(app.page)
    app.refresh()
    expect(app.shown("input[aria-label='Date']")).to_have_value("Mon 2027-03-01")
    expect_fit(app.page)
