"""The What-if page's answer: before and after on one map, in a sentence, and in numbers."""

from collections.abc import Callable
from functools import partial
from html import escape

import streamlit as st

from pctsp.analysis.change import Change
from pctsp.analysis.editing.edits import Edit
from pctsp.analysis.facts import Compared, compared_figures, compared_parts, map_alt
from pctsp.analysis.vocabulary import vocabulary
from pctsp.plots.maps.change_map import change_map
from pctsp.plots.maps.tour_map import tour_map
from pctsp.problem.description import limit_usages
from pctsp.problem.evaluation import evaluate
from pctsp.problem.result import Result, StopReason
from pctsp.problem.wording import sentence
from pctsp.ui.common import results
from pctsp.ui.common.answer_map import answer_map
from pctsp.ui.common.day_choice import choose_day, chosen_day
from pctsp.ui.common.downloads import download_menu
from pctsp.ui.common.live import live, solve_progress
from pctsp.ui.common.session import Session
from pctsp.ui.common.stops_table import stops_table
from pctsp.ui.common.timeline import show_timeline
from pctsp.ui.common.words import as_markdown
from pctsp.ui.notebook.adding import add_to_notebook
from pctsp.ui.what_if.address import BASELINE
from pctsp.ui.what_if.node_table import refused_cells
from pctsp.ui.what_if.selection import mode, select, selection, use_map
from pctsp.ui.what_if.stop_times import moved_stops, skipped_stops
from pctsp.workers.solving import Solving

_MAP_HEIGHT = 470
_DAY = "what-if-day"  # the key of the choice of the day that is shown
_EDITS_TOLD = 3


def from_start(session: Session) -> bool:
    return session.memory.get(BASELINE) == "Start"


def baseline_input(session: Session) -> None:
    chosen = session.memory.get(BASELINE, "Last edit")
    key = session.bind("baseline", chosen, partial(session.memory.__setitem__, BASELINE))
    st.segmented_control("Compare with", ("Last edit", "Start"), default=chosen, required=True, key=key)


def beside_the_answer(session: Session, awaited: Solving | None, panel: Callable[[Session], object]) -> None:
    """Draws the panel, the map and the answer side by side, and the plan beneath them."""
    with st.container(key="what-if-columns"):
        left, right = st.columns([1, 2.35], gap="small")
    with left:
        panel(session)
    with right:
        refused_cells(session)
        over = None if awaited is None else lambda: awaited.over
        live(partial(_before_and_after, session, awaited), over, session.workspace.instance.size)
    with st.container(key="plan"):
        if awaited is None:
            _plan(session)


def _before_and_after(session: Session, awaited: Solving | None) -> None:
    workspace, instance = session.workspace, session.workspace.instance
    result, (change, edits) = workspace.result, workspace.change(from_start(session)) or (None, [])
    tour = result.tour if result else None
    left, right = st.columns([2.1, 1], gap="small")
    with left, st.container(gap="xxsmall"):
        nodes, day = selection(session), None if tour is None else choose_day(instance, _DAY)
        answer_map(
            session,
            change_map(change, selected=nodes, day=day)
            if change
            else tour_map(instance, tour, selected=nodes, day=day),
            "what-if-map",
            map_alt(instance, result),
            day=day,
            height=_MAP_HEIGHT,
            sliders=True,
            opens_cards=mode(session) == "Table",
            view=workspace.history.base.fingerprint,
            on_pick=partial(use_map, session),
            picks="place" if mode(session) in ("Add", "Move") else "lasso",
        )
    with right, st.container(key="answer", border=True, height="stretch", gap="xsmall"):
        with st.container(key="verdict"):
            _verdict(session, awaited, result)
        with st.container(key="parts"):
            if tour is not None:
                parts = evaluate(instance, tour)
                figure_list(compared_figures(change) if change else compared_parts(instance, parts, instance, parts))
        with st.container(key="in-words", gap="xsmall"):
            _in_words(session, awaited, result, change, edits)


def _plan(session: Session) -> None:
    """The timeline and the itinerary of the finished answer."""
    workspace, instance = session.workspace, session.workspace.instance
    if (result := workspace.result) is None or result.tour is None:
        return
    day = chosen_day(instance, _DAY)
    if compared := workspace.change(from_start(session)):
        moved_stops(compared[0])
    show_timeline(instance, result.tour, day, "what-if-timeline")
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader("Itinerary", anchor=False)
        download_menu(instance, result)
    alt = "The stops made, and those to come" if instance.is_under_way else "The tour's stops"
    stops_table(instance, result.tour, alt, day)
    if instance.on_clock:
        skipped_stops(instance, result)


def _verdict(session: Session, awaited: Solving | None, result: Result | None) -> None:
    workspace = session.workspace
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        if awaited is not None:
            solve_progress(awaited)
            st.button("Stop", on_click=session.later(workspace.stop), type="tertiary", icon=":material/stop:")
            return
        if result is not None:
            st.markdown(results.verdict_badge(result))
        elif workspace.solving is not None:
            st.markdown(f":red[{as_markdown(workspace.solving.job.error or 'Stopped before there was a tour.')}]")
        if result is None or result.stop_reason != StopReason.PROVEN:
            st.button("Solve again", on_click=session.later(workspace.retry), type="tertiary", icon=":material/replay:")


def _in_words(
    session: Session, awaited: Solving | None, result: Result | None, change: Change | None, edits: list[str]
) -> None:
    """The edits, what they did, and why."""
    workspace, instance = session.workspace, session.workspace.instance
    told = "; ".join(edits[-_EDITS_TOLD:])
    if len(edits) > _EDITS_TOLD:
        told += f"; and {len(edits) - _EDITS_TOLD} more"
    hint = "" if awaited else f"Click a {vocabulary(instance).node} or edit anything, and the tour follows."
    st.caption(as_markdown(sentence(told)) if edits else hint)
    if result is None:
        return
    if words := change.summary if change else result.message:
        st.markdown(as_markdown(words))
    if change is not None and change.reason and awaited is None:
        _reason(session, change)
    if results.needs_shortest_paths(result):
        allow = session.later(workspace.edit, Edit.shortest_paths())
        st.button("Pass through other places", type="primary", on_click=allow)
    if result.tour is not None:
        results.usage_bars(limit_usages(instance, result.tour))
    if awaited is None:
        add_to_notebook(session, "what-if", change or result)


def _reason(session: Session, change: Change) -> None:
    st.caption(f":material/lightbulb: {as_markdown(change.reason)}")
    if change.prize_is_idle:
        with st.container(horizontal=True, gap="xsmall"):
            nodes = [
                node for edit in session.workspace.history.steps[-1] if edit.kind == "prizes" for node in edit.nodes
            ]
            st.button("Edit the penalty", on_click=session.later(select, session, nodes), disabled=not nodes)
            st.button("Use profit", on_click=session.later(session.workspace.edit, Edit.objective("profit")))


def figure_list(figures: list[Compared]) -> None:
    """The objective and its parts, each with its change. A slider draws the same list in the browser."""
    items = (
        f'<div><dt>{escape(label)}</dt><dd><small class="{trend}">{escape(change)}</small> {escape(value)}</dd></div>'
        for label, value, change, trend in map(Compared.texts, figures)
    )
    st.html(f'<dl class="pctsp-figures">{"".join(items)}</dl>')
