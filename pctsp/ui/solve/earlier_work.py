"""The way back to work that a sample, a file or a generated instance has taken the place of."""

import streamlit as st

from pctsp.problem.wording import counted
from pctsp.ui.common.session import Session
from pctsp.ui.common.words import as_markdown
from pctsp.workspace.work import MOST_EARLIER, EarlierWork

_LONGEST_NAME = 40


def earlier_work(session: Session) -> None:
    """The latest is one click away, and the others are in a list."""
    earlier = session.workspace.earlier
    with st.container(key="earlier-work", gap="xxsmall"):
        if earlier:
            _button(session, earlier[0], "Back to ")
        if earlier[1:]:
            with st.popover("Earlier work", icon=":material/history:", type="tertiary"):
                st.caption(f"The last {MOST_EARLIER} instances are kept, each with its edits.")
                for work in earlier[1:]:
                    _button(session, work)


def _button(session: Session, work: EarlierWork, lead: str = "") -> None:
    changes = counted(work.steps, "what-if edit") if work.steps else "your question" if work.is_edited else ""
    st.button(
        f"{lead}**{as_markdown(work.name[:_LONGEST_NAME])}**" + (f", with {changes}" if changes else ""),
        key=f"return-to-{work.id}",
        type="tertiary",
        icon=":material/undo:",
        wrap=True,
        on_click=session.later(session.workspace.return_to, work.id),
    )
