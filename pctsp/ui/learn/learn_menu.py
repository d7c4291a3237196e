"""The Learn page's choice of lesson and instance, and the wait for its solves."""

from pathlib import Path
from typing import TYPE_CHECKING

import streamlit as st

from pctsp.lessons.course import TOPICS, lessons_for
from pctsp.lessons.slides import Lesson
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.wording import joined
from pctsp.ui.common.live import live, pause_for
from pctsp.ui.common.session import Session
from pctsp.ui.common.words import as_markdown
from pctsp.ui.learn.address import OWN, Position
from pctsp.workspace.lesson_cache import LessonCache

if TYPE_CHECKING:
    from streamlit.delta_generator import DeltaGenerator

_LESSON_CACHE = LessonCache()
_MOST_LESSONS_NAMED = 3


def menu(session: Session, position: Position) -> "DeltaGenerator":
    """Returns its row, to which a lesson adds buttons of its own."""
    st.html(Path(__file__).with_name("learn.css"))
    row = st.container(horizontal=True, vertical_alignment="center", key="lesson-menu", gap="xsmall")
    row.selectbox(
        "Lesson",
        list(TOPICS),
        list(TOPICS).index(position.lesson),
        format_func=lambda name: TOPICS[name].title,
        key=session.bind("lesson-name", position.lesson, position.choose_lesson),
        label_visibility="collapsed",
        width=290,
    )
    row.selectbox(
        "Instance",
        position.sources,
        position.sources.index(position.source),
        format_func=lambda source: "My instance" if source == OWN else f"{source} example",
        key=session.bind("lesson-on", position.source, position.choose_source),
        label_visibility="collapsed",
        width=185,
    )
    row.button(
        "Another",
        icon=":material/casino:",
        help="The same lesson on another example. “My instance” is the one that is open on the Solve page.",
        disabled=position.source == OWN,
        on_click=session.later(position.another),
    )
    return row


def prepared(session: Session, position: Position) -> tuple[Lesson | None, str]:
    """The lesson once its solves are over, and why it is on an example where the visitor's instance will not do."""
    workspace, name = session.workspace, position.lesson
    batch, obstacle = None, ""
    if position.source == OWN and not (obstacle := TOPICS[name].obstacle(workspace.instance)):
        batch = _LESSON_CACHE.batch(workspace, name, workspace.instance)
        pause_for(batch.job)
        obstacle = batch.job.error
    example = (name, "PCTSP" if position.source == OWN else position.source, position.example)
    if batch is None or obstacle:
        batch = _LESSON_CACHE.batch(workspace, *example)
        pause_for(batch.job)
    lesson = batch.job.value  # read once, as the job may end at any moment
    if lesson is None:
        st.header(TOPICS[name].title, anchor=False)
        if batch.errors:
            st.error(as_markdown(batch.errors[0]), icon=":material/error:")
            st.button("Try again", on_click=session.later(lambda: _LESSON_CACHE.batch(workspace, *example, again=True)))
        else:
            words = "Running the solver, and recording its steps."
            live(lambda: st.info(batch.wait_reason or words, icon=":material/hourglass_top:"), lambda: batch.over)
    return lesson, obstacle and f"{obstacle} Here is an example instead.{_other_lessons(workspace.instance, name)}"


def _other_lessons(instance: AnyInstance, name: str) -> str:
    """Names the lessons that take the instance, where they are few."""
    titles = [f"“{title}”" for title in lessons_for(instance) if title != TOPICS[name].title]
    return f" Try yours in {joined(titles)}." if 0 < len(titles) <= _MOST_LESSONS_NAMED else ""
