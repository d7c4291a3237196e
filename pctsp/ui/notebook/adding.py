"""The button "Add to notebook", which every result on every page has."""

from collections.abc import Callable
from dataclasses import asdict
from functools import partial

import streamlit as st

from pctsp.analysis.change import Change
from pctsp.notebook.cell import QUESTIONS, NewCell
from pctsp.notebook.documents import Document
from pctsp.notebook.new_cells import Found, found_cell, instance_cell
from pctsp.notebook.store import StoreError
from pctsp.notebook.views.ways import fetch_ways
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.result import Result
from pctsp.ui.common.session import Session
from pctsp.ui.common.words import as_markdown
from pctsp.ui.notebook.repeats import is_repeat
from pctsp.workspace.workspace import Workspace

# Keys of the session's memory.
OPEN_DOCUMENT = "open document"
CELL_TO_SHOW = "cell to show"
CHOSEN_ENTRY = "entry"
OPEN_TAB = "notebook tab"

DOCUMENTS = "Documents"
HISTORY = "History"
DELETED = "Deleted"

_LABEL = "Add to notebook"
_ICON = ":material/note_add:"
_FIRST_TITLE = "My notes"
_NEW_DOCUMENT = ""  # in place of a document's id
_MOST_DOCUMENTS_OFFERED = 10


def add_to_notebook(session: Session, key: str, found: AnyInstance | Found | Callable[[], NewCell]) -> None:
    """Draws the button. Where there are several documents, it asks which.

    Args:
        session: The visitor's session.
        key: Tells this button from others on the page.
        found: The open instance, or an answer about it as it is now, or a function that makes any cell.
    """
    make = found if callable(found) else _maker(session.workspace, found)
    documents = _offered(session)
    if len(documents) <= 1:
        st.button(_LABEL, key=f"add-{key}", icon=_ICON, on_click=session.later(_add, session, make, None))
        return
    # A menu knows its options by their words, which must therefore differ.
    titles = {each.id: f"{at}\\. {as_markdown(each.heading[:60])}" for at, each in enumerate(documents, 1)}
    titles[_NEW_DOCUMENT] = "A new document"

    def chosen() -> None:
        if (target := st.session_state[f"add-to-{key}"]) is not None:
            session.then(_add, session, make, target)

    st.menu_button(_LABEL, titles, key=f"add-to-{key}", icon=_ICON, format_func=titles.__getitem__, on_click=chosen)


def show_document(session: Session, document_id: str) -> None:
    """Goes to a document on the Notebook page."""
    session.memory.update({OPEN_DOCUMENT: document_id, OPEN_TAB: DOCUMENTS})
    session.next_page = "Notebook"


def _offered(session: Session) -> list[Document]:
    """The document that was last open is first."""
    try:
        documents = session.workspace.notebook.documents.all()
    except StoreError:  # a click reports it
        return []
    documents.sort(key=lambda document: document.id != session.memory.get(OPEN_DOCUMENT))
    return documents[:_MOST_DOCUMENTS_OFFERED]


def _maker(workspace: Workspace, found: AnyInstance | Found) -> Callable[[], NewCell]:
    """Holds on to the state in which `found` was drawn, since an edit may arrive together with the click."""
    history, best = workspace.history, workspace.result
    settings = asdict(workspace.settings if isinstance(found, Result) else workspace.automatic)

    def make() -> NewCell:
        base, edits = history.base, history.edits()
        if isinstance(found, AnyInstance):
            return instance_cell(base, edits)
        if not isinstance(found, Change):
            return found_cell(base, edits, found, settings, best=best)
        for steps in reversed(range(len(history.steps))):
            if history.at(steps) == found.original:
                before = history.edits(steps)
                return found_cell(base, before, found, settings, change=edits[len(before) :])
        raise InputError("The instance has changed since this comparison was made.")

    return make


def _add(session: Session, make: Callable[[], NewCell], document_id: str | None) -> None:
    """Adding the same again adds nothing. With no id, it goes to the first document that would now be offered."""
    documents, new = session.workspace.notebook.documents, make()
    if document_id == _NEW_DOCUMENT and is_repeat(session, "document for a cell"):
        return
    document = next(iter(_offered(session)), None) if document_id is None else documents.get(document_id)
    if document is None:
        document = Document(title="" if documents.all() else _FIRST_TITLE)
        documents.create(document.title, document_id=document.id)
    for base in new.instances if new.cell.kind in QUESTIONS else ():
        fetch_ways(base, new.cell.question)
    cell_id, is_new = documents.add_once(document.id, new)
    session.memory.update({OPEN_DOCUMENT: document.id, CELL_TO_SHOW: cell_id, OPEN_TAB: DOCUMENTS})
    words = "Added to" if is_new else "This is already in"
    session.then(partial(st.toast, f"{words} **{as_markdown(document.heading)}**.", icon=_ICON))
