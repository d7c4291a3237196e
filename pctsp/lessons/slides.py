"""What a lesson is made of. Nodes are the instance's indices; all words are plain text, with the nodes' labels."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, Protocol

from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.result import Result
from pctsp.problem.units import Units
from pctsp.solvers.trace import TraceStep

Edge = tuple[int, int]
Support = Sequence[tuple[int, int, float]]
# A node of the tree is open, split in two, or closed: by a tour, by its bound, or for want of any solution.
NodeState = Literal["open", "branched", "tour", "bound", "infeasible"]
Look = Literal["alert", "chosen", "added", "removed", "held", "barred", "behind"]


class Traced(NamedTuple):
    result: Result
    tour: list[int]
    steps: list[TraceStep]
    seen: Mapping[str, int]  # the steps of each kind, with those that the trace had no room for

    @property
    def root(self) -> list[TraceStep]:
        """The steps of branch-and-cut up to the end of its root, which are all of them if it got no further."""
        end = next((at + 1 for at, step in enumerate(self.steps) if step.kind == "root"), len(self.steps))
        return self.steps[:end]

    def of(self, *kinds: str) -> list[TraceStep]:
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
    regions: Sequence[Region] = ()  # the first stands out from the others, unless they are equal
    equal_regions: bool = False
    marks: Sequence[Mark] = ()
    focus: Sequence[int] = ()
    notes: Mapping[int, str] = field(default_factory=dict)  # written under nodes
    priced: bool = False  # the tour's legs carry their costs
    counts: Mapping[Edge, int] = field(default_factory=dict)  # how many tours of a class use each edge
    also_visited: Sequence[int] = ()  # the nodes of a second tour on the map, which are not drawn as left out


class Level(NamedTuple):
    bound: float | None
    best: float | None
    local: bool = False  # the bound holds for one branch, or under fixings


class Bounds(NamedTuple):
    levels: Sequence[Level]  # of the whole lesson, so that the axes keep still
    shown: int
    local: str = "In a branch"  # the name for bounds that are local


class TreeNode(NamedTuple):
    number: int  # from 1, in the order of creation
    parent: int | None
    fixing: str  # what sets it apart from its sibling, such as "A–B = 1"
    bound: float | None  # its parent's, until it has been solved
    state: NodeState


class Tree(NamedTuple):
    nodes: Sequence[TreeNode]  # as they are at this step
    whole: Sequence[TreeNode]  # as they are at the end, so that the drawing keeps still
    current: Sequence[int]
    best: float | None


class Cluster(NamedTuple):
    number: int
    density: int
    objective: float  # of its centre


class Clusters(NamedTuple):
    rows: Sequence[Cluster]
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


class Ranks(NamedTuple):
    """A population, the best first."""

    ranks: Sequence[float]
    threshold: float


class FrontierPoint(NamedTuple):
    length: float
    prize: float


class Frontier(NamedTuple):
    """Tours that no other beats in both length and prize, and the rule that picks one of them."""

    points: Sequence[FrontierPoint]
    whole: Sequence[FrontierPoint]  # of the whole lesson, so that the axes keep still
    current: FrontierPoint | None = None
    minimum: float | None = None
    budget: float | None = None
    chord: Sequence[FrontierPoint] = ()


class Timeline(NamedTuple):
    instance: AnyInstance
    tour: Sequence[int]


class LabelPoint(NamedTuple):
    name: str
    time: float
    prize: float
    is_kept: bool


class Labels(NamedTuple):
    """The labels at one node."""

    kept: Sequence[LabelPoint]
    current: Sequence[LabelPoint]  # those that the slide is about
    units: Units


Panel = Bounds | Tree | Clusters | Walk | Sums | Ranks | Frontier | Timeline | Labels


class Answer(NamedTuple):
    name: str
    right: bool
    why: str


@dataclass(frozen=True)
class Question:
    """What a class may predict before it sees a slide. The right answer is what the solver did."""

    title: str
    text: str
    scene: Scene  # which does not give the answer away
    answers: Sequence[Answer]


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
    question: Question | None = None


@dataclass(frozen=True)
class Lesson:
    instance: AnyInstance
    slides: Sequence[Slide]
    formulas: Mapping[str, str]  # LaTeX by name
    tour: Sequence[int]  # the best found
    proven: bool = False
    seed: int | None = None  # of its instance, where that is an example
