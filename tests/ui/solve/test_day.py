"""A day on the clock, on the Solve page."""

import pytest

from tests.days import DAY
from tests.ui.pages import Tab

pytestmark = pytest.mark.usefixtures("server")


def test_a_solved_day_has_a_timeline_and_reasons():
    tab = Tab(instance=DAY)
    assert tab.solve().objective == 18
    assert "Monday 1 March 2027, from 08:30 to" in tab.part("timeline-frame")
    assert {"Open", "Travel", "Visit"} <= set(tab.chart("timeline").traces)
    stops = tab.app.dataframe[-1].value
    assert stops[stops["name"] == "Mill"]["departure"].tolist() == ["11:00"]
    tab.pick("Skipped stops")
    skipped = tab.app.dataframe[-1].value
    assert dict(zip(skipped["name"], skipped["reason"], strict=True))["Inn"] == "Closed"


def test_an_own_tour_is_marked_where_it_is_late():
    tab = Tab(instance=DAY)
    tab.enter("Or type the stops", "Home > Barn > Mill")
    assert "not on time at Mill" in tab.part("own-timeline-frame")
    assert all("Too late" in tab.chart(key).traces for key in ("own-tour-map", "own-timeline"))
    stops = tab.app.dataframe[-1].value
    assert stops[stops["name"] == "Mill"]["lateness"].tolist() == ["2 h late"]
