"""Starts a visitor's work on streets, shows its progress, and applies its outcome on the page."""

from collections.abc import Callable

import streamlit as st

from pctsp.problem.errors import InputError
from pctsp.streets.watch import Watch
from pctsp.ui.common.live import live
from pctsp.ui.common.session import Session
from pctsp.ui.common.words import as_markdown
from pctsp.workspace.street_jobs import StreetJob, drop_job, job_of, start_job

Finish = Callable[[Session], object]  # changes the open work, in the turn of whichever tab sees the job end

_BRIEF_SECONDS = 2
_REDRAW = 1500  # as a size for `live`: twice a second


def start(session: Session, work: Callable[[Watch], Finish]) -> StreetJob:
    workspace = session.workspace
    return start_job(workspace.owner, _subject(session), work, workspace.caps.deadline)


def run_briefly(session: Session, work: Callable[[Watch], Finish]) -> None:
    """For a search, which is usually over before its progress would be worth showing."""
    if is_working(session):
        raise InputError("Other work on the streets is under way. Wait for it, or stop it, and then try again.")
    job = start(session, work)
    if job.wait(_BRIEF_SECONDS) and not job.error and not job.is_stopped:
        _finish(session, job)


def current_job(session: Session) -> StreetJob | None:
    """A job for something that is no longer open is given up."""
    job = job_of(session.workspace.owner)
    if job is not None and job.subject != _subject(session):
        if not session.workspace.is_behind:
            drop_job(session.workspace.owner, job)
        return None
    return job


def give_up(session: Session) -> None:
    if (job := job_of(session.workspace.owner)) is not None:
        drop_job(session.workspace.owner, job)


def clear_failure(session: Session) -> None:
    if (job := job_of(session.workspace.owner)) is not None and job.error:
        drop_job(session.workspace.owner, job)


def is_working(session: Session) -> bool:
    job = current_job(session)
    return job is not None and not job.is_stopped and not job.error


def progress(session: Session, key: str = "street-progress") -> None:
    """The job's progress and Stop, or why it failed. Draws nothing if there is no job."""
    job = current_job(session)
    if job is None or job.is_stopped:
        return
    if not job.over:
        live(lambda: _running(job, key), lambda: job.over or job.is_stopped, _REDRAW)
    elif job.error:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.error(as_markdown(job.error), icon=":material/error:")
            st.button("Close", key=f"close-{key}-{id(job)}", on_click=job.stop, type="tertiary")
    else:
        session.then(_finish, session, job)
        st.rerun()


def _running(job: StreetJob, key: str) -> None:
    with st.container(key=key, horizontal=True, vertical_alignment="center", wrap=False):
        st.progress(min(1.0, max(0.0, job.watch.share or 0.0)), f"{as_markdown(job.watch.step)}…")
        st.button("Stop", key=f"stop-{key}-{id(job)}", icon=":material/stop:", on_click=job.stop)


def _finish(session: Session, job: StreetJob) -> None:
    is_wanted = job.subject == _subject(session)
    if drop_job(session.workspace.owner, job) and is_wanted:
        job.outcome(session)


def _subject(session: Session) -> object:
    """A file stays the same subject through its corrections, so that none of them ends a long build."""
    return session.workspace.upload or session.workspace.history.base.fingerprint
