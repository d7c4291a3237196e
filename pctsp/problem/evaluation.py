"""What a tour is worth, and which rules it breaks. Every reported objective comes from here."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pctsp.problem.arrays import int_if_whole, to_nodes
from pctsp.problem.errors import InputError
from pctsp.problem.instance import Instance
from pctsp.problem.priority import PriorityInstance

AnyInstance = Instance | PriorityInstance


@dataclass(frozen=True)
class Evaluation:
    """A tour's objective and its parts."""

    objective: float  # in the instance's own sense
    travel: float
    penalties: float
    prize: float
    violations: tuple[str, ...]  # one sentence for each rule that the tour breaks
    distance: float = 0  # travel divided by the cost per unit
    length: float = 0  # travel time and service, with any waiting and breaks

    @property
    def feasible(self) -> bool:
        return not self.violations


def result_fields(instance: AnyInstance, tour: Sequence[int] | None, parts: Evaluation | None) -> dict[str, Any]:
    """What a `Result` holds of its tour's evaluation, and the tour's schedule. With no tour, each is None."""
    names = ("objective", "travel", "penalties", "prize", "length")
    schedule = None if tour is None else instance.schedule_of(tour)
    return {name: None if parts is None else getattr(parts, name) for name in names} | {"schedule": schedule}


def from_depot(instance: AnyInstance, tour: Iterable[int], what: str = "the tour") -> list[int]:
    """The same cycle with the depot first. Raises `InputError` for what is no cycle through the depot."""
    nodes = to_nodes(tour, instance.size, what)
    if len(nodes) > 1 and nodes[0] == nodes[-1]:
        nodes.pop()
    for node in np.flatnonzero(np.bincount(nodes, minlength=1) > 1):
        raise InputError(f"Node {instance.labels[node]} is in {what} more than once.")
    if instance.depot not in nodes:
        raise InputError(f"The depot, node {instance.labels[instance.depot]}, is not in {what}.")
    first = nodes.index(instance.depot)
    return nodes[first:] + nodes[:first]


def evaluate(instance: AnyInstance, tour: Iterable[int]) -> Evaluation:
    """Scores a tour, feasible or not.

    Args:
        instance: The instance.
        tour: Node indices. A closed tour may start anywhere, and repeat its first node at the end. An open tour runs
            from the depot to its last stop.

    Returns:
        The `objective` with its parts `travel`, `penalties` and `prize`; the `distance` and `length`; whether the tour
        is `feasible`; and its `violations`, one sentence for each rule that it breaks.

    Raises:
        InputError: The nodes are no tour: one is unknown or repeated, or the depot is missing.

    Example:
        >>> instance = pctsp.Instance([[0, 4], [4, 0]], prizes=[0, 5], min_prize=5)
        >>> pctsp.evaluate(instance, [0]).violations
        ('The tour collects 0, short of the minimum of 5.',)
    """
    nodes = to_nodes(tour, instance.size, "the tour")
    stops = from_depot(instance, nodes)
    if not instance.closed and stops != nodes:
        depot = instance.labels[instance.depot]
        raise InputError(f"An open tour starts at the depot, node {depot}, and does not return to it.")
    travel = math.fsum(instance.legs(stops))
    penalties = instance.penalties_of(stops)
    prize = math.fsum(instance.prizes_along(stops))
    return Evaluation(
        objective=int_if_whole(instance.objective_of(travel, penalties, prize)),
        travel=int_if_whole(travel),
        penalties=int_if_whole(penalties),
        prize=int_if_whole(prize),
        violations=tuple(instance.violations(stops)),
        distance=int_if_whole(math.fsum(instance.distances(stops))),
        length=int_if_whole(instance.length_of(stops)),
    )
