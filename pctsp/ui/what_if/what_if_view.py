"""The What-if page's answer: before and after on one map, in a sentence, and in numbers."""

from functools import partial
from typing import Any

import streamlit as st

from pctsp.analysis.change import Change
from pctsp.analysis.editing.edits import Edit
from pctsp.analysis.facts import compared_figures, map_alt
from pctsp.analysis.questions import measure_of
from pctsp.plots.maps.change_map import change_map
from pctsp.plots.maps.tour_map import tour_map
from pctsp.problem.description import limit_usages
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.result import Result, StopReason
from pctsp.problem.units import with_unit
from pctsp.problem.wording import sentence
from pctsp.ui.common import results
from pctsp.ui.common.charts import chart
from pctsp.ui.common.day_choice import choose_day, chosen_day
from pctsp.ui.common.live import live, solve_progress
from pctsp.ui.common.session import Session
from pctsp.ui.common.stops_table import stops_table
from pctsp.ui.common.timeline import show_timeline
from pctsp.ui.common.under_way import under_way_panel
from pctsp.ui.common.words import as_markdown
from pctsp.ui.notebook.adding import add_to_notebook
from pctsp.ui.what_if.address import BASELINE
from pctsp.ui.what_if.selection import mode, select, selection, use_map
from pctsp.ui.what_if.stop_times import moved_stops, skipped_stops
from pctsp.workers.solving import Solving

_MAP_HEIGHT = 360
_DAY = "what-if-day"  # the key of the choice of the day that is shown
_EDITS_TOLD = 3
_COLOURS: dict[bool | None, Any] = {True: "normal", False: "inverse", None: "off"}  # by whether higher is better


def from_start(session: Session) -> bool:
    return session.memory.get(BASELINE) == "Start"


def baseline_input(session: Session) -> None:
    chosen = session.memory.get(BASELINE, "Last edit")
    key = session.bind("baseline", chosen, partial(session.memory.__setitem__, BASELINE))
    st.segmented_control("Compare with", ("Last edit", "Start"), default=chosen, required=True, key=key)


def before_and_after(session: Session, awaited: Solving | None) -> None:
    workspace, instance = session.workspace, session.workspace.instance
    since_start = from_start(session)

    def draw() -> None:
        result, (change, edits) = workspace.result, workspace.change(since_start) or (None, [])
        with st.container(key="answer", gap="xxsmall"):
            _status(session, awaited, result, change, edits)
            if change is not None:
                st.markdown(f"**{as_markdown(change.summary)}**")
            elif result is not None:
                st.markdown(f"**{as_markdown(_plain_summary(instance, result))}**")
            if change is not None and change.reason and awaited is None:
                _reason(session, change)
            if result is not None and results.needs_shortest_paths(result):
                allow = session.later(workspace.edit, Edit.shortest_paths())
                st.button("Pass through other places", type="primary", on_click=allow)
        nodes = selection(session)
        day = choose_day(instance, _DAY) if result is not None and result.tour is not None else None
        figure = (
            change_map(change, selected=nodes, day=day)
            if change
            else tour_map(instance, result.tour if result else None, selected=nodes, day=day)
        )
        chart(
            figure,
            "what-if-map",
            map_alt(instance, result),
            height=_MAP_HEIGHT,
            view=workspace.history.base.fingerprint,
            on_pick=partial(use_map, session),
            picks="place" if mode(session) in ("Add", "Move") else "lasso",
        )
        if change is not None:
            change_figures(change)
            moved_stops(change)
        if result is not None and result.tour is not None:
            results.usage_bars(limit_usages(instance, result.tour))
            if instance.on_clock and awaited is None:
                show_timeline(instance, result.tour, day, "what-if-timeline")
                skipped_stops(instance, result)

    live(draw, None if awaited is None else lambda: awaited.over, instance.size)


def from_here_tab(session: Session, awaited: Solving | None) -> None:
    left, right = st.columns([1, 1.95], gap="medium")
    with left:
        under_way_panel(session)
    with right:
        before_and_after(session, awaited)
    instance, result = session.workspace.instance, session.workspace.result
    if result is not None and result.tour is not None and not session.workspace.busy:
        stops_table(instance, result.tour, "The stops made, and those to come", chosen_day(instance, _DAY))


def _plain_summary(instance: AnyInstance, result: Result) -> str:
    if result.tour is None:
        return f"{result.verdict}. {result.message}"
    measure = measure_of(instance)
    return f"The {measure.name} is {measure.text(result.objective)}. {result.message}"


def _status(
    session: Session, awaited: Solving | None, result: Result | None, change: Change | None, edits: list[str]
) -> None:
    workspace = session.workspace
    with st.container(horizontal=True, vertical_alignment="center"):
        told = "; ".join(edits[-_EDITS_TOLD:])
        if len(edits) > _EDITS_TOLD:
            told += f"; and {len(edits) - _EDITS_TOLD} more"
        caption = as_markdown(sentence(told)) if edits else "Edit anything, and the tour follows."
        if awaited is not None:
            solve_progress(awaited)
            st.caption(caption if edits else "")
            st.button("Stop", on_click=session.later(workspace.stop), type="tertiary", icon=":material/stop:")
            return
        if result is not None:
            st.markdown(results.verdict_badge(result), width="content")
        elif workspace.solving is not None:
            st.markdown(f":red[{as_markdown(workspace.solving.job.error or 'Stopped before there was a tour.')}]")
        st.caption(caption)
        if result is None or result.stop_reason != StopReason.PROVEN:
            st.button("Solve again", on_click=session.later(workspace.retry), type="tertiary", icon=":material/replay:")
        if result is not None:
            add_to_notebook(session, "what-if", change or result)


def _reason(session: Session, change: Change) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(f":material/lightbulb: {as_markdown(change.reason)}")
        if change.prize_is_idle:
            nodes = [
                node for edit in session.workspace.history.steps[-1] if edit.kind == "prizes" for node in edit.nodes
            ]
            st.button("Edit the penalty", on_click=session.later(select, session, nodes), disabled=not nodes)
            st.button("Use profit", on_click=session.later(session.workspace.edit, Edit.objective("profit")))


def change_figures(change: Change) -> None:
    """Each part of the objective with its change, and the edit's own effect apart from re-routing."""
    if change.after.tour is None:
        return
    with st.container(horizontal=True, key="parts"):
        for figure in compared_figures(change):
            # Streamlit draws the arrow by a plain minus sign.
            step = with_unit(figure.change, figure.unit, signed=True).replace("−", "-") if figure.change else None
            value = as_markdown(with_unit(figure.value, figure.unit))
            st.metric(figure.label, value, step and step[0] + as_markdown(step[1:]), _COLOURS[figure.higher_is_better])
        if change.edit_effect is not None and change.old_tour_now is not None:
            measure = measure_of(change.instance)
            broken = "" if change.old_tour_now.feasible else " The old tour now breaks a rule, so this can be a loss."
            for label, part, help in (
                ("Edit alone", change.edit_effect, "The edit's effect on the old tour."),
                ("Re-routing", change.rerouting, f"From the old tour to the new.{broken}"),
            ):
                st.metric(label, as_markdown(measure.text(part, signed=True)), help=help)
