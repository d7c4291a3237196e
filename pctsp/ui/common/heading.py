"""The title of a page that shows the open instance."""

import streamlit as st

from pctsp.analysis.facts import about
from pctsp.problem.wording import counted
from pctsp.ui.common.session import Session
from pctsp.ui.common.words import as_markdown


def title(session: Session) -> None:
    instance, steps = session.workspace.instance, len(session.workspace.history.steps)
    edits = f" · **{counted(steps, 'what-if edit')}**" if steps else ""
    with st.container(gap=None):
        st.header(as_markdown(instance.name or "Instance"), anchor=False)
        st.caption(about(instance) + edits)
