import streamlit as st

from pctsp.ui.common.live import live
from pctsp.ui.common.session import current_session
from pctsp.ui.compare import address, overview
from pctsp.ui.compare.form import experiment_form
from pctsp.ui.compare.results import view_inputs
from pctsp.ui.notebook.notebook_view import read_entries
from pctsp.workspace.experiment import KIND

session = current_session()
kept = [entry for entry in read_entries(session) if entry.kind == KIND]
experiment = address.open_experiment(session, kept)
busy = experiment is not None and experiment.busy

overview.heading(session, experiment, kept, busy)
main, side = overview.columns()
with side, st.container(border=True, gap="xsmall", key="own-experiment"):
    experiment_form(session, experiment, busy)

with main:
    if experiment is None:
        overview.presets(session)
    else:
        draw_results = view_inputs(session, experiment)

        def draw() -> None:
            overview.progress(session, experiment, busy)
            draw_results()

        live(draw, (lambda: not experiment.busy) if busy else None, size=1500)
