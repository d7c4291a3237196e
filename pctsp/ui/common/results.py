"""A result in words and numbers."""

from html import escape

import streamlit as st

from pctsp.analysis.change import objective_name
from pctsp.analysis.priorities import priorities
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.instance import Instance
from pctsp.problem.result import Result, Status, StopReason
from pctsp.problem.wording import amount, counted, duration
from pctsp.ui.common.words import as_markdown

_LOOKS = {
    Status.OPTIMAL: ("green", "verified"),
    Status.FEASIBLE: ("blue", "check_circle"),
    Status.INFEASIBLE: ("red", "block"),
    Status.UNKNOWN: ("orange", "help"),
}
_ENDINGS = {
    StopReason.PROVEN: "proven in",
    StopReason.TIME_LIMIT: "reached the time limit at",
    StopReason.STOPPED: "stopped after",
    StopReason.ITERATION_LIMIT: "reached its iteration limit in",
    StopReason.STAGNATED: "stopped improving, and ended after",
    StopReason.FINISHED: "finished in",
}


def about(instance: AnyInstance) -> str:
    """What kind of instance this is, in a few words."""
    kind = "Prize-collecting TSP" if isinstance(instance, Instance) else "TSP with priority prizes"
    goal = "highest profit wins" if instance.maximise else "lowest cost wins"
    return " · ".join([kind, counted(instance.size, "node"), *["one-way costs"] * (not instance.symmetric), goal])


def verdict_badge(result: Result) -> str:
    colour, icon = _LOOKS[result.status]
    return f":{colour}-badge[:material/{icon}: {result.verdict}]"


def summary(instance: AnyInstance, result: Result) -> None:
    colour, icon = _LOOKS[result.status]
    with st.container(gap=None):
        st.subheader(f":{colour}[:material/{icon}: {result.verdict}]", anchor=False)
        st.caption(f"{as_markdown(result.method)}, {_ENDINGS[result.stop_reason]} {duration(result.seconds)}")
    figures(instance, result)
    if result.message:
        st.info(as_markdown(result.message))


def figures(instance: AnyInstance, result: Result) -> None:
    """The objective, its parts, and the prize against the minimum."""
    if result.tour is None:
        return
    with st.container(horizontal=True):
        st.metric(objective_name(instance).capitalize(), amount(result.objective))
        if result.status != Status.OPTIMAL and result.bound is not None:
            side = "more" if instance.maximise else "less"
            st.metric("Bound", amount(result.bound), help=f"It is proven that no tour comes to {side} than this.")
    parts = {"Travel": amount(result.travel)}
    if isinstance(instance, Instance):
        parts[f"Penalties, {instance.size - len(result.tour):,} skipped"] = amount(result.penalties)
    if instance.maximise:
        parts = {"Prizes": amount(result.prize)} | {f"Less {name.lower()}": value for name, value in parts.items()}
    rows(parts)
    if isinstance(instance, Instance):
        goal = f"; the minimum is {amount(instance.min_prize)}" if instance.min_prize else ""
        words = f"Prize **{amount(result.prize)}** of {amount(instance.total_prize)}{goal}"
        st.progress(min(1.0, (result.prize or 0) / (instance.total_prize or 1)), words)
    elif (found := priorities(instance, result.tour)).offered.any():
        won, offered = found.won.sum(), found.offered.sum()
        st.progress(min(1.0, won / offered), f"Priority extras won: **{amount(won)}** of {amount(offered)} offered")


def rows(values: dict[str, str]) -> None:
    """Names on the left and amounts on the right."""
    cells = "".join(f"<dt>{escape(name)}</dt><dd>{escape(value)}</dd>" for name, value in values.items())
    st.html(f'<dl class="pctsp-rows">{cells}</dl>')
