import streamlit as st

from pctsp.ui.common.details import detail_tabs
from pctsp.ui.common.forms import goal_inputs, method_inputs
from pctsp.ui.common.live import pause_for
from pctsp.ui.common.session import current_visit
from pctsp.ui.common.words import as_markdown
from pctsp.ui.solve import solve_view
from pctsp.ui.solve.files import reading_panel
from pctsp.ui.solve.sources import prize_rule_inputs, source_inputs

visit = current_visit()
desk = visit.desk

with st.sidebar:
    source = source_inputs(visit)
    if source == "File":
        prize_rule_inputs(visit)
    goal_inputs(visit, lambda edit: desk.go_to(desk.history.set_up(edit)))
    method_inputs(visit)

if desk.solving is not None:
    pause_for(desk.solving.job)
busy = desk.busy

solve_view.heading(visit, busy)
with st.container(key="assumptions"):
    if source == "File":
        reading_panel(visit)
    if desk.instance.notices:
        st.caption(":material/info: " + as_markdown(" ".join(desk.instance.notices)))
solve_view.map_and_result(visit, busy)
if not busy:
    detail_tabs(visit, desk.result)
