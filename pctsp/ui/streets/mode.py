"""The choice between car, bicycle and foot."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from pctsp.problem.streets import MODES
from pctsp.ui.common.session import Session

_MODE = "mode for streets"  # in the session's memory, until streets are chosen


def chosen_mode(session: Session) -> str:
    return str(session.memory.get(_MODE, "car"))


def mode_input(
    session: Session, mode: str = "", write: Callable[[str], object] | None = None, *, disabled: bool = False
) -> None:
    """Without `mode` and `write`, it shows and sets the `chosen_mode`."""
    name = "street-mode" if write is None else "street-mode-in-use"
    mode = mode or chosen_mode(session)
    key = session.bind(name, mode, write or partial(session.memory.__setitem__, _MODE))
    st.segmented_control(
        "Travel", list(MODES), format_func=str.capitalize, default=mode, required=True, key=key, disabled=disabled
    )
