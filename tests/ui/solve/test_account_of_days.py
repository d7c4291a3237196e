"""The account of a file with hours and days on the Solve page."""

import pytest

from tests.ui.solve.test_account import opened, says

pytestmark = pytest.mark.usefixtures("server")

STOPS = "name,lat,lon,prize,Hours,{}\nHome,50,7.5,0,,\nMill,50.1,7.5,5,9-17,{}\nFarm,50.1,7.6,7,9-17,{}\n"


def test_a_table_with_appointments_on_several_dates_offers_to_plan_them_all():
    tab = opened("calls.csv", STOPS.format("Appointment", "2027-03-01 10:00", "2027-03-03 11:00"))
    assert says(tab, "1 stop at a fixed time, 1 stop closed")
    tab.press("Plan all 3 days")
    assert says(tab, "3 days, Monday 1 March 2027 to Wednesday 3 March 2027")
    assert tab.solve().tours == [[0, 1], [0], [0, 2]]


def test_a_column_of_days_is_taken_with_one_click():
    tab = opened("calls.csv", STOPS.format("Day", "2", ""))
    tab.press("Take Day as the day of the visit")
    assert says(tab, "2 days, each from 08:00")
    assert says(tab, "1 stop on one day only")


def test_an_assumption_leaves_the_page_once_the_form_replaces_it():
    tab = opened("calls.csv", STOPS.format("Type", "museum", "park"))
    tab.workspace.upload.unfolded = True
    tab.enter("Speed", "30 km/h")
    assert (says(tab, "so it is 50 km/h"), says(tab, "so the day starts at 08:00")) == (False, True)
    tab.enter("From", "09:00")
    assert not says(tab, "so the day starts at 08:00")
