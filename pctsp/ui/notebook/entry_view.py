"""One entry of the history, alone or beside another."""

import time
from dataclasses import replace
from functools import partial
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from pctsp.experiments.method_words import method_title
from pctsp.notebook.bodies import MALFORMED, DamageError, reading
from pctsp.notebook.cell import NewCell, new_id
from pctsp.notebook.deleted import Deleted
from pctsp.notebook.entry import Entry, entry_name
from pctsp.notebook.new_cells import entry_cell
from pctsp.notebook.views.cells import cell_view, instance_reader, table_csv
from pctsp.notebook.views.markup import cells_css, view_html
from pctsp.notebook.views.pair import pair_view
from pctsp.notebook.views.view import CellView
from pctsp.problem.errors import InputError
from pctsp.problem.result import Result
from pctsp.problem.wording import amount
from pctsp.ui.common.charts import chart
from pctsp.ui.common.session import Session
from pctsp.ui.common.words import as_markdown, file_name
from pctsp.ui.compare import experiments
from pctsp.ui.notebook.adding import HISTORY, OPEN_TAB, add_to_notebook
from pctsp.ui.notebook.deleted_view import note_deleted
from pctsp.ui.notebook.notebook_view import when
from pctsp.ui.notebook.opening import check_stored, open_cell
from pctsp.ui.notebook.repeats import is_repeat

_MOST_TO_COMPARE = 200


def outcome(brief: Entry) -> str:
    """What came of an entry of `Store.brief_entries`, in a few words."""
    if brief.kind != "solve":
        return brief.kind
    try:
        names = ("method", "objective", "bound", "status", "stop_reason")
        result = Result.from_dict({name: brief.body[f"result.{name}"] for name in names} | {"tour": None, "seconds": 0})
        return f"{method_title(result.method)} · {amount(result.objective)}, {result.verdict.lower()}"
    except MALFORMED:
        return "damaged"


def entry_view(session: Session, entry: Entry, briefs: list[Entry]) -> None:
    """Each button's key holds the entry's id, so that a late click does not count for the entry shown next."""
    store = session.workspace.notebook.store
    try:
        cell = entry_cell(entry)
    except DamageError as error:
        st.error(as_markdown(str(error)))
        _delete_button(session, entry)
        return
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="entry-actions"):
        key = session.bind(f"title-{entry.id}", entry.title, partial(store.retype, entry.id, "title", entry.title))
        hint = f"Add a title ({entry.heading})"
        st.text_input("Title", entry.title, key=key, placeholder=hint, label_visibility="collapsed")
        others = store.entries(other_id) if (other_id := _other_input(entry, briefs)) else []
        if cell.kind != "table":
            action = session.later(_reopen, session, entry)
            st.button("Reopen", key=f"reopen-{entry.id}", icon=":material/open_in_new:", on_click=action)
        else:
            name, icon = file_name(entry.heading, ".csv"), ":material/download:"
            st.download_button("CSV", table_csv(cell), name, "text/csv", icon=icon, on_click="ignore")
        if entry.kind == "solve":
            action = session.later(_rerun, session, entry)
            st.button("Re-run", key=f"rerun-{entry.id}", icon=":material/replay:", on_click=action)
        add_to_notebook(session, "entry", lambda: _new_cell(session, entry.id))
        _delete_button(session, entry)
    if "instance reader" not in session.memory:
        session.memory["instance reader"] = instance_reader(store)
    read = session.memory["instance reader"]
    try:
        with reading("One of these entries"):
            view = pair_view(read, *sorted([entry, *others], key=lambda each: each.created)) if others else None
    except InputError as error:
        st.error(as_markdown(str(error)))
        return
    _draw(view or cell_view(cell, read), " ".join(each.id for each in (entry, *others)))
    key = session.bind(f"note-{entry.id}", entry.note, partial(store.retype, entry.id, "note", entry.note))
    st.text_area("Note", entry.note, 68, key=key, placeholder="Add a note", label_visibility="collapsed")
    st.caption(as_markdown(f"{when(entry)} · pctsp {entry.version}"))


def _delete_button(session: Session, entry: Entry) -> None:
    action = session.later(_delete, session, entry)
    st.button("Delete", key=f"delete-{entry.id}", icon=":material/delete:", on_click=action)


def _other_input(entry: Entry, briefs: list[Entry]) -> str | None:
    if entry.kind != "solve":
        return None
    solves = [other for other in briefs if other.kind == "solve"][:_MOST_TO_COMPARE]
    names = {
        other.id: f"{at}. {other.heading} · {outcome(other)} · {when(other)}" for at, other in enumerate(solves, 1)
    }
    names.pop(entry.id, None)
    if not names:
        return None
    look: dict[str, Any] = {"placeholder": "Compare with…", "label_visibility": "collapsed"}
    return st.selectbox("Compare with", names, None, names.__getitem__, f"other-{entry.id}", **look)


def _draw(view: CellView, name: str) -> None:
    """The words and figures, then the charts side by side, then the tables. The zoom is kept for each `name`."""
    words = replace(view, charts=[], tables=[], footer="")
    with st.container(border=True, key="result", gap="xsmall"):
        st.html(f'<style>{cells_css()}</style><div class="nb">{view_html(words)}</div>')
        for at, column in enumerate(st.columns(len(view.charts)) if view.charts else []):
            figure, alt, height = view.charts[at]
            with column:
                chart(go.Figure(figure, _validate=False), f"entry-map-{at}", alt, height=height, view=name)
        st.html(f'<div class="nb">{view_html(CellView(title="", tables=view.tables, footer=view.footer))}</div>')


def _new_cell(session: Session, entry_id: str) -> NewCell:
    """The entry is read again, for a title that was typed just before the click."""
    notebook = session.workspace.notebook
    for entry in notebook.store.entries(entry_id):
        return notebook.cell_of(entry).with_id(new_id())
    raise InputError("That entry has been deleted.")


def _reopen(session: Session, entry: Entry) -> None:
    if entry.kind == "solve":
        _open_solve(session, entry)
        session.next_page = "What-if" if entry.body.get("automatic") and entry.edits else "Solve"
    elif entry.kind == "experiment":
        with reading(entry_name(entry)):
            experiments.reopen(session, entry)
    else:
        open_cell(session, entry_cell(entry))


def _rerun(session: Session, entry: Entry) -> None:
    if not is_repeat(session, f"re-run of {entry.id}"):
        _open_solve(session, entry)
        session.workspace.solve(entry.body["start"])
    session.next_page = "Solve"


def _open_solve(session: Session, entry: Entry) -> None:
    check_stored(session.workspace.notebook.store, entry_cell(entry))
    session.workspace.reopen(entry)


def _delete(session: Session, entry: Entry) -> None:
    if not is_repeat(session, "delete of an entry"):
        session.workspace.notebook.store.set_deleted([entry.id], True)
        note_deleted(session, Deleted("entries", entry.id, time.time()), entry.heading)
        session.memory[OPEN_TAB] = HISTORY
