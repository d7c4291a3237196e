"""Small instances and files that the tests of pages use, with and without a browser."""

import io

import xlsxwriter

import pctsp

SHOPS = pctsp.Instance(
    coordinates=[(0, 0), (10, 0), (10, 10), (0, 10), (60, 5), (-50, 30)],
    metric="EUC_2D",
    prizes=[0, 10, 10, 10, 10, 10],
    penalties=[0, 30, 30, 30, 20, 20],
    min_prize=20,
    labels=["Home", "Ann", "Bob", "Cy", "Far <b>east</b>", "West :red[x]"],
    name="shops",
)
# The best tour goes round the rectangle, at 140 + 60.
RECTANGLE = pctsp.Instance(
    coordinates=[(0, 0), (30, 0), (30, 40), (0, 40), (120, 20)],
    prizes=[0, 2, 3, 4, 1],
    penalties=60,
    min_prize=5,
    labels=["Home", "<b>Mill</b>", "*Quay*", "$x$", "Far"],
    name="mine",
)
VAN = pctsp.PriorityInstance(coordinates=[(0, 0), (0, 30), (40, 30), (40, 0)], prizes=50, name="van")
# One shop has no place, and another is far out at sea.
SHOPS_WITH_FAULTS = (
    "name,lat,lon,visits,sales\nOffice,52.0,5.0,0,0\n<b>Ash</b>,52.1,5.0,3,30\nLost,,,1,10\n"
    "Elm,52.1,5.2,4,40\nNowhere,0,0,2,20\n"
)
# Latitude, longitude and prize.
TOWNS = {
    "Amsterdam": (52.374, 4.890, 0),
    "Rotterdam": (51.922, 4.479, 870),
    "Utrecht": (52.091, 5.122, 380),
    "Eindhoven": (51.441, 5.478, 240),
    "Groningen": (53.219, 6.567, 250),
    "Antwerp": (51.220, 4.400, 530),
    "Ghent": (51.050, 3.717, 270),
    "Brussels": (50.850, 4.349, 1020),
}


def with_penalties(*penalties):
    return SHOPS.replace(penalties=[0, *penalties])


def towns_spreadsheet():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Town", "Latitude", "Longitude", "Prize", "Phone"])
        for row, (name, values) in enumerate(TOWNS.items(), 1):
            sheet.write_row(row, 0, [name, *values, f"+31 20 555 010{row}"])
    return content.getvalue()
