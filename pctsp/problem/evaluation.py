"""What a tour is worth, and which rules it breaks. Every reported objective comes from here."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from pctsp.problem.arrays import plain, to_nodes
from pctsp.problem.errors import InputError
from pctsp.problem.instance import Instance
from pctsp.problem.priority import PriorityInstance

AnyInstance = Instance | PriorityInstance


@dataclass(frozen=True)
class Evaluation:
    objective: float  # in the instance's own sense
    travel: float
    penalties: float
    prize: float
    violations: tuple[str, ...]  # one sentence for each rule that the tour breaks

    @property
    def feasible(self) -> bool:
        return not self.violations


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
    """Scores a tour, feasible or not."""
    stops = from_depot(instance, tour)
    arrivals = stops[1:] + stops[:1]
    skipped = np.setdiff1d(np.arange(instance.size), stops)
    labels, legs = instance.labels, instance.legs(stops)
    travel = math.fsum(legs)
    violations = [
        f"There is no connection from {labels[stops[leg]]} to {labels[arrivals[leg]]}."
        for leg in np.flatnonzero(np.isinf(legs))
    ]
    if isinstance(instance, PriorityInstance):
        rows = [*range(len(stops) - 1), instance.size - 1]
        prize, penalties = math.fsum(instance.prizes[rows, arrivals]), 0.0
        violations += [f"Node {labels[node]} is not visited." for node in skipped]
    else:
        prize, penalties = math.fsum(instance.prizes[stops]), math.fsum(instance.penalties[skipped])
        violations += [f"Node {labels[node]} is required." for node in sorted(set(instance.required) - set(stops))]
        violations += [f"Node {labels[node]} is forbidden." for node in sorted(set(instance.forbidden) & set(stops))]
        if prize < instance.enough_prize:
            violations.append(f"The tour collects {prize:.10g}, short of the minimum of {instance.min_prize:.10g}.")
    objective = prize - travel - penalties if instance.maximise else travel + penalties
    return Evaluation(plain(objective), plain(travel), plain(penalties), plain(prize), tuple(violations))
