"""Keeps the arguments of an instance on real streets true while it is edited."""

from dataclasses import replace

import numpy as np

from pctsp.formats.quantities import METRES, SECONDS, unit_named
from pctsp.problem.arrays import Floats
from pctsp.problem.errors import InputError
from pctsp.problem.fields.field import Arguments
from pctsp.problem.streets import Point, Streets, checked_margin
from pctsp.problem.units import Units
from pctsp.streets.places import as_points
from pctsp.streets.tables import row_and_column


def places_in(arguments: Arguments) -> list[Point]:
    return as_points(np.asarray(arguments["coordinates"], dtype=float), arguments["metric"])


def route_node(arguments: Arguments, units: Units, node: int) -> None:
    """Gives a node that was added or moved its row and its column of each table."""
    streets: Streets = arguments["streets"]
    places = places_in(arguments)
    if abs(places[node][0]) > 90 or not np.isfinite(places[node]).all():
        raise InputError(f"The latitude of node {arguments['labels'][node]} must lie between -90 and 90.")
    others = [other for other in range(len(places)) if other != node]
    row, column = row_and_column(streets, places[node], [places[other] for other in others])

    def filled(table: Floats, quantity: int, factor: float) -> Floats:
        table = np.pad(table, (0, len(places) - len(table)))
        table[node, others], table[others, node] = row[:, quantity] * factor, column[:, quantity] * factor
        return table

    metres = _size_of(units.distance, METRES, "distances")
    arguments["costs"] = filled(arguments["costs"], 0, arguments["cost_per_unit"] / metres)
    if "times" in arguments:
        seconds = _size_of(units.length, SECONDS, "times")
        arguments["times"] = filled(arguments["times"], 1, (1 + streets.margin) / seconds)
    if streets.seconds is not None:
        arguments["streets"] = replace(streets, seconds=filled(streets.seconds, 1, 1))


def note_former_places(arguments: Arguments, before: list[Point]) -> None:
    streets: Streets = arguments["streets"]
    former = (streets.former_places | set(before)) - set(places_in(arguments))
    arguments["streets"] = replace(streets, former_places=former)


def set_margin(arguments: Arguments, share: float) -> str:
    streets: Streets | None = arguments.get("streets")
    if streets is None:
        raise InputError("A margin applies to the travel times on real streets, and this instance is not on streets.")
    arguments["streets"] = replace(streets, margin=(share := checked_margin(share)))
    if "times" in arguments and share != streets.margin:
        arguments["times"] = arguments["times"] / (1 + streets.margin) * (1 + share)
    return f"margin on travel times from {streets.margin * 100:g}% to {share * 100:g}%"


def follow_unit_of_length(arguments: Arguments, before: Units, after: Units) -> None:
    """Lengths that become times are the engine's. While they are distances, the engine's times are set aside."""
    streets: Streets = arguments["streets"]
    if after.length_is_time and streets.seconds is not None and "objective" in arguments:  # a TSPPP has no times
        arguments["times"] = streets.seconds * (1 + streets.margin) / _size_of(after.length, SECONDS, "times")
        arguments["streets"] = replace(streets, seconds=None)
    elif before.length_is_time and not after.length_is_time and "times" in arguments:
        seconds = arguments.pop("times") * _size_of(before.length, SECONDS, "times") / (1 + streets.margin)
        arguments["streets"] = replace(streets, seconds=seconds)


def _size_of(unit: str, sizes: dict[str, float], what: str) -> float:
    if (name := unit_named(unit)) not in sizes:
        raise InputError(f"On streets the {what} need a known unit, and {unit!r} is not one.")
    return sizes[str(name)]
