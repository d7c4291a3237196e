import streamlit as st

from pctsp.ui.common.live import live
from pctsp.ui.common.session import current_visit
from pctsp.ui.compare import compare_view, experiments
from pctsp.ui.compare.compare_form import experiment_form
from pctsp.ui.compare.compare_results import view_inputs
from pctsp.ui.notebook.notebook_view import read_entries
from pctsp.workspace.experiment import KIND

visit = current_visit()
experiment = experiments.current(visit)
busy = experiment is not None and experiment.busy
kept = [entry for entry in read_entries(visit) if entry.kind == KIND]

with st.sidebar:
    experiment_form(visit, busy)

compare_view.heading(visit, experiment, kept, busy)
if experiment is None:
    compare_view.presets(visit)
else:
    draw_results = view_inputs(experiment)

    def draw() -> None:
        compare_view.progress(visit, experiment, busy)
        draw_results()

    live(draw, (lambda: not experiment.busy) if busy else None, size=1500)
