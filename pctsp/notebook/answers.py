"""The answers of question cells, as values that JSON takes, and back."""

import math
from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

from pctsp.analysis.break_even import BreakEven
from pctsp.analysis.change import Change
from pctsp.analysis.editing.edits import edited
from pctsp.analysis.trade_off import BudgetTradeOff, Point, TradeOff
from pctsp.notebook.cell import Cell
from pctsp.problem.arrays import to_node
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance, evaluate
from pctsp.problem.result import Result

Found = Result | Change | BreakEven | Sequence[BreakEven] | Sequence[Point]
Answer = dict[str, Any]
_FEWEST_POINTS = 2


def answer_of(found: Found, best: Result | None = None) -> tuple[str, dict[str, Any], Answer]:
    """The kind of question that was answered, what it asked, and the answer. Break-evens are measured from `best`."""
    if isinstance(found, Result):
        return "solve", {}, {"result": found.to_dict()}
    if isinstance(found, Change):
        return "change", {}, change_answer(found.before, found.after)
    if isinstance(found, BreakEven):
        return "break-even", {"node": found.node, "position": found.position}, _break_evens([found], best)
    items: list[Any] = list(found) if isinstance(found, Sequence) else []
    if items and all(isinstance(item, BreakEven) for item in items):
        # A tour for each node would take space by the square of the size.
        return "ranking", {"position": items[0].position}, _break_evens([replace(i, tour=None) for i in items], best)
    if items and all(isinstance(item, Point) for item in items):
        over = "budget" if isinstance(items[0], BudgetTradeOff) else "min_prize"
        up_to = max(value for value, _ in items) if over == "budget" else None
        points = [[value, _brief(result)] for value, result in sorted(items, key=lambda point: point[0])]
        asked = {"over": over, "points": max(_FEWEST_POINTS, len(items)), "up_to": up_to}
        return "trade-off", asked, {"points": points}
    raise InputError(
        f"A notebook cannot keep {type(found).__name__}; it takes what solve, what_if, break_even or trade_off give."
    )


def change_answer(before: Result, after: Result) -> Answer:
    return {"before": _brief(before), "after": _brief(after)}


def result_of(cell: Cell, key: str) -> Result:
    return Result.from_dict(cell.body["answer"][key])


def best_of(cell: Cell) -> Result | None:
    """The result that a break-even or a ranking was measured from, where it was kept."""
    return result_of(cell, "best") if cell.body["answer"]["best"] else None


def break_evens_of(cell: Cell) -> list[BreakEven]:
    return [BreakEven(**fields) for fields in cell.body["answer"]["found"]]


def points_of(cell: Cell) -> list[Point]:
    point = BudgetTradeOff if cell.body["over"] == "budget" else TradeOff
    return [point(value, Result.from_dict(result)) for value, result in cell.body["answer"]["points"]]


def check_answer(instance: AnyInstance, cell: Cell) -> None:
    """Scores every tour of a question's answer again, on the instance that the question is about."""
    if cell.kind == "solve":
        check_result(instance, result_of(cell, "result"))
    elif cell.kind == "change":
        check_result(instance, result_of(cell, "before"))
        check_result(edited(instance, cell.edits("change")), result_of(cell, "after"))
    elif cell.kind == "trade-off":
        for value, result in points_of(cell):
            check_result(instance.replace(**{cell.body["over"]: value}), result)
    else:
        if (best := best_of(cell)) is not None:
            check_result(instance, best)
        for found in break_evens_of(cell):
            _check_break_even(instance, best, found)


def check_result(instance: AnyInstance, result: Result) -> None:
    """Refuses a result that is not this instance's, so that none is ever shown with other data."""
    if result.tour is None and result.objective is None:
        return
    parts = evaluate(instance, result.tour or [])
    keys = ["objective", "travel", "penalties", "prize"]
    if result.length is not None:  # results of release 0.1.0 have none
        keys.append("length")
    agrees = all(_close(getattr(parts, key), getattr(result, key)) for key in keys)
    if not (parts.feasible and agrees and result.tour and result.tour[0] == instance.depot):
        raise InputError("The result does not belong to this instance: its tour scores differently there.")


def _check_break_even(instance: AnyInstance, best: Result | None, found: BreakEven) -> None:
    to_node(found.node, instance.size, "The node of a break-even")
    if found.tour is None:
        return
    other = evaluate(instance, found.tour).objective
    if best is not None and best.objective is not None and found.cost is not None:
        cost = -found.cost if instance.maximise else found.cost
        if not _close(other, best.objective + cost):
            raise InputError("The break-even does not belong to this instance: its tour scores differently there.")


def _close(true: float, given: float | None) -> bool:
    return given is not None and math.isclose(true, given, abs_tol=1e-9)


def _break_evens(found: list[BreakEven], best: Result | None) -> Answer:
    return {"best": None if best is None else _brief(best), "found": [asdict(item) for item in found]}


def _brief(result: Result) -> dict[str, Any]:
    """Without the course of the solve, which only a solve's own page shows."""
    return replace(result, history=[]).to_dict()
