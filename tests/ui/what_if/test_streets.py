"""What-if on streets: the map adds and moves stops, and all that was shown opens again with no engine."""

from itertools import pairwise

import pytest

import pctsp
from pctsp.streets import shapes, tables
from tests.streets.town import at
from tests.ui.pages import Tab
from tests.ui.what_if.cards import act, solved


def click_place(tab, east, north):
    event = {"time": tab.chart("what-if-map").data["picked"] + 1, "place": at(east, north)[::-1]}
    tab.app.session_state["pick"] = "what-if-map", event
    tab.run()


def test_stops_are_placed_on_the_map_and_the_ways_of_the_tours_are_kept(server, town, monkeypatch):
    places = [at(0, 0), at(400, 0), at(1000, 1000)]
    plain = pctsp.Instance(coordinates=places, metric="great_circle", prizes=[0, 9, 0], objective="profit")
    tab = Tab("What-if", instance=pctsp.on_streets(plain, town, "foot"))
    tab.answer()
    reply = solved(tab, node=2)
    legs = {f"{a} {b}" for tour in reply.tours.values() for a, b in pairwise(tour.days[0])}
    assert (len(reply.tours), set(reply.ways)) == (2, legs)
    act(tab, "require", node=2)

    tab.pick("Add")
    click_place(tab, 0, 600)
    assert tab.instance.costs[0, 3] == pytest.approx(0.6, abs=0.02)
    tab.pick("Move")
    click_place(tab, 1200, 0)
    assert tab.instance.costs[0, 3] == pytest.approx(1.2, abs=0.02)
    tour, instance = tab.answer().tour, tab.instance

    for module in (shapes, tables):
        monkeypatch.setattr(module, "known_router", lambda _: None)
    tab = tab.restarted()
    assert (tab.instance, tab.workspace.result.tour) == (instance, tour)
    assert all(way is not None for way in shapes.leg_shapes(tab.instance, list(pairwise([*tour, 0]))))
