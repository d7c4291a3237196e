"""Follows a solve that waits for a worker, at almost no cost: a crowd's pages share the processor with its solves."""

import time

import streamlit as st

from pctsp.ui.common.live import seconds_for_crowd, solve_progress
from pctsp.ui.common.session import current_session
from pctsp.workers.solving import Solving

_INTERVAL = 0.25  # seconds between the page's requests, and between two looks for the visitor's input
_QUICK = 1.0  # seconds for which a solve may run before the page shows its tours


def follow_queue(solving: Solving) -> None:
    """Shows the place in the queue, and has the whole page drawn anew once there is more to show.

    In a crowd each request is held back for a while, and answered the moment that the solve ends.
    """
    job = solving.job
    drawn_before = False  # the first call is a part of the whole page's run

    def has_news() -> bool:
        # Streamlit gives up this run for the visitor's next input when the session is looked at.
        return current_session().workspace.solving is not solving or job.over or job.seconds > _QUICK

    def refresh() -> None:
        nonlocal drawn_before
        solve_progress(solving)
        if not drawn_before:
            drawn_before = True
            return
        until = time.monotonic() + seconds_for_crowd()
        while not has_news() and (left := until - time.monotonic()) > 0:
            job.wait(min(left, _INTERVAL))
        if has_news():
            st.rerun()

    st.fragment(refresh, run_every=_INTERVAL)()
