"""One slide on the screen: its title and sentence, its map, and the formulas and a chart beside it."""

import html
from collections.abc import Callable
from typing import TYPE_CHECKING

import plotly.graph_objects as go
import streamlit as st

from pctsp.lessons.slides import Lesson, Scene, Slide, Tree
from pctsp.plots.lessons.charts import lesson_chart
from pctsp.plots.lessons.scene_map import lesson_map
from pctsp.plots.style import ORANGE
from pctsp.ui.common.charts import Pick, chart
from pctsp.ui.common.words import as_markdown

if TYPE_CHECKING:
    from streamlit.delta_generator import DeltaGenerator

COLUMNS = (1.42, 1)  # the map's share of the width, and that of what stands beside it
_DIM = "#747c89"  # learn.css knows it, and suits it to the theme


def notice(text: str, look: str = "") -> None:
    if text:
        st.html(f'<p class="pctsp-notice {look}" role="status">{html.escape(text)}</p>')


def heading(title: str) -> "DeltaGenerator":
    """Returns its row, for the controls."""
    row = st.container(horizontal=True, vertical_alignment="center", key="lesson-heading", gap="xsmall")
    row.header(as_markdown(title), anchor=False)
    return row.container(horizontal=True, vertical_alignment="center", width="content", gap="xsmall")


def sentence(text: str) -> None:
    st.html(f'<p class="pctsp-sentence" aria-live="polite">{html.escape(text)}</p>')


def draw_map(
    lesson: Lesson,
    title: str,
    scene: Scene,
    *,
    key: str = "lesson-map",
    hint: bool = True,
    on_pick: Callable[[Pick], object] | None = None,
) -> go.Figure:
    figure = lesson_map(lesson, scene, hint=hint)
    if scene.tour or scene.support:
        shown = ", ".join(lesson.instance.labels[node] for node in scene.tour) or "a solution of the relaxation"
    else:
        shown = "the nodes"
    chart(figure, key, f"{title}: {shown}", view=lesson.instance.fingerprint, on_pick=on_pick)
    return figure


def picture(lesson: Lesson, slide: Slide, on_pick: Callable[[Pick], object] | None = None) -> list[go.Figure]:
    """Returns the figures that it drew. The tree takes the place of the formulas, as it needs the whole height."""
    left, right = st.columns(COLUMNS, gap="small")
    with left:
        figures = [draw_map(lesson, slide.title, slide.scene, hint=on_pick is None, on_pick=on_pick)]
    with right, st.container(gap=None):
        names = [] if isinstance(slide.panel, Tree) else list(lesson.formulas)
        st.html(f"<style>.st-key-lesson {{ --formula-rows: {len(names) + 1}; }}</style>")
        with st.container(key="formulas"):
            st.latex(_formulas(lesson, slide, names))
        if slide.panel is not None:
            figure, alt = lesson_chart(slide.panel, lesson.instance.objective_name)
            chart(figure, "lesson-chart", alt)
            figures.append(figure)
    return figures


def _formulas(lesson: Lesson, slide: Slide, names: list[str]) -> str:
    """The lines that the slide is about are pointed at, and the others grey. Under them is one with its numbers."""
    rows, blank = [], r"\phantom{\blacktriangleright}"
    for name in names:
        line = lesson.formulas[name]
        if name in slide.rules:
            rows.append(rf"\textcolor{{{ORANGE}}}{{\blacktriangleright}}\ \textsf{{{name}}} & {line}")
        else:
            rows.append(rf"{blank}\ \textcolor{{{_DIM}}}{{\textsf{{{name}}}}} & \textcolor{{{_DIM}}}{{{line}}}")
    if slide.worked:
        rows.append(rf"{blank}\ \textsf{{\textbf{{Here}}}} & \boxed{{\textstyle {slide.worked}}}")
    return r"\def\arraystretch{1.2}\begin{array}{ll}" + r" \\ ".join(rows) + r"\end{array}"
