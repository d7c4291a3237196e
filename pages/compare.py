import streamlit as st

from pctsp.ui.common.live import live
from pctsp.ui.common.session import current_session
from pctsp.ui.compare import compare_view, experiments
from pctsp.ui.compare.compare_form import experiment_form
from pctsp.ui.compare.compare_results import view_inputs
from pctsp.ui.notebook.notebook_view import read_entries
from pctsp.workspace.experiment import KIND

session = current_session()
experiment = experiments.current(session)
busy = experiment is not None and experiment.busy
kept = [entry for entry in read_entries(session) if entry.kind == KIND]

with st.sidebar:
    experiment_form(session, busy)

compare_view.heading(session, experiment, kept, busy)
if experiment is None:
    compare_view.presets(session)
else:
    draw_results = view_inputs(experiment)

    def draw() -> None:
        compare_view.progress(session, experiment, busy)
        draw_results()

    live(draw, (lambda: not experiment.busy) if busy else None, size=1500)
