"""Makes cells out of what the pages and the package compute."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from pctsp.analysis.change import Change
from pctsp.analysis.editing.edits import Edit, edited
from pctsp.notebook.answers import Found, answer_of, check_answer
from pctsp.notebook.bodies import intact, reading
from pctsp.notebook.cell import QUESTIONS, Cell, NewCell, stored_edits
from pctsp.notebook.entry import Entry, entry_name
from pctsp.notebook.store import instance_key
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.result import Result

if TYPE_CHECKING:  # Plotly is slow to import
    import plotly.graph_objects as go

DEFAULT_SETTINGS: dict[str, Any] = {"method": "auto", "time_limit": 10, "seed": 1, "options": {}}


def text_cell(markdown: str) -> NewCell:
    return NewCell(Cell(kind="text", body={"text": markdown}))


def instance_cell(base: AnyInstance, edits: Iterable[Edit] = ()) -> NewCell:
    edits = list(edits)
    body = {"name": base.name, "edits": stored_edits(edits)}
    state = instance_key(edited(base, edits))
    return NewCell(Cell(kind="instance", body=body, instances=(instance_key(base),), state=state), [base])


def found_cell(
    base: AnyInstance,
    edits: Iterable[Edit],
    found: Found,
    settings: Mapping[str, Any] | None = None,
    *,
    best: Result | None = None,
    change: Iterable[Edit] = (),
) -> NewCell:
    """A question with its answer.

    Args:
        base: The instance before `edits`.
        edits: They lead to the instance that was asked about. For a before and after, that is the one before.
        found: The answer.
        settings: Of the solves. A result's own method, seed and options take their place.
        best: The result that break-evens were measured from.
        change: The edits between before and after.

    Raises:
        InputError: The answer is not this instance's.
    """
    edits, settings = list(edits), DEFAULT_SETTINGS | dict(settings or {})
    kind, asked, answer = answer_of(found, best)
    instance, change = edited(base, edits), list(change)
    if isinstance(found, Change):
        if (found.original, found.instance) != (instance, edited(instance, change)):
            raise InputError("The before and after does not belong to this instance and these edits.")
        asked["change"] = stored_edits(change)
    if (result := _first_result(found)) is not None and result.method:
        settings |= {"method": result.method, "seed": result.seed, "options": result.options}
    body = {"name": base.name, "source_edits": stored_edits(edits), "edits": [], "settings": settings}
    cell = Cell(
        kind=kind, body=body | asked | {"answer": answer}, instances=(instance_key(base),), state=instance_key(instance)
    )
    check_answer(instance, cell)
    return NewCell(cell, [base])


def question_cell(kind: str, source: Cell, **asked: Any) -> NewCell:
    """A question about an instance cell, which has not been run."""
    body = {"name": source.body["name"], "source_edits": source.body["edits"], "edits": [], "answer": None}
    body |= {"settings": DEFAULT_SETTINGS} | asked
    return NewCell(Cell(kind=kind, body=body, instances=source.instances, source=source.id))


def experiment_cell(
    body: Mapping[str, Any],
    instances: Sequence[AnyInstance],
    view: str = "summary",
    settings: Mapping[str, Any] | None = None,
) -> NewCell:
    """`body` is the experiment as the history stores it. `view` is "summary", "differences", "runs" or a chart."""
    content = {"experiment": dict(body), "view": view, "settings": dict(settings or {})}
    return NewCell(Cell(kind="experiment", body=content, instances=tuple(map(instance_key, instances))), instances)


def lesson_cell(
    title: str,
    text: str,
    figures: "Sequence[go.Figure]",
    instance: AnyInstance,
    address: Mapping[str, Any],
    formulas: Iterable[str] = (),
) -> NewCell:
    """One step of a lesson, as it was seen. The title and the text are plain, and the formulas LaTeX."""
    body = {"title": title, "text": text, "formulas": list(formulas), "address": dict(address), "name": instance.name}
    drawn = [json.loads(figure.to_json(validate=False)) for figure in figures]
    return NewCell(Cell(kind="lesson", body=body | {"figures": drawn}, instances=(instance_key(instance),)), [instance])


def table_cell(title: str, rows: Iterable[Mapping[str, Any]]) -> NewCell:
    return NewCell(Cell(kind="table", body={"name": title, "rows": [dict(row) for row in rows]}))


def entry_cell(entry: Entry) -> Cell:
    """An entry of the history as a cell, with the entry's id. A question has no `source`, and no `state` yet."""
    with reading(entry_name(entry)):
        return _entry_cell(entry)


def _entry_cell(entry: Entry) -> Cell:
    body = intact(entry.body)
    cell = Cell(kind=entry.kind, body=body, instances=entry.instances, id=entry.id)
    if entry.kind == "solve":
        result = entry.result
        settings = {"method": result.method, "time_limit": body["time_limit"], "seed": result.seed}
        asked = {"name": body["name"], "source_edits": body["edits"], "edits": [], "start": body["start"]}
        answered = {"settings": settings | {"options": result.options}, "answer": {"result": body["result"]}}
        return replace(cell, body=asked | answered)
    if entry.kind in QUESTIONS and "question" in body:
        return replace(cell, body=dict(body["question"]))
    if entry.kind == "experiment" and "version" in body:
        return replace(cell, body={"experiment": body, "view": "summary", "settings": {}})
    return replace(cell, kind="table", body={"name": entry.heading, "rows": body.get("rows")})


def _first_result(found: Found) -> Result | None:
    if isinstance(found, Change):
        return found.after
    if isinstance(found, Sequence):
        return getattr(found[0], "result", None)
    return found if isinstance(found, Result) else None
