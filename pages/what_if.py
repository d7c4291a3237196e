import streamlit as st

from pctsp.ui.classroom.sharing import share_instance
from pctsp.ui.common.forms import time_limit_input
from pctsp.ui.common.heading import title
from pctsp.ui.common.live import pause_for
from pctsp.ui.common.question import question_inputs
from pctsp.ui.common.session import current_session
from pctsp.ui.what_if import address, break_even_view, editing, node_table, trade_off_view, what_if_view

session = current_session()
workspace = session.workspace
address.read_address(session)

if (awaited := workspace.keep_up(what_if_view.from_start(session))) is not None:
    pause_for(awaited.job)
    awaited = workspace.keep_up(what_if_view.from_start(session))

with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
    title(session)
    with st.popover("Settings", icon=":material/settings:"):
        what_if_view.baseline_input(session)
        time_limit_input(session)
    share_instance(session)
    editing.toolbar(session)
question_inputs(session, workspace.edit)

tab, container = address.open_tab(session)
with container:
    if tab == address.EDIT:
        left, right = st.columns([1, 1.95], gap="medium")
        with left:
            editing.budget_slider(session)
            editing.editor(session)
        with right:
            node_table.refused_cells(session)
            what_if_view.before_and_after(session, awaited)
    elif tab == address.BREAK_EVEN:
        break_even_view.break_even_tab(session, awaited)
    elif tab == address.FROM_HERE:
        what_if_view.from_here_tab(session, awaited)
    else:
        trade_off_view.trade_off_tab(session)
address.write_address(session)
