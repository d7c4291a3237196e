"""Several days, and a change of plan on the way, on the Solve and What-if pages."""

import pytest

from pctsp import Edit, edited
from tests.analysis.days import DAY, FARM, HOME, INN, MILL, SHOP
from tests.analysis.trips import TRIP, best_trip_prize
from tests.ui.pages import Tab

pytestmark = pytest.mark.usefixtures("server")


def arrive(tab, place, time):
    box = tab.field("I am at")
    box.set_value(next(option for option in box.options if option.startswith(place)))
    tab.field("and it is").set_value(time)
    tab.press("Plan the rest")
    return tab.answer()


def test_days_are_added_and_a_stop_is_pinned_and_limited_by_day():
    tab = Tab("What-if", instance=edited(DAY, [Edit.budget(4.5)]))
    tab.enter("Date", "Mon to Wed")
    assert (tab.instance, tab.field("Days").value) == (TRIP, "3")
    (day,) = (day for day, stops in enumerate(tab.answer().tours) if INN in stops)
    tab.click_on("what-if-map", INN)
    tab.enter("Pin to a day", 1)
    assert day != 1
    assert INN in tab.answer().tours[1]
    assert tab.workspace.result.objective == best_trip_prize(tab.instance)
    assert tab.field("Appointment").value == "Tue"

    tab.field("On each day").set_value(True)
    tab.field("How much").set_value("at most 1")
    tab.press("Add limit")
    assert tab.field("Limit on stops, each day").value == "at most 1"
    assert max(map(len, tab.answer().tours)) == 2

    tab.enter("Days", "1")
    assert "The plan now leaves out Inn" in tab.part("remarks")


def test_the_curve_offers_a_number_of_days():
    tab = Tab("What-if", instance=TRIP, tab="Trade-off curve", over="days")
    tab.answer()
    assert f"A prize of €{best_trip_prize(TRIP):g} in 2 days" in tab.part("point")
    tab.press("Previous")
    tab.press("Use this number of days")
    assert tab.instance.days == 1


def test_the_rest_is_planned_again_from_a_stop_on_the_solve_page():
    tab = Tab(instance=edited(DAY, [Edit.appointment(MILL, "09:00")]))
    tab.solve()
    other = tab.refreshed()
    assert arrive(tab, "Mill", "11:20").tour[:2] == [HOME, MILL]
    assert (tab.page, tab.part("earned")) == ("Solve", "€10 €120")
    arrive(other, "Inn", "12:00")
    assert "Another tab has changed" in other.errors

    assert "Mill" not in tab.field("Cancel a stop").options
    tab.enter("Cancel a stop", INN)
    assert (tab.answer().tour, tab.part("earned")) == ([HOME, MILL, SHOP], "€10 €40")
    tab.enter("Add a stop", INN)
    assert tab.answer().objective == best_trip_prize(tab.instance) == 130
    tab = tab.restarted()
    assert "goes on from Mill at 11:20" in tab.part("under-way")
    tab.press("Clear the stops made")
    assert not tab.instance.is_under_way


def test_a_late_traveller_ends_the_day_and_drops_an_appointment():
    booked = [Edit.appointment(MILL, "09:00"), Edit.pin(MILL, 0), Edit.appointment(FARM, "10:30"), Edit.pin(FARM, 0)]
    tab = Tab("What-if", instance=edited(TRIP, [*booked, Edit.breaks("15 min between 08:30 and 13:00")]))
    tab.pick("From here on")
    tab.answer()
    assert arrive(tab, "Mill", "12:20").tour is None
    assert "The appointment at Farm on Monday 1 March at 10:30 can no longer be kept." in tab.part("ways-on")
    assert MILL not in tab.workspace.change()[0].nodes_lost
    tab.press("No, take it now")
    tab.answer()
    assert "is taken here" in tab.part("under-way")
    assert "today ends at 13:05" in tab.part("ways-on")
    tab.press("End the day here")
    tab.answer()
    tab.press("Drop this appointment")
    assert tab.answer().tours[0] == [HOME, MILL]
