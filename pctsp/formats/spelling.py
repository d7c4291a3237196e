"""How values are spelled in more than one format: rows of numbers, prizes by position, roads and junctions."""

from typing import Any

import numpy as np

from pctsp.problem.arrays import Floats, plain, to_floats
from pctsp.problem.errors import InputError
from pctsp.problem.priority import PriorityInstance
from pctsp.problem.roads import Roads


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
        [tail, head, plain(distance)] for (tail, head), distance in zip(ends, roads.distances.tolist(), strict=True)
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
