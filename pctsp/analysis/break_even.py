"""How far a node's value must move before the decision about it flips."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pctsp.analysis.change import difference
from pctsp.analysis.edits import Edit, edited
from pctsp.methods import solve
from pctsp.problem.arrays import plain, to_node
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance, evaluate
from pctsp.problem.instance import Instance
from pctsp.problem.priority import PriorityInstance
from pctsp.problem.result import Result, Status
from pctsp.problem.wording import amount, called, sentence


@dataclass(frozen=True)
class BreakEven:
    """At `threshold` the best tour and `tour` tie; beyond it, `tour` wins."""

    node: int
    position: int | None  # in the TSPPP
    chosen: bool  # the best tour visits the node, or gives it the position
    quantity: str  # "penalty" or "prize"
    current: float
    cost: float | None  # of forcing the other decision; None where no such tour was found
    threshold: float | None  # None where no value of the quantity flips the decision
    tour: list[int] | None  # the best with the other decision
    exact: bool  # both solves were proven; otherwise this is an estimate
    summary: str = ""


def break_even(
    instance: AnyInstance, node: int, position: int | None = None, best: Result | None = None, **settings: Any
) -> BreakEven:
    """What it costs to force `node` in or out or, in the TSPPP, into `position`.

    `best` saves solving the instance as it stands. `settings` are those of `solve`.
    """
    node = to_node(node, instance.size, "The node")
    if node == instance.depot:
        raise InputError(f"Node {instance.labels[node]} is the depot, whose place in the tour is fixed.")
    if isinstance(instance, Instance) and position is not None:
        raise InputError("Positions have prizes only in the TSPPP.")
    if isinstance(instance, PriorityInstance) and position not in range(1, instance.size):
        raise InputError(f"The position is {position!r}; it must be from 1 to {instance.size - 1}.")
    best = best or solve(instance, **settings)
    if best.tour is None:
        raise InputError(f"There is no tour to compare with. {best.message}")
    if isinstance(instance, Instance):
        return _for_a_visit(instance, node, best, settings)
    return _for_a_position(instance, node, int(position or 0), best, settings)


def _for_a_visit(instance: Instance, node: int, best: Result, settings: dict[str, Any]) -> BreakEven:
    assert best.tour is not None
    chosen = node in best.tour
    forced = edited(instance, [Edit.forbid(node) if chosen else Edit.require(node)])
    other = solve(forced, start=best.tour, **settings)
    # With a minimum, a prize also decides which tours are feasible, so only the penalty has a sharp threshold.
    by_prize = instance.maximise and not instance.min_prize
    quantity, current = ("prize", instance.prizes[node]) if by_prize else ("penalty", instance.penalties[node])
    found = BreakEven(node, None, chosen, quantity, plain(current), None, None, other.tour, _proven(best, other))
    name = called(instance.labels[node])
    if other.objective is None:
        verdict = f"no tour {'can do without' if chosen else 'can reach'} {name}"
        return replace(found, summary=sentence(verdict if found.exact else f"as far as was searched, {verdict}"))

    cost = _loss(instance, best, other.objective)
    threshold = difference(cost if chosen else -cost, current)
    about = "" if found.exact else "about "
    text = f"{'leaving out' if chosen else 'visiting'} {name} {'saves' if cost < 0 else 'costs'} {about}"
    text += f"{amount(abs(cost))}{' more' * (cost > 0)}. "
    if node in instance.required + instance.forbidden:
        text += "Were it optional, it"
    else:
        text += "It"
    if threshold < 0:
        text += f" is worth visiting even with no {quantity}"
    elif threshold == 0:
        text += f" is worth visiting with any {quantity} above 0"
    else:
        text += f" is {'dropped below' if chosen else 'visited above'} a {quantity} of {about}{amount(threshold)}"
        text += f" (now {amount(current)})"
    return replace(found, cost=cost, threshold=None if threshold < 0 else threshold, summary=sentence(text))


def _for_a_position(
    instance: PriorityInstance, node: int, position: int, best: Result, settings: dict[str, Any]
) -> BreakEven:
    assert best.tour is not None
    name, current = called(instance.labels[node]), plain(instance.prizes[position - 1, node])
    found = BreakEven(node, position, False, "prize", current, None, None, None, _proven(best))
    if best.tour[position] == node:
        text = f"{name} already has position {position}, for which it pays {amount(current)}"
        return replace(found, chosen=True, cost=0, tour=best.tour, summary=sentence(text))

    # A bonus above what some tour with the node in place loses makes the best such tour the best of all.
    moved = [stop for stop in best.tour if stop != node]
    moved.insert(position, node)
    loss = _loss(instance, best, evaluate(instance, moved).objective)
    if not math.isfinite(loss):
        longest = np.where(np.isfinite(instance.costs), instance.costs, 0).max(axis=1)
        loss = longest.sum() + np.ptp(instance.prizes, axis=0).sum()
    bonus = math.ceil(max(0.0, loss) * 1.001) + 1
    other = solve(
        edited(instance, [Edit.position_prizes({(position, node): current + bonus})]), start=moved, **settings
    )
    placed = other.tour is not None and other.tour[position] == node
    found = replace(found, exact=_proven(best, other), tour=other.tour if placed else moved)
    parts = evaluate(instance, found.tour or moved)
    if not parts.feasible:
        text = f"no tour {'can give' if found.exact else 'was found that gives'} {name} position {position}"
        return replace(found, tour=None, summary=sentence(text))
    cost, about = _loss(instance, best, parts.objective), "" if found.exact else "about "
    threshold = max(0, plain(current + cost))
    text = (
        f"giving {name} position {position} {'gains' if cost < 0 else 'loses'} {about}{amount(abs(cost))}. "
        f"It gets there by paying more than {about}{amount(threshold)} (now {amount(current)})"
    )
    return replace(found, cost=cost, threshold=threshold, summary=sentence(text))


def _loss(instance: AnyInstance, best: Result, objective: float) -> float:
    assert best.objective is not None
    return difference(objective, best.objective) if instance.maximise else difference(best.objective, objective)


def _proven(*results: Result) -> bool:
    return all(result.status in (Status.OPTIMAL, Status.INFEASIBLE) for result in results)
