"""The Notebook page: the list of entries, and what can be done with the whole notebook."""

from datetime import UTC, datetime, timedelta

import streamlit as st
from streamlit.typing import UploadedFile

from pctsp.notebook.entry import Entry, folded
from pctsp.notebook.store import StoreError
from pctsp.problem.wording import amount, counted
from pctsp.ui.common.session import Session
from pctsp.ui.common.words import as_markdown
from pctsp.ui.server.server import SERVER

_A_PAGE = 40


def read_entries(session: Session) -> list[Entry]:
    try:
        return session.workspace.notebook.entries()
    except StoreError as error:
        if str(error) not in session.workspace.save_errors.values():
            st.warning(as_markdown(str(error)))
        return []


def heading(session: Session, entries: list[Entry]) -> None:
    notebook = session.workspace.notebook
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        with st.container(gap=None):
            st.header("Notebook", anchor=False)
            where = "Kept on this computer."
            if SERVER.shared:
                where = "Private to this page's link: bookmark it, and share it with nobody."
            st.caption(f"{len(entries):,} {'entry' if len(entries) == 1 else 'entries'}. {where}")
        with st.popover("Import", icon=":material/upload:"):
            action = session.on_upload("notebook-file", _merge, session)
            st.file_uploader("A notebook exported from pctsp", key="notebook-file", on_change=action, width=320)
        with st.popover("Export", icon=":material/download:", disabled=not entries):
            listed = [entry for entry, _ in folded(entries)] if not st.session_state.get("every") else entries
            for label, write, name, help in (
                ("Whole notebook", notebook.to_json, "pctsp-notebook.json", "Every entry, to import elsewhere."),
                (
                    "HTML report",
                    lambda: notebook.to_html(listed),
                    "pctsp-report.html",
                    "Maps and notes; works offline.",
                ),
                (
                    "Jupyter notebook",
                    lambda: notebook.to_jupyter(listed),
                    "pctsp.ipynb",
                    "Code that solves them again.",
                ),
            ):
                with st.container(gap="xxsmall"):
                    st.download_button(label, write, name, on_click="ignore", width="stretch")
                    st.caption(help)
    with st.container(horizontal=True, vertical_alignment="center"):
        if told := session.memory.pop("imported", ""):
            st.success(told)
        if deleted := session.memory.get("deleted"):
            st.markdown(f"Deleted **{as_markdown(deleted[-1].heading)}**.", width="content")
            st.button("Undo delete", icon=":material/undo:", on_click=session.later(_restore, session))


def _merge(session: Session, file: UploadedFile | None) -> None:
    if file is not None:
        added = session.workspace.notebook.merge(file)
        told = f"Imported {added:,} new {'entry' if added == 1 else 'entries'}."
        session.memory["imported"] = told if added else "Every entry of that file is here already."


def _restore(session: Session) -> None:
    if deleted := session.memory.get("deleted"):
        session.workspace.notebook.restore(deleted[-1])
        session.memory["entry"] = deleted.pop().id


def entry_list(session: Session, entries: list[Entry]) -> Entry | None:
    """Returns the entry that is chosen."""
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        search = st.text_input("Search", type="search", placeholder="Search", label_visibility="collapsed").casefold()
        every = st.toggle("Every step", key="every", help="Also lists the earlier solves of each burst of edits.")
    found = [
        entry for entry in entries if search in f"{entry.heading}\n{entry.body.get('name')}\n{entry.note}".casefold()
    ]
    rows = [(entry, 0) for entry in found] if every else folded(found)
    if not rows:
        st.caption("No entry has those words.")
        return None
    if len(rows) > _A_PAGE:
        first = (st.pagination(-(-len(rows) // _A_PAGE)) - 1) * _A_PAGE
        rows = rows[first : first + _A_PAGE]
    shown = {entry.id: entry for entry, _ in rows}
    chosen = session.memory["entry"] if session.memory.get("entry") in shown else rows[0][0].id
    with st.container(height=530, key="entries"):
        # A radio button knows its options by their words, which must therefore differ, and go when the list changes.
        words = {entry.id: as_markdown(entry.heading[:90]) + "\u200b" * at for at, (entry, _) in enumerate(rows)}
        name = f"entry-{abs(hash(tuple(words.items())))}"
        st.radio(
            "Entries",
            shown,
            list(shown).index(chosen),
            format_func=words.__getitem__,
            captions=[_caption(entry, hidden) for entry, hidden in rows],
            key=session.bind(name, chosen, lambda entry_id: session.memory.update(entry=entry_id)),
            label_visibility="collapsed",
        )
    return shown[chosen]


def when(entry: Entry) -> str:
    """In the visitor's own time zone."""
    local = datetime.fromtimestamp(entry.created, UTC) - timedelta(minutes=st.context.timezone_offset or 0)
    return f"{local.day} {local:%b %H:%M}"


def _caption(entry: Entry, hidden: int) -> str:
    parts = [when(entry), entry.kind]
    if entry.kind == "solve":
        parts[1:] = [entry.result.method, f"{amount(entry.result.objective)}, {entry.result.verdict.lower()}"]
    return as_markdown(" · ".join([*parts, *[f"after {counted(hidden, 'earlier step')}"] * bool(hidden)]))
