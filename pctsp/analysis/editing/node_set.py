"""Adds a node to an instance's arguments, or removes some, so that every argument stays consistent."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from pctsp.problem.arrays import Floats
from pctsp.problem.errors import InputError
from pctsp.problem.roads import Roads

Arguments = dict[str, Any]  # of either kind of instance, as `arguments()` gives them


def add_node(arguments: Arguments, label: str, point: Sequence[float], prize: float, penalty: float) -> None:
    """The node comes after the last. Prizes by position gain a position before the depot's."""
    arguments["labels"] = (*arguments["labels"], label)
    arguments["coordinates"] = np.vstack([arguments["coordinates"], point])
    arguments["columns"] = {header: (*texts, "") for header, texts in arguments.get("columns", {}).items()}
    prizes = arguments["prizes"]
    if prizes.ndim == 2:
        rows = np.insert(prizes, -1, prizes.min(axis=0), axis=0)
        arguments["prizes"] = np.column_stack([rows, np.full(len(rows), prize)])
    else:
        arguments["prizes"] = np.append(prizes, prize)
        arguments["penalties"] = np.append(arguments["penalties"], penalty)
    if (service := arguments.get("service")) is not None:
        at_stops = np.delete(service, arguments["depot"]) if len(service) > 1 else service
        arguments["service"] = np.append(service, np.median(at_stops))
    if (factors := arguments.get("position_factors")) is not None:
        if step := _countdown_step(factors):
            arguments["position_factors"] = np.insert(factors, 0, factors[0] + step)
        else:
            arguments["position_factors"] = np.insert(factors, -1, factors[max(0, len(factors) - 2)])


def keep_nodes(arguments: Arguments, kept: list[int]) -> None:
    """Removes all other nodes, and the last stops' positions with them."""
    index = {old: new for new, old in enumerate(kept)}
    if arguments["depot"] not in index:
        raise InputError("The depot cannot be removed; make another node the depot first.")
    if isinstance(arguments.get("end"), int):
        if arguments["end"] not in index:
            raise InputError("The end cannot be removed; choose another end first.")
        arguments["end"] = index[arguments["end"]]
    arguments["depot"] = index[arguments["depot"]]
    _keep_connections(arguments, kept)
    arguments["labels"] = [arguments["labels"][node] for node in kept]
    columns = arguments.get("columns", {})
    arguments["columns"] = {header: [texts[node] for node in kept] for header, texts in columns.items()}
    for name in ("coordinates", "penalties", "service"):
        if arguments.get(name) is not None:
            arguments[name] = arguments[name][kept]
    for rule in ("required", "forbidden"):
        if rule in arguments:
            arguments[rule] = [index[node] for node in arguments[rule] if node in index]
    positions = [*range(len(kept) - 1), -1]
    prizes = arguments["prizes"]
    arguments["prizes"] = prizes[np.ix_(positions, kept)] if prizes.ndim == 2 else prizes[kept]
    if (factors := arguments.get("position_factors")) is not None:
        arguments["position_factors"] = factors[-len(kept) :] if _countdown_step(factors) else factors[positions]
    if (costs := arguments.get("position_costs")) is not None:
        arguments["position_costs"] = costs[np.ix_(positions, kept, kept)]


def _keep_connections(arguments: Arguments, kept: list[int]) -> None:
    """Where legs may pass through, a removed stop stays as a junction."""
    if arguments["costs"] is not None and arguments.get("shortest_paths"):
        arguments["roads"] = Roads.from_matrix(arguments["costs"] / arguments["cost_per_unit"])
        arguments["costs"] = None
    if arguments["costs"] is not None:
        arguments["costs"] = arguments["costs"][np.ix_(kept, kept)]
    elif arguments.get("roads") is not None:
        arguments["roads"] = arguments["roads"].keeping(kept, arguments["labels"], arguments["coordinates"])


def _countdown_step(factors: Floats) -> float:
    """By how much factors such as n, n - 1, ..., 1 fall from leg to leg, or 0 for any others.

    Such factors count those who still wait, so they go on doing that when nodes come and go.
    """
    steps = -np.diff(factors)
    return float(steps[0]) if len(steps) and steps[0] > 0 and np.allclose(steps, steps[0]) else 0
