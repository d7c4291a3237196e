"""An opened instance with all that has been done to it, and the form in which the notebook's file keeps that."""

import time
import uuid
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

import msgspec

from pctsp.analysis.editing.history import Edits, History, numerical
from pctsp.notebook.bodies import reading
from pctsp.notebook.store import Store, instance_key
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.result import Result
from pctsp.workers.solving import Solving
from pctsp.workers.study import Study
from pctsp.workspace.lookahead import Kept, Lookahead

MOST_EARLIER = 12  # pieces of work that are kept after others took their place


@dataclass(frozen=True)
class Work:
    """Results and solves are filed under the `numerical` edits that they belong to, so none is shown with other data.

    Every tab that has this work open shares its results, and all that is being solved for it.
    """

    history: History
    opened: float = field(default_factory=time.time)
    reopened: str | None = None  # the id of the notebook's entry that it was opened from
    origin: str | None = None  # the id of the work whose places it asks another problem about
    remembered: Mapping[str, Any] = field(default_factory=dict)  # what the pages keep with it, as values for JSON
    id: str = field(default_factory=lambda: uuid.uuid4().hex)
    results: dict[Edits, Result] = field(default_factory=dict)
    solves: dict[Edits, Solving] = field(default_factory=dict)
    studies: dict[str, Study] = field(default_factory=dict)  # of the instance as it is now
    lookaheads: dict[Edits, Lookahead] = field(default_factory=dict)
    solved_ahead: Kept = field(default_factory=dict)

    def key(self, steps: int | None = None) -> Edits:
        """Of the state after so many steps, or after all."""
        return numerical(self.history.edits(steps))

    def stop(self) -> None:
        """Cancels every solve and study."""
        for key in list(self.solves):
            if (solving := self.solves.pop(key, None)) is not None:
                solving.cancel()
        for study in list(self.studies.values()):
            study.stop()
        for key in list(self.lookaheads):
            if (lookahead := self.lookaheads.pop(key, None)) is not None:
                lookahead.close()

    def load_results(self, store: Store) -> None:
        for entry in store.solves_since(instance_key(self.history.base), self.opened, self.reopened):
            self.results.setdefault(numerical(entry.edits), entry.result)


class EarlierWork(msgspec.Struct, frozen=True, kw_only=True):
    """Work as the notebook's file keeps it. Its base is stored apart, and its results are entries of the history."""

    base_name: str = msgspec.field(name="name")
    notices: tuple[str, ...]
    opened: int | float
    reopened: str | None
    problem: str = ""  # the first format lacks this field and the next three
    id: str = msgspec.field(default_factory=lambda: uuid.uuid4().hex)
    origin: str | None = None
    remembered: Mapping[str, Any] = {}
    setup: list[Any]
    done: list[Any] = msgspec.field(name="steps")
    undone: list[Any]
    key: str = msgspec.field(name="instance")  # of its base in the store

    @classmethod
    def of(cls, work: Work) -> Self:
        base = work.history.base
        body = {"name": base.name, "notices": base.notices, "problem": base.problem, "instance": instance_key(base)}
        return msgspec.convert(vars(work) | body | work.history.to_dict(), cls)

    def to_body(self) -> dict[str, Any]:
        return dict(zip(self.__struct_encode_fields__, msgspec.structs.astuple(self), strict=True))

    def load(self, store: Store, base: AnyInstance | None = None) -> Work:
        """The base is read from the store, unless it is given."""
        with reading("The work that was open"):
            base = base or store.instance(self.key).replace(name=self.base_name, notices=self.notices)
            history = History.from_dict(base, self.to_body())
            history.instance  # noqa: B018  (edits that cannot be made are found here, and not on a page)
        work = Work(history, self.opened, self.reopened, self.origin, self.remembered, self.id)
        work.load_results(store)
        return work

    @property
    def fingerprint(self) -> str:
        """Of its base. The key begins with it."""
        return self.key.partition("-")[0]

    @property
    def name(self) -> str:
        return self.base_name or "Instance"

    @property
    def steps(self) -> int:
        """How many what-if edits it has."""
        return len(self.done)

    @property
    def is_edited(self) -> bool:
        return bool(self.setup or self.done or self.undone)

    def is_same_as(self, other: "EarlierWork") -> bool:
        parts = ("key", "base_name", "setup", "done", "undone")
        return all(getattr(self, part) == getattr(other, part) for part in parts)


def with_earlier(earlier: Sequence[EarlierWork], newest: EarlierWork, keep: str | None) -> tuple[EarlierWork, ...]:
    """The list with `newest` first. Where it is full, the oldest goes that has no edits, or else the oldest.

    The work with the id `keep` stays in any case.
    """
    works = [newest, *(work for work in earlier if work.id == keep or not work.is_same_as(newest))]
    while len(works) > MOST_EARLIER:
        spare = [work for work in reversed(works[1:]) if work.id != keep]
        works.remove(min(spare, key=lambda work: work.is_edited))
    return tuple(works)
