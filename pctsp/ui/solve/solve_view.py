"""The map and the result on the Solve page, live while a solve runs."""

import streamlit as st

from pctsp.analysis.change import objective_name
from pctsp.plots.maps.tour_map import tour_map
from pctsp.plots.progress import progress_chart
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.instance import Instance
from pctsp.problem.result import Result
from pctsp.problem.wording import amount, counted
from pctsp.ui.common import results
from pctsp.ui.common.charts import chart
from pctsp.ui.common.live import compile_note, live, solve_progress
from pctsp.ui.common.session import Session
from pctsp.ui.common.words import as_markdown
from pctsp.workers.solving import Solving

MAP_HEIGHT = 540


def heading(session: Session, busy: bool) -> None:
    workspace = session.workspace
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        title(session)
        if workspace.instance.geographic:
            st.toggle("Street map", key="street", help="Fetches map tiles from OpenStreetMap, over the internet.")
        st.button("Stop", icon=":material/stop:", disabled=not busy, on_click=session.later(workspace.stop), width=100)
        solve = session.later(workspace.solve)
        st.button("Solve", type="primary", icon=":material/play_arrow:", disabled=busy, on_click=solve, width=140)


def title(session: Session) -> None:
    instance, steps = session.workspace.instance, len(session.workspace.history.steps)
    with st.container(gap=None):
        st.header(as_markdown(instance.name or "Instance"), anchor=False, wrap=False)
        st.caption(results.about(instance) + f" · **{counted(steps, 'what-if edit')}**" * bool(steps))


def map_alt(instance: AnyInstance, result: Result | None) -> str:
    """The map in words, for those who cannot see it."""
    words = f"Map of {counted(instance.size, 'node')}"
    if result is None or result.tour is None:
        return words
    return f"{words}, with a tour of {len(result.tour)} whose {objective_name(instance)} is {amount(result.objective)}"


def map_and_result(session: Session, busy: bool) -> None:
    workspace, solving = session.workspace, session.workspace.solving
    instance, street = workspace.instance, bool(st.session_state.get("street"))

    def draw() -> None:
        result = workspace.result
        left, right = st.columns([2.3, 1], gap="medium")
        with left:
            figure = tour_map(instance, result.tour if result else None, street=street)
            view = f"{workspace.history.base.fingerprint}{street}"
            chart(figure, "map", map_alt(instance, result), height=MAP_HEIGHT, view=view)
        with right, st.container(border=True, key="result", height="stretch"):
            if solving is not None and busy:
                st.subheader("Solving", anchor=False)
                solve_progress(solving)
                if result is not None:
                    results.figures(instance, result)
                    _history(result, solving)
            elif result is not None:
                results.summary(instance, result)
                if result.tour is not None and not result.message:
                    _history(result, solving)
            else:
                _invitation(session)

    live(draw, (lambda: not workspace.busy) if busy else None, instance.size)


def _history(result: Result, solving: Solving | None) -> None:
    figure = progress_chart(result.history, result.seconds, "")
    chart(figure, "live-history", "The best tour and the bound over time", height=200, view=str(id(solving)))


def _invitation(session: Session) -> None:
    instance, solving = session.workspace.instance, session.workspace.solving
    st.subheader("Not solved yet", anchor=False)
    if solving is not None and solving.job.error:
        st.error(as_markdown(solving.job.error), icon=":material/error:")
    elif solving is not None:
        st.info("The solve was stopped before it had a tour.")
    if isinstance(instance, Instance):
        goal = "most prizes less travel and penalties" if instance.maximise else "least travel plus penalties"
        st.markdown(f"Press **Solve** for the tour from the depot with the {goal}. A skipped node costs its penalty.")
        totals = {"All prizes": instance.total_prize, "To collect at least": instance.min_prize}
        totals["All penalties"] = instance.penalties.sum() - instance.penalties[instance.depot]
        results.rows({name: amount(value) for name, value in totals.items()})
    else:
        st.markdown(
            "Press **Solve** for the tour of every node with the most profit: "
            "prizes, which depend on each node's position in the tour, less travel."
        )
    compile_note()
