import streamlit as st

from pctsp.ui.classroom import board, class_view
from pctsp.ui.classroom.state import store
from pctsp.ui.classroom.taking import take_copy
from pctsp.ui.common.session import current_session

session = current_session()

# Taken out of the address first, so that a refresh makes no second copy.
if (code := st.query_params.pop("open", None)) is not None:
    session.later(take_copy, session, code)()
    st.rerun()

# Only the visitor's own links can be shown, so the address of a board opens it for nobody else.
links = store().links_of(session.workspace.owner)
shown = next((link for link in links if link.code == st.query_params.get("show")), None)
if shown is None:
    class_view.overview(session, links)
elif shown.kind == "challenge":
    board.board(session, shown)
else:
    class_view.shared_link(session, shown)
