"""An instance with the edits made to it, which can be undone and redone."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import Any, Self

from pctsp.analysis.editing.edit import CLOCK_EDITS, CONVERSIONS, LIMIT_EDITS
from pctsp.analysis.editing.edits import Edit, EditedInstance, edited
from pctsp.analysis.vocabulary import vocabulary
from pctsp.problem.evaluation import AnyInstance

Edits = tuple[Edit, ...]


def numerical(edits: Edits) -> Edits:
    """The edits without those that only name units. Two lists with the same of these give the same numbers."""
    # The numbers that a conversion or a time of day gives depend on the units that were named before it.
    last = max((at for at, edit in enumerate(edits) if edit.kind in (*CONVERSIONS, *CLOCK_EDITS)), default=0)
    return (*edits[:last], *(edit for edit in edits[last:] if edit.kind != "units"))


@dataclass(frozen=True)
class History:
    """Immutable: each action gives a new one. A step is what one undo takes back, such as a whole paste."""

    base: AnyInstance
    setup: Edits = ()  # part of the starting point, and never undone
    steps: tuple[Edits, ...] = ()
    undone: tuple[Edits, ...] = ()

    def edits(self, steps: int | None = None) -> Edits:
        """All that was done to the base after so many steps, or after all."""
        return (*self.setup, *chain.from_iterable(self.steps[:steps]))

    @cached_property
    def instance(self) -> AnyInstance:
        return edited(self.base, self.edits())

    @cached_property
    def descriptions(self) -> list[str]:
        """One phrase a step."""
        descriptions = EditedInstance(self.base, self.edits()).descriptions[len(self.setup) :]
        phrases = map(vocabulary(self.instance).reworded, descriptions)
        return [", ".join(next(phrases) for _ in step) for step in self.steps]

    def at(self, steps: int) -> AnyInstance:
        return edited(self.base, self.edits(steps))

    def do(self, *edits: Edit) -> Self:
        """Raises `InputError` for edits that cannot be made. Edits that change nothing are no step."""
        after = replace(self, steps=(*self.steps, edits), undone=())
        return after if after._differs_from(self) else self

    def set_up(self, *edits: Edit) -> Self:
        """Changes the starting point while no step has been taken, and takes a step otherwise."""
        if self.steps:
            return self.do(*edits)
        # An edit that sets a whole argument makes the earlier ones of its kind needless, back to the last one that
        # depends on all before it. Edits of units stay, since they give the amounts after them their meaning.
        kinds = {edit.kind for edit in edits if not edit.nodes or edit.kind in ("depot", "end")}
        kinds -= {"units", *LIMIT_EDITS}
        dependent = [at + 1 for at, old in enumerate(self.setup) if old.kind in CONVERSIONS]
        dependent += [at + 1 for at, old in enumerate(self.setup) if old.kind in ("pin", "done") and old.nodes]
        fixed = len(self.setup) if kinds & set(CONVERSIONS) else max(dependent, default=0)
        kept = (*self.setup[:fixed], *(old for old in self.setup[fixed:] if old.kind not in kinds))
        after = replace(self, setup=(*kept, *edits), undone=())
        return after if after._differs_from(self) else self

    def _differs_from(self, other: "History") -> bool:
        own, others = self.instance, other.instance
        described = ("units", "limits", "date", "hours", "streets")  # the fingerprint leaves out all or part of these
        return own != others or any(getattr(own, name) != getattr(others, name) for name in described)

    def undo(self) -> Self:
        return replace(self, steps=self.steps[:-1], undone=self.steps[-1:] + self.undone)

    def redo(self) -> Self:
        return replace(self, steps=self.steps + self.undone[:1], undone=self.undone[1:])

    def reset(self) -> Self:
        """Undoes every step; redo brings them back."""
        return replace(self, steps=(), undone=self.steps + self.undone)

    def to_dict(self) -> dict[str, Any]:
        """All but the base."""
        steps, undone = ([[edit.to_list() for edit in step] for step in part] for part in (self.steps, self.undone))
        return {"setup": [edit.to_list() for edit in self.setup], "steps": steps, "undone": undone}

    @classmethod
    def from_dict(cls, base: AnyInstance, data: dict[str, Any]) -> Self:
        steps, undone = (tuple(tuple(map(Edit.from_list, step)) for step in data[key]) for key in ("steps", "undone"))
        return cls(base, tuple(map(Edit.from_list, data["setup"])), steps, undone)
