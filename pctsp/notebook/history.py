"""Makes the history's entries out of what was computed."""

from collections.abc import Iterable, Sequence
from typing import Any

from pctsp.analysis.editing.edits import Edit, EditedInstance
from pctsp.notebook.answers import check_result
from pctsp.notebook.cell import Cell, stored_edits
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.result import Result
from pctsp.problem.wording import called


def solve_body(
    base: AnyInstance,
    result: Result,
    edits: Iterable[Edit],
    time_limit: float | None,
    start: Sequence[int] | None,
    automatic: bool,
) -> dict[str, Any]:
    """Raises `InputError` for a result that is not the edited instance's."""
    edits = list(edits)
    changed = EditedInstance(base, edits)
    check_result(changed.instance(), result)
    body = described(base, changed) | {"edits": stored_edits(edits), "automatic": automatic, "time_limit": time_limit}
    return body | {"start": None if start is None else list(start), "result": result.to_dict()}


def question_body(base: AnyInstance, question: Cell, automatic: bool) -> dict[str, Any]:
    """For a before and after, a break-even, a ranking or a curve. It holds the body of the question's cell."""
    changed = EditedInstance(base, question.edits())
    body = described(base, changed) | {"subject": subject(changed.instance(), question), "automatic": automatic}
    return body | {"question": question.body}


def described(base: AnyInstance, changed: EditedInstance) -> dict[str, Any]:
    """What a list of entries says of an edited instance, without reading it."""
    return {"name": base.name, "problem": base.problem, "size": len(changed.origins), "changes": changed.descriptions}


def subject(instance: AnyInstance, question: Cell) -> str:
    """What a question asks about its instance, in a few words."""
    body = question.body
    position = "" if body.get("position") is None else f" for position {body['position']}"
    if question.kind == "break-even":
        return f"break-even of {called(instance.labels[body['node']])}{position}"
    if question.kind == "ranking":
        return f"nodes ranked by break-even{position}"
    if question.kind == "trade-off":
        return f"{instance.objective_name} against {'budget' if body['over'] == 'budget' else 'minimum prize'}"
    return "before and after" if question.kind == "change" else "best tour"
