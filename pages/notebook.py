import streamlit as st

from pctsp.ui.common.live import live, solve_progress
from pctsp.ui.common.session import current_session
from pctsp.ui.notebook import notebook_view
from pctsp.ui.notebook.entry_view import entry_view

session = current_session()
running = session.workspace.solving if session.workspace.busy else None
entries = notebook_view.read_entries(session)

notebook_view.heading(session, entries)
live(lambda: running and solve_progress(running), running and (lambda: running.job.over))
if entries:
    left, right = st.columns([1, 2.4], gap="medium")
    with left:
        entry = notebook_view.entry_list(session, entries)
    with right:
        if entry is not None:
            entry_view(session, entry, entries)
else:
    st.info("Every solve is kept here, with its instance, edits and settings. Solve something, or import a notebook.")
