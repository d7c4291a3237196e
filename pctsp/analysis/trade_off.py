"""Cost against prize collected, as the minimum prize sweeps from nothing to everything."""

import math
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from pctsp.methods import solve
from pctsp.problem.arrays import plain
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.instance import Instance
from pctsp.problem.options import Option
from pctsp.problem.result import Result, Status

POINTS = Option("points", 21, "How many minimum prizes to try.", minimum=2, maximum=1000)


class TradeOff(NamedTuple):
    minimum: float
    result: Result


def trade_off(instance: AnyInstance, points: int = 21, **settings: Any) -> Iterator[TradeOff]:
    """Yields a solve for each of `points` evenly spaced minimums, rising. `settings` are those of `solve`."""
    last: Result | None = None
    for minimum in minimums(instance, points):
        # A tour that is optimal for one minimum is so for every higher one that it meets.
        if last is None or last.status != Status.OPTIMAL or (last.prize or 0) < minimum:
            last = trade_off_point(instance, minimum, start=last.tour if last else None, **settings).result
        yield TradeOff(minimum, last)


def trade_off_point(instance: AnyInstance, minimum: float, **settings: Any) -> TradeOff:
    return TradeOff(minimum, solve(instance.replace(min_prize=minimum), **settings))


def minimums(instance: AnyInstance, points: int) -> list[float]:
    """From nothing to all the prize that may be collected."""
    if not isinstance(instance, Instance):
        raise InputError("The TSPPP has no minimum prize to sweep: its tours visit every node.")
    available = math.fsum(np.delete(instance.prizes, list(instance.forbidden)))
    return sorted({plain(minimum) for minimum in np.linspace(0, available, POINTS.checked(points))})


def frontier(points: Iterable[TradeOff], maximise: bool) -> list[TradeOff]:
    """The tours that no other beats on both prize and objective, by rising prize. A proven one stands for its ties."""
    sign = -1 if maximise else 1

    def rank(point: TradeOff) -> tuple[float, float, bool]:
        return -(point.result.prize or 0), sign * (point.result.objective or 0), point.result.status != Status.OPTIMAL

    kept: list[TradeOff] = []
    for point in sorted((point for point in points if point.result.tour is not None), key=rank):
        if not kept or rank(point)[1] < rank(kept[-1])[1]:
            kept.append(point)
    return kept[::-1]
