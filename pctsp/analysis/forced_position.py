"""The best tour of a TSPPP in which one node has a given position.

No solver takes such a rule, so the node is paid a bonus there. Once the best tour has the node in place, it is the
best of all that do. A bonus far above what the position costs would drown the other amounts in the solver's
tolerance, so it is kept near them.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from pctsp.analysis.amounts import loss, proven
from pctsp.analysis.priorities import priorities
from pctsp.methods import solve
from pctsp.problem.arrays import LARGEST_NUMBER
from pctsp.problem.evaluation import evaluate
from pctsp.problem.priority import PriorityInstance

_MOST_EXCESS = 8  # how many times the amounts at stake the final bonus may be
_GROWTH = 1e4  # of a bonus that proved too small; one that overshoots is brought down again
_MARGIN = 1e-3  # by which a bonus beats a known loss, as a share of the amounts at stake


class Forced(NamedTuple):
    tour: list[int] | None  # None where no tour gives the node the position
    proven: bool


def best_with_position(
    instance: PriorityInstance, node: int, position: int, best: list[int], settings: dict[str, Any]
) -> Forced:
    """`best` is the best tour without that rule, and `settings` are those of `solve`."""
    start = [stop for stop in best if stop != node]
    start.insert(position, node)
    unforced = evaluate(instance, best)
    at_stake = unforced.travel + priorities(instance, best).won.sum()

    def bonus_for(tour: list[int]) -> float:
        """A bonus with which this tour, or else any that has the node in place, beats all that do not."""
        parts = evaluate(instance, tour)
        lost = max(0, loss(instance, unforced, parts)) if parts.feasible else _largest_loss(instance)
        return _whole_if_large(lost + _MARGIN * (lost + at_stake)) or 1

    enough = bonus_for(start)
    bonus = min(enough, _whole_if_large(_MOST_EXCESS * at_stake) or enough)
    while True:
        result = solve(_with_bonus(instance, node, position, bonus), start=start, **settings)
        if result.tour is not None and result.tour[position] == node:
            start, enough = result.tour, bonus_for(result.tour)
            if bonus <= _whole_if_large(_MOST_EXCESS * max(enough, at_stake)):
                return Forced(start, proven(result))
            bonus = enough
        elif bonus < enough:
            bonus = min(enough, bonus * _GROWTH) if proven(result) else enough
        elif evaluate(instance, start).feasible:
            return Forced(start, False)
        else:
            return Forced(None, proven(result))


def _whole_if_large(bonus: float) -> float:
    """Whole numbers stay whole, which lets the solver round its bound."""
    return math.ceil(bonus) if bonus > 0.01 else bonus


def _largest_loss(instance: PriorityInstance) -> float:
    """More than any tour can lose against any other."""
    if instance.position_costs is not None:
        travel = sum(costs.max(where=np.isfinite(costs), initial=0) for costs in instance.position_costs)
    else:
        factor = 1 if instance.position_factors is None else max(instance.position_factors)
        travel = factor * instance.costs.max(axis=1, where=np.isfinite(instance.costs), initial=0).sum()
    return float(travel + np.ptp(instance.prizes, axis=0).sum())


def _with_bonus(instance: PriorityInstance, node: int, position: int, bonus: float) -> PriorityInstance:
    prizes = np.array(instance.prizes)
    prizes[position - 1, node] += bonus
    if prizes.max() <= LARGEST_NUMBER:
        return instance.replace(prizes=prizes)
    # Too large for an instance to hold. Dividing every amount by a power of two is exact, and keeps the best tour.
    divisor = 2 ** math.ceil(math.log2(prizes.max() / LARGEST_NUMBER))
    return PriorityInstance(
        instance.costs / divisor,
        prizes / divisor,
        depot=instance.depot,
        end=instance.end,
        position_factors=instance.position_factors,
        position_costs=None if instance.position_costs is None else instance.position_costs / divisor,
    )
