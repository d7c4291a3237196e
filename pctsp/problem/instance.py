"""An instance of the prize-collecting travelling salesman problem."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pctsp.problem.arguments.alignment import align_network
from pctsp.problem.arguments.checks import End, node_amounts
from pctsp.problem.arrays import Floats, plain, to_amount, to_nodes
from pctsp.problem.errors import InputError
from pctsp.problem.network import Network
from pctsp.problem.roads import Roads

OBJECTIVES = ("cost", "profit", "prize")
# A sum may miss a limit by this share of it, so that 0.1 + 0.7 counts as 0.8.
ROUNDING_ALLOWANCE = 1e-13


class Instance(Network):
    """A prize-collecting TSP: which nodes to visit on one tour from the depot, and in what order.

    Nodes are indices from 0. An instance is immutable; `replace` gives an edited copy. Labelled pandas input is
    matched by its labels.

    Args:
        costs: A square matrix, `costs[i, j]` to travel from i to j, with `inf` where there is no connection.
        prizes: What each node pays when it is visited: one amount a node, or one for all. The depot's is always
            collected.
        penalties: What each node costs when it is left out.
        min_prize: The least prize to collect: an amount, or a share of all prizes such as `"75%"`. It is kept as an
            amount.
        objective: `"cost"` minimises travel plus penalties. `"profit"` maximises prizes less travel and penalties.
            `"prize"` maximises prizes less penalties, with travel free; with a budget that is orienteering.
        required: Nodes that the tour must visit.
        forbidden: Nodes that it must not visit.
        budget: The most that a tour's length may be. Length is distance divided by `speed`, plus `service`.
        service: The length spent at each visited node but the depot: one amount a node, or one for all.
        speed: The distance covered in one unit of length.
        coordinates: One row a node, in place of `costs`, or beside them for drawing only.
        metric: How distances follow from coordinates: `"euclidean"`, `"great_circle"` (kilometres, from latitude
            and longitude), `"great_circle_miles"`, or a TSPLIB weight type such as `"EUC_2D"`.
        cost_per_unit: What one unit of distance costs. It multiplies the distances between coordinates; a matrix of
            `costs` is taken to include it.
        labels: The nodes' names. By default they come from a pandas index, or count from 1.
        depot: The node at which the tour starts.
        end: None to return to the depot, a node to finish there, or `"any"` to finish anywhere.
        shortest_paths: Lets a leg pass through other nodes where that is cheaper, or the only way.
        units: For display only, as in `{"distance": "km", "length": "h", "money": "€"}`.
        columns: Further text about each node, by header, which the itinerary carries along.
        roads: Internal: the road network of another instance.
        name: The instance's name.
        notices: Sentences on what a reader assumed.

    Raises:
        InputError: An argument is not valid. The message names it, and the node.

    Example:
        >>> costs = [[0, 4, 9], [4, 0, 3], [9, 3, 0]]
        >>> day = pctsp.Instance(costs, prizes=[0, 5, 8], objective="prize", budget=10)
        >>> pctsp.solve(day).tour
        [0, 1]
    """

    problem = "PCTSP"
    max_nodes = 6000
    visits_every_node = False

    prizes: Floats
    penalties: Floats
    objective: str

    def __init__(
        self,
        costs: ArrayLike | None = None,
        prizes: ArrayLike | None = None,
        penalties: ArrayLike | None = None,
        min_prize: float | str = 0,
        *,
        coordinates: ArrayLike | None = None,
        metric: str = "euclidean",
        cost_per_unit: float = 1,
        labels: Iterable[object] | None = None,
        depot: int = 0,
        objective: str = "cost",
        required: Iterable[int] = (),
        forbidden: Iterable[int] = (),
        name: str = "",
        notices: Iterable[str] = (),
        budget: float | None = None,
        service: ArrayLike = 0,
        speed: float = 1,
        end: End = None,
        shortest_paths: bool = False,
        units: Mapping[str, str] | None = None,
        columns: Mapping[str, Iterable[object]] | None = None,
        roads: Roads | None = None,
    ) -> None:
        alignment, costs, coordinates = align_network(labels, costs, coordinates)
        prizes = alignment.rows(prizes, "prizes")
        penalties = alignment.rows(penalties, "penalties")
        service = alignment.rows(service, "service times")
        super().__init__(
            alignment,
            costs=costs,
            coordinates=coordinates,
            metric=metric,
            cost_per_unit=cost_per_unit,
            depot=depot,
            end=end,
            shortest_paths=shortest_paths,
            roads=roads,
            units=units,
            columns=columns,
            name=name,
            notices=notices,
        )
        if not isinstance(objective, str) or objective not in OBJECTIVES:
            raise InputError(f"The objective is {objective!r}; it must be 'cost' or 'profit' or 'prize'.")
        self._set(prizes=node_amounts(prizes, self.labels, "prize"))
        self._set(penalties=node_amounts(penalties, self.labels, "penalty"))
        self._set(min_prize=prize_amount(min_prize, self.total_prize), objective=str(objective))
        self._set(required=tuple(sorted(set(to_nodes(required, self.size, "required")))))
        self._set(forbidden=tuple(sorted(set(to_nodes(forbidden, self.size, "forbidden")))))
        self._set_length_rules(budget, service, speed)
        if self.fixed_end is not None and self.fixed_end in self.forbidden:
            raise InputError(f"Node {self.labels[self.fixed_end]} is the end, so it cannot be forbidden.")
        if self.depot in self.forbidden:
            raise InputError(f"Node {self.labels[self.depot]} is the depot, so it cannot be forbidden.")
        for node in sorted(set(self.required) & set(self.forbidden)):
            raise InputError(f"Node {self.labels[node]} is both required and forbidden.")

    @property
    def maximise(self) -> bool:
        """Whether a higher objective is better."""
        return self.objective != "cost"

    @property
    def objective_name(self) -> str:
        return self.objective

    @property
    def total_prize(self) -> float:
        return plain(math.fsum(self.prizes))

    @property
    def enough_prize(self) -> float:
        """The least sum that meets the minimum."""
        return self.min_prize * (1 - ROUNDING_ALLOWANCE)

    @property
    def special_rules(self) -> tuple[str, ...]:
        rules = list(super().special_rules)
        if self.budget is not None:
            rules.append("budget")
        if self.objective == "prize":
            rules.append("prize objective")
        return tuple(rules)

    def prizes_along(self, tour: Sequence[int]) -> Floats:
        return self.prizes[list(tour)]

    def penalties_of(self, tour: Sequence[int]) -> float:
        return math.fsum(np.delete(self.penalties, list(tour)))

    def objective_of(self, travel: float, penalties: float, prize: float) -> float:
        if self.objective == "cost":
            return travel + penalties
        if self.objective == "prize":
            return prize - penalties
        return prize - travel - penalties

    def violations(self, tour: Sequence[int]) -> list[str]:
        broken = super().violations(tour)
        broken += [f"Node {self.labels[node]} is required." for node in sorted(set(self.required) - set(tour))]
        broken += [f"Node {self.labels[node]} is forbidden." for node in sorted(set(self.forbidden) & set(tour))]
        prize = math.fsum(self.prizes_along(tour))
        if prize < self.enough_prize:
            broken.append(f"The tour collects {prize:.10g}, short of the minimum of {self.min_prize:.10g}.")
        if self.budget is not None and self.budget * (1 + ROUNDING_ALLOWANCE) < self.length_of(tour) < math.inf:
            length, text = self.length_of(tour), self.shown_units.length_text
            excess = text(length - self.budget)
            broken.append(
                f"The tour's length is {text(length)}, which is {excess} over the budget of {text(self.budget)}."
            )
        return broken

    def arguments(self) -> dict[str, Any]:
        always = ("prizes", "penalties", "min_prize", "objective", "required", "forbidden")
        arguments = super().arguments() | {key: getattr(self, key) for key in always}
        return arguments | self._in_use(budget=None, service=0, speed=1)

    def _set_length_rules(self, budget: float | None, service: ArrayLike, speed: float) -> None:
        is_unlimited = budget is None or (isinstance(budget, float) and budget == math.inf)
        self._set(budget=None if is_unlimited else plain(to_amount(budget, "The budget")))
        self._set(speed=plain(to_amount(speed, "The speed", positive=True)))
        self._set(service=node_amounts(service, self.labels, "service time"))


def weighs_travel(objective: str, prizes: ArrayLike, penalties: ArrayLike) -> bool:
    """Whether an objective sets travel against other amounts, so that scaling the costs could change the best tour."""
    return objective != "prize" and bool(np.any(penalties) or (objective == "profit" and np.any(prizes)))


def prize_amount(minimum: float | str, total: float) -> float:
    """A minimum prize, given as an amount or as a percentage of `total`, as an amount."""
    text = str(minimum).strip()
    try:
        number = float(text.removesuffix("%"))
    except ValueError:
        number = math.nan
    if not 0 <= number < math.inf:
        raise InputError(f"The minimum prize is {minimum!r}; give an amount such as 120, or a share such as 75%.")
    if not text.endswith("%"):
        return plain(number)
    if number > 100:
        raise InputError(f"The minimum prize is {text}; a share cannot be over 100%.")
    return plain(min(total, number * total / 100))
