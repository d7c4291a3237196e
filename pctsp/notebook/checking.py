"""Checks what the types of an import cannot show. The file may be anyone's, so nothing in it is taken on trust."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from pctsp.analysis.editing.edits import Edit, EditedInstance, edited
from pctsp.analysis.trade_off import POINTS
from pctsp.formats.size_caps import SIZE_CAPS
from pctsp.notebook import history
from pctsp.notebook.cell import QUESTIONS, Cell
from pctsp.notebook.entry import Entry
from pctsp.notebook.kinds.body import InstanceBody, LessonBody, read_edits
from pctsp.notebook.kinds.question import Question
from pctsp.notebook.kinds.results import decode_result
from pctsp.notebook.kinds.trade_off import TradeOffQuestion
from pctsp.notebook.new_cells import entry_cell
from pctsp.notebook.schema import FieldError, decode
from pctsp.notebook.store import instance_key
from pctsp.problem.evaluation import AnyInstance

Instances = Mapping[str, AnyInstance]  # by their keys in the file


def checked_entry(entry: Entry, instances: Instances) -> Entry:
    """The entry with its summary computed again."""
    if entry.kind == "solve":
        decode_result(decode(entry.body, history.SolveEntry).result, "result")
    keys, body, cell = _keys(entry, instances), entry.body, entry_cell(entry)
    if cell.kind in QUESTIONS:
        if cell.question.answer is None:
            raise FieldError("its question has no answer")
        base = _base(cell, instances)
        summary = history.summary(base, _checked_question(base, cell.question), None if cell.kind == "solve" else cell)
        body = body | summary | {"name": cell.question.name}
    return replace(entry, body=body, instances=keys)


def checked_cells(cells: list[Cell]) -> list[Cell]:
    """A document's cells, each of them checked already."""
    sources = {cell.id: cell for cell in cells if cell.kind == "instance"}
    if len({cell.id for cell in cells}) < len(cells) or not all(cell.id for cell in cells):
        raise FieldError("each cell needs an id of its own")
    if any(cell.instances != sources.get(cell.source, cell).instances for cell in cells):
        raise FieldError("a question has another instance than the cell that it follows")
    return cells


def checked_cell(cell: Cell, instances: Instances) -> Cell:
    """The cell with its `state` computed again, so that no file can pass an old result for a current one."""
    keys, state, source = _keys(cell, instances), "", ""
    match cell.content:
        case InstanceBody():
            state = instance_key(_edited(_base(cell, instances), cell.edits()).instance())
        case Question() as question:
            base, source = _base(cell, instances), cell.source
            _checked_question(base, question)
            state = "" if question.answer is None else instance_key(edited(base, read_edits(question.source_edits)))
        case LessonBody():
            _base(cell, instances)
    return replace(cell, state=state, source=source, instances=keys)


def _checked_question(base: AnyInstance, question: Question) -> EditedInstance:
    changed = _edited(base, question.all_edits())
    instance = changed.instance()
    _edited(instance, question.own_edits().get("change", []))
    if isinstance(question, TradeOffQuestion):
        POINTS.checked(question.points)
    question.check(instance)
    return changed


def _edited(base: AnyInstance, edits: Iterable[Edit]) -> EditedInstance:
    """Applies the edits. Nodes that they add count toward the server's cap."""
    changed = EditedInstance(base)
    for edit in edits:
        hash(edit)  # the workspace files results under their edits
        size = len(changed.origins)
        changed.apply(edit)
        if len(changed.origins) > size:
            SIZE_CAPS.check_nodes(len(changed.origins))
    return changed


def _base(cell: Cell, instances: Instances) -> AnyInstance:
    if not cell.instances:
        raise FieldError("the field 'instances' is empty")
    return instances[cell.instances[0]]


def _keys(owner: Cell | Entry, instances: Instances) -> tuple[str, ...]:
    if not all(key in instances for key in owner.instances):
        raise FieldError("the field 'instances' names an instance that the file does not hold")
    return tuple(instance_key(instances[key]) for key in owner.instances)
