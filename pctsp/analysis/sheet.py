"""An instance as a table of nodes, and the edits that typing in that table, or acting on a selection, stands for."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from pctsp.analysis.edits import Edit
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.instance import Instance

RULES = {"optional": Edit.free, "required": Edit.require, "forbidden": Edit.forbid}
AMOUNTS = {"Prize": "prizes", "Penalty": "penalties"}


def axes(instance: AnyInstance) -> list[str]:
    """The names of the coordinates that decide the costs."""
    if instance.explicit_costs or instance.coordinates is None:
        return []
    return ["Latitude", "Longitude"] if instance.geographic else list("xyz")[: instance.coordinates.shape[1]]


def sheet(instance: AnyInstance, positions: Iterable[int] = ()) -> dict[str, list[Any]]:
    """Columns, with one row a node. In the TSPPP, each of `positions` has one, named by its number."""
    columns: dict[str, list[Any]] = {"Name": list(instance.labels)}
    if isinstance(instance, Instance):
        rules = dict.fromkeys(instance.required, "required") | dict.fromkeys(instance.forbidden, "forbidden")
        columns |= {name: getattr(instance, field).tolist() for name, field in AMOUNTS.items()}
        columns["Visit"] = [rules.get(node, "optional") for node in range(instance.size)]
    else:
        prizes = instance.prizes
        columns |= {str(position): prizes[position - 1].tolist() for position in positions}
    if instance.coordinates is not None:
        columns |= dict(zip(axes(instance), instance.coordinates.T.tolist(), strict=False))
    return columns


def cell_edits(instance: AnyInstance, cells: Mapping[tuple[int, str], Any]) -> list[Edit]:
    """The edits that give each `(node, column)` its value."""
    amounts: dict[str, dict[Any, float]] = defaultdict(dict)
    rules: dict[str, list[int]] = defaultdict(list)
    points: dict[int, list[float]] = {}
    for (node, column), value in cells.items():
        if value is None or (column == "Visit" and value not in RULES):
            what = f"prize for position {column}" if column.isdigit() else column.lower()
            raise InputError(f"The {what} of node {instance.labels[node]} is empty or unreadable; nothing was changed.")
        if column == "Visit":
            rules[value].append(node)
        elif column in AMOUNTS:
            amounts[AMOUNTS[column]][node] = value
        elif column.isdigit():
            amounts["position_prizes"][int(column), node] = value
        elif instance.coordinates is not None:
            points.setdefault(node, instance.coordinates[node].tolist())[axes(instance).index(column)] = value
    return [
        *(getattr(Edit, kind)(values) for kind, values in amounts.items()),
        *(RULES[rule](*nodes) for rule, nodes in rules.items()),
        *(Edit.move(node, point) for node, point in points.items()),
    ]


def set_or_scale(
    instance: AnyInstance, nodes: Sequence[int], columns: Sequence[str], how: str, number: float
) -> list[Edit]:
    """`how` is "Set to", "Add" or "Multiply by". No amount goes below zero."""
    values = sheet(instance, [int(column) for column in columns if column.isdigit()])
    scale, shift = {"Set to": (0, number), "Add": (1, number), "Multiply by": (number, 0)}[how]
    cells = [(node, column) for node in nodes for column in columns]
    new = {(node, column): float(f"{values[column][node] * scale + shift:.14g}") for node, column in cells}
    return cell_edits(instance, {cell: max(0.0, value) if how == "Add" else value for cell, value in new.items()})


def typical_node(instance: AnyInstance, coordinates: Sequence[float]) -> Edit:
    """Adds a node with the median prize and penalty, and a name of its own."""
    names = (f"New {number}" for number in range(1, instance.size + 2))
    label = next(name for name in names if name not in instance.labels)
    if isinstance(instance, Instance):
        return Edit.add(label, coordinates, np.median(instance.prizes), np.median(instance.penalties))
    return Edit.add(label, coordinates, np.median(instance.base_prizes))
