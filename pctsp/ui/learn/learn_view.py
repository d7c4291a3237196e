"""A lesson on the screen: its sentence, its map, the formulas and a chart beside it, and the controls."""

import html
from collections.abc import Callable
from typing import Any

import streamlit as st

from pctsp.analysis.change import objective_name
from pctsp.lessons.player import PACES, Player
from pctsp.lessons.slides import Lesson, Slide
from pctsp.lessons.topics.own_tour import attempt, score, toggled
from pctsp.plots.lessons.charts import lesson_chart
from pctsp.plots.lessons.scene_map import lesson_map
from pctsp.plots.style import ORANGE
from pctsp.ui.common.charts import Pick, chart
from pctsp.ui.common.live import live
from pctsp.ui.common.session import Session
from pctsp.ui.common.words import as_markdown
from pctsp.ui.learn.learn_menu import remembered

_MAP, _NOTICE, _FORMULA = 460, 36, 29  # pixels high, so that the page fits a screen of 1366 by 768
_DIM = "#747c89"  # as legible on white as on black


def replay(session: Session, name: str, lesson: Lesson, notice: str) -> None:
    player: Player = _kept(session, name, lesson, lambda: Player(lesson.slides))
    pace = session.memory.get("pace", "Normal")
    if player.due(pace):
        player.play()
    with st.container(key="lesson", gap="xsmall"):
        height = _room_after(notice)
        with _heading(player.slide):
            _transport(session, player)
        _sentence(player.slide)
        _picture(lesson, player.slide, height)
        with st.container(horizontal=True, vertical_alignment="center"):
            chapters, chapter = list(dict.fromkeys(slide.chapter for slide in lesson.slides)), player.slide.chapter
            key = session.bind(f"chapter-{name}", chapter, player.open)
            st.pills("Chapter", chapters, default=chapter, required=True, key=key, label_visibility="collapsed")
            st.space("stretch")
            key = remembered(session, "pace", pace)
            st.segmented_control(
                "Pace", list(PACES), default=pace, required=True, key=key, label_visibility="collapsed"
            )
        if player.playing:
            live(lambda: None, lambda: player.due(pace))


def build(session: Session, name: str, lesson: Lesson, notice: str) -> None:
    """The lesson in which the visitor makes the steps."""
    depot = [lesson.instance.depot]
    state = _kept(session, name, lesson, lambda: {"tours": [depot], "revealed": False})
    tours, revealed, answer = state["tours"], state["revealed"], lesson.slides[0]
    slide = attempt(lesson, tours[-1], revealed)

    def pick(picked: Pick) -> None:
        for node in picked.values:
            if node != depot[0] and node in range(lesson.instance.size):
                tours.append(toggled(tours[-1], node))

    def undo() -> None:
        del tours[max(1, len(tours) - 1) :]

    with st.container(key="lesson", gap="xsmall"):
        height = _room_after(notice)
        with _heading(slide):
            st.button("Undo", icon=":material/undo:", disabled=len(tours) == 1, on_click=session.later(undo))
            st.button(
                "Clear",
                icon=":material/delete:",
                disabled=tours[-1] == depot,
                on_click=session.later(tours.append, depot),
            )
            st.button(
                f"{'Hide' if revealed else 'Show'} {answer.title.lower()}",
                type="primary",
                icon=":material/visibility:",
                on_click=session.later(state.update, {"revealed": not revealed}),
            )
        _sentence(slide)
        if not revealed:
            _picture(lesson, slide, height, pick)
            return
        for column, shown, key in zip(
            st.columns(2, gap="large"), (slide, answer), ("lesson-map", "optimum-map"), strict=True
        ):
            with column:
                words = f"<b>{shown.scene.tour_name}.</b> {score(lesson.instance, shown.scene.tour)}"
                st.html(f'<p class="pctsp-score">{words}</p>')
                figure, view = lesson_map(lesson, shown.scene, hint=False), f"{lesson.instance.fingerprint} beside"
                chart(
                    figure, key, _alt(lesson, shown), height=height, view=view, on_pick=pick if shown is slide else None
                )


