"""What one tab does to a document, with its undo.

A step is undone by an opposite change to the same cell, and not by going back to an earlier copy of the document, so
that what another tab did meanwhile stays.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from pctsp.analysis.break_even import decidable_nodes
from pctsp.analysis.editing.edits import Edit, edited
from pctsp.analysis.trade_off import POINTS, swept_by_default
from pctsp.notebook import new_cells
from pctsp.notebook.cell import QUESTIONS, Cell, Freshness, NewCell, freshness
from pctsp.notebook.documents import START
from pctsp.notebook.merging import merge_texts
from pctsp.notebook.views.cells import instance_reader
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance
from pctsp.ui.notebook import cell_forms
from pctsp.ui.notebook.running import last_run, start_run
from pctsp.workspace.workspace import Workspace

_MOST_STEPS = 200


class Step(NamedTuple):
    name: str  # completes "Undo ..."
    cell: str  # where to look afterwards
    redo: Callable[[], object]
    undo: Callable[[], object]


class Editor:
    """Cells are given by their ids. The page chooses a new cell's id, so that typing in it need not wait."""

    def __init__(self, workspace: Workspace, document_id: str) -> None:
        self.workspace, self.document_id = workspace, document_id
        self.read = instance_reader(workspace.notebook.store)
        self.done: list[Step] = []
        self.undone: list[Step] = []
        self._documents = workspace.notebook.documents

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
            return replace(stored, body=stored.body | {"text": merge_texts(old, new, stored.body["text"])})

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
            instance = edited(self.base(source), source.edits("edits"))
        settings = new_cells.DEFAULT_SETTINGS | {"time_limit": self.workspace.settings.time_limit}
        question = new_cells.question_cell(kind, source, settings=settings, **_first_question(kind, instance))
        self._add(f"new {kind}", [*added, question.with_id(cell)], after)
        self.run(cell)

    def duplicate(self, cell: str, copy: str) -> None:
        self._add("duplicate", [NewCell(self.cell(cell)).with_id(copy)], cell)

    def delete(self, cell: str) -> None:
        delete = partial(self._documents.set_deleted, self.document_id, [cell])
        self._do(Step("delete", cell, partial(delete, True), partial(delete, False)))

    def move(self, cell: str, after: str) -> None:
        order = [START, *(header.id for header in self._documents.headers(self.document_id))]
        if cell in order and after in order and after not in (cell, before := order[order.index(cell) - 1]):
            move = partial(self._documents.move, self.document_id, cell)
            self._do(Step("move", cell, partial(move, after), partial(move, before)))

    def enter(self, cell: str, name: str, text: str) -> None:
        """Takes what was typed into a field of an instance cell, or of a question's settings."""
        stored = self.cell(cell)
        base = self.base(stored)
        instance = edited(base, stored.edits())
        if stored.kind == "instance":
            edit = cell_forms.typed_edit(instance, name, text)
            forward, back = (partial(self._edit, cell, base, e) for e in (edit, cell_forms.edit_back(instance, edit)))
            if edited(instance, [edit]) != instance:
                self._do(Step("change of the instance", cell, forward, back))
        elif (asked := cell_forms.with_setting(stored, instance, name, text, self.workspace.caps.seconds)) != stored:
            self._do(Step("change of settings", cell, partial(self._ask, asked), partial(self._ask, stored)))
            self.run(cell)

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
        self.done[-1].undo()
        self.undone.append(self.done.pop())
        return self.undone[-1].cell

    def redo(self) -> str:
        if not self.undone:
            return ""
        self.undone[-1].redo()
        self.done.append(self.undone.pop())
        return self.done[-1].cell

    def cell(self, cell_id: str) -> Cell:
        return self._documents.cell(self.document_id, cell_id)

    def _do(self, step: Step) -> None:
        step.redo()
        self.done, self.undone = [*self.done, step][-_MOST_STEPS:], []

    def _add(self, name: str, cells: list[NewCell], after: str) -> None:
        ids = []
        for new in cells:
            ids += self._documents.insert(self.document_id, new, after)
            after = ids[-1]
        delete = partial(self._documents.set_deleted, self.document_id, ids)
        self._do(Step(name, after, partial(delete, False), partial(delete, True)))

    def _edit(self, cell_id: str, base: AnyInstance, edit: Edit) -> None:
        self._documents.change(self.document_id, cell_id, lambda cell: cell_forms.with_edit(cell, base, edit))

    def _ask(self, asked: Cell) -> None:
        self._documents.change(self.document_id, asked.id, lambda cell: replace(asked, caption=cell.caption))

    def _instance_above(self, after: str) -> Cell | None:
        nearest = None
        for header in self._documents.headers(self.document_id) if after != START else []:
            if header.kind == "instance":
                nearest = header.id
            if header.id == after:
                break
        return None if nearest is None else self.cell(nearest)


def _storable(text: str) -> str:
    """A browser's text may hold half of an emoji, which UTF-8 cannot."""
    return text.encode(errors="replace").decode()


def _first_question(kind: str, instance: AnyInstance) -> dict[str, object]:
    """What a new question asks until its settings are changed."""
    if kind == "solve":
        return {}
    if kind == "trade-off":
        return {"over": swept_by_default(instance), "points": POINTS.default, "up_to": None}
    if kind not in ("break-even", "ranking") or not (nodes := decidable_nodes(instance)):
        raise InputError(f"This instance has no {kind}.")
    position = {"position": 1 if instance.visits_every_node else None}
    return position | {"node": nodes[0]} if kind == "break-even" else dict(position)
