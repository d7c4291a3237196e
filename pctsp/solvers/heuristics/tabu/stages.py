"""The adaptive control of tabu search (Pureza, Morabito and Luna, section 4), for any neighbourhood."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, NamedTuple, Protocol

import numpy as np

from pctsp.problem.arrays import Floats, Ints
from pctsp.solvers.heuristics.params import STAGES
from pctsp.solvers.heuristics.stopping import Rounds
from pctsp.solvers.run import Run


class Trajectory(StrEnum):
    """Named for a rising profit, so an ascent is toward better tours."""

    START = "start"
    IMPROVING = "improving"
    STAGNATION = "stagnation"
    ASCENT = "ascent"
    DESCENT = "descent"


class Tolerances(NamedTuple):
    """How many tabu arcs a move may change."""

    routing: int  # the paper's TL
    nodes: int  # its TE


# Table 1: the tolerances, or None to keep them, and the factor τ on the stage's length.
SETTINGS = {
    Trajectory.START: (Tolerances(1, 1), 1.0),
    Trajectory.IMPROVING: (Tolerances(1, 2), 0.1),
    Trajectory.STAGNATION: (Tolerances(0, 1), 0.5),
    Trajectory.ASCENT: (None, 2.0),
    Trajectory.DESCENT: (Tolerances(1, 1), 1.0),
}


@dataclass(frozen=True)
class Snapshot:
    """A walk after a move, for lessons."""

    tour: Ints
    move: str
    tabu_arcs: list[tuple[int, int]]


class Walk(Protocol):
    steps_at_once: int

    def go(self, tolerances: Tolerances, values: Floats) -> None:
        """Makes a move for each entry of `values`, notes there the value reached, and offers the run its best tour."""

    def end_stage(self) -> None: ...

    def snapshot(self) -> Snapshot: ...


def trajectory(earlier: Floats, later: Floats, floor: float) -> Trajectory:
    """The pattern of two stages' profits. `floor` stands in for a mean near zero, against which all looks large."""
    before, now, both = earlier.mean(), later.mean(), np.concatenate((earlier, later))
    if abs(now - before) <= STAGES.flat * max(abs(before), floor) and both.std() <= STAGES.calm * max(
        abs(both.mean()), floor
    ):
        return Trajectory.STAGNATION
    return Trajectory.ASCENT if now > before else Trajectory.DESCENT


def tenures(size: int, tenure: int) -> Ints:
    """The range from which each arc's tenure is drawn: by default the paper's, 10 to 20 or, at 100 nodes, 50 to 60."""
    least = tenure or (min(10, size // 2) if size < 75 else 50)
    return np.array([least, least + min(10, size)])


def stages(walk: Walk, run: Run, rounds: Rounds, as_published: bool = False) -> Iterator[Trajectory]:
    """Searches until the run is over, pausing after each stage to give its pattern."""
    problem, counts = run.problem, dict.fromkeys(Trajectory, 0)
    run.details["stages"] = counts
    tolerances, pattern = Tolerances(1, 1), Trajectory.START

    def stage(length: int) -> Floats:
        values, done = np.zeros(length), 0
        while done < length and (steps := rounds.another(min(length - done, 1 if run.trace else walk.steps_at_once))):
            walk.go(tolerances, values[done : done + steps])
            done += steps
            if run.trace:
                seen = walk.snapshot()
                facts: dict[str, Any] = {"move": seen.move, "stage": str(pattern), "tolerances": tuple(tolerances)}
                run.step("move", tour=seen.tour, edges=seen.tabu_arcs, iteration=rounds.count, **facts)
        return -(values[:done] + problem.offset)

    # The first stage ends at the first local optimum.
    later = stage(2)
    while not run.over() and later[-1] > later[-2]:
        later = np.concatenate((later, stage(1)))
    while not run.over():
        setting, factor = SETTINGS[pattern]
        tolerances, best = setting or tolerances, run.value
        counts[pattern] += 1
        earlier, later = later, stage(round(factor * run.random.integers(*STAGES.lengths, endpoint=True)))
        if not run.over():
            walk.end_stage()
            floor = 0.0 if as_published else problem.typical_cost * np.sqrt(problem.size)
            pattern = Trajectory.IMPROVING if run.value < best else trajectory(earlier, later, floor)
            yield pattern


def adaptive_search(walk: Walk, run: Run, iterations: int, patience: int, as_published: bool = False) -> None:
    with run.phase("Tabu search"):
        for _ in stages(walk, run, Rounds(run, iterations, patience), as_published):
            pass
