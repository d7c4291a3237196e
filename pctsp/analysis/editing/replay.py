"""Carries a user's edits over to another reading of the same file."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from pctsp.analysis.editing.edits import Edit, EditedInstance
from pctsp.analysis.editing.history import Edits, History
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance

# How many values belong to each node, in the edits that still make sense for fewer nodes.
_VALUES_A_NODE = {"prizes": 1, "penalties": 1, "service": 1, "position_prizes": 2}
_VALUES_A_NODE |= dict.fromkeys(("require", "forbid", "free", "remove"), 0)


class Replayed(NamedTuple):
    history: History
    dropped: list[str]  # in words, each edit that could not be made, or not for all of its nodes


def replayed(history: History, base: AnyInstance) -> Replayed:
    """The same setup and steps on another base. Steps that were undone are not carried over.

    Nodes are matched by their labels. If no label is left, but the number of nodes is the same, they are matched by
    their order, since then another column has become the names.
    """
    by_order = base.size == history.base.size and not set(base.labels) & set(history.base.labels)
    old = EditedInstance(history.base)
    done: list[Edit] = []
    dropped: list[str] = []

    def carry(step: Edits) -> Edits:
        kept = []
        for edit in step:
            new = EditedInstance(base, done)
            moved = edit if by_order else _matched(edit, old.labels, new.labels)
            old.apply(edit)
            if moved is not None and _can_apply(new, moved):
                done.append(moved)
                kept.append(moved)
                if len(moved.nodes) == len(edit.nodes):
                    continue
            dropped.append(old.descriptions[-1])
        return tuple(kept)

    setup = carry(history.setup)
    steps = [carry(step) for step in history.steps]
    return Replayed(History(base, setup, tuple(step for step in steps if step)), dropped)


def _can_apply(editing: EditedInstance, edit: Edit) -> bool:
    try:
        editing.apply(edit)
        editing.instance()
    except InputError:
        return False
    return True


def _matched(edit: Edit, old_labels: Sequence[str], new_labels: Sequence[str]) -> Edit | None:
    """The edit for the nodes of the same labels, or None where none of its nodes is left."""
    if not edit.nodes:
        return edit
    old_keys, index = _keys(old_labels), {key: node for node, key in enumerate(_keys(new_labels))}
    found = {at: index[old_keys[node]] for at, node in enumerate(edit.nodes) if old_keys[node] in index}
    if not found:
        return None
    values = edit.values
    if (width := _VALUES_A_NODE.get(edit.kind)) is not None:
        values = tuple(value for at in found for value in edit.values[at * width : (at + 1) * width])
    return replace(edit, nodes=tuple(found.values()), values=values)


def _keys(labels: Sequence[str]) -> list[tuple[str, int]]:
    """Each label with the number of its occurrence, which tells nodes of one name apart."""
    seen: Counter[str] = Counter()
    keys = []
    for label in labels:
        seen[label] += 1
        keys.append((label, seen[label]))
    return keys
