"""One change to an instance, as a value that can be stored and replayed. `edits.py` applies it."""

import math
import operator
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from pctsp.problem.arrays import Floats, int_if_whole, to_amount, to_floats
from pctsp.problem.errors import InputError
from pctsp.problem.fields.by_node import NodeAmounts
from pctsp.problem.fields.settings import End
from pctsp.problem.fields.table import FIELDS
from pctsp.problem.limit import Limit
from pctsp.problem.units import QUANTITIES, checked_units

_NO_CONNECTION = "inf"  # among an edit's values, since JSON has no infinity
LIMIT_EDITS = ("limit", "limit_bounds")  # each changes only some of the limits, so none makes an earlier one needless


@dataclass(frozen=True)
class Edit:
    """One change, made by one of the class methods. Nodes are indices into the instance as it is at that moment.

    Example:
        >>> villages = pctsp.load_sample("villages")
        >>> pctsp.edited(villages, [pctsp.Edit.budget(4000), pctsp.Edit.end("any")]).budget
        4000
    """

    kind: str
    nodes: tuple[int, ...] = ()
    values: tuple[Any, ...] = ()

    @classmethod
    def prizes(cls, amounts: Mapping[int, float]) -> Self:
        """Sets the prize of each node given. The minimum prize keeps its amount."""
        return cls._of("prizes", amounts, amounts.values())

    @classmethod
    def penalties(cls, amounts: Mapping[int, float]) -> Self:
        """Sets the penalty of each node given."""
        return cls._of("penalties", amounts, amounts.values())

    @classmethod
    def position_prizes(cls, amounts: Mapping[tuple[int, int], float]) -> Self:
        """Sets all that a node pays at a position, for each `(position, node)` given. Positions count from 1."""
        flat = [number for (position, _), paid in amounts.items() for number in (position, paid)]
        return cls._of("position_prizes", [node for _, node in amounts], flat)

    @classmethod
    def require(cls, *nodes: int) -> Self:
        """Makes the tour visit these nodes."""
        return cls._of("require", nodes)

    @classmethod
    def forbid(cls, *nodes: int) -> Self:
        """Keeps these nodes out of the tour."""
        return cls._of("forbid", nodes)

    @classmethod
    def free(cls, *nodes: int) -> Self:
        """Makes nodes neither required nor forbidden."""
        return cls._of("free", nodes)

    @classmethod
    def depot(cls, node: int) -> Self:
        """Starts the tour at this node. A fixed end stays where it is."""
        return cls._of("depot", [node])

    @classmethod
    def end(cls, end: End) -> Self:
        """Ends the tour at a node, anywhere (`"any"`), or back at the depot (None)."""
        if isinstance(end, str):
            return cls("end", (), (end,))
        return cls._of("end", [] if end is None else [end])

    @classmethod
    def min_prize(cls, minimum: float | str) -> Self:
        """Sets the minimum prize to an amount, or to a share of all prizes such as `"75%"`."""
        return cls("min_prize", (), (minimum,)) if isinstance(minimum, str) else cls._of("min_prize", (), [minimum])

    @classmethod
    def objective(cls, objective: str) -> Self:
        """Chooses `"cost"`, `"profit"` or `"prize"`."""
        return cls("objective", (), (objective,))

    @classmethod
    def budget(cls, budget: float | None) -> Self:
        """Sets the most that a tour's length may be. None lifts the limit."""
        return cls._of("budget", (), [] if budget is None or budget == math.inf else [budget])

    @classmethod
    def limit(cls, limit: Limit | str) -> Self:
        """Adds a `Limit`, or those that text such as `"at most 2 of Type: museum"` makes from a column.

        It replaces any limit that has its name, or if it has none, its amounts.
        """
        if isinstance(limit, str):
            return cls("limit", (), (limit,))
        if not isinstance(limit, Limit) or hasattr(limit.amounts, "iloc"):
            raise InputError("The edit limit takes text, or a pctsp.Limit whose amounts go by node index.")
        if isinstance(limit.amounts, Mapping):
            by_node = cls._of("limit", limit.amounts, limit.amounts.values() or [0])
        else:
            amounts = to_floats(limit.amounts, "The amounts of a limit")
            by_node = cls._of("limit", range(len(amounts)) if amounts.ndim else (), amounts.flat)
        settings = (limit.name, *_stored_bounds(limit.most, limit.least), float(limit.per_day))
        return cls("limit", by_node.nodes, (*by_node.values, *settings))

    @classmethod
    def limit_bounds(cls, name: str, most: float | None = None, least: float | None = None) -> Self:
        """Gives other bounds to the limits of this name, or to those made from each group of this column.

        With no bound, they are removed.
        """
        return cls("limit_bounds", (), (str(name), *_stored_bounds(most, least)))

    @classmethod
    def service(cls, amounts: float | Mapping[int, float]) -> Self:
        """Sets the length spent at a stop: one amount for all nodes, or one for each node given."""
        if isinstance(amounts, Mapping):
            return cls._of("service", amounts, amounts.values())
        values = to_floats(amounts, "The service times")
        return cls._of("service", range(len(values)) if values.ndim else (), values.flat)

    @classmethod
    def speed(cls, speed: float) -> Self:
        """Sets the distance covered in one unit of length."""
        return cls._of("speed", (), [speed])

    @classmethod
    def cost_per_unit(cls, rate: float) -> Self:
        """Sets what one unit of distance costs. The distances stay, so a table of costs is scaled."""
        return cls._of("cost_per_unit", (), [rate])

    @classmethod
    def units(cls, units: Mapping[str, str] | None) -> Self:
        """Replaces the units, as in `{"distance": "km", "length": "h", "money": "€"}`. No number changes."""
        given = checked_units(units)
        return cls("units", (), tuple(given.get(quantity, "") for quantity in QUANTITIES))

    @classmethod
    def distance_unit(cls, unit: str) -> Self:
        """Converts the distances to another unit, such as `"mi"`, with the speed, the budget and the rate."""
        return cls("distance_unit", (), (str(unit),))

    @classmethod
    def shortest_paths(cls, allowed: bool = True) -> Self:
        """Lets legs pass through other nodes and junctions, or not."""
        return cls._of("shortest_paths", (), [allowed])

    @classmethod
    def position_factors(cls, factors: Iterable[float] | None) -> Self:
        """Sets the factor on each leg's cost in the TSPPP, in place of any position costs. None removes them."""
        return cls._of("position_factors", (), () if factors is None else factors)

    @classmethod
    def position_costs(cls, costs: ArrayLike | None) -> Self:
        """Sets the costs `[leg - 1, i, j]` in the TSPPP, in place of any position factors. None removes them."""
        if costs is None:
            return cls("position_costs")
        cube = to_floats(costs, "The position costs")
        if cube.ndim != 3 or len(set(cube.shape)) != 1:
            raise InputError(f"The position costs must be n legs by n by n nodes, but their shape is {cube.shape}.")
        values = (_NO_CONNECTION if cost == math.inf else cost for cost in cube.ravel().tolist())
        return cls("position_costs", (), tuple(values))

    @classmethod
    def add(cls, label: str, coordinates: Sequence[float], prize: float = 0, penalty: float = 0) -> Self:
        """Adds a node after the last, with the median service. In the TSPPP it pays `prize` at any position."""
        return cls("add", (), (str(label), *cls._of("add", (), [prize, penalty, *coordinates]).values))

    @classmethod
    def move(cls, node: int, coordinates: Sequence[float]) -> Self:
        """Gives a node other coordinates."""
        return cls._of("move", [node], coordinates)

    @classmethod
    def rename(cls, node: int, label: str) -> Self:
        """Gives a node another label."""
        return cls("rename", cls._of("rename", [node]).nodes, (str(label),))

    @classmethod
    def remove(cls, *nodes: int) -> Self:
        """Removes nodes; those after them move up.

        On roads each stays as a junction. In the TSPPP the last stops' positions go with them.
        """
        return cls._of("remove", nodes)

    @classmethod
    def _of(cls, kind: str, nodes: Iterable[int], values: Iterable[float] = ()) -> Self:
        try:
            return cls(kind, tuple(map(operator.index, nodes)), tuple(map(float, values)))
        except (TypeError, ValueError):
            raise InputError(f"The edit {kind} takes node indices and numbers.") from None

    def to_list(self) -> list[Any]:
        """The edit as values that JSON takes."""
        return [self.kind, list(self.nodes), list(self.values)]

    @classmethod
    def from_list(cls, data: Sequence[Any]) -> Self:
        """The edit that `to_list` gave."""
        kind, nodes, values = data
        return cls(kind, tuple(nodes), tuple(values))

    def code(self) -> str:
        """The Python that makes this edit, such as `pctsp.Edit.budget(8)`. Users' text enters it through `repr`."""
        if not isinstance(vars(Edit).get(self.kind), classmethod):
            raise InputError(f"There is no edit {self.kind!r}.")
        arguments = (f"pctsp.{each!r}" if isinstance(each, Limit) else repr(each) for each in self._arguments())
        return f"pctsp.Edit.{self.kind}({', '.join(arguments)})"

    def _arguments(self) -> list[Any]:
        nodes, values = self.nodes, [value if isinstance(value, str) else int_if_whole(value) for value in self.values]
        shape = next((field.shape for field in FIELDS if field.name == self.kind), None)
        match self.kind:
            case _ if shape is not None and not isinstance(shape, NodeAmounts) and not nodes and not values:
                return [None]
            case _ if isinstance(shape, NodeAmounts) and len(nodes) == len(values):
                return [dict(zip(nodes, values, strict=True))]
            case "position_prizes":
                return [dict(zip(zip(values[::2], nodes, strict=True), values[1::2], strict=True))]
            case "limit" if len(values) > 1:
                return [limit_of(nodes, values)]
            case "limit_bounds":
                return [values[0], *bounds_of(values[1:])]
            case "move":
                return [nodes[0], values]
            case "add":
                label, prize, penalty, *coordinates = values
                return [label, coordinates, prize, penalty]
            case "units":
                return [units_of(values)]
            case "shortest_paths":
                return [bool(values[0])]
            case "position_factors":
                return [values]
            case "position_costs":
                return [_as_cube(np.array(values, dtype=object)).tolist()]
        return [*nodes, *values]


