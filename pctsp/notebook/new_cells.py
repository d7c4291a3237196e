"""Makes cells out of what the pages and the package compute."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from pctsp.analysis.break_even import BreakEven
from pctsp.analysis.change import Change
from pctsp.analysis.editing.edits import Edit, edited
from pctsp.analysis.trade_off import POINTS, Point, swept_in
from pctsp.notebook.bodies import intact, reading
from pctsp.notebook.cell import QUESTIONS, Cell, NewCell
from pctsp.notebook.entry import Entry, entry_name
from pctsp.notebook.history import QuestionEntry, SolveEntry
from pctsp.notebook.kinds.body import ExperimentBody, InstanceBody, LessonBody, TableBody, TextBody, stored_edits
from pctsp.notebook.kinds.break_even import BreakEvenAnswer
from pctsp.notebook.kinds.change import ChangeAnswer
from pctsp.notebook.kinds.question import DEFAULT_SETTINGS, Changes, QuestionSettings, SolveAnswer, SolveQuestion
from pctsp.notebook.kinds.trade_off import TradeOffAnswer
from pctsp.notebook.schema import decode
from pctsp.notebook.store import instance_key
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.result import Result

if TYPE_CHECKING:  # Plotly is slow to import
    import plotly.graph_objects as go

Found = Result | Change | BreakEven | Sequence[BreakEven] | Sequence[Point]
_FEWEST_POINTS = 2


def text_cell(markdown: str) -> NewCell:
    return NewCell(Cell.of(TextBody(markdown)))


def instance_cell(base: AnyInstance, edits: Iterable[Edit] = ()) -> NewCell:
    edits = list(edits)
    content = InstanceBody(base.name, stored_edits(edits))
    return NewCell(Cell.of(content, [instance_key(base)], instance_key(edited(base, edits))), [base])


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
    kind, asked = _asked(found, best)
    edits, change = list(edits), list(change)
    instance = edited(base, edits)
    if isinstance(found, Change):
        if (found.original, found.instance) != (instance, edited(instance, change)):
            raise InputError("The before and after does not belong to this instance and these edits.")
        asked["change"] = stored_edits(change)
    source = Cell.of(InstanceBody(base.name, stored_edits(edits)), [instance_key(base)])
    cell = question_cell(kind, source, **asked).cell.with_settings(**settings or {})
    if (result := _first_result(found)) is not None and result.method:
        cell = cell.with_settings(method=result.method, seed=result.seed, options=result.options)
    cell.question.check(instance)
    return NewCell(replace(cell, source="", state=instance_key(instance)), [base])


def question_cell(kind: str, source: Cell, **asked: object) -> NewCell:
    """A question about an instance cell, which has not been run."""
    cell, about = (
        Cell(kind=kind, body={}, instances=source.instances, source=source.id),
        source.content_as(InstanceBody),
    )
    cell = cell.updated(name=about.name, source_edits=about.edits, edits=[], answer=None, settings=DEFAULT_SETTINGS)
    return NewCell(cell.updated(**asked))


def experiment_cell(
    body: Mapping[str, Any],
    instances: Sequence[AnyInstance],
    view: str = "summary",
    settings: Mapping[str, Any] | None = None,
) -> NewCell:
    """`body` is the experiment as the history stores it. `view` is "summary", "differences", "runs" or a chart."""
    content = ExperimentBody(dict(body), view, dict(settings or {}))
    return NewCell(Cell.of(content, map(instance_key, instances)), instances)


def lesson_cell(
    title: str,
    text: str,
    figures: "Sequence[go.Figure]",
    instance: AnyInstance,
    address: Mapping[str, Any],
    formulas: Iterable[str] = (),
) -> NewCell:
    drawn = [json.loads(figure.to_json(validate=False)) for figure in figures]
    content = LessonBody(title, text, list(formulas), dict(address), instance.name, drawn)
    return NewCell(Cell.of(content, [instance_key(instance)]), [instance])


def table_cell(title: str, rows: Iterable[Mapping[str, Any]]) -> NewCell:
    return NewCell(Cell.of(TableBody(title, [dict(row) for row in rows])))


def entry_cell(entry: Entry) -> Cell:
    """An entry of the history as a cell, with the entry's id. A question has no `source`, and no `state` yet."""
    with reading(entry_name(entry)):
        return replace(_entry_cell(entry), instances=entry.instances, id=entry.id)


def _entry_cell(entry: Entry) -> Cell:
    body = intact(entry.body)
    if entry.kind == "solve":
        solve = decode(body, SolveEntry)
        result = entry.result
        settings = QuestionSettings(result.method, solve.time_limit, result.seed, result.options)
        answer = SolveAnswer(solve.result)
        question = SolveQuestion(name=solve.name, source_edits=solve.edits, edits=[], settings=settings, answer=answer)
        return Cell.of(question).updated(start=solve.start)
    if entry.kind in QUESTIONS and "question" in body:
        return Cell(kind=entry.kind, body=decode(body, QuestionEntry).question)
    if entry.kind == "experiment" and "version" in body:
        return Cell.of(ExperimentBody(body, "summary", {}))
    return Cell.of(TableBody(entry.heading, body.get("rows")))


def _asked(found: Found, best: Result | None) -> tuple[str, Changes]:
    """The kind of question that `found` answers, and the fields that hold what it asked and the answer."""
    if isinstance(found, Result):
        return "solve", {"answer": SolveAnswer(found.to_dict())}
    if isinstance(found, Change):
        return "change", {"answer": ChangeAnswer.of(found.before, found.after)}
    if isinstance(found, BreakEven):
        answer = BreakEvenAnswer.of([found], best)
        return "break-even", {"node": found.node, "position": found.position, "answer": answer}
    items: list[Any] = list(found) if isinstance(found, Sequence) else []
    if items and all(isinstance(item, BreakEven) for item in items):
        return "ranking", {"position": items[0].position, "answer": BreakEvenAnswer.of_ranking(items, best)}
    if items and all(isinstance(item, Point) for item in items):
        over = swept_in(items[0])
        up_to = max(value for value, _ in items) if over != "min_prize" else None
        points = max(POINTS.default if over == "days" else _FEWEST_POINTS, len(items))
        return "trade-off", {"over": over, "points": points, "up_to": up_to, "answer": TradeOffAnswer.of(items)}
    raise InputError(
        f"A notebook cannot keep {type(found).__name__}; it takes what solve, what_if, break_even or trade_off give."
    )


def _first_result(found: Found) -> Result | None:
    if isinstance(found, Change):
        return found.after
    if isinstance(found, Sequence):
        return getattr(found[0], "result", None)
    return found if isinstance(found, Result) else None
