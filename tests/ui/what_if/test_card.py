"""A stop's card and the sliders, as the browser asks about them and acts with them, against enumeration."""

import pytest

import pctsp
from pctsp import Edit
from pctsp.ui.server.server import SERVER
from tests.support import optimum, worth
from tests.ui.examples import SHOPS, VAN, with_penalties
from tests.ui.pages import Tab
from tests.ui.what_if.cards import act, ask, solved
from tests.workers import jobs

pytestmark = pytest.mark.usefixtures("server")
FAR = 4


def opened(instance, page="What-if"):
    tab = Tab(page, instance=instance)
    tab.answer()
    return tab


@pytest.mark.parametrize("page", ["Solve", "What-if"])
def test_letting_go_makes_one_edit_whose_answer_needs_no_solve(page):
    tab = opened(SHOPS, page)
    card = solved(tab, node=FAR).card
    threshold = 20 + optimum(SHOPS.replace(required=[FAR])) - optimum(SHOPS)
    assert (card.role, card.exact, card.slider.marks[0].text) == ("Skipped", True, f"{threshold:g}")
    assert f"visited above a penalty of {threshold:g} (now 20)" in card.threshold

    blocker = jobs.submit(SERVER.pool, "other", jobs.until_stopped)
    try:
        for steps, penalty in enumerate((threshold + 5, threshold - 5), 1):
            act(tab, "penalties", node=FAR, value=float(penalty))
            instance, result = with_penalties(30, 30, 30, penalty, 20), tab.workspace.result
            assert (len(tab.workspace.history.steps), result.status) == (steps, "optimal")
            assert result.objective == worth(instance, result.tour) == optimum(instance)
            assert ask(tab, node=FAR).is_complete
        act(tab, "require", node=FAR)
        assert tab.workspace.result.objective == optimum(instance.replace(required=[FAR]))
        other = ask(tab, node=1)
        assert (other.card.is_solving, other.is_waiting, other.card.slider.stops[0].verdict) == (True, True, "")
    finally:
        SERVER.pool.stop(blocker)
    assert tab.restarted().workspace.result.objective == optimum(instance.replace(required=[FAR]))


def test_the_minimums_steps_and_the_colours_are_those_of_enumeration():
    tab = opened(SHOPS)
    reply = solved(tab, rules=True, nearness=True)
    for stop in reply.sliders[0].stops:
        assert stop.figures[0][1] == f"{optimum(SHOPS.replace(min_prize=stop.value)):g}"
    assert len(reply.sliders[0].marks) == 2
    skipped = set(range(SHOPS.size)) - set(tab.workspace.result.tour)
    lacking = {(node, optimum(SHOPS.replace(required=[node])) - optimum(SHOPS), True) for node in skipped}
    assert set(reply.nearness.nodes) == lacking


def test_a_position_has_its_price():
    tab = opened(VAN)
    card = solved(tab, node=2, position=1).card
    assert ("paying more than 70 (now 50)" in card.threshold, card.rule) == (True, None)
    act(tab, "position_prizes", node=2, position=1, value="71")
    assert tab.workspace.result.objective == optimum(VAN.replace(priority_prizes={(1, 2): 21}))
    assert solved(tab, node=2, position=1).card.threshold == "It keeps position 1 while it pays more than 70 (now 71)."


def test_a_stop_out_of_reach_has_no_threshold_and_the_start_no_slider():
    day = pctsp.Instance([[0, 1, 9], [1, 0, 9], [9, 9, 0]], prizes=[0, 5, 8], objective="prize", budget=10)
    tab = opened(day)
    reply = solved(tab, node=2, nearness=True)
    assert reply.card.why.startswith("Out of reach")
    assert (reply.card.slider.marks, reply.nearness.nodes) == ([], [(2, None, True)])
    assert (ask(tab, node=0).card.slider, ask(tab, node=0).card.rule) == (None, None)


def test_a_bad_amount_and_a_card_of_other_nodes_change_nothing():
    tab = opened(SHOPS)
    act(tab, "penalties", node=FAR, value="lots")
    assert (tab.instance, "lots" in tab.errors) == (SHOPS, True)
    Tab("What-if").workspace.edit(Edit.remove(1))
    act(tab, "forbid", node=FAR)
    assert (tab.instance.forbidden, "Another tab" in tab.errors) == ((), True)
