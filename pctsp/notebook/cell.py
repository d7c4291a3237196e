"""One cell of a document. The package `kinds` describes the body of each kind."""

import uuid
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple, Self, TypeVar, cast, get_args

from pctsp.analysis.editing.edits import Edit
from pctsp.notebook.bodies import intact, reading
from pctsp.notebook.kinds.body import Body, ExperimentBody, InstanceBody, LessonBody, TableBody, TextBody
from pctsp.notebook.kinds.break_even import BreakEvenQuestion, RankingQuestion
from pctsp.notebook.kinds.change import ChangeQuestion
from pctsp.notebook.kinds.question import Question, SolveQuestion
from pctsp.notebook.kinds.trade_off import TradeOffQuestion
from pctsp.notebook.schema import Json, decode, encode
from pctsp.problem.evaluation import AnyInstance

AnyQuestion = SolveQuestion | ChangeQuestion | BreakEvenQuestion | RankingQuestion | TradeOffQuestion
AnyBody = TextBody | InstanceBody | AnyQuestion | ExperimentBody | LessonBody | TableBody
QUESTIONS: dict[str, type[Question]] = {body.__struct_config__.tag: body for body in get_args(AnyQuestion)}
KINDS: tuple[str, ...] = tuple(body.__struct_config__.tag for body in get_args(AnyBody))
_B = TypeVar("_B", bound=Body)


def new_id() -> str:
    return uuid.uuid4().hex


@dataclass(frozen=True, kw_only=True)
class Cell:
    """`body` is the JSON as it is stored, with any keys that a newer version added. `content` is its typed form."""

    kind: str
    body: Json = field(repr=False)
    instances: tuple[str, ...] = field(default=(), repr=False)  # keys in the store
    caption: str = ""
    source: str = ""  # of a question: the id of the instance cell that it is about
    # The key of the edited instance: as an instance cell has it now, or as a question's source had it when it was run.
    state: str = ""
    id: str = field(default_factory=new_id)

    @classmethod
    def of(cls, content: Body, instances: Iterable[str] = (), state: str = "") -> Self:
        body = encode(content)
        return cls(kind=body.pop("kind"), body=body, instances=tuple(instances), state=state)

    @cached_property
    def content(self) -> Body:
        """Raises `DamageError` if the body does not have the fields of its kind."""
        with reading("This cell"):
            return decode(intact(self.body) | {"kind": self.kind}, cast(type[Body], AnyBody))

    def content_as(self, expected: type[_B]) -> _B:
        if not isinstance(self.content, expected):
            raise TypeError(f"A cell of the kind {self.kind} is no {expected.__name__}.")
        return self.content

    @property
    def question(self) -> Question:
        return self.content_as(Question)

    @property
    def note(self) -> str:
        """It can be read even where the rest of the body cannot."""
        return str(self.body.get("note", ""))

    def edits(self) -> list[Edit]:
        """The edits that lead from the stored instance to the one that the cell is about."""
        with reading("This cell"):
            return self.content.all_edits()

    def updated(self, **fields: object) -> Self:
        """The cell with new values for these fields of its body. All other keys stay as they were stored."""
        return replace(self, body=self.body | encode(fields))

    def without(self, *fields: str) -> Self:
        return replace(self, body={key: value for key, value in self.body.items() if key not in fields})

    def with_settings(self, **settings: object) -> Self:
        return self.updated(settings=self.body["settings"] | settings)

    def without_answer(self) -> Self:
        return replace(self.updated(answer=None), state="")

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
