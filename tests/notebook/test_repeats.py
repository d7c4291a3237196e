"""An action that arrives twice, or from a tab that has not seen the latest state, loses nothing."""

import pytest
import streamlit as st

import pctsp
from pctsp import Edit
from pctsp.notebook.deleted import describe, list_deleted, restore
from pctsp.notebook.documents import START
from pctsp.notebook.new_cells import found_cell, instance_cell, text_cell
from pctsp.ui.common.session import Session
from pctsp.ui.notebook import document_view, repeats
from pctsp.ui.notebook.adding import add_to_notebook
from pctsp.ui.notebook.document_link import DocumentLink
from pctsp.ui.notebook.editing import Editor
from pctsp.workers.caps import Caps
from pctsp.workspace.workspace import Workspace
from tests.notebook.samples import SHOPS, TRIP


def new_session():
    """As after a restart: it shares only the notebook's file with the others."""
    return Session(Workspace(None, "me", pctsp.Notebook(), Caps()))


@pytest.fixture
def documents():
    return pctsp.Notebook().documents


@pytest.fixture
def tabs(documents, monkeypatch):
    """Two editors of a document whose cells are "trip" and "solve". They start no runs."""
    monkeypatch.setattr(Editor, "run", lambda *_: None)
    solve = found_cell(TRIP, [], pctsp.solve(TRIP)).with_id("solve")
    document = documents.create("", [instance_cell(TRIP).with_id("trip"), solve])
    return [Editor(new_session().workspace, document) for _ in range(2)]


def test_adding_one_result_again_adds_nothing(documents, monkeypatch):
    clicks, messages, edits = [], [], [Edit.min_prize(60)]
    monkeypatch.setattr(st, "button", lambda *_, on_click, **__: clicks.append(on_click))
    monkeypatch.setattr(st, "toast", lambda words, **_: messages.append(words))
    results = [pctsp.solve(pctsp.edited(SHOPS, each)) for each in ([], edits)]
    for session in (new_session(), new_session()):
        for each, result in zip(([], edits), results, strict=True):
            add_to_notebook(session, "solve", lambda each=each, result=result: found_cell(SHOPS, each, result))
            for _ in range(2):
                clicks[-1]()
                session.settle_actions()
    (document,) = documents.all()
    assert [cell.kind for cell in documents.cells(document.id)] == ["instance", "solve", "solve"]
    assert messages[:2] == ["Added to **My notes**.", "This is already in **My notes**."]


def test_the_second_click_of_a_delete_spares_the_next_document(documents, monkeypatch):
    session, clock = new_session(), iter([10, 10.3, 12])
    for title in "ABC":
        documents.create(title)
    monkeypatch.setattr(repeats, "monotonic", lambda: next(clock))
    left = []
    for _ in range(3):
        document_view._delete(session, documents.all()[0])
        left.append(len(documents.all()))
    assert left == [2, 2, 1]


def test_deleted_things_are_listed_and_restored_after_a_restart():
    notebook = pctsp.Notebook()
    entry = notebook.record(SHOPS, pctsp.solve(SHOPS))
    notebook.add_text("The first draft")
    notebook.documents.delete("main")
    notebook.add_text("The second draft")  # begins another main document
    notebook.add_text("")
    notebook.documents.set_deleted("main", [cell.id for cell in notebook.documents.cells("main")], True)
    notebook.delete(entry)

    again = pctsp.Notebook()
    deleted = list_deleted(again.store)
    about = [describe(again.store, item).about for item in deleted]
    assert about == ["solve entry", "text cell of Notebook", "document with 1 cell"]
    for item in deleted * 2:
        restore(again.store, item)
    texts = [cell.body["text"] for document in again.documents.all() for cell in again.documents.cells(document.id)]
    assert (sorted(texts), again.entries()) == (["The first draft", "The second draft"], [entry])
    assert list_deleted(again.store) == []


def test_two_tabs_notes_on_one_entry_are_both_kept():
    notebook = pctsp.Notebook()
    entry = notebook.keep("scrap", {}, note="Call")
    notebook.store.retype(entry.id, "note", "Call", "Call on Friday")
    notebook.store.retype(entry.id, "note", "Call", "Urgent: Call")
    assert notebook.entries()[0].note == "Urgent: Call on Friday"


def test_typing_that_arrives_by_three_ways_and_after_a_restart_is_taken_once(documents):
    document = documents.create("", [text_cell("x").with_id("a")])
    changes = [("x", "x foo"), ("x foo", "x bar")]
    commands = [
        [at, "write", {"cell": "a", "field": "text", "old": old, "new": new}]
        for at, (old, new) in enumerate(changes, 1)
    ]
    message = {"page": "closed", "commands": commands[:1], "near": [], "lacking": [], "naming": False}
    link = DocumentLink(new_session(), document)
    link.receive(message)
    link.receive_typing("closed", commands)
    later = DocumentLink(new_session(), document)
    later.receive(message | {"page": "next", "commands": [], "leftovers": [{"page": "closed", "commands": commands}]})
    assert (documents.cell(document, "a").body["text"], later.reply()["leftovers_taken"]) == ("x bar", ["closed"])


@pytest.mark.parametrize(
    ("cell", "field", "shown", "theirs"), [("trip", "budget", "9 h", "12 h"), ("solve", "seed", "1", "12")]
)
def test_a_value_that_another_tab_changed_is_not_replaced_unseen(tabs, cell, field, shown, theirs):
    first, second = tabs
    first.enter(cell, field, theirs.replace("12", "11"), shown)
    first.enter(cell, field, theirs, shown)  # typed before the page had the first one's reply
    mine = theirs.replace("12", "8")
    with pytest.raises(pctsp.InputError, match=f"Another tab has changed this value to {theirs}"):
        second.enter(cell, field, mine, shown)
    second.enter(cell, field, mine, theirs)
    replaced = second.cell(cell)
    with pytest.raises(pctsp.InputError, match="Another tab has changed"):
        first.undo()
    assert first.cell(cell) == replaced


def test_undo_keeps_what_another_tab_typed_in_another_field(tabs):
    first, second = tabs
    first.enter("trip", "budget", "8 h")
    second.enter("trip", "prizes:2", "99")
    first.undo()
    assert first.cell("trip").edits() == [Edit.prizes({2: 99})]


def test_undo_does_not_take_back_another_tabs_move(tabs, documents):
    first, second = tabs
    first.insert("text", "text", "solve")
    first.move("text", START)
    second.move("text", "trip")
    with pytest.raises(pctsp.InputError, match="Another tab has moved"):
        first.undo()
    assert [cell.id for cell in documents.cells(first.document_id)] == ["trip", "text", "solve"]
