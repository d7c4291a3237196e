"""The History tab of the Notebook page."""

import json

import pytest

import pctsp
from tests.support import optimum
from tests.ui.examples import SHOPS, with_penalties
from tests.ui.pages import Tab

pytestmark = pytest.mark.usefixtures("server")


def listed(tab):
    entries = tab.app.radio[0]
    return " ".join([*entries.options, *entries.proto.captions]).replace("\\", "").replace("\u2060", "")


@pytest.mark.slow
def test_two_visitors_keep_their_own_notebooks_and_exchange_them_as_files():
    ann, bob = Tab("What-if", visitor="ann", instance=SHOPS), Tab(visitor="bob")
    ann.answer()
    bob.solve()
    ann.type_cells(Penalty={4: "200"})
    ann.answer()
    best = f"is {optimum(with_penalties(30, 30, 30, 200, 20)):g}"
    ann.go("Notebook")
    bob.go("Notebook")
    assert "1 entry." in bob.words
    assert "shops" not in listed(bob)
    assert "after 1 earlier step" in listed(ann)
    ann.enter("Note", "Ann's note")
    ann.choose("Compare with", "2. shops")
    assert "From the older to the newer" in ann.words
    assert "The tour adds Far <b>east</b>" in ann.words
    assert json.loads(ann.download("Jupyter notebook"))["nbformat"] == 4

    bob.upload_to("A notebook", "notebook.json", ann.download("Whole notebook"))
    assert "Imported 2 new entries" in bob.words
    entries = bob.app.radio[0]
    entries.set_value(next(option for option in entries.options if "penalty" in option))
    bob.run()
    assert bob.field("Note").value == "Ann's note"
    bob.press("Delete")
    assert "2 entries." in bob.words
    bob.press("Undo delete")
    assert "3 entries." in bob.words
    bob.press("Re-run")
    bob.answer()
    assert bob.chart("map").alt.endswith(best)

    again = ann.refreshed()
    assert "2 entries." in again.words
    again.press("Reopen")
    assert again.answer().status == "optimal"
    assert again.chart("what-if-map").alt.endswith(best)


def test_a_long_title_and_note_are_not_cut_and_a_search_limits_the_reports(tmp_path):
    notebook, title, note = pctsp.Notebook(tmp_path / "sent.sqlite"), "Title " * 60, "Note " * 5000
    notebook.add(SHOPS, pctsp.solve(SHOPS), title=title, note=note)
    tab = Tab("Notebook")
    tab.upload_to("A notebook", "notebook.json", notebook.to_json())
    tab.enter("Every step", True)
    assert (tab.field("Title").value, tab.field("Title").max_chars, tab.field("Note").max_chars) == (title, 0, 0)
    (entry,) = json.loads(tab.download("Whole notebook"))["entries"]
    assert (entry["title"], entry["note"]) == (title, note)
    tab.enter("Search", "no such words")
    assert "No entry has those words" in tab.words
    assert list(tab.downloads) == ["Whole notebook"]
