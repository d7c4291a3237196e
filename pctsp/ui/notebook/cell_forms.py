"""What can be changed in an instance cell and in a question's settings, and what a typed value does there."""

from dataclasses import replace
from typing import Any

from pctsp.analysis.break_even import decidable_nodes
from pctsp.analysis.editing.edits import Edit, edited
from pctsp.analysis.questions import titled
from pctsp.analysis.trade_off import POINTS
from pctsp.formats.typed import typed_length, typed_number
from pctsp.methods import TIME_LIMIT, find_method, methods_for
from pctsp.notebook.cell import Cell, stored_edits
from pctsp.notebook.store import instance_key
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.instance import Instance
from pctsp.problem.options import SEED, Option
from pctsp.ui.common.fields import number_text

Form = dict[str, Any]  # `fields`, each with a name, a label, a value and perhaps choices; and perhaps a `grid` of nodes
_MOST_POSITIONS = 12  # columns of a TSPPP's grid: the first, and those that have extras
_FIRST_POSITIONS = 3


def instance_form(instance: AnyInstance) -> Form:
    """A value of the grid has the name `<column>:<node>`."""
    units = instance.shown_units
    fields = []
    if isinstance(instance, Instance):
        fields = [
            _field("min_prize", titled("Minimum prize", units.money), instance.min_prize),
            _field("budget", titled("Budget", units.length), instance.budget) | {"placeholder": "None"},
        ]
        columns = {
            "prizes": (titled("Prize", units.money), instance.prizes),
            "penalties": (titled("Penalty", units.money), instance.penalties),
        }
    else:
        prizes, first = instance.prizes, range(1, min(_FIRST_POSITIONS, instance.size) + 1)
        positions = sorted({*first, *(position for position, _ in instance.priority_prizes)})[:_MOST_POSITIONS]
        columns = {str(position): (f"Position {position}", prizes[position - 1]) for position in positions}
    grid = [
        {"name": name, "label": label, "values": list(map(number_text, values.tolist()))}
        for name, (label, values) in columns.items()
    ]
    return {"fields": fields, "grid": {"labels": instance.labels, "columns": grid}}


def typed_edit(instance: AnyInstance, name: str, text: str) -> Edit:
    """The edit that gives the value `name` of `instance_form` what was typed."""
    text = text.strip()
    if name == "min_prize":
        number = typed_number(text.removesuffix("%") or 0, "The minimum prize")
        return Edit.min_prize(f"{number}%" if text.endswith("%") else number)
    if name == "budget":
        return Edit.budget(typed_length(text, "The budget", instance.shown_units.length or None) if text else None)
    column, _, index = name.partition(":")
    node = int(index)
    number = typed_number(text, f"The {'penalty' if column == 'penalties' else 'prize'} of {instance.labels[node]}")
    if column.isdigit():
        return Edit.position_prizes({(int(column), node): number})
    return Edit.penalties({node: number}) if column == "penalties" else Edit.prizes({node: number})


def edit_back(instance: AnyInstance, edit: Edit) -> Edit:
    """The edit that undoes one of `typed_edit` on this instance."""
    if edit.kind in ("min_prize", "budget"):
        return getattr(Edit, edit.kind)(getattr(instance, edit.kind))
    (node,) = edit.nodes
    if edit.kind == "position_prizes":
        position = int(edit.values[0])
        return Edit.position_prizes({(position, node): instance.prizes[position - 1, node]})
    return getattr(Edit, edit.kind)({node: getattr(instance, edit.kind)[node]})


def with_edit(cell: Cell, base: AnyInstance, edit: Edit) -> Cell:
    """An instance cell after one more edit. Of several values typed in a row into one field, it keeps the last."""
    edits = cell.edits("edits")
    if edits and _target(edits[-1]) == _target(edit):
        edits.pop()
    before = edited(base, edits)
    after = edited(before, [edit])
    if after != before:
        edits.append(edit)
    return replace(cell, body=cell.body | {"edits": stored_edits(edits)}, state=instance_key(after))


def question_form(instance: AnyInstance, cell: Cell) -> Form:
    body, settings = cell.body, cell.body["settings"]
    fields = []
    if cell.kind == "break-even":
        nodes = [[str(node), instance.labels[node]] for node in decidable_nodes(instance)]
        fields.append(_field("node", "Node", body["node"]) | {"choices": nodes})
    if body.get("position") is not None:
        fields.append(_field("position", "Position", body["position"]))
    if cell.kind == "trade-off":
        fields.append(_field("points", "Points", body["points"]))
    methods = [[method.name, method.title] for method in methods_for(instance.problem) if method.takes(instance)]
    fields += [
        {"name": "method", "label": "Method", "value": settings["method"], "choices": methods},
        _field("time_limit", "Time limit (s)", settings["time_limit"]),
        _field("seed", "Seed", settings["seed"]),
    ]
    return {"fields": fields}


def with_setting(cell: Cell, instance: AnyInstance, name: str, text: str, most_seconds: float) -> Cell:
    """A question after a value of `question_form` was typed. If that changes it, it has not been run."""
    settings = cell.body["settings"]
    if name == "method":
        method = find_method(text, instance.problem).name
        changes = {} if method == settings["method"] else {"settings": settings | {"method": method, "options": {}}}
    elif name == "time_limit":
        seconds = TIME_LIMIT.checked(typed_number(text, "The time limit"))
        if seconds > most_seconds:
            raise InputError(f"The time limit is {seconds:g} s, and this server allows {most_seconds:g} s.")
        changes = {"settings": settings | {name: seconds}}
    elif name == "seed":
        changes = {"settings": settings | {name: SEED.checked(typed_number(text, "The seed"))}}
    else:
        last = instance.size - 1
        options = {"points": POINTS, "node": Option(name, 0, "", 0, last), "position": Option(name, 1, "", 1, last)}
        changes = {name: options[name].checked(typed_number(text, f"The {name}"))}
    body = cell.body | changes
    return cell if body == cell.body else replace(cell, body=body | {"answer": None}, state="")


def _field(name: str, label: str, value: float | None) -> dict[str, Any]:
    return {"name": name, "label": label, "value": number_text(value)}


def _target(edit: Edit) -> tuple[Any, ...]:
    """Which values an edit sets."""
    return edit.kind, edit.nodes, edit.values[::2] if edit.kind == "position_prizes" else ()
