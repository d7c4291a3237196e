"""The What-if page's ways to edit: the budget's slider, the choice between the table and the map, and undo."""

from functools import partial
from typing import Any

import streamlit as st

from pctsp.analysis.editing.edits import Edit
from pctsp.analysis.editing.history import History
from pctsp.analysis.questions import budget_noun, budget_steps, budget_text
from pctsp.ui.common.session import Session
from pctsp.ui.what_if.address import MODE
from pctsp.ui.what_if.node_table import FIELD_HEIGHT, node_table
from pctsp.ui.what_if.selection import mode, modes, new_stop_inputs, selection_panel

_TABLE_HEIGHT = 420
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
        st.button(label, key=f"step-{label}", icon=f":material/{icon}:", disabled=not possible, on_click=action)


def budget_slider(session: Session) -> None:
    """Its range is that of the first budget, so that the scale stays still while the handle moves."""
    workspace, budget = session.workspace, session.workspace.instance.budget
    if budget is None:
        return
    instance, text = workspace.instance, partial(budget_text, workspace.instance)
    scale = (workspace.history.base.fingerprint, instance.shown_units, instance.start_time)
    of, steps = session.memory.get("budget steps", (None, []))
    if of != scale or budget > steps[-1]:
        steps = budget_steps(instance)
        session.memory["budget steps"] = (scale, steps)
    # The slider tells its values apart by their texts, so the budget replaces a step that reads the same.
    values = {text(value): value for value in [*steps, budget]}
    name = f"slider-{hash((instance.start_time, *steps))}"
    st.select_slider(
        f"Try another {budget_noun(instance)}",
        sorted(values.values()),
        budget,
        format_func=text,
        key=session.bind(name, budget, lambda chosen: workspace.edit(Edit.budget(chosen))),
    )


def editor(session: Session) -> None:
    chosen, choices = mode(session), modes(session)
    key = session.bind(f"editor-{len(choices)}", chosen, partial(session.memory.__setitem__, MODE))
    look: dict[str, Any] = {"width": "stretch", "label_visibility": "collapsed"}
    with st.container(gap="xsmall"):
        st.segmented_control("Edit by", choices, default=chosen, required=True, key=key, **look)
        st.caption(_HINTS[chosen])
        if chosen == "Table":
            node_table(session, _TABLE_HEIGHT - (0 if session.workspace.instance.budget is None else FIELD_HEIGHT))
    if chosen == "Add":
        new_stop_inputs(session)
    if chosen != "Table":
        selection_panel(session)
