"""How a question follows its instance cell: when that cell changes, and when the user chooses another."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import chain

from pctsp.analysis.editing.conversion import scaled_edit
from pctsp.analysis.editing.edits import edited
from pctsp.methods import methods_for
from pctsp.notebook.cell import Cell
from pctsp.notebook.kinds.body import InstanceBody, read_edits, stored_edits
from pctsp.notebook.kinds.change import UNIT_EDITS, sets_length
from pctsp.notebook.kinds.question import Changes, Question
from pctsp.problem.evaluation import AnyInstance

_SET_BY_A_RUN = ("answer", "source_edits", "edits", "up_to", "note")  # the other keys of a body are the user's
_MOST_LETTERS = 60  # of an instance's name or caption, in its label


def instance_labels(cells: Iterable[Cell]) -> dict[str, str]:
    """What each instance cell of a document is called, by its id. Numbers tell apart those with one name."""
    sources = [cell for cell in cells if cell.kind == "instance"]
    labels = {}
    for number, cell in enumerate(sources, 1):
        name = " ".join(str(cell.caption or cell.body.get("name") or "").split())[:_MOST_LETTERS]
        labels[cell.id] = f"Instance {number}: {name}" if name else f"Instance {number}"
    return labels


def updated_question(cell: Cell, source: Cell, base: AnyInstance) -> Changes:
    """The fields of a question's body that must change, for it to ask the same of its instance cell as that is now.

    If the instance's lengths went from distances to times, or back, the question's own lengths are converted. A
    budget that was to change by an amount is worked out from the present budget.
    """
    changes: Changes = {"source_edits": source.content_as(InstanceBody).edits}
    before, now = edited(base, read_edits(cell.question.source_edits)), edited(base, source.edits())
    if before.shown_units.length != now.shown_units.length:
        changes |= _converted_lengths(cell.question, before.speed / now.speed)
    question = cell.updated(**changes).question
    return changes | question.derived(edited(now, read_edits(question.edits)))


def following(cell: Cell, old_base: AnyInstance, source: Cell, base: AnyInstance) -> Cell:
    """A question after the user chose the instance cell `source` for it.

    It keeps its answer only if the instance is the same. Its own further edits stay if the new instance cell is about
    the same stored instance, with the same nodes and unit of distance. Otherwise nodes are found again by name.

    Raises:
        InputError: The question cannot be asked about that instance.
    """
    question, chosen = cell.question, source.content_as(InstanceBody)
    old, new = edited(old_base, read_edits(question.source_edits)), edited(base, source.edits())
    same_distances = old.shown_units.distance == new.shown_units.distance
    is_related = cell.instances == source.instances and old.labels == new.labels and same_distances
    moved = cell.updated(name=chosen.name, source_edits=chosen.edits)
    moved = replace(moved, source=source.id, instances=source.instances)
    if is_related and cell.state == source.state:
        return moved
    if is_related:
        moved = moved.updated(**updated_question(cell, source, base))
    else:
        moved = moved.updated(edits=[], start=None, **question.transferred(edited(old_base, cell.edits()), new))
    if not any(each.name == question.settings.method and each.takes(new) for each in methods_for(new.problem)):
        moved = moved.with_settings(method="auto", options={})
    edited(new, chain(*moved.question.own_edits().values()))  # refuses edits that do not suit the instance
    return moved.without_answer()


def question_of(cell: Cell, most_seconds: float) -> Changes:
    """What the user asks in a question cell. A run leaves this as it is."""
    limit = min(cell.question.settings.time_limit or most_seconds, most_seconds)
    derived = ("change",) if "budget_change" in cell.body else ()
    return cell.with_settings(time_limit=limit).without(*_SET_BY_A_RUN, *derived).body | {"source": cell.source}


def _converted_lengths(question: Question, factor: float) -> Changes:
    """Edits after one that sets a unit or a speed of the question's own are in that unit, and stay as they are."""
    changes: Changes = {}
    for name, edits in question.own_edits().items():
        for at, edit in enumerate(edits):
            if edit.kind in UNIT_EDITS:
                return changes
            if sets_length(edit):
                edits[at] = scaled_edit(edit, factor)
                changes[name] = stored_edits(edits)
    return changes | {name: length * factor for name, length in question.own_lengths().items() if length is not None}
