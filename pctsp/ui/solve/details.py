"""The tabs beneath a result: itinerary, skipped nodes, priority prizes and the course of the solve."""

import numpy as np
import polars as pl
import streamlit as st

from pctsp.analysis.priorities import price_of_priorities, priorities, shortest_for_profit
from pctsp.analysis.questions import measure_of
from pctsp.formats.tours import TOUR_FORMATS, itinerary
from pctsp.plots.positions import position_heat_map, prizes_against_travel
from pctsp.plots.progress import measured_history, phase_chart, progress_chart
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.instance import Instance
from pctsp.problem.priority import PriorityInstance
from pctsp.problem.result import Result
from pctsp.problem.wording import amount, counted
from pctsp.ui.common.charts import chart
from pctsp.ui.common.live import follow
from pctsp.ui.common.session import Session
from pctsp.ui.common.tables import show_table
from pctsp.ui.common.words import as_markdown, file_name
from pctsp.workers.study import Study, shortest_job

_TITLES = {"leg": "Leg", "travel": "Travel so far", "collected": "Prize so far", "x": "x", "y": "y"}
_DOWNLOADS = {"csv": "CSV", "json": "JSON", "tour": "TSPLIB tour"}


def detail_tabs(session: Session, result: Result | None) -> None:
    """Only the open tab is drawn."""
    instance, tour = session.workspace.instance, result.tour if result else None
    views = {}
    if result is not None and tour is not None:
        views["Itinerary"] = lambda: _itinerary(instance, result, tour)
        if isinstance(instance, Instance):
            views["Skipped nodes"] = lambda: _skipped(instance, tour)
        else:
            views["Prizes against travel"] = lambda: _against_shortest(session, instance, result, tour)
    if isinstance(instance, PriorityInstance):
        views["Prizes by position"] = lambda: chart(
            position_heat_map(instance, tour), "heat", "What each node pays at each position", height=440
        )
    if result is not None and tour is not None:
        views["Progress and time"] = lambda: _course(instance, result)
    if views:
        for tab, view in zip(st.tabs(list(views), key="details", on_change="rerun"), views.values(), strict=True):
            if tab.open:
                with tab:
                    view()


def _itinerary(instance: AnyInstance, result: Result, tour: list[int]) -> None:
    with st.container(horizontal=True):
        for suffix, label in _DOWNLOADS.items():
            st.download_button(
                label,
                lambda write=TOUR_FORMATS[suffix]: write(instance, result),  # type: ignore[misc]
                file_name(f"{instance.name}-tour", f".{suffix}"),
                icon=":material/download:",
                on_click="ignore",
            )
    frame = pl.DataFrame(itinerary(instance, tour), infer_schema_length=None)
    frame = frame.rename(lambda name: _TITLES.get(name, name.capitalize()))
    if isinstance(instance, PriorityInstance):
        found, stops = priorities(instance, tour), [*tour, tour[0]]
        extras = {"Extra won": found.won[stops], "Best extra": found.offered[stops]}
        frame = frame.rename({"Stop": "Position"}).drop("x", "y", strict=False).with_columns(**extras)
    show_table(frame, "The tour's stops in order", download=False)


def _skipped(instance: Instance, tour: list[int]) -> None:
    nodes = np.setdiff1d(np.arange(instance.size), tour)
    if not len(nodes):
        st.caption("The tour visits every node.")
        return
    penalties, prizes = instance.penalties[nodes], instance.prizes[nodes]
    st.caption(
        f"Skipping {counted(len(nodes), 'node')} costs {amount(penalties.sum())} in penalties, "
        f"and leaves {amount(prizes.sum())} of prize."
    )
    columns = {"Name": [instance.labels[node] for node in nodes], "Penalty": penalties, "Prize": prizes}
    forbidden = {"Forbidden": np.isin(nodes, instance.forbidden)} if instance.forbidden else {}
    show_table(pl.DataFrame(columns | forbidden).sort("Penalty", descending=True), "The skipped nodes")


def _against_shortest(session: Session, instance: PriorityInstance, result: Result, tour: list[int]) -> None:
    study = session.workspace.studies.get("shortest") or session.workspace.study("shortest", shortest_job, [(tour,)])

    def draw(study: Study) -> None:
        tours = {"This tour": tour}
        for shortest in study.answers:
            st.markdown(as_markdown(price_of_priorities(instance, result, shortest)))
            tours["The shortest tour"] = shortest_for_profit(instance, shortest.tour)
        chart(prizes_against_travel(instance, tours), "against", "Prizes, travel and profit of each tour")

    follow(study, draw)


def _course(instance: AnyInstance, result: Result) -> None:
    left, right = st.columns([3, 2], gap="large")
    with left:
        st.markdown("**Objective against bound**")
        measure = measure_of(instance)
        history = progress_chart(measured_history(result.history, measure), result.seconds, measure.title)
        chart(history, "history", "The best tour and the bound over time", height=280, view=str(result.seconds))
    with right:
        if result.phases:
            st.markdown("**Time by phase**")
            chart(phase_chart(result.phases), "phases", "Seconds in each phase", height=280, view=str(result.seconds))
    facts = [f"{name.replace('_', ' ')}: {_fact(value)}" for name, value in result.details.items()]
    st.caption(as_markdown(" · ".join([f"seed: {result.seed}", *facts])))


def _fact(value: object) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{name} {_fact(part)}" for name, part in value.items()) or "none"
    return amount(value) if isinstance(value, int | float) and not isinstance(value, bool) else str(value)
