"""The What-if page keeps its work through a second tab, a refresh and a restart."""

import pytest

import pctsp
from pctsp import Edit
from pctsp.notebook.new_cells import entry_cell
from pctsp.ui.notebook.opening import open_cell
from pctsp.ui.server.server import SERVER
from pctsp.ui.what_if import address
from tests.ui.pages import Tab

SHOPS = pctsp.Instance(
    coordinates=[(0, 0), (3, 4), (6, 8), (0, 5), (9, 9)], prizes=[0, 10, 20, 30, 5], min_prize=30, labels=[*"ABCDE"]
)


@pytest.fixture
def tab(server):
    tab = Tab("What-if", instance=SHOPS)
    tab.answer()
    return tab


def test_a_refused_cell_is_named_for_as_long_as_it_shows_and_costs_no_other_cell(tab):
    table = tab.session.memory["table"].key
    tab.type_cells(Prize={1: "tbc", 2: "21"})
    tab.type_cells(Prize={1: "tbc", 2: "21", 3: "-4", 4: "6,5"}, Visit={0: "forbidden"})
    assert (tab.instance.prizes.tolist(), tab.session.memory["table"].key) == ([0, 10, 21, 30, 6.5], table)
    assert all(words in tab.words for words in ("node B is 'tbc'", "node D is -4", "A is the depot"))
    tab.type_cells(Prize={1: "11", 2: "21", 4: "6,5"})
    assert (tab.instance.prizes.tolist(), list(tab.app.error)) == ([0, 11, 21, 30, 6.5], [])


def test_a_second_tab_builds_on_the_first_tabs_edits(tab):
    second = Tab("What-if")
    tab.type_cells(Prize={1: "11"})
    second.enter("Minimum prize", "40")
    assert "another tab" in second.words
    assert tab.restarted().instance == SHOPS.replace(prizes=[0, 11, 20, 30, 5], min_prize=40)


def test_a_second_tab_neither_undoes_what_it_has_not_seen_nor_edits_other_nodes(tab):
    tab.type_cells(Prize={1: "11"})
    second = Tab("What-if")
    tab.type_cells(Prize={1: "11", 2: "22"})
    second.press("Undo")
    assert (second.instance.prizes[2], "Another tab" in second.errors) == (22, True)
    tab.workspace.edit(Edit.remove(1))
    second.type_cells(Prize={4: "99"})
    assert (second.instance.prizes.tolist(), "Another tab" in second.errors) == ([0, 22, 30, 5], True)
    second.press("Undo")
    assert (second.instance.size, second.errors) == (5, "")


def test_a_refresh_keeps_the_tab_and_the_node_and_a_restart_the_ranking(tab):
    tab = Tab("What-if", tab=address.BREAK_EVEN)
    tab.enter("Stop", 2)
    tab.press("Rank all stops")
    tab.answer()
    tab = tab.restarted()
    assert tab.field("Stop").value == 2
    (ranking,) = (study for name, study in tab.workspace.studies.items() if name.startswith("ranking"))
    assert [(job.over, job.began) for job in ranking.jobs] == [(True, None)] * 4


def test_an_address_with_nonsense_opens_the_page(tab):
    tab = Tab("What-if", tab=address.BREAK_EVEN, node="999", position="x", over="²", edit="<b>")
    assert tab.field("Stop").value in range(1, 5)


def test_a_restart_does_not_solve_a_stored_curve_again(tab):
    tab = Tab("What-if", tab=address.TRADE_OFF)
    tab.answer()
    before = {value: result.objective for value, result in tab.workspace.studies["trade-off min_prize"].answers}
    entries = len(tab.workspace.notebook.history())
    tab = tab.restarted()
    assert SERVER.pool.jobs("alone") == []
    assert {value: result.objective for value, result in tab.workspace.studies["trade-off min_prize"].answers} == before
    assert len(tab.workspace.notebook.history()) == entries


def test_a_curve_that_is_opened_from_the_notebook_is_shown_as_it_was_stored(tab):
    points = list(pctsp.trade_off(SHOPS, 4))
    tab.session.then(open_cell, tab.session, entry_cell(tab.workspace.notebook.add(SHOPS, points)))
    tab.run()
    shown = tab.workspace.studies["trade-off min_prize"].answers
    assert [(value, result.tour) for value, result in shown] == [(value, result.tour) for value, result in points]
    assert SERVER.pool.jobs("alone") == []


def test_the_share_dialog_stays_open_when_the_page_is_drawn_again(tab):
    tab.press("Share")
    tab.run()
    assert "Whoever opens the link" in tab.words
