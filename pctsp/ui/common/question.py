"""The row of fields that poses the question: what to collect, within what, and where to end."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from pctsp.analysis.amounts import number_text
from pctsp.analysis.editing.edits import Edit
from pctsp.analysis.editing.history import History
from pctsp.analysis.questions import (
    OBJECTIVE_OF,
    Question,
    as_waiting,
    edits_to_ask,
    edits_to_end,
    question_of,
    titled,
)
from pctsp.analysis.typed_edits import budget_edits, length_text, rate_edits, service_edits, speed_edits
from pctsp.formats.typed import typed_number
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.instance import Instance
from pctsp.problem.priority import PriorityInstance
from pctsp.problem.wording import amount
from pctsp.ui.common.fields import bound_text
from pctsp.ui.common.forms import node_names
from pctsp.ui.common.session import Session
from pctsp.ui.common.words import as_label, as_markdown

Apply = Callable[..., object]  # takes any number of edits, as one step
Field = Callable[[Session, Apply, Any], None]  # the last argument is its width

_NUMBER_WIDTH = 106
_BEFORE_WAITING = "before waiting"  # in the session's memory: the history to return to, and the waiting's base
_LAST_RULES = "last rules"  # and the minimum and the budget that the other questions had
_UNITS = {"distance": ("Distance in", "km"), "length": ("Length in", "h"), "money": ("Currency", "€")}
_ABOUT_QUESTIONS = (
    "**Collect at least so much:** the cheapest tour that reaches a minimum prize.\n\n"
    "**Make the most profit:** prizes less travel.\n\n"
    "**Collect the most within a limit:** the most prize within a budget of time or distance.\n\n"
    "**Least total waiting:** visit every node, so that the arrivals add up to the least."
)


def question_inputs(session: Session, apply: Apply) -> None:
    """The question's own fields and any other rule in force. The rest are under More."""
    instance = session.workspace.instance
    fields = _fields(instance)
    with st.container(key="question", horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        _question_input(session, apply)
        for field in (field for field, in_view in fields.items() if in_view):
            field(session, apply, _NUMBER_WIDTH)
        _end_input(session, apply)
        with st.popover("More"):
            with st.grid(2, min_column_width=130):
                _start_input(session, apply)
                for field in (field for field, in_view in fields.items() if not in_view):
                    field(session, apply, "stretch")
            _roads_input(session, apply)
            _unit_inputs(session, apply)


def _fields(instance: AnyInstance) -> dict[Field, bool]:
    """Each field that the instance takes, and whether it is in view."""
    question = question_of(instance)
    if instance.visits_every_node:
        return {} if question == Question.WAITING else {_rate_input: True}
    is_limited = question == Question.LIMIT or instance.budget is not None
    return {
        _minimum_input: question == Question.MINIMUM or bool(instance.min_prize),
        _budget_input: is_limited,
        _service_input: is_limited or bool(instance.service.any()),
        _speed_input: True,
        _rate_input: True,
    }


def _question_input(session: Session, apply: Apply) -> None:
    workspace = session.workspace
    instance, question = workspace.instance, question_of(workspace.instance)
    earlier = _history_before_waiting(session)
    origin = instance if earlier is None else earlier.instance
    questions = [Question.PROFIT] if origin.visits_every_node else list(OBJECTIVE_OF)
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


def _history_before_waiting(session: Session) -> History | None:
    earlier, base = session.memory.get(_BEFORE_WAITING, (None, None))
    return earlier if base is session.workspace.history.base else None


def _ask(session: Session, apply: Apply, question: Question) -> None:
    """Least total waiting is another problem on the same places, so it opens as an instance of its own."""
    workspace = session.workspace
    if question == Question.WAITING:
        earlier = workspace.history
        workspace.open(as_waiting(workspace.instance))
        session.memory[_BEFORE_WAITING] = (earlier, workspace.history.base)
        return
    if (earlier_history := _history_before_waiting(session)) is not None:
        workspace.open_history(earlier_history)
    instance, base = workspace.instance, workspace.history.base
    if question_of(instance) == question:
        return
    if not isinstance(instance, Instance):
        apply(Edit.position_factors(None))
        return
    of, minimum, budget = session.memory.get(_LAST_RULES, (None, 0, None))
    if of != (base.fingerprint, instance.shown_units):
        minimum, budget = base.min_prize, base.budget if base.shown_units == instance.shown_units else None
    minimum, budget = instance.min_prize or minimum, instance.budget or budget
    session.memory[_LAST_RULES] = ((base.fingerprint, instance.shown_units), minimum, budget)
    apply(*edits_to_ask(instance, question, minimum, budget))


def _minimum_input(session: Session, apply: Apply, width: Any) -> None:
    instance = session.workspace.instance
    assert isinstance(instance, Instance)

    def write(text: str) -> None:
        number = typed_number(text.removesuffix("%") or "0", "The minimum prize")
        apply(Edit.min_prize(f"{number_text(number)}%" if text.endswith("%") else number))

    total = instance.total_prize
    share = f"{amount(round(100 * instance.min_prize / total, 1))}% of " if total else ""
    help = f"An amount, or a share such as 75%. It is now {share}{instance.shown_units.money_text(total)}, all prizes."
    label = as_label(titled("Minimum prize", instance.shown_units.money))
    look = {"help": as_markdown(help), "width": width if width == "stretch" else width + 40}
    bound_text(session, "minimum", label, number_text(instance.min_prize), write, **look)


def _budget_input(session: Session, apply: Apply, width: Any) -> None:
    workspace = session.workspace
    bound_text(
        session,
        "budget",
        "Budget",
        length_text(workspace.instance, workspace.instance.budget),
        lambda text: apply(*budget_edits(workspace.instance, text)),
        help="The most that the tour may take, its stops included: a time such as 8 h, or a distance such as 300 km.",
        placeholder="none",
        width=width,
    )


def _service_input(session: Session, apply: Apply, width: Any) -> None:
    workspace = session.workspace
    instance = workspace.instance
    service = np.unique(np.delete(instance.service, instance.depot))
    varies = len(service) > 1
    bound_text(
        session,
        "service",
        "At each stop",
        length_text(instance, service[0]) if service.any() and not varies else "",
        lambda text: apply(*service_edits(workspace.instance, text)),
        placeholder="by node" if varies else "none",
        width=width,
    )


def _speed_input(session: Session, apply: Apply, width: Any) -> None:
    workspace = session.workspace
    instance, units = workspace.instance, workspace.instance.shown_units
    unit = units.speed or (f"{units.distance}/h" if units.distance and not units.length_is_time else "")
    bound_text(
        session,
        "speed",
        as_label(titled("Speed", unit)),
        "" if instance.speed == 1 and not units.speed else number_text(instance.speed),
        lambda text: apply(*speed_edits(workspace.instance, text)),
        placeholder="not set",
        width=width,
    )


def _rate_input(session: Session, apply: Apply, width: Any) -> None:
    instance = session.workspace.instance
    units = instance.shown_units
    label = as_label(titled(f"Cost per {units.distance or 'unit'}", units.money))
    bound_text(
        session,
        "rate",
        label,
        number_text(instance.cost_per_unit),
        lambda text: apply(*rate_edits(session.workspace.instance, text)),
        width=width,
    )


def _end_input(session: Session, apply: Apply) -> None:
    workspace = session.workspace
    instance = workspace.instance
    names: dict[int | str, str] = {"depot": "At the start", "any": "Anywhere"}
    names |= {node: name for node, name in enumerate(node_names(instance)) if node != instance.depot}
    end = "depot" if instance.end is None else instance.end

    def write(chosen: Any) -> None:
        apply(*edits_to_end(workspace.instance, None if chosen == "depot" else chosen))

    key = session.bind(f"end-{hash((instance.labels, instance.depot))}", end, write)
    st.selectbox("End", names, list(names).index(end), format_func=names.__getitem__, key=key, width=150)


def _start_input(session: Session, apply: Apply) -> None:
    instance = session.workspace.instance
    key = session.bind(f"start-{hash(instance.labels)}", instance.depot, lambda node: apply(Edit.depot(node)))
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
    workspace = session.workspace

    def write(quantity: str, unit: str) -> None:
        apply(Edit.units(workspace.instance.units | {quantity: unit}))

    with st.grid(3, min_column_width=100):
        for quantity, (label, example) in _UNITS.items():
            if quantity != "length" or not workspace.instance.visits_every_node:
                unit, hint = getattr(workspace.instance.shown_units, quantity), f"such as {example}"
                bound_text(session, f"unit-of-{quantity}", label, unit, partial(write, quantity), placeholder=hint)
    st.caption("Units are shown with the figures, and change no number.")
