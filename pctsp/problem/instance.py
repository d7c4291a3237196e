"""An instance of the prize-collecting travelling salesman problem."""

import math
from collections.abc import Iterable
from typing import Any

from numpy.typing import ArrayLike

from pctsp.problem.arrays import Floats, plain, to_nodes
from pctsp.problem.errors import InputError
from pctsp.problem.network import Network

OBJECTIVES = ("cost", "profit")


class Instance(Network):
    """One tour from the depot that collects at least `min_prize`.

    With `objective="cost"` it minimises travel plus the penalties of the nodes left out. With `"profit"` it
    maximises prizes less travel and penalties. The depot's prize is always collected.

    Give `costs`, a square matrix with `inf` where there is no connection, or `coordinates`, whose costs follow from
    `metric` times `cost_per_unit`. With both, the coordinates serve only for drawing. `min_prize` is an amount or a
    share of all prizes, such as `"75%"`, and is kept as an amount. `depot`, `required` and `forbidden` are node
    indices from 0.
    """

    problem = "PCTSP"
    max_nodes = 6000

    prizes: Floats
    penalties: Floats
    min_prize: float
    objective: str
    required: tuple[int, ...]
    forbidden: tuple[int, ...]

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
    ) -> None:
        super().__init__(costs, coordinates, metric, cost_per_unit, labels, depot, name, notices)
        if not isinstance(objective, str) or objective not in OBJECTIVES:
            raise InputError(f"The objective is {objective!r}; it must be 'cost' or 'profit'.")
        self._set(prizes=self._node_amounts(prizes, "prize"), penalties=self._node_amounts(penalties, "penalty"))
        self._set(min_prize=prize_amount(min_prize, self.total_prize), objective=str(objective))
        self._set(required=tuple(sorted(set(to_nodes(required, self.size, "required")))))
        self._set(forbidden=tuple(sorted(set(to_nodes(forbidden, self.size, "forbidden")))))
        if self.depot in self.forbidden:
            raise InputError(f"Node {self.labels[self.depot]} is the depot, so it cannot be forbidden.")
        for node in sorted(set(self.required) & set(self.forbidden)):
            raise InputError(f"Node {self.labels[node]} is both required and forbidden.")

    @property
    def maximise(self) -> bool:
        """Whether a higher objective is better."""
        return self.objective == "profit"

    @property
    def total_prize(self) -> float:
        return plain(math.fsum(self.prizes))

    @property
    def enough_prize(self) -> float:
        """The least sum that meets the minimum: a hair under it, so that 0.1 + 0.7 counts as 0.8."""
        return self.min_prize * (1 - 1e-13)

    def arguments(self) -> dict[str, Any]:
        own = ("prizes", "penalties", "min_prize", "objective", "required", "forbidden")
        return super().arguments() | {key: getattr(self, key) for key in own}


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
