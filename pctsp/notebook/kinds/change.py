"""A before and after: how the best tour changes with some edits."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Self

from msgspec import Struct

from pctsp.analysis.day_matching import in_order_of
from pctsp.analysis.editing.conversion import LENGTH_EDITS
from pctsp.analysis.editing.edit import CONVERSIONS
from pctsp.analysis.editing.edits import Edit, EditedInstance, edited, start_tour
from pctsp.notebook.kinds.body import StoredEdits, read_edits, stored_edits
from pctsp.notebook.kinds.question import Changes, Question, Solver
from pctsp.notebook.kinds.results import brief_result, checked_result
from pctsp.notebook.schema import Json, Number
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.result import Result

UNIT_EDITS = ("units", "speed", *CONVERSIONS)  # after these, a length means something else


class ChangeAnswer(Struct, frozen=True):
    before: Json
    after: Json

    @classmethod
    def of(cls, before: Result, after: Result) -> Self:
        return cls(brief_result(before), brief_result(after))


class ChangeQuestion(Question, frozen=True, kw_only=True, tag="change"):
    answer: ChangeAnswer | None
    change: StoredEdits  # the edits between before and after
    budget_change: Number | None = None  # an amount from which each run computes `change` again

    def own_edits(self) -> dict[str, list[Edit]]:
        return super().own_edits() | {"change": read_edits(self.change)}

    def own_lengths(self) -> dict[str, float | None]:
        return {"budget_change": self.budget_change}

    def results(self) -> dict[tuple[Edit, ...], Result]:
        stored = {(): self.answer.before, tuple(read_edits(self.change)): self.answer.after} if self.answer else {}
        return {edits: Result.from_dict(result) for edits, result in stored.items()}

    @classmethod
    def defaults(cls, instance: AnyInstance) -> Changes:
        raise InputError("This instance has no change.")

    def derived(self, instance: AnyInstance) -> Changes:
        return {} if self.budget_change is None else changed_budget(instance, self.budget_change)

    def transferred(self, old: AnyInstance, new: AnyInstance) -> Changes:
        edits, nodes = read_edits(self.change), {label: node for node, label in enumerate(new.labels)}
        if any(map(sets_length, edits)) and old.shown_units.length != new.shown_units.length:
            raise InputError("This cell changes a length, and that instance measures lengths in another unit.")
        if any(edit.kind in ("speed", "cost_per_unit") for edit in edits) and old.shown_units != new.shown_units:
            raise InputError("This cell changes a speed or a rate, and that instance has other units.")
        if self.budget_change is not None:
            return self.derived(new)
        sizes = {len(EditedInstance(old, edits[: at + 1]).origins) for at in range(len(edits))}
        if sizes - {old.size} or any(edit.kind in UNIT_EDITS and edit.kind != "speed" for edit in edits):
            raise InputError("This cell changes the nodes or the units of its instance, so it cannot follow another.")
        for label in (old.labels[node] for edit in edits for node in edit.nodes):
            if label not in nodes:
                raise InputError(f"This cell changes {label}, and that instance has no node of that name.")
        moved = [replace(edit, nodes=tuple(nodes[old.labels[node]] for node in edit.nodes)) for edit in edits]
        return {"change": stored_edits(moved)}

    def subject(self, instance: AnyInstance) -> str:
        return "before and after"

    def check(self, instance: AnyInstance) -> None:
        if self.answer:
            checked_result(instance, self.answer.before, "answer.before")
            checked_result(edited(instance, read_edits(self.change)), self.answer.after, "answer.after")

    def run(self, instance: AnyInstance, solver: Solver) -> Changes:
        best, changed = solver.solve(instance, self.start), EditedInstance(instance, read_edits(self.change))
        after = changed.instance()
        start = start_tour(changed, after, best.tour)
        return {"answer": ChangeAnswer.of(best, in_order_of(after, solver.solve(after, start), start))}

    def code(self, settings: str) -> list[str]:
        asking = f"change = pctsp.what_if(instance, {edits_code(read_edits(self.change))}, {settings})"
        return [asking, "print(change.summary)", "pctsp.plot(change.instance, change.after)"]


def changed_budget(instance: AnyInstance, amount: float) -> Changes:
    """The fields of a before and after that raises the budget by `amount`, or lowers it, whatever the budget is."""
    if instance.budget is None:
        raise InputError("This cell changes the budget by an amount, but its instance has no budget.")
    return {"budget_change": amount, "change": stored_edits([Edit.budget(instance.budget + amount)])}


def sets_length(edit: Edit) -> bool:
    """Whether the edit's numbers count in the unit of length. A time of day that is text has none."""
    is_text = bool(edit.values) and all(isinstance(value, str) for value in edit.values)
    return edit.kind in LENGTH_EDITS and not is_text


def edits_code(edits: Sequence[Edit]) -> str:
    if len(edits) == 1:
        return f"[{edits[0].code()}]"
    return "[\n" + "".join(f"    {edit.code()},\n" for edit in edits) + "]"
