"""A trip on the streets of the invented town, and a computer that has neither its extract nor an engine."""

import pctsp
from pctsp.streets import sources
from tests.streets.town import at

# Metres east and north. All lie on streets, and on different rows and columns of blocks.
PLACES = {"Yard": (100, 0), "Bakery": (300, 400), "Café": (900, 600), "Museum": (1100, 800), "Books": (500, 1200)}
NEW_SHOP = pctsp.Edit.add("New shop", at(700, 1000), prize=90)


def town_trip(town):
    """There is time for every stop."""
    rows = [f"{name},{at(*place)[0]},{at(*place)[1]},{10 * row}" for row, (name, place) in enumerate(PLACES.items())]
    sheet = "\n".join(["name,latitude,longitude,prize", *rows]).encode()
    return pctsp.read(sheet, streets=town, objective="prize", budget="2 h", service="3 min").replace(name="Town")


def lose_the_engine(monkeypatch, tmp_path):
    monkeypatch.setenv("PCTSP_STREETS_CACHE", str(tmp_path / "empty cache"))
    sources.forget_all()
