"""Changes to a cell that first check that it is still as this tab knew it.

Each runs inside the store's transaction. Undoing a change is the same call with `before` and `after` exchanged.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from pctsp.analysis.editing.edit import LIMIT_EDITS
from pctsp.analysis.editing.edits import Edit, edited
from pctsp.notebook.cell import Cell
from pctsp.notebook.following import question_of
from pctsp.notebook.kinds.body import stored_edits
from pctsp.notebook.kinds.change import UNIT_EDITS
from pctsp.notebook.store import instance_key
from pctsp.problem.evaluation import AnyInstance
from pctsp.workspace.open_work import ChangedElsewhere


def with_edits(cell: Cell, base: AnyInstance, before: Sequence[Edit], after: Sequence[Edit]) -> Cell:
    """An instance cell whose edits went from `before` to `after`. What another tab added to other fields stays."""
    stored = cell.edits()
    added, changed = stored[len(before) :], set(before) ^ set(after)
    clashes = any(_overlap(one, other) for one in added for other in changed)
    if stored[: len(before)] != list(before) or clashes or (added and _changes_units([*added, *changed])):
        raise ChangedElsewhere("Another tab has changed this instance since, so it was left as it is.")
    edits = [*after, *added]
    return replace(cell.updated(edits=stored_edits(edits)), state=instance_key(edited(base, edits)))


def with_question(cell: Cell, before: Cell, after: Cell, most_seconds: float) -> Cell:
    """A question that went from `before` to `after`. It keeps its caption and its note."""
    if question_of(cell, most_seconds) != question_of(before, most_seconds):
        raise ChangedElsewhere("Another tab has changed this cell's settings since, so they were left as they are.")
    return replace(after.updated(note=cell.note) if "note" in cell.body else after, caption=cell.caption)


def target(edit: Edit) -> tuple[Any, ...]:
    """Which values an edit sets."""
    if edit.kind in LIMIT_EDITS:
        return edit.kind, edit.nodes, edit.values
    return edit.kind, edit.nodes, edit.values[::2] if edit.kind == "position_prizes" else ()


def _overlap(one: Edit, other: Edit) -> bool:
    """Whether two edits set the same value. A day sets the budget too."""
    return target(one) == target(other) or {one.kind, other.kind} == {"day", "budget"}


def _changes_units(edits: Sequence[Edit]) -> bool:
    return any(edit.kind in UNIT_EDITS for edit in edits)
