"""What one tab does to a document, with its undo.

A step is undone by an opposite change to the same cell, and not by going back to an earlier copy of the document, so
that what another tab did meanwhile stays. Where another tab changed the very same thing, the step is refused.
"""

import contextlib
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from pctsp.analysis.editing.edits import Edit, edited
from pctsp.notebook import new_cells
from pctsp.notebook.cell import QUESTIONS, Cell, Freshness, NewCell, freshness
from pctsp.notebook.documents import START
from pctsp.notebook.following import following
from pctsp.notebook.kinds.body import TextBody
from pctsp.notebook.kinds.question import Question
from pctsp.notebook.merging import merge_texts
from pctsp.notebook.store import instance_key
from pctsp.notebook.views.cells import instance_reader
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance
from pctsp.ui.notebook import cell_forms, instance_form
from pctsp.ui.notebook.revisions import with_edits, with_question
from pctsp.workspace.document_run import last_run, start_run
from pctsp.workspace.open_work import ChangedElsewhere
from pctsp.workspace.workspace import Workspace

_MOST_STEPS = 200


class UndoStep(NamedTuple):
    name: str  # completes "Undo ..."
    cell: str  # where to look afterwards
    redo: Callable[[], object]
    undo: Callable[[], object]


class Editor:
    """Cells are given by their ids. The page chooses a new cell's id, so that typing in it need not wait."""

    def __init__(self, workspace: Workspace, document_id: str) -> None:
        self.workspace, self.document_id = workspace, document_id
        self.read = instance_reader(workspace.notebook.store)
        self.done: list[UndoStep] = []
        self.undone: list[UndoStep] = []
        self._documents = workspace.notebook.documents
        self._left: Cell | None = None  # the last cell whose fields this tab changed, as it left it

    def base(self, cell: Cell) -> AnyInstance:
        return self.read(cell.instances[0], cell.body["name"])

    def rename(self, old: str, new: str) -> None:
        self._documents.rename(self.document_id, _storable(old), _storable(new))

    def write(self, cell: str, field: str, old: str, new: str) -> None:
        """Changes a cell's "text" or "caption". Typing brings back a cell that another tab has deleted."""
        old, new = _storable(old), _storable(new)

        def written(stored: Cell) -> Cell:
            if field == "caption":
                return replace(stored, caption=merge_texts(old, new, stored.caption))
            return stored.updated(text=merge_texts(old, new, stored.content_as(TextBody).text))

        self._documents.change(self.document_id, cell, written)
        if not self._documents.cells(self.document_id, [cell]):
            self._documents.set_deleted(self.document_id, [cell], False)

    def insert(self, cell: str, kind: str, after: str) -> None:
        """A question is about the nearest instance cell above, or else about the open instance, and is run at once."""
        if kind == "text":
            self._add("new text", [new_cells.text_cell("").with_id(cell)], after)
            return
        history = self.workspace.history
        if kind == "instance":
            self._add("new instance", [new_cells.instance_cell(history.base, history.edits()).with_id(cell)], after)
            return
        added = []
        if (source := self._instance_above(after)) is None:
            added.append(new_cells.instance_cell(history.base, history.edits()))
            source, instance = added[0].cell, history.instance
        else:
            instance = edited(self.base(source), source.edits())
        if kind not in QUESTIONS:
            raise InputError(f"This instance has no {kind}.")
        question = new_cells.question_cell(kind, source, **QUESTIONS[kind].defaults(instance)).cell
        question = question.with_settings(time_limit=self.workspace.settings.time_limit)
        self._add(f"new {kind}", [*added, NewCell(question).with_id(cell)], after)
        self.run(cell)

    def duplicate(self, cell: str, copy: str) -> None:
        self._add("duplicate", [NewCell(self.cell(cell)).with_id(copy)], cell)

    def delete(self, cell: str) -> None:
        if not self._documents.cells(self.document_id, [cell]):
            return  # another tab has deleted it, and this tab's undo should not bring it back
        delete = partial(self._documents.set_deleted, self.document_id, [cell])
        self._do(UndoStep("delete", cell, partial(delete, True), partial(delete, False)))

    def move(self, cell: str, after: str) -> None:
        order = [START, *(header.id for header in self._documents.headers(self.document_id))]
        if cell in order and after in order and after not in (cell, before := order[order.index(cell) - 1]):
            moved = [each for each in order if each != cell]
            moved.insert(moved.index(after) + 1, cell)
            self._do(
                UndoStep(
                    "move", cell, partial(self._move, cell, order, after), partial(self._move, cell, moved, before)
                )
            )

    def enter(self, cell: str, name: str, text: str, seen: str | None = None) -> None:
        """Takes what was typed into a field of an instance cell, or of a question's settings.

        `seen` is the value that the page showed there. The entry is refused if another tab has changed that since.
        """
        stored = self.cell(cell)
        base = self.base(stored)
        instance = edited(base, stored.edits())
        if stored.kind == "instance":
            before = stored.edits()
            typed = instance_form.typed_edits(instance, name, text, instance_form.last_timing(base, before))
            if instance_key(edited(instance, typed)) != instance_key(instance):
                self._check_seen(stored, name, seen)
                after, edit = instance_form.extended(base, before, typed), partial(self._edit, cell, base)
                self._do(
                    UndoStep("change of the instance", cell, partial(edit, before, after), partial(edit, after, before))
                )
        elif (asked := cell_forms.with_setting(stored, instance, name, text, self.workspace.caps.seconds)) != stored:
            self._check_seen(stored, name, seen)
            self._change_question("change of settings", stored, asked)

    def follow(self, cell: str, source: str, seen: str | None = None) -> None:
        """Makes a question follow another instance cell. `seen` is the one that the page showed it to follow."""
        stored, chosen = self.cell(cell), self.cell(source)
        if stored.source == source or stored.kind not in QUESTIONS or chosen.kind != "instance":
            return
        if seen not in (None, stored.source):
            raise ChangedElsewhere("Another tab has just chosen an instance for this cell. Choose again to change it.")
        self._change_question(
            "choice of instance", stored, following(stored, self.base(stored), chosen, self.base(chosen))
        )

    def form(self, cell: Cell) -> instance_form.Form:
        """The fields of an instance cell or of a question."""
        instance = edited(self.base(cell), cell.edits())
        if isinstance(cell.content, Question):
            return cell_forms.question_form(instance, cell.content)
        return instance_form.instance_form(instance)

    def run(self, cell: str = "") -> None:
        """Runs one question, or by default all that are not current."""
        headers = self._documents.headers(self.document_id)
        states = freshness(headers)
        questions = [header.id for header in headers if header.kind in QUESTIONS]
        wanted = [each for each in questions if (each == cell if cell else states[each] != Freshness.CURRENT)]
        if wanted:
            start_run(self.workspace, self.document_id, wanted)

    def stop(self) -> None:
        if (run := last_run(self.workspace, self.document_id)) is not None:
            run.stop()

    def undo(self) -> str:
        """Returns the cell that it concerned, if there was a step."""
        if not self.done:
            return ""
        with _dropping_refused(self.done):
            self.done[-1].undo()
        self.undone.append(self.done.pop())
        return self.undone[-1].cell

    def redo(self) -> str:
        if not self.undone:
            return ""
        with _dropping_refused(self.undone):
            self.undone[-1].redo()
        self.done.append(self.undone.pop())
        return self.done[-1].cell

    def cell(self, cell_id: str) -> Cell:
        return self._documents.cell(self.document_id, cell_id)

    def _do(self, step: UndoStep) -> None:
        step.redo()
        self.done, self.undone = [*self.done, step][-_MOST_STEPS:], []

    def _add(self, name: str, cells: list[NewCell], after: str) -> None:
        ids = []
        for new in cells:
            ids += self._documents.insert(self.document_id, new, after)
            after = ids[-1]
        delete = partial(self._documents.set_deleted, self.document_id, ids)
        self._do(UndoStep(name, after, partial(delete, False), partial(delete, True)))

    def _move(self, cell_id: str, expected: list[str], after: str) -> None:
        """`expected` is the order that this tab knew. Cells that came or went since then do not count."""
        order = [START, *(header.id for header in self._documents.headers(self.document_id))]
        common = set(order) & set(expected)
        now, known = ([each for each in ids if each in common] for ids in (order, expected))
        if cell_id in common and now[now.index(cell_id) - 1] != known[known.index(cell_id) - 1]:
            raise ChangedElsewhere("Another tab has moved cells here since, so their order was left as it is.")
        self._documents.move(self.document_id, cell_id, after)

    def _check_seen(self, stored: Cell, name: str, seen: str | None) -> None:
        """The page may not yet show this tab's own last change, so the value that it left counts as seen too."""
        if seen is None or (now := instance_form.shown_values(self.form(stored)).get(name)) == seen:
            return
        left = self._left
        if left is None or left.id != stored.id or instance_form.shown_values(self.form(left)).get(name) != now:
            raise ChangedElsewhere(
                f"Another tab has changed this value to {now or 'none'}. Press Enter in the field to replace it."
            )

    def _edit(self, cell_id: str, base: AnyInstance, before: list[Edit], after: list[Edit]) -> None:
        self._change(cell_id, lambda cell: with_edits(cell, base, before, after))

    def _change_question(self, name: str, before: Cell, after: Cell) -> None:
        self._do(UndoStep(name, before.id, partial(self._ask, before, after), partial(self._ask, after, before)))
        if not after.state:
            self.run(before.id)

    def _ask(self, before: Cell, after: Cell) -> None:
        self._change(before.id, lambda cell: with_question(cell, before, after, self.workspace.caps.seconds))

    def _change(self, cell_id: str, revise: Callable[[Cell], Cell]) -> None:
        self._documents.change(self.document_id, cell_id, revise)
        self._left = next(iter(self._documents.cells(self.document_id, [cell_id])), None)

    def _instance_above(self, after: str) -> Cell | None:
        nearest = None
        for header in self._documents.headers(self.document_id) if after != START else []:
            if header.kind == "instance":
                nearest = header.id
            if header.id == after:
                break
        return None if nearest is None else self.cell(nearest)


@contextlib.contextmanager
def _dropping_refused(steps: list[UndoStep]) -> Iterator[None]:
    """Drops the last step if another tab has overtaken it, so that the steps before it can still be reached."""
    try:
        yield
    except ChangedElsewhere:
        steps.pop()
        raise


def _storable(text: str) -> str:
    """A browser's text may hold half of an emoji, which UTF-8 cannot."""
    return text.encode(errors="replace").decode()
