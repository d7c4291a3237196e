"""Expresses an instance's distances or lengths in another unit. It allows the same tours, and ranks them as before."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from pctsp.analysis.editing.edit import Edit
from pctsp.formats.quantities import SECONDS, factor, unit_named
from pctsp.problem.arrays import to_amount
from pctsp.problem.errors import InputError
from pctsp.problem.fields.field import Arguments
from pctsp.problem.fields.table import FIELDS
from pctsp.problem.instance import weighs_travel
from pctsp.problem.metrics import GREAT_CIRCLES, cost_matrix
from pctsp.problem.roads import Roads
from pctsp.problem.units import Units

LENGTHS = tuple(field.name for field in FIELDS if field.unit == "length")  # the fields that count in that unit
LENGTH_EDITS = (*LENGTHS, "day", "appointment", "done")  # the kinds of edit whose numbers do


def scaled(value: float, ratio: float) -> float:
    """The product, without the error in its last digits, so that converting there and back gives the first value."""
    product = value * ratio
    short = float(f"{product:.12g}")
    return short if math.isclose(short, product, rel_tol=1e-15) else product


def scaled_edit(edit: Edit, ratio: float) -> Edit:
    """The edit with its numbers multiplied. Text, such as a time of day, names its own unit and stays."""
    return replace(edit, values=tuple(each if isinstance(each, str) else scaled(each, ratio) for each in edit.values))


def convert_lengths(arguments: Arguments, units: Units, unit: str, speed: float | None) -> None:
    """Converts all that counts in the unit of length to a unit of time, in which the distance `speed` is covered."""
    if unit_named(unit) not in SECONDS:
        raise InputError(f"Lengths can be converted to a unit of time, such as h or min, and {unit!r} is not one.")
    unit, before = str(unit_named(unit)), arguments.get("speed", 1)
    if units.length_is_time:
        if speed is not None:
            raise InputError(f"Lengths are in {units.length} already, so converting them takes no speed.")
        ratio = factor(unit_named(units.length), unit) or 1
    elif speed is None:
        raise InputError(f"Lengths are not times, so converting them to {unit} needs a speed.")
    else:
        ratio = before / to_amount(speed, "The speed", positive=True)
    _scale_lengths(arguments, ratio)
    arguments["speed"] = speed or scaled(before, 1 / ratio)
    arguments["units"] = arguments.get("units", {}) | {"length": unit}


def convert_distances(arguments: Arguments, units: Units, unit: str) -> None:
    """Converts the distances, and whatever is counted in them or by them. `units` are the ones in use so far."""
    ratio = factor(unit_named(units.distance), unit_named(unit))
    if not units.distance:
        raise InputError(f"The distances have no unit, so they cannot be converted to {unit}.")
    if ratio is None:
        raise InputError(f"The distances are in {units.distance}, which cannot be converted to {unit}.")
    unit = str(unit_named(unit))
    is_weighed = weighs_travel(arguments.get("objective", "profit"), arguments["prizes"], arguments.get("penalties", 0))
    is_cost_a_distance = arguments["cost_per_unit"] == 1 and not units.money and not is_weighed
    _scale_network(arguments, unit, ratio, ratio if is_cost_a_distance else 1)
    if not is_cost_a_distance:
        arguments["cost_per_unit"] = scaled(arguments["cost_per_unit"], 1 / ratio)
    arguments["units"] = given = arguments.get("units", {}) | {"distance": unit}
    if units.length == units.distance:
        given.pop("length", None)
        _scale_lengths(arguments, ratio)
    elif "objective" in arguments:  # the TSPPP has no speed
        arguments["speed"] = scaled(arguments.get("speed", 1), ratio)


def _scale_lengths(arguments: Arguments, ratio: float) -> None:
    for name in LENGTHS:
        if arguments.get(name) is not None:
            arguments[name] = _all_scaled(arguments[name], ratio)


def _all_scaled(value: Any, ratio: float) -> Any:
    """A number, an array, or mappings and sequences of them. The keys of a mapping are nodes."""
    if isinstance(value, np.ndarray):
        return value * ratio if value.ndim > 1 else np.array([scaled(each, ratio) for each in value])
    if isinstance(value, Mapping):
        return {node: _all_scaled(each, ratio) for node, each in value.items()}
    if isinstance(value, list | tuple):
        entries = [_all_scaled(each, ratio) for each in value]
        return entries if isinstance(value, list) else tuple(entries)
    return scaled(value, ratio)


def _scale_network(arguments: Arguments, unit: str, distance_ratio: float, cost_ratio: float) -> None:
    roads, metric = arguments.get("roads"), arguments["metric"]
    if roads is not None:
        distances = roads.distances * distance_ratio
        arguments["roads"] = Roads(
            roads.stops, roads.tails, roads.heads, distances, roads.junctions, roads.junction_coordinates
        )
    elif arguments["costs"] is None:
        if metric == "euclidean":
            arguments["coordinates"] = arguments["coordinates"] * distance_ratio
        elif metric in GREAT_CIRCLES.values() and unit in GREAT_CIRCLES:
            arguments["metric"] = GREAT_CIRCLES[unit]
        else:  # no metric gives these distances in the new unit, so they become a table
            arguments["costs"] = cost_matrix(arguments["coordinates"], metric, arguments["cost_per_unit"])
    for table in ("costs", "position_costs"):
        if arguments.get(table) is not None:
            arguments[table] = arguments[table] * cost_ratio
