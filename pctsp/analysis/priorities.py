"""Which priority prizes a tour of the TSPPP wins, and what they cost in travel."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pctsp.problem.arrays import Floats, Ints
from pctsp.problem.evaluation import evaluate
from pctsp.problem.instance import Instance
from pctsp.problem.priority import PriorityInstance
from pctsp.problem.result import Result, Status
from pctsp.problem.wording import amount


class Priorities(NamedTuple):
    """One entry a node. An extra is what it pays above the least that it pays at any position open to it."""

    positions: Ints  # from 1; 0 without a tour
    paid: Floats
    won: Floats  # the extra at its position
    offered: Floats  # its largest extra
    best_positions: Ints


def priorities(instance: PriorityInstance, tour: Sequence[int] | None) -> Priorities:
    prizes, nodes = instance.prizes, np.arange(instance.size)
    open_rows = prizes[: max(1, instance.size - 1)]
    least, positions = open_rows.min(axis=0), np.zeros(instance.size, dtype=np.int64)
    if tour:
        positions[[*tour[1:], tour[0]]] = nodes + 1
    paid = np.where(positions > 0, prizes[positions - 1, nodes], least)
    won, offered = paid - least, open_rows.max(axis=0) - least
    won[instance.depot] = offered[instance.depot] = 0
    return Priorities(positions, paid, won, offered, open_rows.argmax(axis=0) + 1)


def without_prizes(instance: PriorityInstance) -> Instance:
    """The plain TSP on the same costs."""
    shared = {key: value for key, value in instance.arguments().items() if key != "prizes"}
    return Instance(**shared, required=range(instance.size))


def shortest_for_profit(instance: PriorityInstance, shortest: Sequence[int]) -> list[int]:
    """The shortest tour, driven in whichever direction pays more where both are as short."""
    tours = [list(shortest), [shortest[0], *shortest[:0:-1]]][: 1 + instance.symmetric]
    return max(tours, key=lambda tour: evaluate(instance, tour).prize)


def price_of_priorities(instance: PriorityInstance, result: Result, shortest: Result) -> str:
    """One sentence that compares a tour with the shortest."""
    assert result.travel is not None
    assert result.prize is not None
    assert shortest.tour is not None
    plain = evaluate(instance, shortest_for_profit(instance, shortest.tour))
    which = "the shortest tour" if shortest.status == Status.OPTIMAL else "the shortest tour found"
    detour = result.travel - plain.travel
    if detour <= 1e-9 * plain.travel:
        return f"The priorities cost no travel: this tour is no longer than {which} ({amount(plain.travel)})."
    share = f" (+{detour / plain.travel:.1%})" if plain.travel else ""
    gain = result.prize - plain.prize
    return (
        f"The priorities cost {amount(detour)} in travel{share} over {which}, "
        f"and bring {amount(abs(gain))} {'more' if gain >= 0 else 'less'} in prizes."
    )
