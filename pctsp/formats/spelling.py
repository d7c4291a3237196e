"""How values are spelled in more than one format: numbers, prizes by position, roads, and lines of JSON."""

import json
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager
from typing import Any

import numpy as np

from pctsp.formats.source import refusing_malformed
from pctsp.problem.arrays import Floats, int_if_whole, to_floats
from pctsp.problem.errors import InputError
from pctsp.problem.fields.field import Field
from pctsp.problem.priority import PriorityInstance
from pctsp.problem.roads import Roads

_VALUES_A_LINE = 500  # so that a line fits into a spreadsheet's cell


def roads_from(stops: int, rows: Any, junctions: list[Any], first_number: int = 0) -> Roads:
    """From rows of start, end and distance, and junctions as `[name]` or `[name, coordinate, coordinate]`."""
    table = to_floats(rows, "The roads") if len(rows) else np.empty((0, 3))
    if table.ndim != 2 or table.shape[1] != 3:
        raise InputError("Each road is a start, an end and a distance.")
    if not all(isinstance(entry, list) and len(entry) in (1, 3) for entry in junctions):
        raise InputError('Each junction is ["name"], or ["name", coordinate, coordinate].')
    points = [entry[1:] or [np.nan, np.nan] for entry in junctions]
    is_placed = any(len(entry) > 1 for entry in junctions)
    tails, heads = table[:, 0] - first_number, table[:, 1] - first_number
    return Roads(stops, tails, heads, table[:, 2], [entry[0] for entry in junctions], points if is_placed else None)


def road_rows(roads: Roads, first_number: int = 0) -> list[list[float]]:
    ends = zip((roads.tails + first_number).tolist(), (roads.heads + first_number).tolist(), strict=True)
    return [
        [tail, head, int_if_whole(distance)]
        for (tail, head), distance in zip(ends, roads.distances.tolist(), strict=True)
    ]


def junction_rows(roads: Roads) -> list[list[Any]]:
    points = roads.junction_coordinates
    return [
        [name] if points is None or np.isnan(points[at, :2]).any() else [name, *points[at, :2].tolist()]
        for at, name in enumerate(roads.junctions)
    ]


def spelled(values: Floats) -> str:
    """A row of numbers that reads back exactly, whole ones without a point."""
    has_negative_zero = np.signbit(values[values == 0]).any()  # an instance's fingerprint sees its sign
    if np.isfinite(values).all() and np.array_equal(values, np.rint(values)) and not has_negative_zero:
        return " ".join(map(str, values.astype(np.int64).tolist()))
    return " ".join(repr(value).removesuffix(".0") for value in values.tolist())


def split_prizes(instance: PriorityInstance) -> tuple[Floats, Floats]:
    """Base prizes and extras whose sum is exactly the prize matrix."""
    prizes, base = instance.prizes, instance.base_prizes
    # Where base + extra would not give the same fraction back, the whole prize is written as the extra.
    base = np.where((base + (prizes - base) == prizes).all(axis=0), base, 0)
    return base, prizes - base


def is_stored(field: Field, value: Any) -> bool:
    """Whether a file holds the field. Most are left out at their default, and so are labels that only count from 1."""
    if field.name == "labels":
        return tuple(value) != tuple(map(str, range(1, len(value) + 1)))
    return field.always_stored or not field.is_default(value)


def to_json_lines(field: Field, value: Any) -> Iterator[str]:
    """The spelling in TSPLIB and CSV of any field whose shape has none of its own there.

    Each entry of the value's list in JSON begins a line. A long entry goes on in further lines, which break where it
    has a comma and leave that comma out. A value that is no list, or is empty, is the one entry `{"name": value}`.
    """
    data = field.shape.to_json(value)
    for entry in data if isinstance(data, list) and data and not _is_whole(field, data) else [{field.name: data}]:
        pieces = json.dumps(entry, separators=("\n", ": ")).split("\n")
        for first in range(0, len(pieces), _VALUES_A_LINE):
            yield ", ".join(pieces[first : first + _VALUES_A_LINE])


def from_json_lines(field: Field, lines: Sequence[str], size: int) -> Any:
    """Undoes `to_json_lines`."""
    with reading_json_of(field):
        data = json.loads(f"[{','.join(lines)}]")
        return field.shape.from_json(data[0][field.name] if _is_whole(field, data) else data, field, size)


def reading_json_of(field: Field) -> AbstractContextManager[None]:
    """Refuses a value that is not JSON, or that the field's shape cannot take apart."""
    return refusing_malformed(
        lambda missing: InputError(f"The value of {field.name} is not JSON of the documented form{missing}.")
    )


def _is_whole(field: Field, entries: list[Any]) -> bool:
    return len(entries) == 1 and isinstance(entries[0], dict) and list(entries[0]) == [field.name]
