"""The ways through the streets that the map of a question's answer draws."""

from pctsp.analysis.editing.edits import edited
from pctsp.notebook.kinds.break_even import DecisionQuestion
from pctsp.notebook.kinds.question import Question
from pctsp.notebook.kinds.trade_off import TradeOffQuestion
from pctsp.problem.evaluation import AnyInstance
from pctsp.streets.shapes import fetch_shapes


def fetch_ways(base: AnyInstance, question: Question) -> None:
    """Lets `base` keep them, where its engine is at hand, so that the answer can later be drawn without one."""
    if base.streets is None or isinstance(question, TradeOffQuestion):  # a curve has no map
        return
    instance = edited(base, question.all_edits())
    for edits, result in question.results().items():
        fetch_shapes(edited(instance, edits), result.tour)
    if isinstance(question, DecisionQuestion):
        for found in question.break_evens():
            fetch_shapes(instance, found.tour)
