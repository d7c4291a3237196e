"""One entry of the notebook, alone or beside another."""

import polars as pl
import streamlit as st

from pctsp.analysis.change import compare
from pctsp.notebook.entry import Entry, experiment_rows, facts
from pctsp.plots.maps.change_map import change_map
from pctsp.plots.maps.tour_map import tour_map
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.wording import amount, duration, sentence
from pctsp.ui.common import results
from pctsp.ui.common.charts import chart
from pctsp.ui.common.details import table
from pctsp.ui.common.session import Session
from pctsp.ui.common.words import as_markdown
from pctsp.ui.notebook.notebook_view import when
from pctsp.ui.solve.solve_view import map_alt

_HEIGHT = 380
_MOST_TO_COMPARE = 200


def entry_view(session: Session, entry: Entry, entries: list[Entry]) -> None:
    notebook = session.workspace.notebook
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        key = session.bind(f"title-{entry.id}", entry.title, lambda text: notebook.annotate(entry, title=text))
        st.text_input(
            "Title", entry.title, None, key, placeholder=f"Add a title ({entry.heading})", label_visibility="collapsed"
        )
        if entry.kind == "solve":
            st.button("Reopen", icon=":material/open_in_new:", on_click=session.later(_reopen, session, entry))
            st.button("Re-run", icon=":material/replay:", on_click=session.later(_rerun, session, entry))
        st.button("Delete", icon=":material/delete:", on_click=session.later(_delete, session, entry))
    with st.container(horizontal=True, wrap=False):
        key = session.bind(f"note-{entry.id}", entry.note, lambda text: notebook.annotate(entry, note=text))
        st.text_area("Note", entry.note, 68, None, key, placeholder="Add a note", label_visibility="collapsed")
        other = _other_input(entry, entries) if entry.kind == "solve" else None
    try:
        if entry.kind != "solve":
            table(pl.DataFrame(experiment_rows(entry), infer_schema_length=None, strict=False), "The experiment's runs")
        elif other is None:
            _solve(entry, _instance(session, entry))
        else:
            _pair(session, *sorted((entry, other), key=lambda entry: entry.created))
    except InputError as error:
        st.error(as_markdown(str(error)))
    st.caption(as_markdown(facts(entry)))


def _other_input(entry: Entry, entries: list[Entry]) -> Entry | None:
    solves = [other for other in entries if other.kind == "solve"][:_MOST_TO_COMPARE]
    names = {
        other.id: f"{at}. {other.heading} · {other.result.method} · {when(other)}" for at, other in enumerate(solves, 1)
    }
    names.pop(entry.id, None)
    chosen = st.selectbox(
        "Compare with",
        names,
        None,
        format_func=names.__getitem__,
        key=f"other-{entry.id}",
        placeholder="Another entry",
        width=320,
    )
    return next((other for other in solves if other.id == chosen), None)


def _reopen(session: Session, entry: Entry) -> None:
    session.workspace.reopen(entry)
    session.next_page = "What-if" if entry.body.get("automatic") else "Solve"


def _rerun(session: Session, entry: Entry) -> None:
    session.workspace.reopen(entry)
    session.workspace.solve(entry.body["start"])
    session.next_page = "Solve"


def _delete(session: Session, entry: Entry) -> None:
    session.workspace.notebook.delete(entry)
    session.memory.setdefault("deleted", []).append(entry)


def _instance(session: Session, entry: Entry) -> AnyInstance:
    """The last two are remembered, since a large one is slow to read."""
    recent = session.memory.setdefault("instances", {})
    recent[entry.id] = recent.pop(entry.id, None) or session.workspace.notebook.instance(entry)
    for old in list(recent)[:-2]:
        del recent[old]
    return recent[entry.id]


def _map(entry: Entry, instance: AnyInstance, key: str) -> None:
    chart(tour_map(instance, entry.result.tour), key, map_alt(instance, entry.result), height=_HEIGHT, view=entry.id)


def _solve(entry: Entry, instance: AnyInstance) -> None:
    left, right = st.columns([2, 1], gap="medium")
    with left:
        _map(entry, instance, "entry-map")
    with right, st.container(border=True, key="result", height="stretch"):
        results.summary(instance, entry.result)
        if changes := entry.body["changes"]:
            st.caption(as_markdown(sentence("; ".join(changes))))


def _pair(session: Session, older: Entry, newer: Entry) -> None:
    first, second = _instance(session, older), _instance(session, newer)
    index = {label: node for node, label in enumerate(first.labels)}
    same_nodes = first.labels == second.labels
    if older.instances == newer.instances and (same_nodes or len(index) == first.size):
        origins = list(range(first.size)) if same_nodes else [index.get(label) for label in second.labels]
        change = compare(first, older.result, second, newer.result, list(origins))
        st.markdown(f"From the older to the newer: **{as_markdown(change.summary)}**")
        chart(change_map(change), "pair-map", "Both tours on one map", height=_HEIGHT, view=older.id + newer.id)
    else:
        for column, entry, instance in zip(st.columns(2), (older, newer), (first, second), strict=True):
            with column:
                st.markdown(f"**{as_markdown(entry.heading)}**")
                _map(entry, instance, "older-map" if entry is older else "newer-map")
    columns = {"Older": _column(older), "Newer": _column(newer)}
    st.table(
        {"": list(columns["Older"])}
        | {name: list(map(as_markdown, column.values())) for name, column in columns.items()},
        border="horizontal",
        hide_index=True,
    )


def _column(entry: Entry) -> dict[str, str]:
    result = entry.result
    amounts = ("objective", "bound", "travel", "penalties", "prize")
    return (
        {"Entry": entry.heading, "Edits": "; ".join(entry.body["changes"]) or "none", "Result": result.verdict}
        | {name.capitalize(): amount(getattr(result, name)) for name in amounts}
        | {"Method": f"{result.method}, seed {result.seed}", "Time": duration(result.seconds)}
    )
