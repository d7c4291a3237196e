"""What edits did to the best tour, and why."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from pctsp.analysis.edits import Draft, Edit, start_tour
from pctsp.methods import solve
from pctsp.problem.arrays import plain
from pctsp.problem.evaluation import AnyInstance, Evaluation, evaluate
from pctsp.problem.instance import Instance
from pctsp.problem.result import Result, Status
from pctsp.problem.wording import amount, counted, listed, sentence

Leg = tuple[int, int]


@dataclass(frozen=True)
class Change:
    """Before and after some edits. What is gained is in the edited instance's indices, what is lost in the original's.

    `edit_effect + rerouting` is the change in the objective. Both are None unless there are tours before and after,
    under one objective, and the old tour can still be driven.
    """

    original: AnyInstance
    instance: AnyInstance
    before: Result
    after: Result
    old_tour_now: Evaluation | None  # the old tour, scored on the edited instance
    edit_effect: float | None
    rerouting: float | None
    nodes_gained: list[int]
    nodes_lost: list[int]
    edges_gained: list[Leg]
    edges_lost: list[Leg]
    origins: list[int | None]  # each node's index in the original, or None for a new one
    summary: str
    reason: str  # why the tour stayed, or why it could not
    prize_is_idle: bool  # a prize was edited to no effect, and a penalty or the profit objective would have had one


def what_if(instance: AnyInstance, edits: Iterable[Edit], before: Result | None = None, **settings: Any) -> Change:
    """Solves the edited instance, starting from the tour `before`, and compares. `settings` are those of `solve`."""
    edits = [edits] if isinstance(edits, Edit) else list(edits)
    draft = Draft(instance, edits)
    changed = draft.instance()
    before = before or solve(instance, **settings)
    after = solve(changed, start=start_tour(draft, changed, before.tour), **settings)
    return compare(instance, before, changed, after, draft.origins, edits)


def compare(
    original: AnyInstance,
    before: Result,
    instance: AnyInstance,
    after: Result,
    origins: list[int | None],
    edits: Sequence[Edit] = (),
) -> Change:
    index = {origin: node for node, origin in enumerate(origins) if origin is not None}
    old, new = before.tour or [], after.tour or []
    carried, visited = [index[node] for node in old if node in index], set(new)
    old_now = evaluate(instance, carried) if instance.depot in carried else None
    effect = rerouting = None
    if old_now and _comparable(original, instance) and math.isfinite(old_now.objective) and after.tour:
        assert before.objective is not None
        assert after.objective is not None
        effect, rerouting = (
            difference(before.objective, old_now.objective),
            difference(old_now.objective, after.objective),
        )

    directed = instance.problem == "TSPPP" or not (original.symmetric and instance.symmetric)
    old_legs = {_key(index.get(a, -1 - a), index.get(b, -1 - b), directed): (a, b) for a, b in legs_of(old)}
    new_legs = {_key(a, b, directed): (a, b) for a, b in legs_of(new)}
    edges_gained = [leg for key, leg in new_legs.items() if key not in old_legs]
    edges_lost = [leg for key, leg in old_legs.items() if key not in new_legs]
    gained = sorted(visited - set(carried))
    lost = sorted(node for node in old if index.get(node) not in visited)

    moves = [f"adds {listed([instance.labels[node] for node in gained])}"] * bool(gained)
    moves += [f"drops {listed([original.labels[node] for node in lost])}"] * bool(lost)
    if not moves and edges_gained:
        moves = [f"visits the same nodes in another order ({counted(len(edges_gained), 'new leg')})"]
    stayed = bool(old and new and not moves)
    reason, idle = _why_it_stayed(original, instance, after, edits) if stayed else ("", False)
    if old_now and not old_now.feasible and new:
        reason = f"The old tour no longer works. {old_now.violations[0]}"
    summary = _summary(original, instance, before, after, " and ".join(moves) or "stays the same", effect, rerouting)
    return Change(
        original, instance, before, after, old_now, effect, rerouting,
        gained, lost, edges_gained, edges_lost, origins, summary, reason, idle,
    )  # fmt: skip


def legs_of(tour: Sequence[int]) -> list[Leg]:
    return list(zip(tour, [*tour[1:], tour[0]], strict=True)) if len(tour) > 1 else []


def objective_name(instance: AnyInstance) -> str:
    return "profit" if instance.maximise else "cost"


def _key(a: int, b: int, directed: bool) -> Leg:
    return (a, b) if directed or a < b else (b, a)


def difference(before: float, after: float) -> float:
    """The difference, with the dust of floating point swept away."""
    return 0 if math.isclose(before, after, rel_tol=1e-12, abs_tol=1e-12) else plain(after - before)


def _comparable(original: AnyInstance, instance: AnyInstance) -> bool:
    return original.maximise == instance.maximise


def _summary(
    original: AnyInstance,
    instance: AnyInstance,
    before: Result,
    after: Result,
    moves: str,
    effect: float | None,
    rerouting: float | None,
) -> str:
    name, value = objective_name(instance), amount(after.objective)
    if after.objective is None:
        return f"{after.verdict}. {after.message}"
    if before.objective is None:
        return f"There is a tour now, with a {name} of {value}."
    if not _comparable(original, instance):
        return f"The tour {moves}, and is now judged by its {name}, which is {value}."
    step = difference(before.objective, after.objective)
    trend = f"{'rises' if step > 0 else 'falls'} by {amount(abs(step))} to {value}" if step else f"stays at {value}"
    parts = ""
    if effect and rerouting:
        parts = f": {amount(effect, signed=True)} on the old tour, {amount(rerouting, signed=True)} from re-routing"
    return sentence(f"the tour {moves}, and the {name} {trend}{parts}")


def _why_it_stayed(
    original: AnyInstance, instance: AnyInstance, after: Result, edits: Sequence[Edit]
) -> tuple[str, bool]:
    kinds = {edit.kind for edit in edits}
    if not kinds:
        return "", False
    if isinstance(instance, Instance) and isinstance(original, Instance) and after.prize is not None:
        slack = difference(instance.min_prize, after.prize)
        if "prizes" in kinds and not instance.maximise:
            state = f"the tour has {amount(slack)} to spare" if slack > 0 else "the tour meets it exactly"
            state = state if instance.min_prize else "there is none"
            return (
                f"A prize counts only toward the minimum, and {state}. "
                "To make a node worth a detour, raise its penalty or use the profit objective."
            ), True
        if kinds == {"min_prize"} and instance.min_prize >= original.min_prize:
            return f"The tour already collects {amount(after.prize)}; only a minimum above that changes it.", False
        if kinds <= {"require", "forbid"}:
            return "The tour already kept that rule.", False
        if kinds <= {"prizes", "penalties"}:
            visited = set(after.tour or ())
            shift = instance.penalties - original.penalties + instance.maximise * (instance.prizes - original.prizes)
            if all((shift[node] > 0) == (node in visited) for node in shift.nonzero()[0]):
                return "The edit only strengthens the case for the tour as it was.", False
    if after.status != Status.OPTIMAL:
        return "No better tour was found in the time allowed, though one may exist.", False
    return "The edit is too small to make another tour better. Break-even shows how much it would take.", False
