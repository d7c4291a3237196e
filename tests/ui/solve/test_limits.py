"""Limits on the Solve and What-if pages: made from a file's columns, shown with the result, and safe to repeat."""

import pytest

from tests.ui.pages import Tab

pytestmark = pytest.mark.usefixtures("server")

SHEET = """name,x,y,prize,Type,Fee (€)
Hotel,0,0,0,,
A,1,0,50,museum,20
B,2,0,40,museum,15
C,3,0,30,*park*,10
D,4,0,20,*park*,free
"""


def opened(sheet=SHEET):
    tab = Tab()
    tab.upload("day.csv", sheet)
    return tab


def add(tab, kind, bounds, **choices):
    tab.choose("Add a limit on", kind)
    for label, words in choices.items():
        tab.choose(label, words)
    tab.enter("How much", bounds)
    tab.press("Add limit")


def stops(tab, result):
    return "".join(sorted(tab.instance.labels[node] for node in result.tour[1:]))


def test_limits_from_columns_are_solved_shown_changed_and_kept_over_a_restart():
    tab = opened()
    add(tab, "one category", "at most 1", Column="Type", Category="museum")
    add(tab, "sum of a column", "at most 25", Column="Fee")
    tab.press("Add limit")
    assert (len(tab.instance.limits), tab.errors) == (2, "")
    assert stops(tab, tab.solve()) == "BCD"
    assert "Limit on Type: museum · **1** of at most 1" in tab.words
    assert "Limit on Fee · **€25** of at most €25" in tab.words

    tab = tab.restarted()
    tab.go("What-if")
    tab.enter("Limit on Fee", "€30")
    assert stops(tab, tab.answer()) == "ACD"
    assert "Limit on Fee · **€30** of at most €30" in tab.words
    tab.press("Undo")
    assert tab.field("Limit on Fee").value == "at most 25"


def test_a_late_click_on_remove_takes_no_other_limit():
    tab = opened()
    add(tab, "number of stops", "3")
    add(tab, "sum of a column", "25", Column="Fee")
    other = tab.refreshed()
    for each in (tab, other):
        each.press_key("remove-limit on stops")
    assert [limit.name for limit in other.instance.limits] == ["Fee (€)"]


def test_bad_bounds_change_nothing_and_a_collision_is_named():
    tab = opened()
    add(tab, "number of stops", "a few")
    assert "'a few', which is not a number" in tab.errors
    assert tab.instance.limits == ()
    add(tab, "number of stops", "1")
    add(tab, "each group", "at least 1", Column="Type")
    assert tab.solve().status == "infeasible"
    assert "the limit on stops (at most 1)" in tab.words


def test_on_a_sheet_with_no_prizes_one_of_each_group_is_the_shortest_such_tour():
    tab = opened(SHEET.replace("prize", "Note"))
    add(tab, "each group", "exactly 1", Column="Type")
    assert "the stops that the limit counts are now optional" in tab.words
    result = tab.solve()
    assert (result.objective, len(result.tour)) == (6, 3)
