"""The row of fields that poses the question: what to collect, within what, and where to end."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from pctsp.analysis.editing.conversion import scaled
from pctsp.analysis.editing.edits import Edit
from pctsp.analysis.facts import hours_warning
from pctsp.analysis.form import DAY_END, DAY_INPUTS, Input, input_edits, inputs
from pctsp.analysis.questions import (
    OBJECTIVE_OF,
    Question,
    as_waiting,
    counts_stops,
    edits_to_ask,
    edits_to_end,
    edits_to_start,
    question_of,
)
from pctsp.analysis.side_effects import side_effects
from pctsp.analysis.typed_day import plans_a_day
from pctsp.analysis.typed_edits import speed_edits
from pctsp.analysis.unit_edits import Timing, distance_unit_edits, length_unit_edits, mode_speeds, money_edits
from pctsp.formats.quantities import factor, unit_named
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.instance import Instance
from pctsp.problem.priority import PriorityInstance
from pctsp.ui.common.fields import bound_text
from pctsp.ui.common.forms import node_names
from pctsp.ui.common.limits import Apply, limits_menu
from pctsp.ui.common.session import Session
from pctsp.ui.common.words import as_label, as_markdown

_NUMBER_WIDTH = 106
_LATER_DAY_WIDTH = 128  # of a time such as "01:15 (+1 day)"
_WIDTHS = {"min_prize": 146, "start_time": 72, DAY_END: 72, "date": 140, "days": 64, "breaks": 236}
# What is remembered with the open work.
_LAST_RULES = "last rules"  # the minimum and the budget that the other questions had, and the budget's unit
_TIMING = "timing"  # the speed and the stops, from when the budget was last a time
_UNITS = {
    "distance": ("Distance in", "km", distance_unit_edits),
    "length": ("Length in", "h", length_unit_edits),
    "money": ("Currency", "€", money_edits),
}
_STOPS_COUNT = (
    "This instance came with no prizes, so each stop was given a prize of 1, and the prize counts the stops. "
    "If your file has a column of values, choose it as the prize on the Solve page."
)
_ABOUT_QUESTIONS = (
    "**Collect at least so much:** the cheapest tour that reaches a minimum prize.\n\n"
    "**Make the most profit:** prizes less travel.\n\n"
    "**Collect the most within a limit:** the most prize within a budget of time or distance.\n\n"
    "**Least total waiting:** visit every node, so that the arrivals add up to the least."
)


def question_inputs(session: Session, apply: Apply) -> None:
    """The question's own fields and any other rule in force. The rest are under More.

    A day on the clock has a row of its own.
    """
    instance = session.workspace.instance
    shown = inputs(instance)
    in_row = [name for name in DAY_INPUTS if name in shown and (name != "days" or instance.days > 1)]
    day = {name: shown.pop(name) for name in in_row if plans_a_day(instance)}
    with st.container(key="question", horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        _question_input(session, apply)
        for name, each in shown.items():
            if each.is_prominent:
                _typed_input(session, apply, name, each, _WIDTHS.get(name, _NUMBER_WIDTH))
        _end_input(session, apply)
        limits_menu(session, apply)
        with st.popover("More"):
            with st.grid(2, min_column_width=130):
                _start_input(session, apply)
                for name, each in shown.items():
                    if not each.is_prominent:
                        _typed_input(session, apply, name, each, "stretch")
            if not day:
                _mode_input(session, apply)
            _roads_input(session, apply)
            _unit_inputs(session, apply)
    if day:
        with st.container(key="day", horizontal=True, vertical_alignment="bottom", gap="xsmall"):
            for name, each in day.items():
                width = _WIDTHS.get(name, _NUMBER_WIDTH)
                _typed_input(session, apply, name, each, _LATER_DAY_WIDTH if "(+" in each.text[:8] else width)
            _mode_input(session, apply)
    _remarks(session)


def _mode_input(session: Session, apply: Apply) -> None:
    """Sets a first speed. The way to travel that has the present speed is shown as chosen."""
    instance = session.workspace.instance
    if instance.visits_every_node or not (modes := mode_speeds(instance)):
        return

    def has_speed_of(mode: str) -> bool:
        return math.isclose(speed_edits(instance, mode)[-1].values[0], instance.speed)

    def write(mode: str | None) -> None:
        if mode is not None:
            _enter(session, apply, "speed", partial(speed_edits, timing=_timing(session)), mode)

    chosen = next(filter(has_speed_of, modes), None) if instance.shown_units.length_is_time else None
    key = session.bind("travel-mode", chosen, write)
    st.segmented_control("Travel by", list(modes), default=chosen, key=key, label_visibility="collapsed")


def _question_input(session: Session, apply: Apply) -> None:
    workspace = session.workspace
    instance, question = workspace.instance, question_of(workspace.instance)
    problem = instance.problem if workspace.origin is None else workspace.origin.problem
    questions = list(OBJECTIVE_OF) if problem == Instance.problem else [Question.PROFIT]
    if instance.size <= PriorityInstance.max_nodes:
        questions.append(Question.WAITING)
    st.selectbox(
        "Question",
        questions,
        questions.index(question),
        key=session.bind(f"question-{len(questions)}", question, lambda chosen: _ask(session, apply, chosen)),
        help=_ABOUT_QUESTIONS,
        width=270,
    )


def _ask(session: Session, apply: Apply, question: Question) -> None:
    """Least total waiting is another problem on the same places, so it opens as an instance of its own."""
    workspace = session.workspace
    workspace.check_same_nodes()
    if question == question_of(workspace.instance):
        return
    if question == Question.WAITING:
        workspace.open_derived(as_waiting(workspace.instance))
        return
    if workspace.origin is not None:
        workspace.return_to(workspace.origin.id)
    instance = workspace.instance
    if question_of(instance) == question:
        return
    if not isinstance(instance, Instance):
        apply(Edit.position_factors(None))
        return
    base, length_unit = workspace.history.base, instance.shown_units.length
    first_rules = [base.min_prize, base.budget, base.shown_units.length]
    minimum, budget, unit = workspace.work.remembered.get(_LAST_RULES, first_rules)
    if budget is not None and unit != length_unit:
        ratio = factor(unit_named(unit), unit_named(length_unit))
        budget = None if ratio is None else scaled(budget, ratio)
    minimum, budget = instance.min_prize or minimum, instance.budget or budget
    apply(*edits_to_ask(instance, question, min(minimum, instance.total_prize), budget))
    workspace.remember(_LAST_RULES, [minimum, budget, length_unit])


def _enter(session: Session, apply: Apply, argument: str, read: Callable[..., list[Edit]], text: str) -> None:
    """Applies what was typed for an argument, and says what else that changed."""
    workspace = session.workspace
    workspace.check_same_nodes()
    before = workspace.instance
    apply(*read(before, text))
    session.remarks += side_effects(before, workspace.instance, argument)
    if (timing := Timing.of(before)) is not None and Timing.of(workspace.instance) is None:
        workspace.remember(_TIMING, list(timing))


def _timing(session: Session) -> Timing | None:
    stored = session.workspace.work.remembered.get(_TIMING)
    return None if stored is None else Timing(*stored)


def _remarks(session: Session) -> None:
    """Below the fields, so that a remark moves none of them."""
    workspace = session.workspace
    remarks = list(session.remarks)
    if any(counts_stops(edit, workspace.history.base) for edit in workspace.history.edits()):
        remarks.append(_STOPS_COUNT)
    with st.container(key="remarks"):
        if warning := hours_warning(workspace.instance):
            st.warning(as_markdown(warning), icon=":material/schedule:")
        if remarks:
            st.info(as_markdown(" ".join(remarks)), icon=":material/info:")


def _typed_input(session: Session, apply: Apply, name: str, shown: Input, width: int | str) -> None:
    def edits(instance: AnyInstance, text: str) -> list[Edit]:
        return input_edits(instance, name, text, _timing(session))

    look = {"help": as_markdown(shown.help) or None, "placeholder": shown.placeholder or None, "width": width}
    bound_text(session, name, as_label(shown.label), shown.text, partial(_enter, session, apply, name, edits), **look)


def _end_input(session: Session, apply: Apply) -> None:
    workspace = session.workspace
    instance = workspace.instance
    names: dict[int | str, str] = {"depot": "At the start", "any": "Anywhere"}
    names |= {node: name for node, name in enumerate(node_names(instance)) if node != instance.depot}
    end = "depot" if instance.end is None else instance.end

    def write(chosen: Any) -> None:
        workspace.check_same_nodes()
        apply(*edits_to_end(workspace.instance, None if chosen == "depot" else chosen))

    key = session.bind(f"end-{hash((instance.labels, instance.depot))}", end, write)
    st.selectbox("End", names, list(names).index(end), format_func=names.__getitem__, key=key, width=150)


def _start_input(session: Session, apply: Apply) -> None:
    workspace, instance = session.workspace, session.workspace.instance

    def write(node: int) -> None:
        workspace.check_same_nodes()
        apply(*edits_to_start(workspace.history.base, workspace.instance, node))

    key = session.bind(f"start-{hash(instance.labels)}", instance.depot, write)
    st.selectbox("Start", range(instance.size), instance.depot, format_func=node_names(instance).__getitem__, key=key)


def _roads_input(session: Session, apply: Apply) -> None:
    instance = session.workspace.instance
    if instance.explicit_costs and "position_costs" not in instance.special_rules:
        st.toggle(
            "Pass through other places",
            instance.shortest_paths,
            key=session.bind("roads", instance.shortest_paths, lambda allowed: apply(Edit.shortest_paths(allowed))),
            help="Each leg takes the shortest path, through junctions and past other stops, as to a dead end.",
        )


def _unit_inputs(session: Session, apply: Apply) -> None:
    instance = session.workspace.instance
    with st.grid(3, min_column_width=100):
        for quantity, (label, example, read) in _UNITS.items():
            if quantity != "length" or not instance.visits_every_node:
                unit, write = getattr(instance.shown_units, quantity), partial(_enter, session, apply, quantity, read)
                bound_text(session, f"unit-of-{quantity}", label, unit, write, placeholder=f"such as {example}")
    st.caption(
        "Another unit of distance or time converts the figures. To correct a wrong name without converting, "
        "empty its field first. A currency only names the amounts."
    )
