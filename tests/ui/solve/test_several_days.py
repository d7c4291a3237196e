"""A trip of several days, on the Solve page."""

import pytest

from tests.three_days import TRIP, UNDER_WAY
from tests.ui.pages import Tab

pytestmark = pytest.mark.usefixtures("server")


def test_the_map_the_timeline_and_the_itinerary_follow_the_chosen_day():
    tab = Tab(instance=TRIP)
    assert tab.solve().objective == 91
    assert "Monday 1 March to Wednesday 3 March" in tab.part("timeline-frame")
    assert set(tab.app.dataframe[-1].value["day"]) == {"Mon", "Tue", "Wed"}
    tab.pick("Wed")
    assert "Wednesday 3 March 2027, from 08:00 to 11:30" in tab.part("timeline-frame")
    assert sorted(tab.chart("map").traces["Another day"]) == [1, 2]
    assert tab.app.dataframe[-1].value["name"].tolist() == ["Home", "Quay", "Home"]
    tab.workspace.open(TRIP.replace(days=2, required=()))  # which has no Wednesday
    tab.solve()
    assert "Monday 1 March to Tuesday 2 March" in tab.part("timeline-frame")


def test_an_own_tour_of_a_trip_under_way():
    tab = Tab(instance=UNDER_WAY)
    tab.enter("Or type the stops", "Home > Mill > Farm > Home > Home > Quay")
    assert "Its prize is €91" in tab.part("own-tour-score")
    assert tab.app.dataframe[-1].value["done"].tolist()[:3] == ["✓ Done", "● Now", ""]
    tab.pick("Tue")
    assert "**Tuesday 2 March** has no stops" in tab.part("own-timeline-frame")
