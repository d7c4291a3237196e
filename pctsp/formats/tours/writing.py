"""A result for other programs and for people: an itinerary, CSV, JSON and TSPLIB's tour format."""

import json
import os
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from pctsp.formats.tables.writer import csv_text
from pctsp.formats.tsplib.writer import write_tsplib_tour
from pctsp.formats.writing import format_for, save
from pctsp.problem.arrays import plain
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.priority import PriorityInstance
from pctsp.problem.result import Result

FORMAT = "pctsp-result"
VERSION = 1


def itinerary(instance: AnyInstance, tour: Sequence[int]) -> list[dict[str, Any]]:
    """One row a stop, from the depot and back to it, with running totals. A TSPPP's stop is its position."""
    stops, legs = [*tour, tour[0]], [0.0, *instance.legs(tour)]
    if isinstance(instance, PriorityInstance):
        prizes = [0.0, *instance.prizes[range(len(tour)), stops[1:]]]
    else:
        prizes = [*instance.prizes[list(tour)], 0.0]
    amounts: dict[str, Any] = {"leg": legs, "travel": np.cumsum(legs), "prize": prizes, "collected": np.cumsum(prizes)}
    rows = [
        {"stop": stop, "name": instance.labels[node]} | {key: plain(values[stop]) for key, values in amounts.items()}
        for stop, node in enumerate(stops)
    ]
    if (points := instance.map_points) is not None:
        axes = (("latitude", 1), ("longitude", 0)) if instance.geographic else (("x", 0), ("y", 1))
        for row, node in zip(rows, stops, strict=True):
            row |= {axis: plain(points[node, at]) for axis, at in axes}
    return rows


def tour_csv(instance: AnyInstance, result: Result) -> str:
    rows = itinerary(instance, _tour(result))
    return csv_text([rows[0], *(row.values() for row in rows)])


def tour_json(instance: AnyInstance, result: Result) -> str:
    """The result's fields, and the tour in the file's own labels."""
    labels = None if result.tour is None else [instance.labels[node] for node in result.tour]
    head = {"format": FORMAT, "version": VERSION, "instance": instance.name, "problem": instance.problem}
    fields = head | {"labels": labels} | result.to_dict()
    return (
        "{\n"
        + ",\n".join(f'  "{key}": {json.dumps(value, default=_listed)}' for key, value in fields.items())
        + "\n}\n"
    )


def tour_tsplib(instance: AnyInstance, result: Result) -> str:
    return write_tsplib_tour(instance, _tour(result), f"Objective {result.objective}, {result.status}")


TOUR_FORMATS: dict[str, Callable[[AnyInstance, Result], str]] = {
    "csv": tour_csv,
    "json": tour_json,
    "tour": tour_tsplib,
}


def tour_format_for(path: str | os.PathLike[str], format: str | None = None) -> str:
    return format_for(path, format, {name: (f".{name}",) for name in TOUR_FORMATS})


def write_tour(instance: AnyInstance, result: Result, path: str | os.PathLike[str], format: str | None = None) -> None:
    """Saves a result as an itinerary (`.csv`), with all its fields (`.json`), or as a TSPLIB `.tour`."""
    save(path, TOUR_FORMATS[tour_format_for(path, format)](instance, result).encode(errors="replace"))


def _tour(result: Result) -> list[int]:
    if result.tour is None:
        raise InputError("There is no tour to write.")
    return result.tour


def _listed(value: np.generic | np.ndarray) -> Any:
    return value.tolist()
