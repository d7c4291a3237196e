"""An instance as a table of nodes, and the edits that typing in that table, or acting on a selection, stands for."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from pctsp.analysis.amounts import number_text
from pctsp.analysis.editing.edits import Edit, follows_from_places
from pctsp.analysis.typed_edits import length_text
from pctsp.formats.tables.notation import reading
from pctsp.formats.typed import typed_length, typed_number
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.instance import Instance

RULES = {"optional": Edit.free, "required": Edit.require, "forbidden": Edit.forbid}
AMOUNTS = {"Prize": "prizes", "Penalty": "penalties", "Service": "service"}
_DEGREES = ("Latitude", "Longitude")

Cell = tuple[int, str]  # a node and a column


def axes(instance: AnyInstance) -> list[str]:
    """The names of the coordinates that decide the costs."""
    if instance.coordinates is None or not follows_from_places(instance):
        return []
    return list(_DEGREES) if instance.geographic else list("xyz")[: instance.coordinates.shape[1]]


def amount_columns(instance: AnyInstance) -> list[str]:
    """The columns with one amount a node. Service has one only where it counts, or has been given."""
    if instance.visits_every_node:
        return []
    return list(AMOUNTS) if instance.budget is not None or instance.service.any() else ["Prize", "Penalty"]


def sheet(instance: AnyInstance, positions: Iterable[int] = ()) -> dict[str, list[Any]]:
    """Columns, with one row a node. In the TSPPP, each of `positions` has one, named by its number."""
    columns: dict[str, list[Any]] = {"Name": list(instance.labels)}
    columns |= {name: getattr(instance, AMOUNTS[name]).tolist() for name in amount_columns(instance)}
    if instance.visits_every_node:
        prizes = instance.prizes
        columns |= {str(position): prizes[position - 1].tolist() for position in positions}
    else:
        rules = dict.fromkeys(instance.required, "required") | dict.fromkeys(instance.forbidden, "forbidden")
        columns["Visit"] = [rules.get(node, "optional") for node in range(instance.size)]
    if instance.coordinates is not None:
        columns |= dict(zip(axes(instance), instance.coordinates.T.tolist(), strict=False))
    return columns


def text_sheet(instance: AnyInstance, positions: Iterable[int] = ()) -> dict[str, list[str]]:
    """The same as text, for a table in which numbers are typed with either decimal mark."""
    columns = sheet(instance, positions)
    for name, values in columns.items():
        if name == "Service":
            texts = {value: length_text(instance, value) for value in set(values)}
            columns[name] = [texts[value] for value in values]
        elif name not in ("Name", "Visit"):
            columns[name] = list(map(number_text, values))
    return columns


def cell_edits(instance: AnyInstance, cells: Mapping[Cell, Any]) -> list[Edit]:
    """The edits that give each cell its value, which is a number or what was typed."""
    amounts: dict[str, dict[Any, float]] = defaultdict(dict)
    rules: dict[str, list[int]] = defaultdict(list)
    points: dict[int, list[float]] = {}
    names = []
    decimal = _decimal_mark(value for (_, column), value in cells.items() if column != "Name")
    for (node, column), value in cells.items():
        noun = f"prize for position {column}" if column.isdigit() else column.lower()
        what = f"The {noun} of node {instance.labels[node]}"
        if value in (None, "") or (column == "Visit" and value not in RULES):
            raise InputError(f"{what} is empty or unreadable; nothing was changed.")
        if column == "Name":
            names.append(Edit.rename(node, value.strip()))
        elif column == "Visit":
            rules[value].append(node)
        elif column in AMOUNTS:
            amounts[AMOUNTS[column]][node] = cell_number(instance, column, value, what, decimal)
        elif column.isdigit():
            amounts["position_prizes"][int(column), node] = cell_number(instance, column, value, what, decimal)
        elif instance.coordinates is not None:
            point = points.setdefault(node, instance.coordinates[node].tolist())
            point[axes(instance).index(column)] = cell_number(instance, column, value, what, decimal)
    return [
        *(getattr(Edit, kind)(values) for kind, values in amounts.items()),
        *(RULES[rule](*nodes) for rule, nodes in rules.items()),
        *(Edit.move(node, point) for node, point in points.items()),
        *names,
    ]


def cell_number(instance: AnyInstance, column: str, typed: str | float, what: str, decimal: str | None = None) -> float:
    """What was typed for a column, by the file reader's rules. `what` begins the message if it is no number."""
    if column == "Service":
        return typed_length(typed, what, instance.shown_units.length)
    if column in _DEGREES:  # they are below 1000, so either mark is a decimal one
        decimal = "," if "," in str(typed) else "."
    return typed_number(typed, what, decimal=decimal)


def _decimal_mark(values: Iterable[Any]) -> str | None:
    """The mark of those pasted numbers that can be read in only one way, which settles the others."""
    readings = [reading(value) for value in values if isinstance(value, str)]
    marks = {
        "," if found.point is None else "." for found in readings if (found.point is None) != (found.comma is None)
    }
    return marks.pop() if len(marks) == 1 else None


def set_or_scale(
    instance: AnyInstance, nodes: Sequence[int], columns: Sequence[str], how: str, number: float
) -> list[Edit]:
    """`how` is "Set to", "Add" or "Multiply by". No amount goes below zero."""
    values = sheet(instance, [int(column) for column in columns if column.isdigit()])

    def changed(old: float) -> float:
        if how == "Set to":
            return number
        new = max(0.0, old + number) if how == "Add" else old * number
        return float(number_text(new))  # 1.1 times 10 is then 11, with nothing in the 16th digit

    return cell_edits(instance, {(node, column): changed(values[column][node]) for node in nodes for column in columns})


def typical_node(instance: AnyInstance, coordinates: Sequence[float], label: str = "") -> Edit:
    """Adds a node with the median prize and penalty. Without a label it gets one of its own."""
    names = (f"New {number}" for number in range(1, instance.size + 2))
    label = label or next(name for name in names if name not in instance.labels)
    if isinstance(instance, Instance):
        return Edit.add(label, coordinates, np.median(instance.prizes), np.median(instance.penalties))
    return Edit.add(label, coordinates, np.median(instance.base_prizes))
