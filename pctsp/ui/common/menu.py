"""Menus and folded sections, whose content costs nothing while they are closed."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from pctsp.ui.common.session import current_session


def menu(label: str, key: str, draw: Callable[[], object], *, closes_after: object = None, **look: Any) -> None:
    """A popover that calls `draw` only while it is open.

    Args:
        label: The button's words.
        key: The widget's key.
        draw: Draws the content.
        closes_after: The menu closes whenever this value changes, which shows that it has done its job.
        **look: Further arguments of `st.popover`.
    """
    memory, name = current_session().memory, f"what closes the menu {key}"
    if memory.get(name, closes_after) != closes_after and st.session_state.get(key):
        st.session_state[key] = False
    memory[name] = closes_after
    popover = st.popover(label, key=key, on_change="rerun", **look)
    if _is_open(popover):
        with popover:
            draw()


def folded(label: str, key: str, draw: Callable[[], object], **look: Any) -> None:
    """An expander that calls `draw` only while it is open."""
    expander = st.expander(label, key=key, on_change="rerun", **look)
    if _is_open(expander):
        with expander:
            draw()


def _is_open(container: Any) -> bool:
    return bool(container.open)
