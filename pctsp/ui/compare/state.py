"""What one tab has on the Compare page. A new tab, or one that is refreshed, begins as the visitor's last was left."""

import copy
import threading
from dataclasses import dataclass, field
from typing import Any

from pctsp.ui.common.session import Session
from pctsp.ui.compare.experiment_setup import Setup
from pctsp.workspace.experiment import Experiment

_MEMORY_KEY = "compare page"
_MOST_REMEMBERED = 50  # visitors; the others' experiments are read from their notebooks again


@dataclass
class ResultsDisplay:
    """A table or a key of `CHARTS`, and the settings of every view."""

    name: str = "summary"
    settings: dict[str, Any] = field(default_factory=dict)


@dataclass
class PageState:
    setup: Setup
    view: ResultsDisplay = field(default_factory=ResultsDisplay)
    experiment: Experiment | None = None
    address: str | None = None  # what this tab last wrote into the browser's address


_last_used: dict[str, PageState] = {}  # by owner, the least recent first
_lock = threading.Lock()


def page_state(session: Session) -> PageState:
    owner = session.workspace.owner
    with _lock:
        last = _last_used.pop(owner, None)
        if _MEMORY_KEY not in session.memory:
            session.memory[_MEMORY_KEY] = _first_state(session, last)
        state = _last_used[owner] = session.memory[_MEMORY_KEY]
        if len(_last_used) > _MOST_REMEMBERED:
            del _last_used[next(iter(_last_used))]
    return state


def _first_state(session: Session, last: PageState | None) -> PageState:
    if last is None:
        return PageState(Setup(time_limit=session.workspace.caps.time_limit(Setup.time_limit)))
    return PageState(last.setup.copy(), copy.deepcopy(last.view), last.experiment)
