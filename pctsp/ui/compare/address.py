"""The open experiment is named in the browser's address, so that each tab has its own after a refresh or a restart."""

import streamlit as st

from pctsp.notebook.entry import Entry
from pctsp.problem.errors import InputError
from pctsp.ui.common.session import Session
from pctsp.ui.common.words import as_markdown
from pctsp.ui.compare import experiments
from pctsp.ui.compare.state import page_state
from pctsp.workspace.experiment import Experiment

_PARAMETER = "experiment"
_PRESETS = "none"  # in the address of a tab that has closed its experiment


def open_experiment(session: Session, kept: list[Entry]) -> Experiment | None:
    """The experiment to show, with all that other tabs have stored of it. `kept` are the history's experiments."""
    state, entries = page_state(session), {entry.id: entry for entry in kept}
    try:
        # Later on, the address is not read: it lags behind quick clicks.
        if state.address is None:
            _follow_address(session, st.query_params.get(_PARAMETER, ""), entries)
        if (experiment := experiments.current(session)) and not experiment.busy and experiment.id in entries:
            experiment.catch_up(entries[experiment.id].body)
    except InputError as error:
        st.warning(as_markdown(str(error)))
    if (experiment := experiments.current(session)) is not None:
        state.address = experiment.id
        if experiment.entry is not None and not experiment.busy and experiment.id not in entries:
            st.info("This experiment is no longer in your history. The Notebook's Deleted tab can restore it.")
    else:
        state.address = _PRESETS if state.address or _PARAMETER in st.query_params else ""
    if state.address and st.query_params.get(_PARAMETER) != state.address:
        st.query_params[_PARAMETER] = state.address
    return experiment


def _follow_address(session: Session, wanted: str, entries: dict[str, Entry]) -> None:
    state = page_state(session)
    last = state.experiment
    if not wanted:
        if last is not None and last.entry is not None and last.id not in entries:  # it has been deleted
            state.experiment = None
    elif last is None or last.id != wanted:
        state.experiment = None
        if wanted in entries:
            state.experiment = experiments.from_entry(session, entries[wanted])
        elif wanted != _PRESETS:
            raise InputError("The experiment that this address names is not in your history.")
