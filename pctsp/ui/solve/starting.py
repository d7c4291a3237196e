"""When the Solve page starts a solve: by itself with the automatic method, and otherwise with the Solve button."""

import streamlit as st

from pctsp.methods import find_method
from pctsp.ui.common.session import Session
from pctsp.workspace.workspace import Workspace

# Remembered with work that was shared without its solution, so that the page does not give that away unasked.
WITHOUT_SOLUTION = "shared without the solution"


def solve_unasked(workspace: Workspace) -> None:
    """Solves a state that has no result, once. A solve that was stopped, or that failed, is not started again.

    Another method waits for the button, since it is chosen to be studied, and its settings are still to be made.
    """
    is_held_back = workspace.work.remembered.get(WITHOUT_SOLUTION) and not workspace.work.results
    is_due = workspace.solving is None and workspace.result is None and not is_held_back
    if is_due and workspace.usable_settings.method == "auto" and _has_method(workspace):
        workspace.retry()


def solve_button(session: Session) -> None:
    """It stands out only where the page is waiting for it."""
    workspace = session.workspace
    result = None if workspace.busy else workspace.result
    method = workspace.usable_settings.method
    is_awaited = not workspace.busy and (result is None or result.method != method)
    st.button(
        "Solve",
        key="solve",
        type="primary" if is_awaited else "secondary",
        icon=":material/play_arrow:",
        disabled=not _has_method(workspace),
        on_click=session.later(_solve, workspace),
    )


def _solve(workspace: Workspace) -> None:
    """A solve that is under way goes on if it has the chosen settings, and otherwise gives way."""
    if (
        (solving := workspace.solving) is not None
        and not solving.over
        and solving.settings != workspace.usable_settings
    ):
        workspace.work.stop()
    workspace.solve()


def _has_method(workspace: Workspace) -> bool:
    return find_method(workspace.usable_settings.method, workspace.instance.problem).takes(workspace.instance)
