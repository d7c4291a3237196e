"""The answers in question cells, for code that holds a cell of a known kind."""

from pctsp.analysis.break_even import BreakEven
from pctsp.analysis.trade_off import Point
from pctsp.notebook.cell import Cell
from pctsp.notebook.kinds.break_even import RankingQuestion
from pctsp.notebook.kinds.trade_off import TradeOffQuestion
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.result import Result


def best_of(cell: Cell) -> Result | None:
    return cell.question.results().get(())


def break_evens_of(cell: Cell) -> list[BreakEven]:
    return cell.content_as(RankingQuestion).break_evens()


def points_of(cell: Cell) -> list[Point]:
    return cell.content_as(TradeOffQuestion).curve()


def check_answer(instance: AnyInstance, cell: Cell) -> None:
    cell.question.check(instance)
