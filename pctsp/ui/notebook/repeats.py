"""Tells the second click of a double click from a new one, where the browser does not."""

from time import monotonic

from pctsp.ui.common.session import Session

_DOUBLE_CLICK_SECONDS = 0.8


def is_repeat(session: Session, action: str) -> bool:
    """Whether this tab took the same kind of action a moment ago. If not, this call is noted as that action.

    After a Delete or a Restore, the next item's button takes the place of the one that was clicked. Nobody can have
    read that item and decided about it so soon.
    """
    key, now = f"last {action}", monotonic()
    if key in session.memory and now - session.memory[key] < _DOUBLE_CLICK_SECONDS:
        return True
    session.memory[key] = now
    return False
