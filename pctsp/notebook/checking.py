"""Checks what an import holds. The file may be anyone's, so nothing in it is taken on trust.

A field that is missing or of the wrong type raises one of `bodies.MALFORMED`; other faults raise `InputError`.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from pctsp.analysis.editing.edits import Edit, EditedInstance, edited
from pctsp.analysis.trade_off import POINTS
from pctsp.formats.limits import LIMITS
from pctsp.notebook import answers, history
from pctsp.notebook.bodies import is_date
from pctsp.notebook.cell import KINDS, QUESTIONS, Cell
from pctsp.notebook.documents import Document
from pctsp.notebook.entry import Entry
from pctsp.notebook.new_cells import entry_cell
from pctsp.notebook.store import instance_key
from pctsp.problem.arrays import to_node
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.result import Result

_NUMBER = int | float

Instances = Mapping[str, AnyInstance]  # by their keys in the file


def checked_entry(entry: Entry, instances: Instances) -> Entry:
    _expect(str, entry.id, entry.kind, entry.title, entry.note, entry.version, entry.heading)
    _check_dates(entry.created)
    body, cell = entry.body, entry_cell(entry)
    if cell.kind in QUESTIONS:
        _expect(dict, cell.body["answer"])
        base = instances[entry.instances[0]]
        changed = _checked_question(base, cell)
        body = body | history.described(base, changed) | {"name": cell.body["name"]}
        if cell.kind != "solve":
            body["subject"] = history.subject(changed.instance(), cell)
    return replace(entry, body=body, instances=_keys(entry.instances, instances))


def checked_document(document: Document) -> Document:
    _expect(str, document.id, document.title)
    _check_dates(document.created, document.modified)
    return document


def checked_cells(cells: list[Cell]) -> list[Cell]:
    """A document's cells, each of them checked already."""
    sources = {cell.id: cell for cell in cells if cell.kind == "instance"}
    if len({cell.id for cell in cells}) < len(cells):
        raise ValueError
    if any(cell.instances != sources.get(cell.source, cell).instances for cell in cells):
        raise ValueError
    return cells


def checked_cell(cell: Cell, instances: Instances) -> Cell:
    """With its `state` computed anew, so that no file can pass an old result for a current one."""
    _expect(str, cell.id, cell.caption, cell.source)
    if cell.kind not in KINDS or not cell.id:
        raise ValueError
    body, state = cell.body, ""
    _expect(str, body.get("name", ""), body.get("note", ""))
    if cell.kind == "text":
        _expect(str, body["text"])
    elif cell.kind == "instance":
        _expect(str, body["name"])
        _expect(list, body["edits"])
        state = instance_key(_edited(instances[cell.instances[0]], cell.edits("edits")).instance())
    elif cell.kind in QUESTIONS:
        base = instances[cell.instances[0]]
        _checked_question(base, cell)
        state = "" if body["answer"] is None else instance_key(edited(base, cell.edits("source_edits")))
    elif cell.kind == "experiment":
        _expect(dict, body["experiment"], body["settings"])
        _expect(str, body["view"])
    elif cell.kind == "lesson":
        _expect(str, body["title"], body["text"], body["name"], cell.instances[0], *body["formulas"])
        _expect(dict, body["address"], *body["figures"])
    source = cell.source if cell.kind in QUESTIONS else ""
    return replace(cell, state=state, source=source, instances=_keys(cell.instances, instances))


def _checked_question(base: AnyInstance, cell: Cell) -> EditedInstance:
    body, settings = cell.body, cell.body["settings"]
    _expect(str, body["name"], settings["method"], *settings["options"])
    _expect(list, body["source_edits"], body["edits"])
    _expect(dict, settings["options"])
    _expect(_NUMBER | None, settings["time_limit"], body.get("up_to"), body.get("budget_change"))
    _expect(_NUMBER, settings["seed"])
    _expect(int, *(body.get("start") or ()))
    changed = _edited(base, cell.edits())
    instance = changed.instance()
    if cell.kind == "change":
        _expect(list, body["change"])
        _edited(instance, cell.edits("change"))
    elif cell.kind == "trade-off":
        _expect(int, body["points"], POINTS.checked(body["points"]))
        if body["over"] not in ("min_prize", "budget") or "up_to" not in body:
            raise ValueError
    elif cell.kind != "solve":
        _expect(int | None, body["position"])
    if cell.kind == "break-even":
        _expect(int, body["node"], to_node(body["node"], instance.size, "The node of a break-even"))
    if body["answer"] is not None:
        _check_answer_types(cell)
        answers.check_answer(instance, cell)
    return changed


def _check_answer_types(cell: Cell) -> None:
    stored = cell.body["answer"]
    results = [answers.result_of(cell, key) for key in ("result", "before", "after", "best") if stored.get(key)]
    if cell.kind == "trade-off":
        values, solved = zip(*answers.points_of(cell), strict=True)
        _expect(_NUMBER, *values)
        results += solved
    if cell.kind in ("break-even", "ranking"):
        _expect(dict, stored["found"][0])
        for found in answers.break_evens_of(cell):
            _expect(str, found.summary, found.quantity)
            _expect(_NUMBER | None, found.current, found.cost, found.threshold)
    for result in results:
        _check_result_types(result)


def _check_result_types(result: Result) -> None:
    _expect(str, result.method, result.message)
    _expect(dict, result.options, result.phases, result.details)
    _expect(_NUMBER, result.seconds, result.seed, *result.phases.values(), *(at.seconds for at in result.history))
    _expect(_NUMBER | None, result.bound, result.travel, result.penalties, result.prize, result.length)
    _expect(_NUMBER | None, *(value for at in result.history for value in at))


def _edited(base: AnyInstance, edits: list[Edit]) -> EditedInstance:
    """Nodes that edits add count toward the server's cap, before any is added."""
    hash(tuple(edits))  # the workspace files results under their edits
    size = base.size
    for edit in edits:
        if edit.kind == "add":
            size += 1
            LIMITS.check_nodes(size)
        elif edit.kind == "remove":
            size -= len(set(edit.nodes))
    return EditedInstance(base, edits)


def _keys(keys: tuple[str, ...], instances: Instances) -> tuple[str, ...]:
    return tuple(instance_key(instances[key]) for key in keys)


def _check_dates(*dates: float) -> None:
    if not all(map(is_date, dates)):
        raise ValueError


def _expect(kind: Any, *values: object) -> None:
    if not all(isinstance(value, kind) for value in values):
        raise TypeError
