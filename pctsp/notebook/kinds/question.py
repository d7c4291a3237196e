"""What all questions about an instance have in common, and the simplest question: its best tour."""

from collections.abc import Sequence
from typing import Any, Protocol

from msgspec import Struct

from pctsp.analysis.break_even import BreakEven
from pctsp.analysis.editing.edits import Edit
from pctsp.analysis.trade_off import Point, Swept
from pctsp.notebook.kinds.body import Body, StoredEdits, read_edits
from pctsp.notebook.kinds.results import checked_result
from pctsp.notebook.schema import Json, Number
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.result import Result

Changes = dict[str, object]  # new values for some fields of a body, as `Cell.updated` takes them


class QuestionSettings(Struct, frozen=True):
    method: str
    time_limit: Number | None  # of each solve; None leaves it to the server's cap
    seed: Number
    options: Json


DEFAULT_SETTINGS = QuestionSettings("auto", 10, 1, {})


class Solver(Protocol):
    """Does the solves of one question, with that question's settings."""

    def solve(self, instance: AnyInstance, start: list[int] | None = None) -> Result: ...

    def break_evens(
        self, instance: AnyInstance, best: Result, nodes: Sequence[int], position: int | None
    ) -> list[BreakEven]: ...

    def sweep(self, instance: AnyInstance, over: Swept, values: Sequence[float]) -> list[Point]: ...


class Question(Body, frozen=True, kw_only=True):
    """A method's argument `instance` is the stored instance after `all_edits`, unless its docstring says otherwise."""

    name: str  # of the instance
    source_edits: StoredEdits  # those of its instance cell when the question was last run
    edits: StoredEdits  # the question's own further edits
    settings: QuestionSettings
    answer: Any  # None until the question is run; each subclass gives the type
    start: list[int] | None = None  # a tour from which the first solve starts

    def all_edits(self) -> list[Edit]:
        return read_edits(self.source_edits + self.edits)

    def own_edits(self) -> dict[str, list[Edit]]:
        """The edits that follow those of the instance cell, in their order, by the field that holds them."""
        return {"edits": read_edits(self.edits)}

    def own_lengths(self) -> dict[str, float | None]:
        """The fields that hold an amount in the unit of length."""
        return {}

    def results(self) -> dict[tuple[Edit, ...], Result]:
        """The best tours in the answer, by the edits after `all_edits` that each belongs to."""
        return {}

    @classmethod
    def defaults(cls, instance: AnyInstance) -> Changes:
        """What a new question asks until its settings are changed."""
        return {}

    def derived(self, instance: AnyInstance) -> Changes:
        """The fields that each run computes from the instance before it solves."""
        return {}

    def transferred(self, old: AnyInstance, new: AnyInstance) -> Changes:
        """The fields that put this question about `old` to an unrelated instance, or `InputError` if none do."""
        return {}

    def subject(self, instance: AnyInstance) -> str:
        """What is asked, in a few words."""
        raise NotImplementedError

    def check(self, instance: AnyInstance) -> None:
        """Checks that the question suits the instance, and scores every tour of its answer again."""
        raise NotImplementedError

    def run(self, instance: AnyInstance, solver: Solver) -> Changes:
        """Computes the answer."""
        raise NotImplementedError

    def code(self, settings: str) -> list[str]:
        """Lines of Python that compute the answer for a variable `instance`, with the keyword arguments given."""
        raise NotImplementedError


class SolveAnswer(Struct, frozen=True):
    result: Json


class SolveQuestion(Question, frozen=True, kw_only=True, tag="solve"):
    answer: SolveAnswer | None

    def results(self) -> dict[tuple[Edit, ...], Result]:
        return {(): Result.from_dict(self.answer.result)} if self.answer else {}

    def subject(self, instance: AnyInstance) -> str:
        return "best tour"

    def check(self, instance: AnyInstance) -> None:
        if self.answer:
            checked_result(instance, self.answer.result, "answer.result")

    def run(self, instance: AnyInstance, solver: Solver) -> Changes:
        return {"answer": SolveAnswer(solver.solve(instance, self.start).to_dict())}

    def code(self, settings: str) -> list[str]:
        start = f", start={self.start!r}" if self.start else ""
        lines = [f"result = pctsp.solve(instance, {settings}{start})", "results.append(result)"]
        return [*lines, "print(result.verdict, result.objective)", "pctsp.plot(instance, result)"]
