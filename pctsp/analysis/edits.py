"""Edits to an instance, as values that can be applied, described, stored and replayed."""

import math
import operator
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from pctsp.problem.arrays import to_nodes
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.instance import prize_amount
from pctsp.problem.wording import amount, called, counted, listed

_ONLY_FOR = dict.fromkeys(("prizes", "penalties", "require", "forbid", "free", "min_prize", "objective"), "PCTSP")
_ONLY_FOR["position_prizes"] = "TSPPP"


@dataclass(frozen=True)
class Edit:
    """One change, made by one of the class methods. Nodes are indices into the instance as it is at that moment."""

    kind: str
    nodes: tuple[int, ...] = ()
    values: tuple[Any, ...] = ()

    @classmethod
    def prizes(cls, amounts: Mapping[int, float]) -> Self:
        """Sets the prize of each node given. The minimum prize keeps its amount."""
        return cls._of("prizes", amounts, amounts.values())

    @classmethod
    def penalties(cls, amounts: Mapping[int, float]) -> Self:
        return cls._of("penalties", amounts, amounts.values())

    @classmethod
    def position_prizes(cls, amounts: Mapping[tuple[int, int], float]) -> Self:
        """Sets all that a node pays at a position, for each `(position, node)` given. Positions count from 1."""
        flat = [number for (position, _), paid in amounts.items() for number in (position, paid)]
        return cls._of("position_prizes", [node for _, node in amounts], flat)

    @classmethod
    def require(cls, *nodes: int) -> Self:
        return cls._of("require", nodes)

    @classmethod
    def forbid(cls, *nodes: int) -> Self:
        return cls._of("forbid", nodes)

    @classmethod
    def free(cls, *nodes: int) -> Self:
        """Makes nodes neither required nor forbidden."""
        return cls._of("free", nodes)

    @classmethod
    def depot(cls, node: int) -> Self:
        return cls._of("depot", [node])

    @classmethod
    def min_prize(cls, minimum: float | str) -> Self:
        """An amount, or a share of all prizes such as `"75%"`."""
        return cls("min_prize", (), (minimum,)) if isinstance(minimum, str) else cls._of("min_prize", (), [minimum])

    @classmethod
    def objective(cls, objective: str) -> Self:
        return cls("objective", (), (objective,))

    @classmethod
    def add(cls, label: str, coordinates: Sequence[float], prize: float = 0, penalty: float = 0) -> Self:
        """Adds a node after the last. In the TSPPP it pays `prize` at any position."""
        return cls("add", (), (str(label), *cls._of("add", (), [prize, penalty, *coordinates]).values))

    @classmethod
    def move(cls, node: int, coordinates: Sequence[float]) -> Self:
        return cls._of("move", [node], coordinates)

    @classmethod
    def remove(cls, *nodes: int) -> Self:
        """Removes nodes; those after them move up. In the TSPPP the last stops' positions go with them."""
        return cls._of("remove", nodes)

    @classmethod
    def _of(cls, kind: str, nodes: Iterable[int], values: Iterable[float] = ()) -> Self:
        try:
            return cls(kind, tuple(map(operator.index, nodes)), tuple(map(float, values)))
        except (TypeError, ValueError):
            raise InputError(f"The edit {kind} takes node indices and numbers.") from None

    def to_list(self) -> list[Any]:
        return [self.kind, list(self.nodes), list(self.values)]

    @classmethod
    def from_list(cls, data: Sequence[Any]) -> Self:
        kind, nodes, values = data
        return cls(kind, tuple(nodes), tuple(values))


