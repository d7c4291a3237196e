"""The typed bodies of the history's solves and answers."""

from collections.abc import Iterable, Sequence
from typing import Any

from msgspec import Struct

from pctsp.analysis.editing.edits import Edit, EditedInstance
from pctsp.notebook.cell import Cell
from pctsp.notebook.kinds.body import StoredEdits, stored_edits
from pctsp.notebook.kinds.results import check_result
from pctsp.notebook.schema import Json, Number, encode
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.result import Result


class SolveEntry(Struct, frozen=True):
    """The body of a solve. It is stored after the fields of its `summary`."""

    name: str  # of the instance
    edits: StoredEdits
    time_limit: Number | None
    start: list[int] | None
    result: Json
    automatic: Any = False  # whether it is one step of a burst of what-if runs


class QuestionEntry(Struct, frozen=True):
    """The body of a before and after, a break-even, a ranking or a curve. It is stored after its `summary`."""

    question: Json  # the body of the question's cell
    automatic: Any = False


def solve_body(
    base: AnyInstance,
    result: Result,
    edits: Iterable[Edit],
    time_limit: float | None,
    start: Sequence[int] | None,
    automatic: bool,
) -> Json:
    """Raises `InputError` for a result that is not the edited instance's."""
    edits, start = list(edits), None if start is None else list(start)
    changed = EditedInstance(base, edits)
    check_result(changed.instance(), result)
    body = SolveEntry(base.name, stored_edits(edits), time_limit, start, result.to_dict(), automatic)
    return summary(base, changed) | encode(body)


def question_body(base: AnyInstance, cell: Cell, automatic: bool) -> Json:
    changed = EditedInstance(base, cell.edits())
    return summary(base, changed, cell) | encode(QuestionEntry(cell.body, automatic))


def summary(base: AnyInstance, changed: EditedInstance, cell: Cell | None = None) -> Json:
    """The fields from which a list describes an entry without reading its instance. `cell` is its question."""
    fields = {"name": base.name, "problem": base.problem, "size": len(changed.origins), "changes": changed.descriptions}
    return fields if cell is None else fields | {"subject": cell.question.subject(changed.instance())}
