"""Finds the answers of a curve or a ranking in the notebook's history, so that they are not solved again."""

import contextlib
from collections.abc import Iterator

from pctsp.analysis.break_even import BreakEven
from pctsp.analysis.editing.history import History, numerical
from pctsp.analysis.trade_off import Point, Swept
from pctsp.notebook.bodies import reading
from pctsp.notebook.cell import Cell
from pctsp.notebook.kinds.break_even import RankingQuestion
from pctsp.notebook.kinds.trade_off import TradeOffQuestion
from pctsp.notebook.new_cells import entry_cell
from pctsp.notebook.store import Store, instance_key
from pctsp.problem.errors import InputError
from pctsp.problem.result import Result, StopReason

_MOST_SEARCHED = 30  # of the latest entries about an instance


def stored_points(store: Store, history: History, over: Swept) -> dict[float, Point]:
    """The points of the latest curve of this state, by budget or minimum, but for those whose solve was stopped."""
    with contextlib.suppress(InputError), reading("A stored curve"):
        for cell in _questions(store, history, "trade-off"):
            question = cell.content_as(TradeOffQuestion)
            if question.over == over:
                question.check(history.instance)
                points = question.curve()
                return {point[0]: point for point in points if point.result.stop_reason != StopReason.STOPPED}
    return {}


def stored_ranking(store: Store, history: History, best: Result, position: int | None) -> list[BreakEven]:
    """The latest ranking of this state that was measured from the same tour. Its sentences name the units."""
    with contextlib.suppress(InputError), reading("A stored ranking"):
        for cell in _questions(store, history, "ranking"):
            question = cell.content_as(RankingQuestion)
            measured_from = question.results().get(())
            is_same = tuple(cell.edits()) == history.edits() and question.position == position
            if is_same and measured_from is not None and measured_from.tour == best.tour:
                return question.break_evens()
    return []


def _questions(store: Store, history: History, kind: str) -> Iterator[Cell]:
    for entry in store.entries_about(instance_key(history.base), kind, _MOST_SEARCHED):
        cell = entry_cell(entry)
        if numerical(tuple(cell.edits())) == numerical(history.edits()):
            yield cell