class Draft:
    """An instance being edited. However many edits there are, it is built and validated once, at the end."""

    def __init__(self, instance: AnyInstance, edits: Iterable[Edit] = ()) -> None:
        self._original, self._fields = instance, instance.arguments()
        self._by_position = instance.problem == "TSPPP"
        self.origins: list[int | None] = list(range(instance.size))  # each node's index before the edits
        self.descriptions: list[str] = []
        for edit in edits:
            if not isinstance(edit, Edit) or not hasattr(self, f"_edit_{edit.kind}"):
                raise InputError(f"{edit!r} is not an edit; make one with a method of pctsp.Edit.")
            if _ONLY_FOR.get(edit.kind, instance.problem) != instance.problem:
                raise InputError(f"The edit {edit.kind} is for the {_ONLY_FOR[edit.kind]}, not the {instance.problem}.")
            nodes = to_nodes(edit.nodes, len(self.origins), f"the edit {edit.kind}")
            self.descriptions.append(getattr(self, f"_edit_{edit.kind}")(nodes, edit.values))

    def instance(self) -> AnyInstance:
        return type(self._original)(**self._fields) if self.descriptions else self._original

    def carry(self, tour: Iterable[int]) -> list[int]:
        """A tour of the original in the new indices, without the nodes that were removed."""
        index = {origin: node for node, origin in enumerate(self.origins)}
        return [index[origin] for origin in tour if origin in index]

    def _names(self, nodes: list[int]) -> str:
        return listed([self._fields["labels"][node] for node in nodes])

    def _assign(self, field: str, where: Any, values: Any) -> Any:
        self._fields[field] = array = np.array(self._fields[field])
        before, array[where] = array[where].copy(), values
        return before

    def _set_amounts(self, field: str, noun: str, nodes: list[int], values: Sequence[float]) -> str:
        before = self._assign(field, nodes, values)
        if len(nodes) == 1:
            return f"{noun} of {self._names(nodes)} from {amount(before[0])} to {amount(values[0])}"
        return f"{field} of {self._names(nodes)} from {amount(before.sum())} to {amount(sum(values))} in all"

    def _edit_prizes(self, nodes: list[int], values: Sequence[float]) -> str:
        return self._set_amounts("prizes", "prize", nodes, values)

    def _edit_penalties(self, nodes: list[int], values: Sequence[float]) -> str:
        return self._set_amounts("penalties", "penalty", nodes, values)

    def _edit_position_prizes(self, nodes: list[int], values: Sequence[float]) -> str:
        positions, paid = values[::2], values[1::2]
        for position in positions:
            if position % 1 or not 1 <= position <= len(self.origins):
                raise InputError(f"There is no position {position:g}; positions run from 1 to {len(self.origins)}.")
        before = self._assign("prizes", ([int(position) - 1 for position in positions], nodes), paid)
        where = f"position {positions[0]:g}" if len(set(positions)) == 1 else counted(len(set(positions)), "position")
        change = f"from {amount(before.sum())} to {amount(sum(paid))}{' in all' * (len(paid) != 1)}"
        return f"prize of {self._names(sorted(set(nodes)))} for {where} {change}"

    def _set_rule(self, rule: str, nodes: list[int]) -> None:
        for field in ("required", "forbidden"):
            self._fields[field] = (set(self._fields[field]) - set(nodes)) | set(nodes if field == rule else ())

    def _edit_require(self, nodes: list[int], _: Any) -> str:
        self._set_rule("required", nodes)
        return f"require {self._names(nodes)}"

    def _edit_forbid(self, nodes: list[int], _: Any) -> str:
        self._set_rule("forbidden", nodes)
        return f"forbid {self._names(nodes)}"

    def _edit_free(self, nodes: list[int], _: Any) -> str:
        self._set_rule("", nodes)
        return f"make {self._names(nodes)} optional"

    def _edit_depot(self, nodes: list[int], _: Any) -> str:
        self._fields["depot"] = nodes[0]
        return f"make {self._names(nodes)} the depot"

    def _edit_min_prize(self, _: Any, values: Sequence[Any]) -> str:
        before, after = self._fields["min_prize"], prize_amount(values[0], math.fsum(self._fields["prizes"]))
        self._fields["min_prize"] = after
        return f"minimum prize from {amount(before)} to {amount(after)}"

    def _edit_objective(self, _: Any, values: Sequence[str]) -> str:
        self._fields["objective"] = values[0]
        return f"use the {values[0]} objective"

    def _check_point(self, point: Sequence[float]) -> None:
        if self._original.explicit_costs:
            raise InputError("This instance's costs come from a table, not from places, so no node can be placed.")
        if len(point) != (needed := self._fields["coordinates"].shape[1]):
            raise InputError(f"A node of this instance has {needed} coordinates, not {len(point)}.")

    def _edit_move(self, nodes: list[int], point: Sequence[float]) -> str:
        self._check_point(point)
        self._assign("coordinates", nodes[0], point)
        return f"move {self._names(nodes)}"

    def _edit_add(self, _: Any, values: Sequence[Any]) -> str:
        (label, prize, penalty, *point), fields = values, self._fields
        self._check_point(point)
        if label in fields["labels"] or not label.strip():
            raise InputError(f"A new node needs a name of its own, and {label!r} is not one.")
        fields["labels"] = (*fields["labels"], label)
        fields["coordinates"] = np.vstack([fields["coordinates"], point])
        if self._by_position:
            rows = np.insert(fields["prizes"], -1, fields["prizes"].min(axis=0), axis=0)
            fields["prizes"] = np.column_stack([rows, np.full(len(rows), prize)])
        else:
            fields["prizes"] = np.append(fields["prizes"], prize)
            fields["penalties"] = np.append(fields["penalties"], penalty)
        self.origins.append(None)
        return f"add {called(label)}"

    def _edit_remove(self, nodes: list[int], _: Any) -> str:
        fields, names = self._fields, self._names(nodes)
        if fields["depot"] in nodes:
            raise InputError("The depot cannot be removed; make another node the depot first.")
        kept = np.setdiff1d(np.arange(len(self.origins)), nodes).tolist()
        index = {old: new for new, old in enumerate(kept)}
        fields["labels"], fields["depot"] = [fields["labels"][node] for node in kept], index[fields["depot"]]
        if fields["costs"] is not None:
            fields["costs"] = fields["costs"][np.ix_(kept, kept)]
        if fields["coordinates"] is not None:
            fields["coordinates"] = fields["coordinates"][kept]
        if self._by_position:
            fields["prizes"] = fields["prizes"][np.ix_([*range(len(kept) - 1), -1], kept)]
        else:
            fields["prizes"], fields["penalties"] = fields["prizes"][kept], fields["penalties"][kept]
            for rule in ("required", "forbidden"):
                fields[rule] = [index[node] for node in fields[rule] if node in index]
        self.origins = [self.origins[node] for node in kept]
        return f"remove {names}"


def edited(instance: AnyInstance, edits: Iterable[Edit]) -> AnyInstance:
    """The instance after the edits, in their order."""
    return Draft(instance, edits).instance()


def start_tour(draft: Draft, instance: AnyInstance, tour: Sequence[int] | None) -> list[int] | None:
    """A tour of the original as a start for the edited `instance`. It need not be feasible."""
    if tour is None:
        return None
    nodes = draft.carry(tour)
    return nodes if instance.depot in nodes else [instance.depot, *nodes]
