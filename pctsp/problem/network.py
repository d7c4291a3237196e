"""What both kinds of instance share: labelled nodes, a depot, an end, and the cost of travel between them."""

import hashlib
import importlib
import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property, partial
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from pctsp.problem.arguments.alignment import Alignment
from pctsp.problem.arguments.checks import (
    End,
    checked_columns,
    checked_coordinates,
    checked_costs,
    checked_end,
    count_nodes,
)
from pctsp.problem.arrays import (
    Floats,
    Ints,
    frozen,
    to_amount,
    to_node,
    to_texts,
)
from pctsp.problem.errors import InputError
from pctsp.problem.metrics import METRICS, cost_matrix, decimal_degrees
from pctsp.problem.roads import Roads
from pctsp.problem.units import Units, checked_units

# Arguments that describe an instance and change no answer, so the fingerprint leaves them out.
DESCRIPTIVE = ("name", "notices", "units", "columns")


class Network:
    """Immutable and validated once. Costs that follow from coordinates are computed on first use."""

    problem: ClassVar[str]
    max_nodes: ClassVar[int]
    visits_every_node: ClassVar[bool]

    size: int
    name: str
    notices: tuple[str, ...]  # what a reader assumed; shown to the user, and no part of the data
    labels: tuple[str, ...]
    depot: int
    coordinates: Floats | None
    metric: str
    cost_per_unit: float
    explicit_costs: bool  # where true, the coordinates serve only for drawing
    end: End
    shortest_paths: bool
    roads: Roads | None  # where there are roads, the costs follow from them
    _units: dict[str, str]
    _columns: dict[str, tuple[str, ...]]

    # A problem that does not take these arguments has their defaults.
    min_prize: float = 0
    required: tuple[int, ...] = ()
    forbidden: tuple[int, ...] = ()
    budget: float | None = None
    speed: float = 1
    service: Floats  # the depot's entry does not count, and is kept for when another node becomes the depot

    def __init__(
        self,
        alignment: Alignment,
        *,
        costs: ArrayLike | None,
        coordinates: ArrayLike | None,
        metric: str,
        cost_per_unit: float,
        depot: int,
        end: End,
        shortest_paths: bool,
        roads: Roads | None,
        units: Mapping[str, str] | None,
        columns: Mapping[str, Iterable[object]] | None,
        name: str,
        notices: Iterable[str],
    ) -> None:
        size = count_nodes(costs, coordinates, roads)
        self.check_size(size)
        if not isinstance(metric, str) or metric not in METRICS:
            raise InputError(f"Unknown metric {metric!r}; choose from {', '.join(METRICS)}.")
        labels = to_texts(range(1, size + 1), "labels") if alignment.labels is None else alignment.labels
        if len(labels) != size:
            raise InputError(f"There are {len(labels)} labels for {size} nodes.")
        self._set(size=size, name=str(name), labels=labels, metric=metric, service=frozen(np.zeros(size)))
        self._set(cost_per_unit=to_amount(cost_per_unit, "The cost per unit", positive=True))
        self._set(depot=to_node(depot, size, "The depot"))
        self._set(end=checked_end(end, size, self.depot))
        self._set(_units=checked_units(units), _columns=checked_columns(columns, size, alignment))
        self._set(notices=(*to_texts(notices, "notices"), *alignment.notices))
        if coordinates is not None:
            coordinates = checked_coordinates(coordinates, labels, METRICS[metric], self.cost_per_unit)
        self._set(coordinates=coordinates)
        self._set_costs(costs, roads, shortest_paths)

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
        return None if self.coordinates is None else self._as_map_points(self.coordinates)

    @property
    def objective_name(self) -> str:
        """What the objective measures: "cost", "profit" or "prize"."""
        return "profit"

    @property
    def closed(self) -> bool:
        """Whether a tour returns to the depot."""
        return self.end is None

    @property
    def fixed_end(self) -> int | None:
        """The node at which an open tour must finish, if there is one."""
        return self.end if isinstance(self.end, int) else None

    @property
    def units(self) -> dict[str, str]:
        """The units as they were given."""
        return dict(self._units)

    @property
    def shown_units(self) -> Units:
        """The units as given, completed by those that follow from them."""
        metric_unit = "" if self.explicit_costs else METRICS[self.metric].unit
        return Units.completed(self._units, metric_unit, self.speed, self.cost_per_unit)

    @property
    def columns(self) -> dict[str, tuple[str, ...]]:
        """Further text about each node, such as its address, by header."""
        return dict(self._columns)

    @property
    def special_rules(self) -> tuple[str, ...]:
        """The names of the arguments in use that not every method takes."""
        return () if self.closed else ("end",)

    def arcs(self, tour: Sequence[int]) -> tuple[Ints, Ints]:
        """Where each leg of a tour starts, and where it ends. Only a closed tour has a leg back to the depot."""
        stops = np.asarray(tour, dtype=np.int64)
        return (stops, np.roll(stops, -1)) if self.closed else (stops[:-1], stops[1:])

    def legs(self, tour: Sequence[int]) -> Floats:
        """The cost of each leg of a tour. Builds no matrix."""
        return self._costs_between(*self.arcs(tour))

    def distances(self, tour: Sequence[int]) -> Floats:
        """The distance of each leg of a tour."""
        return self._costs_between(*self.arcs(tour)) / self.cost_per_unit

    def length_of(self, tour: Sequence[int]) -> float:
        """A tour's distance divided by the speed, plus its service. The budget limits it."""
        return math.fsum(self.distances(tour)) / self.speed + math.fsum(self.service[list(tour[1:])])

    def prizes_along(self, tour: Sequence[int]) -> Floats:
        """What each stop of a tour pays, the depot first."""
        raise NotImplementedError

    def penalties_of(self, tour: Sequence[int]) -> float:
        """What a tour pays for the nodes that it leaves out."""
        return 0.0

    def objective_of(self, travel: float, penalties: float, prize: float) -> float:
        """A tour's objective from its parts."""
        return prize - travel - penalties

    def violations(self, tour: Sequence[int]) -> list[str]:
        """One sentence for each rule that a tour breaks."""
        labels = self.labels
        starts, ends = self.arcs(tour)
        broken = [
            f"There is no connection from {labels[starts[leg]]} to {labels[ends[leg]]}."
            for leg in np.flatnonzero(np.isinf(self.legs(tour)))
        ]
        if self.fixed_end is not None and tour[-1] != self.fixed_end:
            broken.append(f"The tour ends at {labels[tour[-1]]}, and must end at {labels[self.fixed_end]}.")
        return broken

    def way(self, start: int, end: int) -> list[int]:
        """The places that a leg passes, both ends included. Places from `size` on are the junctions of `roads`."""
        if self.shortest_paths and self.roads is not None:
            return self.roads.path(start, end)
        return [start, end]

    @property
    def place_labels(self) -> tuple[str, ...]:
        """The labels of the nodes and then of the junctions, as `way` numbers them."""
        return self.labels if self.roads is None else self.labels + self.roads.junctions

    @property
    def place_points(self) -> Floats | None:
        """`map_points`, followed by those of the junctions, which are NaN where they are not known."""
        if self.coordinates is None or self.roads is None:
            return self.map_points
        return self._as_map_points(self.roads.all_coordinates(self.coordinates))

    def arguments(self) -> dict[str, Any]:
        """The keyword arguments that build this instance again.

        Those that came after the first release are left out at their defaults, so that fingerprints stay the same.
        """
        always = ("coordinates", "metric", "cost_per_unit", "labels", "depot", "name", "notices")
        arguments = {"costs": self.costs if self.explicit_costs and self.roads is None else None}
        arguments |= {key: getattr(self, key) for key in always}
        return arguments | self._in_use(end=None, shortest_paths=False, roads=None, units={}, columns={})

    def replace(self, **changes: Any) -> Self:
        """An edited copy.

        Args:
            **changes: Any arguments of the constructor. pandas input is matched with this instance's labels.

        Returns:
            A new instance. This one does not change.

        Raises:
            InputError: An argument is unknown, or its value is not valid.

        Example:
            >>> pctsp.load_sample("villages").replace(min_prize=100).min_prize
            100
        """
        try:
            return type(self)(**self.arguments() | changes)
        except TypeError as error:
            raise InputError(f"Cannot edit the instance: {error}.") from None

    @cached_property
    def fingerprint(self) -> str:
        """A digest of the data and labels. The name, notices, units and further columns do not count."""
        digest = hashlib.sha256(self.problem.encode())
        for key, value in sorted(self.arguments().items()):
            if key not in DESCRIPTIVE:
                digest.update(key.encode())
                if isinstance(value, np.ndarray):
                    digest.update(value.data)
                else:
                    digest.update(ascii(value.digest if isinstance(value, Roads) else value).encode())
        return digest.hexdigest()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Network) and self.fingerprint == other.fingerprint

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name!r}, {self.size} nodes>"

    def _repr_html_(self) -> str:
        """For Jupyter. The plots build on this module, so they are looked up only when they are needed."""
        return importlib.import_module("pctsp.plots.display").instance_html(self)

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(type(self), **self.arguments()), ()

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"Instances are immutable; use replace({name}=...) for an edited copy.")

    def _set(self, **fields: object) -> None:
        self.__dict__.update(fields)

    def _in_use(self, **defaults: Any) -> dict[str, Any]:
        """Those of the named attributes that differ from the defaults given."""
        values = {key: getattr(self, key) for key in defaults}
        return {key: value for key, value in values.items() if _differs(value, defaults[key])}

    def _as_map_points(self, coordinates: Floats) -> Floats:
        points = decimal_degrees(coordinates) if self.metric == "GEO" else coordinates
        return points[:, ::-1] if self.geographic else points[:, :2]

    def _costs_between(self, starts: Ints, ends: Ints) -> Floats:
        if self.explicit_costs:
            return self.costs[starts, ends]
        assert self.coordinates is not None
        distances = METRICS[self.metric].between(self.coordinates[starts].T, self.coordinates[ends].T)
        return np.where(starts == ends, 0, distances * self.cost_per_unit)

    def _set_costs(self, costs: ArrayLike | None, roads: Roads | None, shortest_paths: object) -> None:
        """A matrix comes before roads, and roads before coordinates."""
        if not isinstance(shortest_paths, bool | np.bool_):
            raise InputError(f"shortest_paths is {shortest_paths!r}; it must be True or False.")
        matrix = None if costs is None else checked_costs(costs, self.labels)
        if matrix is not None:
            roads = Roads.from_matrix(matrix / self.cost_per_unit) if shortest_paths else None
        elif roads is None and shortest_paths and METRICS[self.metric].rounded:
            assert self.coordinates is not None
            roads = Roads.from_matrix(cost_matrix(self.coordinates, self.metric, 1))
        if roads is not None:
            distances = roads.shortest_distances if shortest_paths else roads.direct_distances()
            matrix = checked_costs(distances * self.cost_per_unit, self.labels)
            if not shortest_paths and not roads.junctions:
                roads = None  # the matrix says all that they do
        self._set(shortest_paths=bool(shortest_paths), roads=roads, explicit_costs=matrix is not None)
        if matrix is not None:
            self._set(costs=matrix)


def _differs(value: Any, default: Any) -> bool:
    return value is not None if default is None else bool(np.any(value != default))
