import streamlit as st

from pctsp.ui.common.forms import method_inputs
from pctsp.ui.common.live import pause_for
from pctsp.ui.common.question import question_inputs
from pctsp.ui.common.session import current_session
from pctsp.ui.common.words import as_markdown
from pctsp.ui.solve import solve_view
from pctsp.ui.solve.details import detail_tabs
from pctsp.ui.solve.earlier_work import earlier_work
from pctsp.ui.solve.files import reading_panel
from pctsp.ui.solve.sources import prize_rule_inputs, source_inputs

session = current_session()
workspace = session.workspace

with st.sidebar:
    source = source_inputs(session)
    if source == "File":
        prize_rule_inputs(session)
    earlier_work(session)
    method_inputs(session)

if workspace.solving is not None:
    pause_for(workspace.solving.job)
busy = workspace.busy

solve_view.heading(session, busy)
question_inputs(session, workspace.set_up)
with st.container(key="assumptions"):
    if source == "File":
        reading_panel(session)
    if workspace.instance.notices:
        when = "**As it was opened, before your changes:** " if workspace.history.edits() else ""
        st.caption(f":material/info: {when}{as_markdown(' '.join(workspace.instance.notices))}")
solve_view.map_and_result(session, busy)
solve_view.from_here(session)
if not busy:
    detail_tabs(session, workspace.result)
