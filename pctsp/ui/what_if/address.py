"""The tabs of the What-if page, and the way in which another page opens one."""

from typing import Any, Literal

import streamlit as st

from pctsp.ui.common.session import Session

EDIT = "Edit"
BREAK_EVEN = "Break-even"
TRADE_OFF = "Trade-off curve"

# Keys of the session's memory.
NODE = "break-even node"
POSITION = "break-even position"
RANKING_WANTED = "ranking wanted"
SWEPT = "trade-off over"
_TAB_WANTED = "what-if tab wanted"

_TABS = {"change": EDIT, "break-even": BREAK_EVEN, "ranking": BREAK_EVEN, "trade-off": TRADE_OFF}


def show(
    session: Session,
    tab: Literal["change", "break-even", "ranking", "trade-off"],
    node: int | None = None,
    position: int | None = None,
    over: str | None = None,
) -> None:
    """Goes to the What-if page, for the instance that the workspace holds."""
    session.next_page = "What-if"
    session.memory |= {_TAB_WANTED: _TABS[tab], NODE: node, POSITION: position, SWEPT: over}
    session.memory[RANKING_WANTED] = tab == "ranking"


def open_tab(session: Session) -> tuple[str, Any]:
    """Draws the row of tabs. Returns the name of the open one, and its container."""
    names = [EDIT, BREAK_EVEN] if session.workspace.instance.visits_every_node else [EDIT, BREAK_EVEN, TRADE_OFF]
    if (wanted := session.memory.pop(_TAB_WANTED, None)) in names:
        st.session_state["what-if-tab"] = wanted
    tabs = dict(zip(names, st.tabs(names, key="what-if-tab", on_change="rerun"), strict=True))
    return next(((name, tab) for name, tab in tabs.items() if tab.open), (EDIT, tabs[EDIT]))
