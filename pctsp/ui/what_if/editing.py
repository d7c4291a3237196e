"""The What-if page's ways to edit: a table, a selection of nodes, and clicks on the map."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import polars as pl
import streamlit as st

from pctsp.analysis.edits import Edit
from pctsp.analysis.history import History
from pctsp.analysis.sheet import AMOUNTS, RULES, axes, cell_edits, set_or_scale, sheet, typical_node
from pctsp.plots.maps.places import coordinates_at
from pctsp.problem.errors import InputError
from pctsp.problem.instance import Instance
from pctsp.ui.common.charts import Pick
from pctsp.ui.common.forms import action_button, node_names
from pctsp.ui.common.session import Session

_POSITIONS_SHOWN = 30
_KEEP_KEYS = f"<script>{Path(__file__).with_name('grid.js').read_text(encoding='utf-8')}</script>"
_HINTS = {
    "Table": "Type, or paste from a spreadsheet.",
    "Selection": "Click nodes on the map, or draw a lasso around them.",
    "Add": "Click the map where a new node goes, then set its values.",
    "Move": "Select one node here, then click its new place on the map.",
}


def toolbar(session: Session) -> None:
    workspace = session.workspace
    for label, icon, move, possible in (
        ("Undo", "undo", History.undo, workspace.history.steps),
        ("Redo", "redo", History.redo, workspace.history.undone),
        ("Reset", "restart_alt", History.reset, workspace.history.steps),
    ):
        action = session.later(lambda move: workspace.go_to(move(workspace.history)), move)
        st.button(label, icon=f":material/{icon}:", disabled=not possible, on_click=action)


@dataclass
class _Table:
    """The editor shows a snapshot with all that was typed since on top, and always reports all of that.

    It lasts while it is the only source of edits, so that it keeps its scroll, its cursor and what is being typed.
    """

    key: str
    snapshot: pl.DataFrame
    positions: range
    history: History | None
    cells: dict[tuple[int, str], Any] = field(default_factory=dict)

    def take(self, session: Session, state: Any) -> None:
        cells = {(int(row), name): v for row, values in state["edited_rows"].items() for name, v in values.items()}
        # A cell that is typed back to the snapshot's value may leave the report.
        typed = {cell: self.snapshot[cell] for cell in self.cells} | cells
        fresh = {cell: value for cell, value in typed.items() if value != self.cells.get(cell, self.snapshot[cell])}
        if fresh:
            in_step, self.history, self.cells = self.history is session.workspace.history, None, cells
            session.workspace.edit(*cell_edits(session.workspace.instance, fresh))
            self.history = session.workspace.history if in_step else None


def mode(session: Session) -> str:
    """How the visitor edits, which also decides what a click on the map does."""
    chosen = session.memory.get("editor", "Table")
    return chosen if chosen in _modes(session) else "Selection"


def _modes(session: Session) -> list[str]:
    return list(_HINTS)[: None if axes(session.workspace.instance) else 2]


def editor(session: Session) -> None:
    chosen, modes = mode(session), _modes(session)
    key = session.bind(f"editor-{len(modes)}", chosen, lambda new: session.memory.update(editor=new))
    look: dict[str, Any] = {"width": "stretch", "label_visibility": "collapsed"}
    with st.container(gap="xsmall"):
        st.segmented_control("Edit by", modes, default=chosen, required=True, key=key, **look)
        st.caption(_HINTS[chosen])
        if chosen == "Table":
            _node_table(session, 400 if isinstance(session.workspace.instance, Instance) else 480)
    if chosen != "Table":
        _selection_panel(session)


def _node_table(session: Session, height: int) -> None:
    instance, first = session.workspace.instance, 1
    if instance.problem == "TSPPP" and instance.size > _POSITIONS_SHOWN:
        first = st.number_input("Show positions from", 1, instance.size, 1, _POSITIONS_SHOWN // 3)
        height -= 80
    positions = range(first, min(instance.size + 1, first + _POSITIONS_SHOWN))
    table = session.memory.get("table")
    stale = table is None or table.history is not session.workspace.history or table.positions != positions
    if table is None or stale or table.key not in st.session_state:
        snapshot = pl.DataFrame(sheet(instance, positions))
        table = session.memory["table"] = _Table(
            session.new_key("table"), snapshot, positions, session.workspace.history
        )
    session.watch("table", table.key, lambda state: table.take(session, state))
    columns: dict[str, Any] = {
        name: st.column_config.NumberColumn(f"Pos. {name}" if name.isdigit() else name, width=76)
        for name in table.snapshot.columns
    }
    columns["Name"] = st.column_config.TextColumn(disabled=True, pinned=True, width=120)
    columns["Visit"] = st.column_config.SelectboxColumn(options=list(RULES), required=True, width=84)
    st.data_editor(
        table.snapshot, key=table.key, column_config=columns, hide_index=True, height=height, row_height=30, alt="Nodes"
    )
    st.html(_KEEP_KEYS, unsafe_allow_javascript=True)


def selection(session: Session) -> list[int]:
    """The selected nodes. They are forgotten once the indices could mean other nodes."""
    labels, nodes = session.memory.get("selection", ((), []))
    return nodes if labels == session.workspace.instance.labels else []


def select(session: Session, nodes: list[int]) -> None:
    session.memory["selection"] = (
        session.workspace.instance.labels,
        [n for n in nodes if n < session.workspace.instance.size],
    )
    if nodes and mode(session) == "Table":
        session.memory["editor"] = "Selection"


def use_map(session: Session, pick: Pick) -> None:
    workspace, chosen = session.workspace, selection(session)
    if pick.place is None:
        select(session, pick.values if pick.lasso else sorted(set(chosen) ^ set(pick.values)))
    elif mode(session) == "Add":
        workspace.edit(typical_node(workspace.instance, coordinates_at(workspace.instance, *pick.place)))
        select(session, [workspace.instance.size - 1])
    elif len(chosen) == 1:
        workspace.edit(Edit.move(chosen[0], coordinates_at(workspace.instance, *pick.place)))
    else:
        raise InputError("Select exactly one node, and then click its new place.")


def _selection_panel(session: Session) -> None:
    workspace, nodes = session.workspace, selection(session)
    instance, names = workspace.instance, node_names(workspace.instance)
    st.multiselect(
        "Selected nodes",
        range(instance.size),
        nodes,
        format_func=names.__getitem__,
        key=session.bind("selection", nodes, lambda chosen: select(session, chosen)),
        placeholder="Choose nodes",
    )
    if isinstance(instance, Instance):
        columns = [
            st.segmented_control("Value", AMOUNTS, default="Penalty", required=True, key="value", width="stretch")
        ]
    else:
        with st.container(horizontal=True, wrap=False):
            first = st.number_input("Prize for position", 1, instance.size, 1)
            count = st.number_input("Positions from there", 1, instance.size, 1)
        columns = list(map(str, range(first, min(instance.size + 1, first + count))))
    with st.container(horizontal=True, wrap=False, vertical_alignment="bottom"):
        how = st.selectbox("Change", ("Set to", "Add", "Multiply by"), key="how")
        number = st.number_input("Amount", value=None, format="%g", key="amount", placeholder="0")

        def apply() -> None:
            if number is None:
                raise InputError("Enter an amount first.")
            workspace.edit(*set_or_scale(workspace.instance, nodes, columns, how, number))

        action_button(session, "Apply", apply, type="primary", disabled=not nodes, width="content")
    actions: dict[str, Any] = {"Require": Edit.require, "Forbid": Edit.forbid, "Optional": Edit.free}
    actions = (actions if isinstance(instance, Instance) else {}) | {"Make depot": Edit.depot, "Remove": Edit.remove}
    with st.container(horizontal=True):
        for label, make in actions.items():
            possible = len(nodes) == 1 if label == "Make depot" else bool(nodes)
            action = session.later(_edit_selected, session, make)
            st.button(label, disabled=not possible, on_click=action, width="stretch")


def _edit_selected(session: Session, make: Any) -> None:
    if nodes := selection(session):
        session.workspace.edit(make(*nodes[: 1 if make == Edit.depot else None]))
