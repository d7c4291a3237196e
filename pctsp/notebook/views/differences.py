"""How two instances differ, in words, so that two results side by side do not pass for results of one."""

from collections.abc import Callable
from typing import Any

import numpy as np

from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.instance import Instance
from pctsp.problem.units import with_unit
from pctsp.problem.wording import called, listed

_SAME_DISTANCE = 1e-9  # relative: dividing a cost by its rate rounds


def differences(first: AnyInstance, second: AnyInstance) -> list[str]:
    """One phrase for each thing that changed from the first to the second. Nodes are matched by their labels."""
    before, after = _rules(first), _rules(second)
    phrases = [
        f"{name} from {before[name][1]} to {text}" for name, (value, text) in after.items() if value != before[name][0]
    ]
    old, new = matched_nodes(first, second)
    for verb, instance, matched in (("adds", second, new), ("drops", first, old)):
        if others := np.setdiff1d(np.arange(instance.size), matched).tolist():
            phrases.append(f"{verb} {listed([instance.labels[node] for node in others])}")
    if old:
        phrases += _node_differences(first, second, old, new)
    if not phrases and first != second:
        phrases.append("the order of the nodes, or where they are drawn")
    return phrases


def matched_nodes(first: AnyInstance, second: AnyInstance) -> tuple[list[int], list[int]]:
    """The nodes that both have: their indices in the first, and in the second."""
    if first.labels == second.labels:
        return list(range(first.size)), list(range(first.size))
    unused = {label: node for node, label in reversed(list(enumerate(first.labels)))}
    pairs = [(unused.pop(label), node) for node, label in enumerate(second.labels) if label in unused]
    return [old for old, _ in pairs], [new for _, new in pairs]


def _rules(instance: AnyInstance) -> dict[str, tuple[Any, str]]:
    """What holds for the whole instance: each thing's value, and its words."""
    units, labels = instance.shown_units, instance.labels
    end = "back at the depot" if instance.closed else "anywhere"
    if instance.fixed_end is not None:
        end = called(labels[instance.fixed_end])
    words = {
        "problem": instance.problem,
        "objective": instance.objective_name,
        "depot": called(labels[instance.depot]),
        "end": end,
        "distances": "a table" if instance.explicit_costs else instance.metric,
        "legs": "shortest paths" if instance.shortest_paths else "direct connections",
        "units": ", ".join(instance.units.values()) or "none",
    }
    budget = "none" if instance.budget is None else units.length_text(instance.budget)
    return {name: (text, text) for name, text in words.items()} | {
        "cost per unit of distance": (instance.cost_per_unit, units.money_text(instance.cost_per_unit)),
        "speed": (instance.speed, with_unit(instance.speed, units.speed)),
        "minimum prize": (instance.min_prize, units.money_text(instance.min_prize)),
        "budget": (instance.budget, budget),
    }


def _node_differences(first: AnyInstance, second: AnyInstance, old: list[int], new: list[int]) -> list[str]:
    labels, units, phrases = [second.labels[node] for node in new], second.shown_units, []

    def compare(noun: str, before: Any, after: Any, text: Callable[[float], str] | None = None) -> None:
        changed = np.flatnonzero(before != after).tolist()
        if len(changed) == 1 and text is not None:
            (at,) = changed
            phrases.append(f"{noun} of {called(labels[at])} from {text(before[at])} to {text(after[at])}")
        elif changed:
            phrases.append(f"{noun} of {listed([labels[at] for at in changed])}")

    if isinstance(first, Instance) and isinstance(second, Instance):
        compare("prize", first.prizes[old], second.prizes[new], units.money_text)
        compare("penalty", first.penalties[old], second.penalties[new], units.money_text)
    elif first.problem == second.problem:
        rows = min(first.size, second.size)
        compare("prizes by position", False, (first.prizes[:rows, old] != second.prizes[:rows, new]).any(axis=0))
    compare("time at the stop", first.service[old], second.service[new], units.length_text)
    for rule in ("required", "forbidden"):
        was, now = np.isin(old, getattr(first, rule)), np.isin(new, getattr(second, rule))
        for words, changed in ((rule, now & ~was), (f"no longer {rule}", was & ~now)):
            if changed.any():
                phrases.append(f"{listed([labels[at] for at in np.flatnonzero(changed)])} {words}")
    for name in ("position_factors", "position_costs"):
        if not np.array_equal(getattr(first, name, None), getattr(second, name, None)):  # type: ignore[arg-type]
            phrases.append("how travel depends on position")
    if not (first.explicit_costs or second.explicit_costs) and first.metric == second.metric:
        assert first.map_points is not None
        assert second.map_points is not None
        compare("place", False, (first.map_points[old] != second.map_points[new]).any(axis=1))
    elif first.explicit_costs and second.explicit_costs:
        before = first.costs[np.ix_(old, old)] / first.cost_per_unit
        after = second.costs[np.ix_(new, new)] / second.cost_per_unit
        if count := np.count_nonzero(~np.isclose(before, after, rtol=_SAME_DISTANCE, atol=0)):
            phrases.append(f"{count:,} of the table's distances")
    return list(dict.fromkeys(phrases))
