"""The tab "On your phone", and Share on a server that no phone can reach."""

import pytest
import vobject

import pctsp
from pctsp.ui.server.server import SERVER
from tests.phone import TRIP, nodes_in
from tests.ui.pages import Tab

pytestmark = pytest.mark.usefixtures("server")

# The hours leave one order for each day.
HOURS = [
    {node: [(8.5 + node, 8.5 + node)] if node < 7 else [] for node in range(1, 10)},
    {node: [(node + 3, node + 3)] if node >= 7 else [] for node in range(1, 10)},
]
FIXED = TRIP.replace(windows=HOURS, breaks=())


def phone_tab(instance):
    tab = Tab(instance=instance)
    tab.solve()
    tab.pick("On your phone")
    return tab


def route(tab):
    (button,) = tab.app.get("link_button")
    return button.proto.url


def test_each_part_of_each_day_has_its_link():
    tab = phone_tab(FIXED)
    assert nodes_in(route(tab)) == [0, 1, 2, 3, 4]
    assert "gives these places to Google" in tab.words
    tab.choose("Part", "2 of 2")
    assert nodes_in(route(tab)) == [4, 5, 6, 0]
    tab.enter("The phone has", True)
    assert nodes_in(route(tab)) == [0, 1, 2, 3, 4, 5, 6, 0]
    tab.choose("Day", "Sunday")
    tab.enter("Travel", "bicycling")
    assert (nodes_in(route(tab)), route(tab).rpartition("=")[2]) == ([0, 7, 8, 9, 0], "bicycling")
    assert len(vobject.readOne(tab.download("Visits for your calendar")).vevent_list) == 9
    assert "Europe/Paris" in tab.words


def test_what_cannot_be_offered_says_why():
    tab = phone_tab(pctsp.generate("uniform", 5))
    assert "A calendar needs a date" in tab.words
    assert "A route needs latitudes and longitudes" in tab.words
    assert "Visits for your calendar" not in tab.downloads
    assert tab.download("Itinerary as one file").startswith("<!DOCTYPE html>")


def test_share_on_localhost_warns_before_it_makes_a_link_and_offers_the_other_ways():
    tab = Tab(instance=FIXED)
    tab.press("Share")
    assert "Only this computer can open" in tab.words
    assert "Once there is a tour" in tab.words
    tab.answer()
    assert nodes_in(route(tab)) == [0, 1, 2, 3, 4]
    assert {"Itinerary as one file", "Visits for your calendar"} <= set(tab.downloads)


def test_share_on_a_class_server_has_no_warning(monkeypatch):
    monkeypatch.setattr(SERVER, "public_url", "http://classroom.example:8501")
    tab = Tab(instance=FIXED)
    tab.press("Share")
    assert "Whoever opens the link" in tab.words
    assert "Only this computer" not in tab.words
