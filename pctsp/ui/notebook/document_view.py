"""The Documents tab: the choice of a document, and the document itself."""

from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any

import plotly
import streamlit as st

from pctsp.notebook.archive import pack_document
from pctsp.notebook.cell import new_id
from pctsp.notebook.deleted import describe, list_deleted
from pctsp.notebook.documents import Document
from pctsp.notebook.examples import EXAMPLES, Example
from pctsp.notebook.views.markup import cells_css, printing_script
from pctsp.plots import web
from pctsp.ui.classroom.sharing import share_document
from pctsp.ui.common.session import Session
from pctsp.ui.notebook.adding import DOCUMENTS, OPEN_DOCUMENT, OPEN_TAB
from pctsp.ui.notebook.deleted_view import note_deleted, undo_button
from pctsp.ui.notebook.document_link import DocumentLink
from pctsp.ui.notebook.notebook_view import read_or_warn
from pctsp.ui.notebook.repeats import is_repeat
from pctsp.ui.server.plotly_script import PLOTLY_ROUTE

IN_ADDRESS = "document"  # the query parameter by which a refresh returns to a document
_LINKS = "document links"  # in the session's memory, by document: they hold the undo steps
_LINKS_REMEMBERED = 5
_BLANK = "A blank document"
_MODULES = ("unsaved.js", "clicks.js", "source_choice.js")
_SCRIPTS = ("elements.js", "link.js", "form.js", "cell.js", "keys.js", "page.js")


def open_document(session: Session, documents: list[Document]) -> Document | None:
    """The one that was chosen, or else the one that was last changed."""
    wanted = session.memory.get(OPEN_DOCUMENT) or st.query_params.get(IN_ADDRESS)
    document = next((each for each in documents if each.id == wanted), documents[0] if documents else None)
    if wanted and (document is None or document.id != wanted):
        _note_if_deleted(session, wanted)
    if document is not None:
        session.memory[OPEN_DOCUMENT] = document.id
        if st.query_params.get(IN_ADDRESS) != document.id:
            st.query_params[IN_ADDRESS] = document.id
    return document


def documents_tab(session: Session, documents: list[Document], document: Document | None) -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="document-choice"):
        if document is not None:
            _choice(session, documents, document)
        undo_button(session, "documents")
    if document is None:
        _offer(session)
    else:
        st.fragment(_sheet)(session, document)


def _note_if_deleted(session: Session, document_id: str) -> None:
    """This tab or another may have deleted the document that was open. The page then says so, and offers it back."""
    store = session.workspace.notebook.store
    for item in read_or_warn(session, partial(list_deleted, store)):
        if (item.table, item.id) == ("documents", document_id):
            note_deleted(session, item, describe(store, item).name)


def _choice(session: Session, documents: list[Document], document: Document) -> None:
    # A select box knows its options by their words, which must therefore differ, and go when the list changes.
    by_age = sorted(documents, key=lambda each: each.created)
    titles = {each.id: each.heading[:80] + "".ljust(at, "\u200b") for at, each in enumerate(by_age)}
    name = f"document-{abs(hash(tuple(titles.items())))}"
    key = session.bind(name, document.id, lambda chosen: session.memory.update({OPEN_DOCUMENT: chosen}))
    st.selectbox(
        "Document",
        titles,
        list(titles).index(document.id),
        titles.__getitem__,
        key,
        label_visibility="collapsed",
        width=300,
    )
    starts: dict[str, Example | None] = {_BLANK: None, **{example.title: example for example in EXAMPLES}}
    next_id = new_id()

    def chosen() -> None:
        if (start := st.session_state["new-document"]) is not None:
            session.then(_create, session, starts[start], next_id)

    st.menu_button("New", starts, key="new-document", icon=":material/add:", on_click=chosen)
    share_document(session, document.heading, partial(pack_document, session.workspace.notebook.store, document.id))
    st.button(
        "Delete",
        key=f"delete-{document.id}",
        icon=":material/delete:",
        on_click=session.later(_delete, session, document),
    )


def _offer(session: Session) -> None:
    st.markdown(
        "A document holds your text beside live results, to hand in or to send. "
        "Start one here, or press **Add to notebook** beside any result on another page."
    )
    offers = [
        *((each.title, each.about, each) for each in EXAMPLES),
        (_BLANK, "Text, formulas and your results.", None),
    ]
    for column, (title, about, example) in zip(st.columns(len(offers), border=True), offers, strict=True):
        icon = ":material/add:" if example is None else ":material/article:"
        column.button(title, icon=icon, width="stretch", on_click=session.later(_create, session, example, new_id()))
        column.caption(about)


def _create(session: Session, example: Example | None, document_id: str) -> None:
    """The id is chosen when the button is drawn, so that a click that arrives twice makes one document."""
    title, cells = ("", []) if example is None else (example.title, example.cells())
    session.workspace.notebook.documents.create(title, cells, document_id)
    session.memory.update({OPEN_DOCUMENT: document_id, OPEN_TAB: DOCUMENTS})
    _link(session, document_id).editor.run()


def _delete(session: Session, document: Document) -> None:
    if not is_repeat(session, "delete of a document"):
        _link(session, document.id).editor.stop()
        session.workspace.notebook.documents.delete(document.id)
        session.memory[OPEN_TAB] = DOCUMENTS


def _link(session: Session, document_id: str) -> DocumentLink:
    links: dict[str, DocumentLink] = session.memory.setdefault(_LINKS, {})
    links[document_id] = links.pop(document_id) if document_id in links else DocumentLink(session, document_id)
    for old in list(links)[:-_LINKS_REMEMBERED]:
        del links[old]
    return links[document_id]


def _sheet(session: Session, document: Document) -> None:
    """A message from the page runs this alone, unless it calls for more."""
    link, key = _link(session, document.id), f"sheet-{document.id}"

    def received() -> None:
        if message := st.session_state[key].get("message"):
            link.receive(message)

    if session.next_page:
        st.rerun()
    now = session.workspace.notebook.documents.get(document.id)
    if now is None or (now.title != document.title and not link.naming):
        st.rerun()
    data = link.reply() | {"title": now.title, "script": f".{PLOTLY_ROUTE}?{plotly.__version__}"}
    with st.container(key="document"):
        _component()(key=key, data=data, height="content", on_message_change=received)


@cache
def _component() -> Callable[..., Any]:
    def source(name: str) -> str:
        return (Path(__file__).with_name("web") / name).read_text(encoding="utf-8")

    _, _, chart_script = web.sources()
    # In a function of their own, our names cannot clash with the chart's.
    own = "\n".join(map(source, _SCRIPTS))
    modules = "\n".join([printing_script(), *map(source, _MODULES)])
    script = f"{chart_script}\n{modules}\nexport default (() => {{\n{own}\nreturn mountDocument;\n}})();"
    style = cells_css() + source("page.css")
    return st.components.v2.component(
        "pctsp_document", html=source("page.html"), css=style, js=script, isolate_styles=False
    )
