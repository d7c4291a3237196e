"""What the rest of the package asks of a routing engine."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

from pctsp.problem.arrays import Floats
from pctsp.problem.streets import MODES, Point
from pctsp.streets.watch import Watch


class Table(NamedTuple):
    """Travel from each origin to each destination. It is infinite where the engine finds no way."""

    metres: Floats
    seconds: Floats
    origins: list[Point | None]  # where each joins the streets; None if the engine finds no street for it
    destinations: list[Point | None]


class Route(NamedTuple):
    metres: float
    seconds: float
    points: list[Point]


class Router(ABC):
    """Any thread may call it. A failure is an `InputError` whose message holds no key."""

    id: str  # a digest of the extract's content or of the server's address, from which neither can be told
    name: str  # the extract's file name, or the server's kind and host, as in "OSRM at localhost:5000"
    is_server: bool
    modes: tuple[str, ...] = tuple(MODES)  # that it has; an OSRM server has one
    sent: str = ""  # a sentence on what it sends to a server

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.name!r})"

    @abstractmethod
    def table(self, origins: Sequence[Point], destinations: Sequence[Point], mode: str, watch: Watch) -> Table:
        """The table may have any size. It is split to fit the engine's limits."""

    @abstractmethod
    def routes(self, legs: Sequence[tuple[Point, Point]], mode: str, watch: Watch) -> list[Route | None]:
        """The way of each leg, as the table measured it. It is None where there is none."""
