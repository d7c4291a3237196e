"""The title of a page that shows the open instance."""

import streamlit as st

from pctsp.analysis.facts import about
from pctsp.analysis.vocabulary import vocabulary
from pctsp.formats.samples import Sample, list_samples, sample_name
from pctsp.problem.wording import counted
from pctsp.ui.common.session import Session
from pctsp.ui.common.words import as_markdown


def title(session: Session) -> None:
    instance, steps = session.workspace.instance, len(session.workspace.history.steps)
    edits = f" · **{counted(steps, 'what-if edit')}**" if steps else ""
    name = sample.title if (sample := open_sample(session)) else instance.name
    with st.container(gap=None):
        st.header(as_markdown(name or vocabulary(instance).instance.capitalize()), anchor=False)
        st.caption(about(instance) + edits)


def open_sample(session: Session) -> Sample | None:
    name = sample_name(session.workspace.history.base)
    return next((sample for sample in list_samples() if sample.name == name), None)
