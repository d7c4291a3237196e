"""The Learn page's choice of lesson and instance, and the wait for its solves."""

from pathlib import Path

import streamlit as st

from pctsp.lessons.course import TOPICS
from pctsp.lessons.slides import Lesson
from pctsp.ui.common.live import live, pause_for, waiting_words
from pctsp.ui.common.session import Session
from pctsp.ui.common.words import as_markdown
from pctsp.workers.job import Job
from pctsp.workspace.lesson_cache import LessonCache

_OWN = "My instance"
_LESSON_CACHE = LessonCache()


def remembered(session: Session, name: str, value: str) -> str:
    """The key of a widget that shows `value`, and keeps what is chosen in the visit's memory."""
    return session.bind(name, value, lambda chosen: session.memory.update({name: chosen}))


def menu(session: Session) -> tuple[str, str]:
    """The lesson's name, and what it is given on: "PCTSP" or "TSPPP" for an example, or the visitor's instance."""
    st.html(Path(__file__).with_name("learn.css"))
    name = session.memory.get("lesson", next(iter(TOPICS)))
    sources = [*TOPICS[name].wanted, _OWN]
    source: str = session.memory["lesson-on"] if session.memory.get("lesson-on") in sources else sources[0]
    with st.container(horizontal=True, vertical_alignment="center"):
        st.segmented_control(
            "Lesson",
            list(TOPICS),
            default=name,
            required=True,
            format_func=lambda name: TOPICS[name].title,
            key=remembered(session, "lesson", name),
            label_visibility="collapsed",
        )
        st.space("stretch")
        st.selectbox(
            "Instance",
            sources,
            sources.index(source),
            format_func=lambda source: source if source == _OWN else f"{source} example",
            key=remembered(session, "lesson-on", source),
            label_visibility="collapsed",
            width=170,
        )
        counter = f"example {name}"
        st.button(
            "Another",
            icon=":material/casino:",
            help="The same lesson on another example. “My instance” is the one that is open on the Solve page.",
            disabled=source == _OWN,
            on_click=session.later(lambda: session.memory.update({counter: session.memory.get(counter, 0) + 1})),
        )
    return name, source


def prepared(session: Session, name: str, source: str) -> tuple[Lesson | None, str]:
    """The lesson once its solves are over, and why it is on an example where the visitor's instance will not do."""
    workspace, job, obstacle = session.workspace, None, ""
    if source == _OWN and not (obstacle := TOPICS[name].obstacle(workspace.instance)):
        job = _LESSON_CACHE.job(workspace, name, workspace.instance)
        pause_for(job)
        obstacle = job.error
    problem, number = "PCTSP" if source == _OWN else source, session.memory.get(f"example {name}", 0)
    if job is None or obstacle:
        job = _LESSON_CACHE.job(workspace, name, problem, number)
        pause_for(job)
    lesson = job.value  # read once, as the job may end at any moment
    if lesson is None:
        st.header(TOPICS[name].title, anchor=False)
        if job.error:
            st.error(as_markdown(job.error), icon=":material/error:")
            st.button("Try again", on_click=session.later(_LESSON_CACHE.job, workspace, name, problem, number, True))
        else:
            _wait(job)
    return lesson, obstacle and f"{obstacle} Here is an example instead."


def _wait(job: Job) -> None:
    words = "Running the solver, and recording its steps."
    live(lambda: st.info(waiting_words(job) or words, icon=":material/hourglass_top:"), lambda: job.over)
