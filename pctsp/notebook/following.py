"""How a question follows its instance cell: when that cell changes, and when the user chooses another."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from pctsp.analysis.break_even import decidable_nodes
from pctsp.analysis.editing.edits import Edit, edited
from pctsp.analysis.trade_off import swept_by_default
from pctsp.methods import methods_for
from pctsp.notebook.cell import Cell, stored_edits
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.instance import Instance

_LENGTH_EDITS = ("budget", "service")
UNIT_EDITS = ("units", "speed", "distance_unit")  # after these, a length means something else
_MOST_LETTERS = 60  # of an instance's name or caption, in its label


def instance_labels(cells: Iterable[Cell]) -> dict[str, str]:
    """What each instance cell of a document is called, by its id. Numbers tell apart those with one name."""
    sources = [cell for cell in cells if cell.kind == "instance"]
    labels = {}
    for number, cell in enumerate(sources, 1):
        name = " ".join(str(cell.caption or cell.body.get("name") or "").split())[:_MOST_LETTERS]
        labels[cell.id] = f"Instance {number}: {name}" if name else f"Instance {number}"
    return labels


def updated_question(cell: Cell, source: Cell, base: AnyInstance) -> dict[str, Any]:
    """The fields of a question's body that must change, for it to ask the same of its instance cell as that is now.

    If the instance's lengths went from distances to times, or back, the question's own lengths are converted. A
    budget that was to change by an amount is worked out from the present budget.
    """
    body, fields = cell.body, {"source_edits": source.body["edits"]}
    before, now = edited(base, cell.edits("source_edits")), edited(base, source.edits("edits"))
    if before.shown_units.length != now.shown_units.length:
        fields |= _converted_lengths(cell, before.speed / now.speed)
    cell = replace(cell, body=body | fields)
    if (amount := cell.body.get("budget_change")) is not None:
        fields |= changed_budget(edited(now, cell.edits("edits")), amount)
    return fields


def changed_budget(instance: AnyInstance, amount: float) -> dict[str, Any]:
    """The fields of a before and after that raises the budget by `amount`, or lowers it, whatever the budget is."""
    if instance.budget is None:
        raise InputError("This cell changes the budget by an amount, but its instance has no budget.")
    return {"budget_change": amount, "change": stored_edits([Edit.budget(instance.budget + amount)])}


def following(cell: Cell, old_base: AnyInstance, source: Cell, base: AnyInstance) -> Cell:
    """A question after the user chose the instance cell `source` for it.

    It keeps its answer only if the instance is the same. Its own further edits stay if the new instance cell is about
    the same stored instance, with the same nodes and unit of distance. Otherwise nodes are found again by name.

    Raises:
        InputError: The question cannot be asked about that instance.
    """
    old, new = edited(old_base, cell.edits("source_edits")), edited(base, source.edits("edits"))
    same_distances = old.shown_units.distance == new.shown_units.distance
    is_related = cell.instances == source.instances and old.labels == new.labels and same_distances
    body = cell.body | {"name": source.body["name"]}
    moved = replace(cell, source=source.id, instances=source.instances)
    if is_related and cell.state == source.state:
        return replace(moved, body=body | {"source_edits": source.body["edits"]})
    if is_related:
        body |= updated_question(cell, source, base)
    else:
        body |= {"source_edits": source.body["edits"], "edits": [], "start": None}
        body |= _asked_about(new, cell, edited(old, cell.edits("edits")))
    moved = replace(moved, body=body | {"answer": None}, state="")
    edited(base, moved.edits("source_edits", "edits", "change"))  # refuses edits that do not suit the instance
    return moved


def _converted_lengths(cell: Cell, factor: float) -> dict[str, Any]:
    """Edits after one that sets a unit or a speed of the question's own are in that unit, and stay as they are."""
    fields: dict[str, Any] = {}
    for part in ("edits", "change"):
        edits = cell.edits(part)
        for at, edit in enumerate(edits):
            if edit.kind in UNIT_EDITS:
                return fields
            if edit.kind in _LENGTH_EDITS:
                edits[at] = replace(edit, values=tuple(value * factor for value in edit.values))
                fields[part] = stored_edits(edits)
    amounts = {key: cell.body.get(key) for key in ("up_to", "budget_change")}
    return fields | {key: amount * factor for key, amount in amounts.items() if amount is not None}


def _asked_about(instance: AnyInstance, cell: Cell, old: AnyInstance) -> dict[str, Any]:
    """The fields that put a question about `old` to an unrelated instance."""
    settings, fields = cell.body["settings"], dict[str, Any]()
    if not any(each.name == settings["method"] and each.takes(instance) for each in methods_for(instance.problem)):
        fields["settings"] = settings | {"method": "auto", "options": {}}
    if cell.kind == "trade-off":
        if not isinstance(instance, Instance):
            raise InputError("That instance visits every node, so it has no trade-off curve.")
        fields |= {"over": swept_by_default(instance), "up_to": None}
    elif cell.kind == "change":
        fields |= _change_of(instance, cell, old)
    elif cell.kind != "solve":
        if not (nodes := decidable_nodes(instance)):
            raise InputError("That instance has no node to decide about.")
        position = min(cell.body["position"] or 1, instance.size - 1)
        fields["position"] = position if instance.visits_every_node else None
        if cell.kind == "break-even":
            label = old.labels[cell.body["node"]]
            fields["node"] = next((node for node in nodes if instance.labels[node] == label), nodes[0])
    return fields


def _change_of(instance: AnyInstance, cell: Cell, old: AnyInstance) -> dict[str, Any]:
    edits, nodes = cell.edits("change"), {label: node for node, label in enumerate(instance.labels)}
    was, now = old.shown_units, instance.shown_units
    if any(edit.kind in _LENGTH_EDITS for edit in edits) and was.length != now.length:
        raise InputError("This cell changes a length, and that instance measures lengths in another unit.")
    if any(edit.kind in ("speed", "cost_per_unit") for edit in edits) and was != now:
        raise InputError("This cell changes a speed or a rate, and that instance has other units.")
    if (amount := cell.body.get("budget_change")) is not None:
        return changed_budget(instance, amount)
    if any(edit.kind in ("add", "remove", "units", "distance_unit") for edit in edits):
        raise InputError("This cell changes the nodes or the units of its instance, so it cannot follow another.")
    for label in (old.labels[node] for edit in edits for node in edit.nodes):
        if label not in nodes:
            raise InputError(f"This cell changes {label}, and that instance has no node of that name.")
    moved = [replace(edit, nodes=tuple(nodes[old.labels[node]] for node in edit.nodes)) for edit in edits]
    return {"change": stored_edits(moved)}
