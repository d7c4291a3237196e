"""A bounded record of a solver's steps, from which lessons are replayed."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class TraceStep:
    """One thing that a solver did. Nodes are the instance's indices, and objectives are in its own sense."""

    kind: str
    tour: list[int] | None = None  # the tour that the step is about
    objective: float | None = None  # of that tour
    best: float | None = None  # of the best tour so far
    bound: float | None = None  # the value of the relaxation at this step, which may hold only locally
    support: list[tuple[int, int, float]] = field(default_factory=list)  # a fractional solution's edges
    sets: list[list[int]] = field(default_factory=list)  # nodes to point out
    edges: list[tuple[int, int]] = field(default_factory=list)  # edges to point out
    facts: dict[str, Any] = field(default_factory=dict)  # numbers and words particular to the kind


@dataclass
class Trace:
    """Keeps the first `most_of_a_kind` steps of each kind, so that a long early phase cannot crowd out the rest."""

    most_of_a_kind: int = 60
    steps: list[TraceStep] = field(default_factory=list)
    seen: Counter[str] = field(default_factory=Counter)  # counts the steps that were not kept, too

    def admits(self, kind: str) -> bool:
        self.seen[kind] += 1
        return self.seen[kind] <= self.most_of_a_kind
