"""The What-if page's editor: the table, or the selection with what can be done on the map."""

from functools import partial
from typing import Any

import streamlit as st

from pctsp.analysis.vocabulary import vocabulary
from pctsp.ui.common.session import Session
from pctsp.ui.streets.search import add_by_name
from pctsp.ui.what_if.address import MODE
from pctsp.ui.what_if.node_table import node_table
from pctsp.ui.what_if.selection import mode, modes, new_stop_inputs, selection_panel

_TABLE_HEIGHT = 425
_HINTS = {
    "Table": "Type, or paste from a spreadsheet.",
    "Selection": "Click {node}s on the map, or draw a lasso around them.",
    "Add": "Name it, then click the map where a new {node} goes.",
    "Move": "Select one {node} here, then click its new place on the map.",
}


def editor(session: Session) -> None:
    chosen, choices = mode(session), modes(session)
    key = session.bind(f"editor-{len(choices)}", chosen, partial(session.memory.__setitem__, MODE))
    look: dict[str, Any] = {"width": "stretch", "label_visibility": "collapsed"}
    with st.container(gap="xsmall"):
        st.segmented_control("Edit by", choices, default=chosen, required=True, key=key, **look)
        st.caption(_HINTS[chosen].format(node=vocabulary(session.workspace.instance).node))
        if chosen == "Table":
            node_table(session, _TABLE_HEIGHT)
    if chosen == "Add":
        add_by_name(session)
        new_stop_inputs(session)
    if chosen != "Table":
        selection_panel(session)