def _kept(session: Session, name: str, lesson: Lesson, new: Callable[[], Any]) -> Any:
    """The visitor's state in a lesson, which lasts until the lesson is given on another instance."""
    key = f"state {name}"
    if key not in session.memory or session.memory[key][0] is not lesson:
        session.memory[key] = (lesson, new())
    return session.memory[key][1]


def _room_after(notice: str) -> int:
    """Shows the notice, if there is one, and gives the height that is left for the map."""
    if notice:
        st.html(f'<p class="pctsp-notice" role="status">{html.escape(notice)}</p>')
    return _MAP - _NOTICE * bool(notice)


def _heading(slide: Slide) -> Any:
    row = st.container(horizontal=True, vertical_alignment="center", wrap=False)
    row.header(as_markdown(slide.title), anchor=False, wrap=False)
    return row


def _sentence(slide: Slide) -> None:
    st.html(f'<p class="pctsp-sentence" aria-live="polite">{html.escape(slide.text)}</p>')


def _transport(session: Session, player: Player) -> None:
    with st.container(key="counter", width="content"):
        st.markdown(f"Step {player.at + 1} of {len(player.slides)}", width="content")
    st.button("Back", key="back", shortcut="PageUp", disabled=player.at == 0, on_click=session.later(player.step, -1))
    st.button(
        "Pause" if player.playing else "Replay" if player.ended else "Play",
        key="play",
        icon=f":material/{'pause' if player.playing else 'replay' if player.ended else 'play_arrow'}:",
        width=110,
        on_click=session.later(player.step, 0) if player.playing else session.later(player.play),
    )
    forward = session.later(player.step, 1)
    st.button("Next", key="next", type="primary", shortcut="PageDown", disabled=player.ended, on_click=forward)


def _alt(lesson: Lesson, slide: Slide) -> str:
    labels = [lesson.instance.labels[node] for node in slide.scene.tour]
    return f"{slide.title}: {', '.join(labels) or 'a solution of the relaxation'}"


def _picture(lesson: Lesson, slide: Slide, height: int, on_pick: Callable[[Pick], object] | None = None) -> None:
    left, right = st.columns([1.42, 1], gap="small")
    with left:
        figure = lesson_map(lesson, slide.scene, hint=on_pick is None)
        chart(
            figure, "lesson-map", _alt(lesson, slide), height=height, view=lesson.instance.fingerprint, on_pick=on_pick
        )
    with right, st.container(gap=None):
        taken = _FORMULA * (len(lesson.formulas) + 1) + 8
        with st.container(key="formulas", height=taken, border=False):
            st.latex(_formulas(lesson, slide))
        if slide.panel is not None:
            figure, alt = lesson_chart(slide.panel, objective_name(lesson.instance))
            chart(figure, "lesson-chart", alt, height=height - taken)


def _formulas(lesson: Lesson, slide: Slide) -> str:
    """The lines that the slide is about are pointed at, and the others grey. Under them is one with its numbers."""
    rows, blank = [], r"\phantom{\blacktriangleright}"
    for name, line in lesson.formulas.items():
        if name in slide.rules:
            rows.append(rf"\textcolor{{{ORANGE}}}{{\blacktriangleright}}\ \textsf{{{name}}} & {line}")
        else:
            rows.append(rf"{blank}\ \textcolor{{{_DIM}}}{{\textsf{{{name}}}}} & \textcolor{{{_DIM}}}{{{line}}}")
    if slide.worked:
        rows.append(rf"{blank}\ \textsf{{\textbf{{Here}}}} & \boxed{{\textstyle {slide.worked}}}")
    return r"\def\arraystretch{1.2}\begin{array}{ll}" + r" \\ ".join(rows) + r"\end{array}"
