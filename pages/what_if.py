import streamlit as st

from pctsp import Instance
from pctsp.ui.common.forms import goal_inputs, time_limit_input
from pctsp.ui.common.live import pause_for
from pctsp.ui.common.session import current_session
from pctsp.ui.solve.solve_view import title
from pctsp.ui.what_if import editing, studies, what_if_view

session = current_session()
workspace = session.workspace

if (awaited := workspace.keep_up(what_if_view.from_start())) is not None:
    pause_for(awaited.job)
    awaited = workspace.keep_up(what_if_view.from_start())

with st.container(horizontal=True, vertical_alignment="center", wrap=False):
    title(session)
    with st.popover("Settings", icon=":material/settings:", type="tertiary"):
        st.segmented_control("Compare with", ("Last edit", "Start"), default="Last edit", required=True, key="baseline")
        time_limit_input(session)
    editing.toolbar(session)

names = ["Edit", "Break-even", *["Trade-off curve"] * isinstance(workspace.instance, Instance)]
edit_tab, break_even_tab, *trade_off_tabs = st.tabs(names, key="question", on_change="rerun")

if edit_tab.open:
    left, right = edit_tab.columns([1, 1.95], gap="medium")
    with left:
        goal_inputs(session, workspace.edit)
        editing.editor(session)
    with right:
        what_if_view.before_and_after(session, awaited)

if break_even_tab.open:
    with break_even_tab:
        if (best := studies.settled_result(session, awaited)) is not None:
            studies.break_even_tab(session, best)

if isinstance(workspace.instance, Instance) and trade_off_tabs[0].open:
    with trade_off_tabs[0]:
        studies.trade_off_tab(session, workspace.instance)
