"""The way back to work that a sample, a file or a generated instance has taken the place of."""

import streamlit as st

from pctsp.problem.wording import counted
from pctsp.ui.common.menu import menu
from pctsp.ui.common.session import Session
from pctsp.ui.common.words import as_markdown
from pctsp.workspace.work import MOST_EARLIER, EarlierWork

_LONGEST_NAME = 40


def earlier_work(session: Session) -> None:
    def draw() -> None:
        with st.container(key="earlier-work", gap="xxsmall", width=380):
            for work in session.workspace.earlier:
                _button(session, work)
            st.caption(f"The last {MOST_EARLIER} are kept, each with its edits and results.")

    if session.workspace.earlier:
        menu("Earlier", "earlier", draw, closes_after=session.workspace.work.id, icon=":material/history:")


def _button(session: Session, work: EarlierWork) -> None:
    changes = counted(work.steps, "what-if edit") if work.steps else "your question" if work.is_edited else ""
    st.button(
        f"Back to **{as_markdown(work.name[:_LONGEST_NAME])}**" + (f", with {changes}" if changes else ""),
        key=f"return-to-{work.id}",
        type="tertiary",
        icon=":material/undo:",
        wrap=True,
        on_click=session.later(session.workspace.return_to, work.id),
    )
