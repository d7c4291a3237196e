"""Adds a node to an instance's arguments, moves one or removes some, so that every argument stays consistent."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pctsp.problem.fields.field import Arguments, Field
from pctsp.problem.roads import Roads


def add_node(fields: Mapping[str, Field], arguments: Arguments, entries: Mapping[str, Any]) -> None:
    """The node comes after the last. `entries` are its own values, by the name of their field."""
    for name, value in arguments.items():
        if value is not None:
            arguments[name] = fields[name].shape.with_new_node(value, entries.get(name), arguments)


def estimate_times(fields: Mapping[str, Field], arguments: Arguments, moved: int) -> None:
    """Gives a node that was moved the travel times that a new node in its place would get."""
    others = [node for node in range(len(arguments["labels"])) if node != moved]
    order, times = [*others, moved], arguments["times"]
    moved_last = arguments | {"coordinates": arguments["coordinates"][order]}
    arguments["times"] = np.empty_like(times)
    estimated = fields["times"].shape.with_new_node(times[np.ix_(others, others)], None, moved_last)
    arguments["times"][np.ix_(order, order)] = estimated


def keep_nodes(fields: Mapping[str, Field], arguments: Arguments, kept: list[int]) -> None:
    """Removes all other nodes. Where legs may pass through other places, a removed stop stays as a junction."""
    roads = arguments.get("roads") if arguments["costs"] is None else None
    if arguments["costs"] is not None and arguments.get("shortest_paths"):
        roads = Roads.from_matrix(arguments["costs"] / arguments["cost_per_unit"])
    if roads is not None and not roads.junctions and arguments.get("shortest_paths") and "times" in arguments:
        arguments["times"] = roads.sums_along_paths(arguments["times"])  # a junction has no times of its own
    changed = {
        name: fields[name].shape.for_nodes(value, fields[name], kept)
        for name, value in arguments.items()
        if value is not None
    }
    if roads is not None:
        changed |= {"costs": None, "roads": roads.keeping(kept, arguments["labels"], arguments["coordinates"])}
    arguments |= changed
