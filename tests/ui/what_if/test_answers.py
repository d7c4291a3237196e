"""The What-if page's answers, against enumeration."""

import re

import pytest

from tests.support import optimum
from tests.ui.examples import SHOPS, VAN, with_penalties
from tests.ui.pages import Tab

pytestmark = pytest.mark.usefixtures("server")


def opened(instance):
    tab = Tab("What-if", instance=instance)
    shows(tab, instance)
    return tab


def shows(tab, instance):
    tab.answer()
    assert tab.chart("what-if-map").alt.endswith(f" is {optimum(instance):g}".replace("is -", "is −"))
    assert "Proven optimal" in tab.part("answer")


def test_each_cell_is_one_step_and_undo_redo_and_reset_survive_a_restart():
    tab, typed = opened(SHOPS), {}
    for row, penalty in ((4, "200"), (5, "301"), (1, "0")):
        typed[row] = penalty
        tab.type_cells(Penalty=typed)
    shows(tab, with_penalties(0, 30, 30, 200, 301))
    assert "3 what-if edits" in tab.words
    tab.press("Undo")
    shows(tab, with_penalties(30, 30, 30, 200, 301))
    assert re.search(r"West :.?red\[x\] from 20 to 301", tab.part("answer"))
    tab = tab.restarted()
    tab.press("Redo")
    shows(tab, with_penalties(0, 30, 30, 200, 301))
    tab.press("Reset")
    shows(tab, SHOPS)


def test_an_idle_prize_is_explained():
    tab = opened(SHOPS)
    tab.type_cells(Prize={4: "-5"})
    assert "The prize of node Far <b>east</b> is -5" in tab.part("refused-cells")
    tab.type_cells(Prize={4: "500"})
    tab.answer()
    assert "the tour has 10 to spare" in tab.part("answer")
    tab.press("Use profit")
    shows(tab, SHOPS.replace(prizes=[0, 10, 10, 10, 500, 10], objective="profit"))


def test_a_selected_node_is_forbidden_removed_or_made_the_depot():
    tab = opened(SHOPS)
    tab.click_on("what-if-map", 2)
    for label, edit in (("Forbid", "Forbid Bob"), ("Remove", "Remove Bob")):
        tab.press(label)
        tab.answer()
        assert edit in tab.part("answer")
    assert tab.instance.labels == ("Home", "Ann", "Cy", *SHOPS.labels[4:])
    shows(tab, SHOPS.replace(forbidden=[2], penalties=[0, 30, 0, 30, 20, 20]))
    tab.click_on("what-if-map", 1)
    tab.press("Make start")
    tab.answer()
    assert "Make Ann the depot" in tab.part("answer")


def test_break_even_and_the_trade_off_curve():
    tab = opened(SHOPS)
    tab.pick("Break-even")
    tab.answer()
    detour = optimum(SHOPS.replace(required=[4])) - optimum(SHOPS)
    assert f"visited above a penalty of {20 + detour:g} (now 20)" in tab.part("threshold").replace("**", "")
    tab.press("Rank all stops")
    tab.answer()
    assert tab.chart("ranking").alt.startswith("5 stops")
    for key in ("add-ranking", "add-break-even"):
        tab.press_key(key)
        assert "Added to" in tab.words

    tab.pick("Trade-off curve")
    tab.answer()
    assert tab.chart("trade-off").alt.endswith("3 tours")
    assert "Stop" not in [button.label for button in tab.app.button]
    tab.click_on("trade-off", 50)
    assert f"Prize 50 at a cost of {optimum(SHOPS.replace(min_prize=50)):g}" in tab.part("point")
    tab.press("Use this minimum")
    assert "1 what-if edit" in tab.words
    tab.pick("Edit")
    shows(tab, SHOPS.replace(min_prize=50))


def test_a_position_is_bought_at_its_break_even():
    tab = opened(VAN)
    tab.pick("Break-even")
    tab.choose("Node", "3")
    tab = tab.refreshed()
    tab.answer()
    assert "paying more than 70 (now 50)" in tab.part("threshold").replace("**", "")
    tab.pick("Edit")
    tab.type_cells(**{"1": {2: "71"}})
    shows(tab, VAN.replace(priority_prizes={(1, 2): 21}))
    assert "the profit rises by 1 to 61" in tab.part("answer")