def units_of(values: Sequence[Any]) -> dict[str, str]:
    """The units that the values of an edit `units` stand for."""
    return checked_units(dict(zip(QUANTITIES, values, strict=False)))


def limit_of(nodes: Sequence[int], values: Sequence[Any]) -> Limit:
    """The limit that the nodes and values of an edit `limit` stand for: its amounts, and then its settings."""
    *amounts, name, most, least, per_day = values
    by_node = dict(zip(nodes, amounts, strict=True)) if nodes else amounts[0]
    return Limit(by_node, *bounds_of([most, least]), name, bool(per_day))


def bounds_of(values: Sequence[Any]) -> tuple[float | None, float | None]:
    """Undoes `_stored_bounds`."""
    most, least = (None if value == "" else value for value in values)
    return most, least


def _stored_bounds(*bounds: float | None) -> list[float | str]:
    return ["" if bound is None or bound == math.inf else to_amount(bound, "A limit's bound") for bound in bounds]


def position_costs_of(values: Sequence[Any]) -> Floats:
    """The costs that the values of an edit `position_costs` stand for."""
    return _as_cube(to_floats(values, "The position costs"))


def _as_cube(flat: Any) -> Any:
    size = round(len(flat) ** (1 / 3))
    if size**3 != len(flat):
        raise InputError(f"The position costs must be n legs by n by n nodes, but there are {len(flat):,} of them.")
    return flat.reshape(size, size, size)
