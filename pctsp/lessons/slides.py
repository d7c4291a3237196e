"""What a lesson is made of. Nodes are the instance's indices; all words are plain text, with the nodes' labels."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, Protocol

from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.result import Result
from pctsp.solvers.trace import Step

Edge = tuple[int, int]
Support = Sequence[tuple[int, int, float]]
Look = Literal["alert", "chosen", "added", "removed", "held", "barred", "behind"]


class Traced(NamedTuple):
    result: Result
    tour: list[int]
    steps: list[Step]
    seen: Mapping[str, int]  # the steps of each kind, with those that the trace had no room for

    def of(self, *kinds: str) -> list[Step]:
        return [step for step in self.steps if step.kind in kinds]


class Solver(Protocol):
    def __call__(self, instance: AnyInstance, method: str, **options: Any) -> Traced:
        """Solves with a trace. Raises `InputError` where there is no tour."""


class Mark(NamedTuple):
    look: Look
    name: str
    edges: Sequence[Edge]


class Region(NamedTuple):
    name: str
    nodes: Sequence[int]


@dataclass(frozen=True)
class Scene:
    """What the map shows: a tour or a fractional solution, and what is pointed out on it."""

    tour: Sequence[int] = ()
    tour_name: str = "Tour"
    support: Support = ()
    regions: Sequence[Region] = ()  # the first stands out from the others
    marks: Sequence[Mark] = ()
    focus: Sequence[int] = ()
    notes: Mapping[int, str] = field(default_factory=dict)  # written under nodes
    priced: bool = False  # the tour's legs carry their costs


class Level(NamedTuple):
    bound: float | None
    best: float | None
    local: bool = False  # the bound holds for one branch, or under fixings


class Bounds(NamedTuple):
    levels: Sequence[Level]  # of the whole lesson, so that the axes keep still
    shown: int
    local: str = "In a branch"  # the name for bounds that are local


class Clusters(NamedTuple):
    rows: Sequence[tuple[int, int, float]]  # number, density, and the centre's objective
    threshold: float
    current: int
    room: int  # the most clusters
    tallest: float


class Walk(NamedTuple):
    values: Sequence[float]
    stages: Sequence[str]
    shown: int


class Sums(NamedTuple):
    rows: Sequence[tuple[str, float]]
    lit: Sequence[str] = ()


Panel = Bounds | Clusters | Walk | Sums


@dataclass(frozen=True)
class Slide:
    kind: str
    chapter: str
    title: str
    text: str
    scene: Scene
    rules: Sequence[str] = ()  # the names of the formulas that it is about
    worked: str = ""  # one of them with the step's numbers, in LaTeX
    panel: Panel | None = None


@dataclass(frozen=True)
class Lesson:
    instance: AnyInstance
    slides: Sequence[Slide]
    formulas: Mapping[str, str]  # LaTeX by name
    tour: Sequence[int]  # the best found
    proven: bool = False
