"""The What-if page's answer: before and after on one map, in a sentence, and in numbers."""

from functools import partial

import streamlit as st

from pctsp.analysis.change import Change, objective_name
from pctsp.analysis.edits import Edit
from pctsp.plots.maps.change_map import change_map
from pctsp.plots.maps.tour_map import tour_map
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.result import Result, StopReason
from pctsp.problem.wording import amount, sentence
from pctsp.ui.common import results
from pctsp.ui.common.charts import chart
from pctsp.ui.common.live import live, solve_progress
from pctsp.ui.common.session import Session
from pctsp.ui.common.words import as_markdown
from pctsp.ui.solve.solve_view import map_alt
from pctsp.ui.what_if.editing import mode, select, selection, use_map
from pctsp.workers.solving import Solving

_MAP_HEIGHT = 400


def from_start() -> bool:
    return st.session_state.get("baseline") == "Start"


def before_and_after(session: Session, awaited: Solving | None) -> None:
    workspace, instance = session.workspace, session.workspace.instance
    since_start = from_start()

    def draw() -> None:
        result, (change, edits) = workspace.result, workspace.change(since_start) or (None, [])
        with st.container(key="answer", gap="xxsmall"):
            _status(session, awaited, result, edits)
            if change is not None:
                st.markdown(f"**{as_markdown(change.summary)}**")
            elif result is not None:
                st.markdown(f"**{as_markdown(_plain_summary(instance, result))}**")
            if change is not None and change.reason and awaited is None:
                _reason(session, change)
        nodes = selection(session)
        figure = (
            change_map(change, selected=nodes)
            if change
            else tour_map(instance, result.tour if result else None, selected=nodes)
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

    live(draw, None if awaited is None else lambda: awaited.job.over, instance.size)


def _plain_summary(instance: AnyInstance, result: Result) -> str:
    if result.tour is None:
        return f"{result.verdict}. {result.message}"
    return f"The {objective_name(instance)} is {amount(result.objective)}. {result.message}"


def _status(session: Session, awaited: Solving | None, result: Result | None, edits: list[str]) -> None:
    workspace = session.workspace
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        told = "; ".join(edits[-3:]) + (f"; and {len(edits) - 3} more" if len(edits) > 3 else "")
        caption = as_markdown(sentence(told)) if edits else "Edit anything, and the tour follows."
        if awaited is not None:
            solve_progress(awaited)
            st.caption(caption if edits else "", wrap=False)
            st.button("Stop", on_click=session.later(workspace.stop), type="tertiary", icon=":material/stop:")
            return
        if result is not None:
            st.markdown(results.verdict_badge(result), width="content")
        elif workspace.solving is not None:
            st.markdown(f":red[{as_markdown(workspace.solving.job.error or 'Stopped before there was a tour.')}]")
        st.caption(caption, wrap=False)
        if result is None or result.stop_reason != StopReason.PROVEN:
            st.button("Solve again", on_click=session.later(workspace.retry), type="tertiary", icon=":material/replay:")


def _reason(session: Session, change: Change) -> None:
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.caption(f":material/lightbulb: {as_markdown(change.reason)}")
        if change.prize_is_idle:
            nodes = [
                node for edit in session.workspace.history.steps[-1] if edit.kind == "prizes" for node in edit.nodes
            ]
            st.button("Edit the penalty", on_click=session.later(select, session, nodes), disabled=not nodes)
            st.button("Use profit", on_click=session.later(session.workspace.edit, Edit.objective("profit")))


def change_figures(change: Change) -> None:
    """Each part of the objective with its change, and the edit's own effect apart from re-routing."""
    before, after, instance = change.before, change.after, change.instance
    if after.tour is None:
        return
    better = "normal" if instance.maximise else "inverse"
    parts = [(objective_name(instance).capitalize(), "objective", better), ("Travel", "travel", "inverse")]
    parts += [("Penalties", "penalties", "inverse")] * (instance.problem == "PCTSP")
    parts += [("Prize", "prize", "normal" if instance.maximise else "off")]
    with st.container(horizontal=True, wrap=False, key="parts"):
        for label, name, colour in parts:
            old, new = getattr(before, name), getattr(after, name)
            comparable = old is not None and (name != "objective" or change.original.maximise == instance.maximise)
            step = amount(new - old, signed=True).replace("−", "-") if comparable else "0"
            st.metric(label, amount(new), None if step == "0" else step, colour)  # type: ignore[arg-type]
        if change.edit_effect is not None and change.old_tour_now is not None:
            broken = "" if change.old_tour_now.feasible else " The old tour now breaks a rule, so this can be a loss."
            st.metric("Edit alone", amount(change.edit_effect, signed=True), help="The edit's effect on the old tour.")
            st.metric(
                "Re-routing", amount(change.rerouting, signed=True), help=f"From the old tour to the new.{broken}"
            )
