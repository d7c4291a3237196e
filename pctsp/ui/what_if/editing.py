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
from pctsp.ui.common.session import Visit

_POSITIONS_SHOWN = 30
_KEEP_KEYS = f"<script>{Path(__file__).with_name('grid.js').read_text(encoding='utf-8')}</script>"
_HINTS = {
    "Table": "Type, or paste from a spreadsheet.",
    "Selection": "Click nodes on the map, or draw a lasso around them.",
    "Add": "Click the map where a new node goes, then set its values.",
    "Move": "Select one node here, then click its new place on the map.",
}


def toolbar(visit: Visit) -> None:
    desk = visit.desk
    for label, icon, move, possible in (
        ("Undo", "undo", History.undo, desk.history.steps),
        ("Redo", "redo", History.redo, desk.history.undone),
        ("Reset", "restart_alt", History.reset, desk.history.steps),
    ):
        action = visit.later(lambda move: desk.go_to(move(desk.history)), move)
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

    def take(self, visit: Visit, state: Any) -> None:
        cells = {(int(row), name): v for row, values in state["edited_rows"].items() for name, v in values.items()}
        # A cell that is typed back to the snapshot's value may leave the report.
        typed = {cell: self.snapshot[cell] for cell in self.cells} | cells
        fresh = {cell: value for cell, value in typed.items() if value != self.cells.get(cell, self.snapshot[cell])}
        if fresh:
            in_step, self.history, self.cells = self.history is visit.desk.history, None, cells
            visit.desk.edit(*cell_edits(visit.desk.instance, fresh))
            self.history = visit.desk.history if in_step else None


def mode(visit: Visit) -> str:
    """How the visitor edits, which also decides what a click on the map does."""
    chosen = visit.memory.get("editor", "Table")
    return chosen if chosen in _modes(visit) else "Selection"


def _modes(visit: Visit) -> list[str]:
    return list(_HINTS)[: None if axes(visit.desk.instance) else 2]


def editor(visit: Visit) -> None:
    chosen, modes = mode(visit), _modes(visit)
    key = visit.bind(f"editor-{len(modes)}", chosen, lambda new: visit.memory.update(editor=new))
    look: dict[str, Any] = {"width": "stretch", "label_visibility": "collapsed"}
    with st.container(gap="xsmall"):
        st.segmented_control("Edit by", modes, default=chosen, required=True, key=key, **look)
        st.caption(_HINTS[chosen])
        if chosen == "Table":
            _node_table(visit, 400 if isinstance(visit.desk.instance, Instance) else 480)
    if chosen != "Table":
        _selection_panel(visit)


def _node_table(visit: Visit, height: int) -> None:
    instance, first = visit.desk.instance, 1
    if instance.problem == "TSPPP" and instance.size > _POSITIONS_SHOWN:
        first = st.number_input("Show positions from", 1, instance.size, 1, _POSITIONS_SHOWN // 3)
        height -= 80
    positions = range(first, min(instance.size + 1, first + _POSITIONS_SHOWN))
    table = visit.memory.get("table")
    stale = table is None or table.history is not visit.desk.history or table.positions != positions
    if table is None or stale or table.key not in st.session_state:
        snapshot = pl.DataFrame(sheet(instance, positions))
        table = visit.memory["table"] = _Table(visit.new_key("table"), snapshot, positions, visit.desk.history)
    visit.watch("table", table.key, lambda state: table.take(visit, state))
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


def selection(visit: Visit) -> list[int]:
    """The selected nodes. They are forgotten once the indices could mean other nodes."""
    labels, nodes = visit.memory.get("selection", ((), []))
    return nodes if labels == visit.desk.instance.labels else []


def select(visit: Visit, nodes: list[int]) -> None:
    visit.memory["selection"] = visit.desk.instance.labels, [n for n in nodes if n < visit.desk.instance.size]
    if nodes and mode(visit) == "Table":
        visit.memory["editor"] = "Selection"


def use_map(visit: Visit, pick: Pick) -> None:
    desk, chosen = visit.desk, selection(visit)
    if pick.place is None:
        select(visit, pick.values if pick.lasso else sorted(set(chosen) ^ set(pick.values)))
    elif mode(visit) == "Add":
        desk.edit(typical_node(desk.instance, coordinates_at(desk.instance, *pick.place)))
        select(visit, [desk.instance.size - 1])
    elif len(chosen) == 1:
        desk.edit(Edit.move(chosen[0], coordinates_at(desk.instance, *pick.place)))
    else:
        raise InputError("Select exactly one node, and then click its new place.")


def _selection_panel(visit: Visit) -> None:
    desk, nodes = visit.desk, selection(visit)
    instance, names = desk.instance, node_names(desk.instance)
    st.multiselect(
        "Selected nodes",
        range(instance.size),
        nodes,
        format_func=names.__getitem__,
        key=visit.bind("selection", nodes, lambda chosen: select(visit, chosen)),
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
            desk.edit(*set_or_scale(desk.instance, nodes, columns, how, number))

        action_button(visit, "Apply", apply, type="primary", disabled=not nodes, width="content")
    actions: dict[str, Any] = {"Require": Edit.require, "Forbid": Edit.forbid, "Optional": Edit.free}
    actions = (actions if isinstance(instance, Instance) else {}) | {"Make depot": Edit.depot, "Remove": Edit.remove}
    with st.container(horizontal=True):
        for label, make in actions.items():
            possible = len(nodes) == 1 if label == "Make depot" else bool(nodes)
            action = visit.later(_edit_selected, visit, make)
            st.button(label, disabled=not possible, on_click=action, width="stretch")


def _edit_selected(visit: Visit, make: Any) -> None:
    if nodes := selection(visit):
        visit.desk.edit(make(*nodes[: 1 if make == Edit.depot else None]))
