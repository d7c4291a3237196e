"""The places that an engine moved far to reach a street, and those that no tour can reach."""

from typing import Literal, NamedTuple

import numpy as np

from pctsp.problem.arrays import Mask
from pctsp.problem.network import Network
from pctsp.problem.streets import FAR_METRES, MODES, KnownWays, Point
from pctsp.streets.places import metres_between, points_of
from pctsp.streets.tables import has_street


class Misplaced(NamedTuple):
    node: int
    kind: Literal["far", "unreachable"]
    join: Point | None  # where it meets the streets
    sentence: str


def misplaced(instance: Network) -> list[Misplaced]:
    """In the order of the nodes. There are none for an instance that is not on streets."""
    if instance.streets is None:
        return []
    known, mode, cut_off = instance.streets.known, MODES[instance.streets.mode], _cut_off(instance)
    found = []
    for node, place in enumerate(points_of(instance)):
        label, join = instance.labels[node], known.joins.get(place, place)
        name = f"Node {label}" if label.isdigit() else label
        if place not in known.joins:
            text = f"{name} has other coordinates than those from which its travel on the streets was measured."
            found.append(Misplaced(node, "far", None, text))
        elif cut_off[node] or not has_street(place, known):
            text = f"{name} cannot be reached {mode}: {_reason(place, known)}."
            found.append(Misplaced(node, "unreachable", join, text))
        elif join is not None and (metres := metres_between(place, join)) > FAR_METRES:
            text = f"{name} lies {_distance_text(metres)} from the nearest street that can be used {mode}"
            found.append(Misplaced(node, "far", join, f"{text}, and the plan leaves that stretch out."))
    return found


def _cut_off(instance: Network) -> Mask:
    """The nodes that no tour from the depot can visit. If the depot is the one that is cut off, it is named instead."""
    connected = np.isfinite(instance.costs)
    if connected.all():
        return np.zeros(instance.size, dtype=bool)
    both_ways = connected & connected.T
    best_connected = int(both_ways.sum(axis=1).argmax())
    visitable = _reached(connected, instance.depot)
    if instance.end != "any":
        visitable &= _reached(connected.T, instance.depot if instance.fixed_end is None else instance.fixed_end)
    if visitable[best_connected] or visitable.sum() >= both_ways[best_connected].sum():
        return ~visitable
    return ~(_reached(connected, best_connected) & _reached(connected.T, best_connected))


def _reached(connected: Mask, start: int) -> Mask:
    reached = connected[start]
    while ((further := connected[reached].any(axis=0)) != reached).any():
        reached = further
    return reached.copy()


def _reason(place: Point, known: KnownWays) -> str:
    join = known.joins.get(place, place)
    if join is None:
        return "there is no street near it, so it may lie outside the map"
    if not has_street(place, known):
        distance = _distance_text(metres_between(place, join))
        return f"the nearest street is {distance} away, so it may lie outside the map"
    return "its street is not connected with those of the other places in both directions"


def _distance_text(metres: float) -> str:
    return f"{round(metres, -1):.0f} m" if metres < 1000 else f"{metres / 1000:,.1f} km"
