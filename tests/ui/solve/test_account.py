"""The account of a file on the Solve page, and its corrections."""

import pytest

from pctsp import Edit
from tests.ui.examples import SHOPS_WITH_FAULTS
from tests.ui.pages import Tab

pytestmark = pytest.mark.usefixtures("server")


def opened(name, text):
    tab = Tab()
    tab.upload(name, text)
    tab.workspace.upload.unfolded = True
    tab.run()
    return tab


def says(tab, words):
    return words in tab.part("account")


def test_corrections_of_a_refused_file_keep_the_edits():
    tab = opened("shops.csv", SHOPS_WITH_FAULTS)
    assert says(tab, "the latitude of 'Lost' is missing")
    tab.press("Leave out the rows with no place")
    assert says(tab, "Places 4 ")
    tab.choose("Question", "Reach a minimum")
    assert says(tab, "collects at least")
    tab.press("Leave out 'Nowhere'")
    assert says(tab, "Places 3 ")
    tab.choose("Start of the file", "Elm")
    assert says(tab, "Start Elm ")
    tab.choose("Column D (visits)", "Prize")
    assert tab.workspace.upload.account.main.roles["prize"] == 3
    assert says(tab, "collects at least 3.5")  # still half of all prizes


def test_bad_cells_are_retyped_or_left_out_and_each_correction_can_be_taken_back():
    tab = opened("calls.csv", "name,x,y,Order value\nHome,0,0,0\nAsh,3,4,tbc\nElm,6,8,40\nOak,1,9,later\n")
    tab.press("Take Order value as the prize")
    tab.field("New value for cell D3").set_value("25")
    tab.press("Use this value")
    assert says(tab, "the prize of 'Oak' is 'later'")
    tab.press("Leave out this row")
    assert says(tab, "Places 3 ")
    assert says(tab, "You changed line 3, column D from 'tbc' to '25'.")
    tab.press("Take back")
    assert says(tab, "the prize of 'Ash' is 'tbc'")


def test_a_matrix_that_can_be_read_in_two_ways_offers_the_other():
    tab = opened("roads.csv", "0,1,2,3,4\n1,0,10,14,12\n2,10,0,9,15\n3,14,9,0,11\n4,12,15,11,0\n")
    assert says(tab, "Read as a cost matrix with labels on both sides")
    assert says(tab, "Nodes 4 ")
    tab.press("Read it as a cost matrix without labels")
    assert says(tab, "Nodes 5 ")
    tab.press("Take back my corrections")
    assert says(tab, "Nodes 4 ")


def test_hours_that_are_not_understood_are_retyped_or_ignored_with_a_warning():
    tab = opened(
        "calls.csv", "name,lat,lon,prize,Opening hours\nHome,50,7.5,0,\nAsh,50.1,7.5,4,ask\nElm,50,7.6,5,9-5\n"
    )
    tab.field("New value for cell E3").set_value("10am-noon")
    tab.press("Use this value")
    assert says(tab, "Hours 2 stops with opening hours")
    assert says(tab, "'9-5' was read as 09:00-17:00")
    tab.press("Take back")
    tab.press("Plan without these hours")
    assert says(tab, "The time windows in 'Opening hours' are ignored")


def test_the_account_is_one_line_that_follows_the_edits_and_warnings_stand_apart_until_they_are_accepted():
    tab = Tab()
    tab.upload("calls.csv", "name,lat,lon,prize,service\nHome,50,7.5,0,\nAsh,50.1,7.5,,20 min\nElm,50,7.6,5,20 min\n")
    assert says(tab, "calls.csv: 2 stops from Home, straight lines at 50 km/h")
    assert "A blank prize counts as 0: 'Ash'" in tab.part("file-warnings")
    assert not says(tab, "No depot is marked")
    tab.workspace.edit(Edit.speed(30), Edit.remove(2))
    tab.run()
    assert says(tab, "calls.csv: 1 stop from Home, straight lines at 30 km/h")
    assert not says(tab, "50 km/h")
    tab.press("Accept")
    tab = tab.restarted()
    assert (says(tab, "1 warning"), says(tab, "A blank prize")) == (True, False)


def test_a_role_moves_to_the_column_above_which_it_is_chosen_and_can_be_taken_away():
    tab = opened("calls.csv", "name,x,y,prize,last year\nHome,0,0,0,0\nAsh,3,4,5,8\nElm,6,8,7,9\n")
    tab.choose("Column E", "Prize")
    assert (tab.instance.prizes.tolist(), tab.field("Column D").value) == ([0, 8, 9], "")
    tab.choose("Column E", "Penalty")
    assert (tab.instance.prizes.tolist(), tab.instance.penalties.tolist()) == ([0, 0, 0], [0, 8, 9])
    tab.choose("Column E", "Not used")
    assert not tab.instance.penalties.any()
