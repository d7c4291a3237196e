"""Sheets of places in the town of tests/streets/town.py, and the steps that the tests of streets share."""

from pctsp.workspace.street_jobs import job_of
from tests.streets.town import at
from tests.ui.pages import Tab
from tests.waiting import PATIENCE

# In metres east and north. On the streets, each way is as long as its distances east and north together.
PLACES = {"Office": (100, 0), "Ash": (900, 600), "Elm": (500, 1200)}


def sheet(**places):
    rows = [f"{name},{place[0]},{place[1]},10,5 min,3" for name, place in places.items()]
    return "\n".join(["name,lat,lon,prize,service,last year", *rows])


def town_sheet(**more):
    return sheet(**{name: at(*place) for name, place in PLACES.items()}, **more)


def opened(text):
    tab = Tab()
    tab.upload("calls.csv", text)
    return tab


def finish(tab):
    """Waits for the work on streets, and for any that it leads to."""
    while (job := job_of(tab.workspace.owner)) is not None:
        assert job.wait(PATIENCE)
        tab.run()
        if job.error or job.is_stopped:
            break
    return tab


def use_path(tab, path, label="Streets from", action="Use these streets"):
    tab.choose(label, "by its path")
    tab.field("Path of the extract").set_value(str(path))
    tab.press(action)
    return finish(tab)


def name_server(tab, address, key=None, label="Streets from"):
    """Stops short of the button that sends."""
    tab.choose(label, "server")
    tab.field("Address of the server").set_value(address)
    if key is not None:
        tab.field("Key").set_value(key)


def correct(tab, label, words):
    tab.workspace.upload.unfolded = True
    tab.run()
    tab.choose(label, words)
    return finish(tab)
