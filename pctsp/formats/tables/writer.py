"""Writes an instance as one CSV table, and the template for a user's own."""

import csv
import io
import json
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from pctsp.formats.spelling import junction_rows, road_rows, spelled, split_prizes
from pctsp.formats.tables.exact_text import cell_for, exact_text_lines, names_for
from pctsp.formats.tables.grid import as_text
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
    labels = names_for(instance.labels)
    headers = dict(zip(names_for(list(instance.columns), "text {}"), instance.columns, strict=True))
    columns: list[tuple[str, list[object]]] = [("name", list(labels))]
    settings: dict[str, object] = {}
    points, metric = instance.coordinates, instance.metric
    if points is not None:
        axes = ("latitude", "longitude") if instance.geographic else ("x", "y", "z")
        columns += [(axis, _numbers(values)) for axis, values in zip(axes, points.T, strict=False)]
    if metric != ("great_circle" if instance.geographic else "euclidean"):
        settings["metric"] = metric
    if instance.cost_per_unit != 1:
        settings["cost_per_unit"] = plain(instance.cost_per_unit)
    marks: dict[str, tuple[int, ...]] = {"depot": (instance.depot,) if instance.depot else ()}
    marks["end"] = () if instance.fixed_end is None else (instance.fixed_end,)
    if isinstance(instance, Instance):
        columns += [("prize", _numbers(instance.prizes)), ("penalty", _numbers(instance.penalties))]
        columns += [("service", _numbers(instance.service))] if instance.service.any() else []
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
    columns += [(header, list(map(cell_for, instance.columns[own]))) for header, own in headers.items()]
    if instance.explicit_costs and not (instance.roads is not None and len(instance.roads.tails)):
        columns += [(label, _numbers(costs)) for label, costs in zip(labels, instance.costs.T, strict=True)]
    settings |= _trip_settings(instance)
    if headers:
        settings["text_columns"] = json.dumps(list(headers), ensure_ascii=False)
    exact_texts = exact_text_lines(dict(zip(labels, instance.labels, strict=True)), headers, instance.columns)
    below = [*_lines_below(instance), *(("exact_text", line) for line in exact_texts)]
    head = [[f"# {key}: {value}"] for key, value in settings.items()]
    table = [[title for title, _ in columns], *zip(*(cells for _, cells in columns), strict=True)]
    return csv_text([*head, *table, *([f"# {key}: {value}"] for key, value in below)])


def _trip_settings(instance: AnyInstance) -> dict[str, object]:
    arguments = instance.arguments()
    settings: dict[str, object] = {key: arguments[key] for key in ("budget", "speed") if key in arguments}
    if instance.end == "any":
        settings["end"] = "any"
    if instance.shortest_paths:
        settings["shortest_paths"] = "yes"
    if "position_factors" in arguments:
        settings["position_factors"] = spelled(arguments["position_factors"])
    settings |= {f"{quantity}_unit": unit for quantity, unit in instance.units.items()}
    return settings


def _lines_below(instance: AnyInstance) -> Iterator[tuple[str, str]]:
    """Nodes are numbered from 1 in the order of the rows, and junctions on from there."""
    if instance.roads is not None:
        yield from (("junction", _json_list(row)) for row in junction_rows(instance.roads))
        yield from (("road", " ".join(map(str, row))) for row in road_rows(instance.roads, first_number=1))
    if (costs := instance.arguments().get("position_costs")) is not None:
        yield from (("position_costs", spelled(row)) for row in costs.reshape(-1, instance.size))


def _json_list(row: Sequence[object]) -> str:
    """Letters stay legible unless a cell would change them."""
    legible = json.dumps(row, ensure_ascii=False)
    return legible if cell_for(legible) == legible else json.dumps(row)


def _numbers(values: Floats) -> list[object]:
    """A blank is no connection. A negative zero stays a float, which keeps its sign."""
    return ["" if value == np.inf else value if str(value) == "-0.0" else plain(value) for value in values.tolist()]
