"""One cell of a document.

The body of each kind:

- `text`: `text`, in Markdown.
- `instance`: `name`, and the `edits` made to the stored instance.
- A question (`solve`, `change`, `break-even`, `ranking`, `trade-off`): `name`, the `source_edits` of its instance
  cell when it was last run, its own further `edits`, the `settings` of its solves, and its `answer`, which is None
  until it is run. A `change` also has the `change`, a list of edits, and may have `budget_change`, an amount from
  which each run works out that list anew. A `break-even` has `node` and `position`; a `ranking` has `position`; a
  `trade-off` has `over`, `points` and `up_to`.
- `experiment`: the `experiment` as the history stores it, which `view` of it, and that view's `settings`.
- `lesson`: `title`, `text`, `figures`, `formulas`, the instance's `name`, and the `address` of the step.
- `table`: `name` and `rows`.
"""

import uuid
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Any, NamedTuple

from pctsp.analysis.editing.edits import Edit
from pctsp.notebook.bodies import intact, reading
from pctsp.problem.evaluation import AnyInstance

QUESTIONS = ("solve", "change", "break-even", "ranking", "trade-off")
KINDS = ("text", "instance", *QUESTIONS, "experiment", "lesson", "table")


def new_id() -> str:
    return uuid.uuid4().hex


@dataclass(frozen=True, kw_only=True)
class Cell:
    kind: str
    body: dict[str, Any] = field(repr=False)
    instances: tuple[str, ...] = field(default=(), repr=False)  # keys in the store
    caption: str = ""
    source: str = ""  # of a question: the id of the instance cell that it is about
    # The key of the edited instance: as an instance cell has it now, or as a question's source had it when it was run.
    state: str = ""
    id: str = field(default_factory=new_id)

    def edits(self, *parts: str) -> list[Edit]:
        """The edits under these keys of the body. By default, all that lead to the instance that the cell is about."""
        with reading("This cell"):
            stored = [edit for part in parts or ("source_edits", "edits") for edit in intact(self.body).get(part, ())]
            return list(map(Edit.from_list, stored))

    def without_source(self) -> "Cell":
        """A question whose instance cell is gone, and which must therefore tell of all its edits itself."""
        return replace(self, source="")


class NewCell(NamedTuple):
    """A cell that is not stored yet, with the instances that its keys stand for."""

    cell: Cell
    instances: Sequence[AnyInstance] = ()

    def with_id(self, cell_id: str) -> "NewCell":
        return self._replace(cell=replace(self.cell, id=cell_id))


class Freshness(StrEnum):
    CURRENT = "current"
    OUT_OF_DATE = "out of date"
    NOT_RUN = "not run"


class CellHeader(NamedTuple):
    """What can be told of a cell without reading its body."""

    id: str
    kind: str
    source: str
    state: str
    revision: int = 0  # rises at each change


def freshness(cells: Sequence[Cell] | Sequence[CellHeader]) -> dict[str, Freshness]:
    """Of each of a document's cells. A question whose instance cell is gone keeps the instance that it was run on."""
    states = {cell.id: cell.state for cell in cells if cell.kind == "instance"}
    found = {}
    for cell in cells:
        if cell.kind in QUESTIONS and not cell.state:
            found[cell.id] = Freshness.NOT_RUN
        elif cell.state != states.get(cell.source, cell.state):
            found[cell.id] = Freshness.OUT_OF_DATE
        else:
            found[cell.id] = Freshness.CURRENT
    return found


def stored_edits(edits: Iterable[Edit]) -> list[list[Any]]:
    return [edit.to_list() for edit in edits]
