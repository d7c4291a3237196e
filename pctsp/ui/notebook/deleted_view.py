"""The Deleted tab: the documents, cells and entries that can be restored."""

from functools import partial

import streamlit as st

from pctsp.notebook.deleted import Deleted, describe, list_deleted, restore
from pctsp.notebook.store import KEEP_DELETED_DAYS
from pctsp.ui.common.session import Session
from pctsp.ui.common.words import as_markdown
from pctsp.ui.notebook.adding import CELL_TO_SHOW, CHOSEN_ENTRY, OPEN_DOCUMENT
from pctsp.ui.notebook.notebook_view import local_time, read_or_warn
from pctsp.ui.notebook.repeats import is_repeat

_ITEMS_A_PAGE = 15
_LAST_DELETED = "last deleted"  # in the session's memory


def deleted_tab(session: Session) -> None:
    store = session.workspace.notebook.store
    items = read_or_warn(session, partial(list_deleted, store))
    if not items:
        st.info(f"Deleted documents, cells and entries are listed here for {KEEP_DELETED_DAYS} days. There are none.")
        return
    if len(items) > _ITEMS_A_PAGE:
        first = (st.pagination(-(-len(items) // _ITEMS_A_PAGE)) - 1) * _ITEMS_A_PAGE
        items = items[first : first + _ITEMS_A_PAGE]
    with st.container(border=True, key="deleted", width=760):
        for item in dict.fromkeys(items):
            name, about = describe(store, item)
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                with st.container(gap=None):
                    st.markdown(f"**{as_markdown(name[:90])}**")
                    st.caption(as_markdown(f"{about[:1].upper()}{about[1:]} · deleted {local_time(item.time)}"))
                action = session.later(_restore, session, item, name)
                st.button("Restore", key=_key("restore", item), icon=":material/restore_from_trash:", on_click=action)


def note_deleted(session: Session, item: Deleted, name: str) -> None:
    """Makes `undo_button` offer this item."""
    session.memory[_LAST_DELETED] = item, name


def undo_button(session: Session, table: str) -> None:
    """Offers the last document or entry that was deleted, for as long as it is."""
    item, name = session.memory.get(_LAST_DELETED, (None, ""))
    if item is None or item.table != table:
        return
    still_deleted = read_or_warn(session, partial(list_deleted, session.workspace.notebook.store))
    if any((each.table, each.id) == (item.table, item.id) for each in still_deleted):
        st.markdown(f"Deleted **{as_markdown(name[:90])}**.", width="content")
        action = session.later(_bring_back, session, item)
        st.button("Undo delete", key=_key("undo", item), icon=":material/undo:", on_click=action)


def _key(action: str, item: Deleted) -> str:
    """A key of its own keeps a late click on one item's button from counting for the next item's."""
    return f"{action}-{item.table}-{item.document}-{item.id}"


def _restore(session: Session, item: Deleted, name: str) -> None:
    if not is_repeat(session, "restore"):
        _bring_back(session, item)
        session.then(partial(st.toast, f"Restored **{as_markdown(name[:90])}**.", icon=":material/restore_from_trash:"))


def _bring_back(session: Session, item: Deleted) -> None:
    """Its own tab will show it."""
    restore(session.workspace.notebook.store, item)
    if item.table == "entries":
        session.memory[CHOSEN_ENTRY] = item.id
    elif item.table == "documents":
        session.memory[OPEN_DOCUMENT] = item.id
    else:
        session.memory.update({OPEN_DOCUMENT: item.document, CELL_TO_SHOW: item.id})
