"""What can be changed in a question's settings, and what a typed value does there."""

from dataclasses import replace
from typing import Any

from pctsp.analysis.break_even import decidable_nodes
from pctsp.analysis.editing.edits import Edit, edited
from pctsp.analysis.trade_off import POINTS
from pctsp.analysis.typed_edits import budget_edits, length_text
from pctsp.formats.typed import typed_number
from pctsp.methods import TIME_LIMIT, find_method, methods_for
from pctsp.notebook.cell import Cell, stored_edits
from pctsp.notebook.following import changed_budget
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.options import SEED, Option
from pctsp.ui.notebook.instance_form import Form, length_field, number_field


def question_form(instance: AnyInstance, cell: Cell) -> Form:
    body, settings = cell.body, cell.body["settings"]
    fields = []
    if cell.kind == "break-even":
        nodes = [[str(node), instance.labels[node]] for node in decidable_nodes(instance)]
        fields.append(number_field("node", "Node", body["node"]) | {"choices": nodes})
    if body.get("position") is not None:
        fields.append(number_field("position", "Position", body["position"]))
    if cell.kind == "trade-off":
        fields.append(number_field("points", "Points", body["points"]))
    if cell.kind == "change" and [edit.kind for edit in cell.edits("change")] == ["budget"]:
        fields.append(_budget_after_field(instance, cell))
    methods = [[method.name, method.title] for method in methods_for(instance.problem) if method.takes(instance)]
    fields += [
        {"name": "method", "label": "Method", "value": settings["method"], "choices": methods},
        number_field("time_limit", "Time limit (s)", settings["time_limit"]),
        number_field("seed", "Seed", settings["seed"]),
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
    elif name == "budget_after":
        kept = {key: value for key, value in cell.body.items() if key != "budget_change"}
        return _asking(cell, kept | _budget_after(instance, text.strip()))
    elif name == "seed":
        changes = {"settings": settings | {name: SEED.checked(typed_number(text, "The seed"))}}
    else:
        last = instance.size - 1
        options = {"points": POINTS, "node": Option(name, 0, "", 0, last), "position": Option(name, 1, "", 1, last)}
        changes = {name: options[name].checked(typed_number(text, f"The {name}"))}
    return _asking(cell, cell.body | changes)


def _asking(cell: Cell, body: dict[str, Any]) -> Cell:
    return cell if body == cell.body else replace(cell, body=body | {"answer": None}, state="")


def _budget_after(instance: AnyInstance, text: str) -> dict[str, Any]:
    """With a sign, as in "+1 h", the text is an amount by which the budget changes. Otherwise it is the budget."""
    sign = {"+": 1, "-": -1, "−": -1}.get(text[:1])
    edits = budget_edits(instance, text if sign is None else text[1:].strip())
    if len(edits) > 1:
        unit = f"in {instance.shown_units.length}" if instance.shown_units.length else "a bare number"
        raise InputError(f"This instance's budget is {unit}. To change that, type a budget in the instance cell.")
    if sign is not None and not edits[0].values:
        raise InputError("Type the amount by which the budget changes after the sign.")
    fields = {"change": stored_edits(edits)} if sign is None else changed_budget(instance, sign * edits[0].values[0])
    edited(instance, map(Edit.from_list, fields["change"]))  # refuses a budget below zero
    return fields


def _budget_after_field(instance: AnyInstance, cell: Cell) -> dict[str, Any]:
    field = length_field("budget_after", "Budget after", instance, edited(instance, cell.edits("change")).budget)
    if (amount := cell.body.get("budget_change")) is not None:
        field["value"] = f"{'-' if amount < 0 else '+'}{length_text(instance, abs(amount))}"
    return field | {"placeholder": "None"}
