"""Writes an instance as one CSV table, and the template for a user's own."""

import csv
import io
from collections.abc import Iterable

import numpy as np

from pctsp.formats.tables.grid import as_text
from pctsp.formats.tables.names import distinct
from pctsp.formats.tsplib.writer import split_prizes
from pctsp.problem.arrays import Floats, plain
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.instance import Instance

TEMPLATE = """\
name,x,y,prize,penalty,depot,required
Warehouse,0,0,0,0,yes,
Bakery,12,5,40,15,,
Library,20,18,25,30,,yes
Market,6,22,60,25,,
School,-9,14,30,20,,
Farm,-30,-25,35,10,,
"""


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    """CSV whose text no spreadsheet runs as a formula. The byte-order mark tells Excel that it is UTF-8."""
    stream = io.StringIO()
    csv.writer(stream).writerows([as_text(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    return stream.getvalue() if stream.getvalue().isascii() else "\ufeff" + stream.getvalue()


def write_table(instance: AnyInstance) -> str:
    """One row a node. Costs that coordinates do not give follow as one column a node."""
    labels = distinct([" ".join(label.split()) or str(node) for node, label in enumerate(instance.labels, 1)])
    columns: list[tuple[str, list[object]]] = [("name", list(labels))]
    settings: dict[str, object] = {}
    points, metric = instance.coordinates, instance.metric
    as_matrix = instance.explicit_costs
    if points is not None:
        if points.shape[1] == 3 or (instance.geographic and np.abs(points[:, 1]).max() > 180):
            as_matrix = True
        else:
            axes = ("latitude", "longitude") if instance.geographic else ("x", "y")
            columns += [(axis, _numbers(values)) for axis, values in zip(axes, points.T, strict=True)]
            settings |= {"metric": metric} if metric not in ("euclidean", "great_circle") else {}
    if instance.cost_per_unit != 1 and not as_matrix:
        settings["cost_per_unit"] = plain(instance.cost_per_unit)
    marks: dict[str, tuple[int, ...]] = {"depot": (instance.depot,) if instance.depot else ()}
    if isinstance(instance, Instance):
        columns += [("prize", _numbers(instance.prizes)), ("penalty", _numbers(instance.penalties))]
        settings |= {"min_prize": instance.min_prize, "objective": instance.objective}
        marks |= {"required": instance.required, "forbidden": instance.forbidden}
    else:
        base, extras = split_prizes(instance)
        rows = np.flatnonzero(extras.any(axis=1)).tolist() or [0]
        columns += [("prize", _numbers(base)), *((f"position {row + 1}", _numbers(extras[row])) for row in rows)]
    columns += [
        (role, np.where(np.isin(range(instance.size), nodes), "yes", "").tolist())
        for role, nodes in marks.items()
        if nodes
    ]
    if as_matrix:
        columns += [(label, _numbers(costs)) for label, costs in zip(labels, instance.costs.T, strict=True)]
    head = [[f"# {key}: {value}"] for key, value in settings.items()]
    return csv_text([*head, [title for title, _ in columns], *zip(*(cells for _, cells in columns), strict=True)])


def _numbers(values: Floats) -> list[object]:
    return ["" if value == np.inf else plain(value) for value in values.tolist()]
