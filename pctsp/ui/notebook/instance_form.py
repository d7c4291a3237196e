"""What can be changed in an instance cell, and what a typed value does there."""

from typing import Any

from pctsp.analysis.amounts import short_number_text
from pctsp.analysis.break_even import decidable_nodes
from pctsp.analysis.editing.edits import Edit, edited
from pctsp.analysis.questions import titled
from pctsp.analysis.typed_edits import budget_edits, length_text, service_edits, speed_edits
from pctsp.analysis.unit_edits import Timing
from pctsp.formats.quantities import unit_named
from pctsp.formats.typed import typed_number
from pctsp.notebook.store import instance_key
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.instance import Instance
from pctsp.ui.common.fields import number_text
from pctsp.ui.notebook.revisions import target

Form = dict[str, Any]  # `fields`, each with a name, a label, a value and perhaps choices; and perhaps a `grid` of nodes
_MOST_POSITIONS = 12  # columns of a TSPPP's grid: the first, and those that have extras
_FIRST_POSITIONS = 3


def instance_form(instance: AnyInstance) -> Form:
    """A value of the grid has the name `<column>:<node>`."""
    units = instance.shown_units
    fields = []
    if isinstance(instance, Instance):
        fields = [
            number_field("min_prize", titled("Minimum prize", units.money), instance.min_prize),
            length_field("budget", "Budget", instance, instance.budget) | {"placeholder": "None"},
            _service_field(instance),
        ]
        if units.length_is_time or instance.speed != 1:
            speed = short_number_text(instance.speed)
            fields.append({"name": "speed", "label": titled("Speed", units.speed), "value": speed})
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


def shown_values(form: Form) -> dict[str, str]:
    """What each field of a form shows, by its name."""
    columns = form.get("grid", {}).get("columns", [])
    cells = {f"{column['name']}:{node}": text for column in columns for node, text in enumerate(column["values"])}
    return cells | {field["name"]: field["value"] for field in form["fields"]}


def typed_edits(instance: AnyInstance, name: str, text: str, timing: Timing | None = None) -> list[Edit]:
    """The edits that give the value `name` of `instance_form` what was typed."""
    text = text.strip()
    if name == "min_prize":
        number = typed_number(text.removesuffix("%") or 0, "The minimum prize")
        return [Edit.min_prize(f"{number}%" if text.endswith("%") else number)]
    if name in ("budget", "service"):
        return (budget_edits if name == "budget" else service_edits)(instance, text, timing)
    if name == "speed":
        return speed_edits(instance, text)
    column, _, index = name.partition(":")
    node = int(index)
    number = typed_number(text, f"The {'penalty' if column == 'penalties' else 'prize'} of {instance.labels[node]}")
    if column.isdigit():
        return [Edit.position_prizes({(int(column), node): number})]
    return [Edit.penalties({node: number}) if column == "penalties" else Edit.prizes({node: number})]


def last_timing(base: AnyInstance, edits: list[Edit]) -> Timing | None:
    """The speed and the stops from before the lengths last became distances, for when a time is typed again."""
    earlier = (edited(base, edits[:at]) for at in reversed(range(len(edits))) if edits[at].kind == "units")
    return next(filter(None, map(Timing.of, earlier)), None)


def extended(base: AnyInstance, edits: list[Edit], typed: list[Edit]) -> list[Edit]:
    """A cell's edits and then those `typed`. Of several values typed in a row into one field, the last stays."""
    if len(typed) == 1 and edits and target(edits[-1]) == target(typed[0]):
        edits = edits[:-1]
    before = edited(base, edits)
    return edits if instance_key(edited(before, typed)) == instance_key(before) else [*edits, *typed]


def _service_field(instance: Instance) -> dict[str, Any]:
    """It is blank where the stops differ."""
    amounts = {float(instance.service[node]) for node in decidable_nodes(instance)}
    field = length_field("service", "At each stop", instance, amounts.pop() if len(amounts) == 1 else None)
    return field | {"placeholder": "Differs by stop"}


def length_field(name: str, label: str, instance: AnyInstance, length: float | None) -> dict[str, Any]:
    """A length in a known unit is shown with it, so the label names only an unknown one."""
    units = instance.shown_units
    title = label if unit_named(units.length) else titled(label, units.length)
    return {"name": name, "label": title, "value": length_text(instance, length)}


def number_field(name: str, label: str, value: float | None) -> dict[str, Any]:
    return {"name": name, "label": label, "value": number_text(value)}
