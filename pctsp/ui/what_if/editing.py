"""The What-if page's ways to edit: the budget's slider, a table of nodes, and undo."""

from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import polars as pl
import streamlit as st

from pctsp.analysis.editing.edits import Edit
from pctsp.analysis.editing.history import History
from pctsp.analysis.editing.sheet import RULES, cell_edits, text_sheet
from pctsp.analysis.questions import budget_steps
from pctsp.problem.options import Option
from pctsp.ui.common.fields import option_field
from pctsp.ui.common.session import Session
from pctsp.ui.what_if.selection import MODE, mode, modes, new_stop_inputs, selection_panel

_POSITIONS_SHOWN = 30
_TABLE_HEIGHT = 420
_FIELD_HEIGHT = 80  # what the slider, or another field above the table, takes of it
_KEEP_KEYS = f"<script>{Path(__file__).with_name('grid.js').read_text(encoding='utf-8')}</script>"
_HINTS = {
    "Table": "Type, or paste from a spreadsheet.",
    "Selection": "Click nodes on the map, or draw a lasso around them.",
    "Add": "Name it, then click the map where a new node goes.",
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


def budget_slider(session: Session) -> None:
    """Its range is that of the first budget, so that the scale stays still while the handle moves."""
    workspace, budget = session.workspace, session.workspace.instance.budget
    if budget is None:
        return
    units = workspace.instance.shown_units
    of, steps = session.memory.get("budget steps", (None, []))
    if of != (workspace.history.base.fingerprint, units) or budget > steps[-1]:
        steps = budget_steps(workspace.instance)
        session.memory["budget steps"] = ((workspace.history.base.fingerprint, units), steps)
    # The slider tells its values apart by their texts, so the budget replaces a step that reads the same.
    values = {units.length_text(value): value for value in [*steps, budget]}
    st.select_slider(
        "Try another budget",
        sorted(values.values()),
        budget,
        format_func=units.length_text,
        key=session.bind(f"slider-{hash(tuple(steps))}", budget, lambda chosen: workspace.edit(Edit.budget(chosen))),
    )


def editor(session: Session) -> None:
    chosen, choices = mode(session), modes(session)
    key = session.bind(f"editor-{len(choices)}", chosen, partial(session.memory.__setitem__, MODE))
    look: dict[str, Any] = {"width": "stretch", "label_visibility": "collapsed"}
    with st.container(gap="xsmall"):
        st.segmented_control("Edit by", choices, default=chosen, required=True, key=key, **look)
        st.caption(_HINTS[chosen])
        if chosen == "Table":
            _node_table(session)
    if chosen == "Add":
        new_stop_inputs(session)
    if chosen != "Table":
        selection_panel(session)


def _node_table(session: Session) -> None:
    instance, history = session.workspace.instance, session.workspace.history
    first, height = 1, _TABLE_HEIGHT if instance.budget is None else _TABLE_HEIGHT - _FIELD_HEIGHT
    if instance.visits_every_node and instance.size > _POSITIONS_SHOWN:
        help = f"The table has {_POSITIONS_SHOWN} positions at a time."
        first = option_field(Option("show_positions_from", 1, help, 1, instance.size), "first-shown")
        height -= _FIELD_HEIGHT
    positions = range(first, min(instance.size + 1, first + _POSITIONS_SHOWN))
    table = session.memory.get("table")
    if (
        table is None
        or table.history is not history
        or table.positions != positions
        or table.key not in st.session_state
    ):
        snapshot = pl.DataFrame(text_sheet(instance, positions))
        table = session.memory["table"] = _Table(session.new_key("table"), snapshot, positions, history)
    session.watch("table", table.key, lambda state: table.take(session, state))
    # The numbers are text, since the grid's own editor of numbers reads 120,50 as 12050.
    columns: dict[str, Any] = {
        name: st.column_config.TextColumn(f"Pos. {name}" if name.isdigit() else name, width=76, alignment="right")
        for name in table.snapshot.columns
    }
    columns["Name"] = st.column_config.TextColumn(pinned=True, width=120)
    columns["Visit"] = st.column_config.SelectboxColumn(options=list(RULES), required=True, width=84)
    st.data_editor(
        table.snapshot, key=table.key, column_config=columns, hide_index=True, height=height, row_height=30, alt="Nodes"
    )
    st.html(_KEEP_KEYS, unsafe_allow_javascript=True)
