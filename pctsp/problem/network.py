"""What both kinds of instance share: labelled nodes, a depot, and the cost of travel between them."""

import hashlib
from collections.abc import Iterable, Sequence
from functools import cached_property, partial
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from pctsp.problem.arrays import LARGEST_NUMBER, Floats, check_amounts, frozen, to_floats, to_node
from pctsp.problem.errors import InputError
from pctsp.problem.metrics import METRICS, cost_matrix, decimal_degrees


class Network:
    """Immutable and validated once. Costs that follow from coordinates are computed on first use."""

    problem: ClassVar[str]
    max_nodes: ClassVar[int]

    size: int
    name: str
    notices: tuple[str, ...]  # what a reader assumed; shown to the user, and no part of the data
    labels: tuple[str, ...]
    depot: int
    coordinates: Floats | None
    metric: str
    cost_per_unit: float
    explicit_costs: bool  # where true, the coordinates serve only for drawing

    def __init__(
        self,
        costs: ArrayLike | None,
        coordinates: ArrayLike | None,
        metric: str,
        cost_per_unit: float,
        labels: Iterable[object] | None,
        depot: int,
        name: str,
        notices: Iterable[str],
    ) -> None:
        size = self._count_nodes(costs, coordinates)
        if not isinstance(metric, str) or metric not in METRICS:
            raise InputError(f"Unknown metric {metric!r}; choose from {', '.join(METRICS)}.")
        unit = to_floats(cost_per_unit, "cost_per_unit")
        if unit.ndim or not 0 < unit <= LARGEST_NUMBER:
            raise InputError(f"The cost per unit is {cost_per_unit!r}; it must be a positive number.")
        names = _texts(range(1, size + 1) if labels is None else labels, "labels")
        if len(names) != size:
            raise InputError(f"There are {len(names)} labels for {size} nodes.")
        self._set(size=size, name=str(name), notices=_texts(notices, "notices"), labels=names)
        self._set(metric=metric, cost_per_unit=float(unit), explicit_costs=costs is not None)
        self._set(depot=to_node(depot, size, "The depot"))
        self._set(coordinates=None if coordinates is None else self._checked_coordinates(coordinates))
        if costs is not None:
            self._set(costs=self._checked_costs(costs))

    @classmethod
    def check_size(cls, size: int) -> None:
        """Refuses a number of nodes that this problem does not take, before anything of that size is built."""
        if not 1 <= size <= cls.max_nodes:
            raise InputError(f"There are {size:,} nodes; a {cls.problem} instance takes 1 to {cls.max_nodes:,}.")

    @cached_property
    def costs(self) -> Floats:
        """`costs[i, j]` to travel from i to j; infinite where there is no connection, and 0 on the diagonal."""
        assert self.coordinates is not None
        return frozen(cost_matrix(self.coordinates, self.metric, self.cost_per_unit))

    @cached_property
    def symmetric(self) -> bool:
        return not self.explicit_costs or np.array_equal(self.costs, self.costs.T)

    @property
    def geographic(self) -> bool:
        return self.coordinates is not None and METRICS[self.metric].geographic

    @property
    def map_points(self) -> Floats | None:
        """Where to draw each node: (x, y), or (longitude, latitude) in degrees. None without coordinates."""
        if self.coordinates is None:
            return None
        points = decimal_degrees(self.coordinates) if self.metric == "GEO" else self.coordinates
        return points[:, ::-1] if self.geographic else points[:, :2]

    def legs(self, tour: Sequence[int]) -> Floats:
        """The cost of leaving each stop of a tour, the return to the depot included. Builds no matrix."""
        here = np.asarray(tour, dtype=np.int64)
        there = np.roll(here, -1)
        if self.explicit_costs:
            return self.costs[here, there]
        assert self.coordinates is not None
        lengths = METRICS[self.metric].between(self.coordinates[here].T, self.coordinates[there].T)
        return np.where(here == there, 0, lengths * self.cost_per_unit)

    def arguments(self) -> dict[str, Any]:
        """The keyword arguments that build this instance again."""
        shared = ("coordinates", "metric", "cost_per_unit", "labels", "depot", "name", "notices")
        return {"costs": self.costs if self.explicit_costs else None} | {key: getattr(self, key) for key in shared}

    def replace(self, **changes: Any) -> Self:
        """An edited copy. Takes the constructor's arguments."""
        try:
            return type(self)(**self.arguments() | changes)
        except TypeError as error:
            raise InputError(f"Cannot edit the instance: {error}.") from None

    @cached_property
    def fingerprint(self) -> str:
        """A digest of the data and labels. The name and the notices do not count."""
        digest = hashlib.sha256(self.problem.encode())
        for key, value in sorted(self.arguments().items()):
            if key not in ("name", "notices"):
                digest.update(key.encode())
                digest.update(value.data if isinstance(value, np.ndarray) else ascii(value).encode())
        return digest.hexdigest()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Network) and self.fingerprint == other.fingerprint

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name!r}, {self.size} nodes>"

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(type(self), **self.arguments()), ()

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"Instances are immutable; use replace({name}=...) for an edited copy.")

    def _set(self, **fields: object) -> None:
        self.__dict__.update(fields)

    def _count_nodes(self, costs: Any, coordinates: Any) -> int:
        if costs is None and coordinates is None:
            raise InputError("An instance needs costs or coordinates.")
        try:
            size = len(coordinates if costs is None else costs)
        except TypeError:
            raise InputError("Costs and coordinates must be tables with one row a node.") from None
        self.check_size(size)
        return size

    def _checked_costs(self, costs: ArrayLike) -> Floats:
        matrix = to_floats(costs, "The costs")
        if matrix.shape != (self.size, self.size):
            raise InputError(f"The costs must be a square matrix, but their shape is {matrix.shape}.")
        np.fill_diagonal(matrix, 0)
        check_amounts(matrix, lambda i, j: f"The cost from {self.labels[i]} to {self.labels[j]}", allow_infinite=True)
        return frozen(matrix)

    def _checked_coordinates(self, coordinates: ArrayLike) -> Floats:
        points = to_floats(coordinates, "The coordinates")
        metric = METRICS[self.metric]
        if points.ndim != 2 or len(points) != self.size or points.shape[1] not in metric.dimensions:
            expected = f"{self.size} rows of {metric.dimensions[0]} numbers"
            raise InputError(f"The coordinates must be {expected}, but their shape is {points.shape}.")
        reach = LARGEST_NUMBER / 10 / max(1, self.cost_per_unit)
        axes = (("latitude", 90.0), ("longitude", 360.0)) if metric.geographic else [(axis, reach) for axis in "xyz"]
        for values, (axis, limit) in zip(points.T, axes, strict=False):
            for node in np.flatnonzero(~(np.abs(values) <= limit)):
                where = f"The {axis} of node {self.labels[node]} is {values[node]:g}"
                raise InputError(f"{where}; it must lie between {-limit:g} and {limit:g}.")
        return frozen(points)

    def _node_amounts(self, values: ArrayLike | None, what: str) -> Floats:
        """One non-negative amount a node. A single number stands for every node, and None for zeros."""
        amounts = to_floats(0 if values is None else values, f"Each {what}")
        if amounts.ndim == 0:
            amounts = np.full(self.size, amounts)
        if amounts.shape != (self.size,):
            raise InputError(f"Each of the {self.size} nodes needs one {what}, but the shape given is {amounts.shape}.")
        check_amounts(amounts, lambda node: f"The {what} of node {self.labels[node]}")
        return frozen(amounts)


def _texts(values: object, what: str) -> tuple[str, ...]:
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise InputError(f"The {what} must be a list, not {values!r}.")
    return tuple(map(str, values))
