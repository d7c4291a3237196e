"""The table of lessons, and the choice of an example that shows what its lesson is about."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from pctsp.lessons.examples import Recipe, example
from pctsp.lessons.slides import Lesson, Solver, Traced
from pctsp.lessons.topics import branch_and_cut, clustering, fixing, model, own_tour, tabu
from pctsp.methods import solve
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance
from pctsp.solvers.trace import Trace

SMALLEST, LARGEST = 4, 60  # nodes
SECONDS = 3.0  # for one solve
CANDIDATES = 300  # instances tried for one example, at most
_MOST_STEPS = 400  # of a kind


@dataclass(frozen=True)
class Topic:
    title: str
    teach: Callable[[AnyInstance, Solver], Lesson]
    methods: tuple[str, ...]
    recipe: Recipe
    wanted: Mapping[str, Mapping[str, int]]  # for each problem served: the kinds of slide that an example should have

    def obstacle(self, instance: AnyInstance) -> str:
        """Why the lesson cannot be given on an instance, or nothing if it can."""
        if instance.problem not in self.wanted:
            return f"Your instance is a {instance.problem}, and this lesson needs a PCTSP."
        if not SMALLEST <= instance.size <= LARGEST:
            fault = f"Your instance is too {'large to follow' if instance.size > LARGEST else 'small to show anything'}"
            return f"{fault}: a lesson takes {SMALLEST} to {LARGEST} nodes, and it has {instance.size:,}."
        return ""

    def lacks(self, lesson: Lesson) -> int:
        kinds = Counter(slide.kind for slide in lesson.slides)
        return (Counter(self.wanted[lesson.instance.problem]) - kinds).total()


_TRADE_OFF = {"trade-off": 1}
_WALK = {"worse": 2, "late record": 1, "stagnation": 1, "improving": 1}

# fmt: off
TOPICS = {
    "problem": Topic("The problem", own_tour.teach, ("bc",), Recipe(11, 30),
                     {"PCTSP": _TRADE_OFF, "TSPPP": _TRADE_OFF}),
    "model": Topic("The model", model.teach, ("bc",), Recipe(13, 27, first_seed=7),
                   {"PCTSP": _TRADE_OFF | {"loop": 1, "fraction": 1}, "TSPPP": _TRADE_OFF}),
    "branch-and-cut": Topic("Branch-and-cut", branch_and_cut.teach, ("bc",), Recipe(24, 18, (10, 45), 0.7, 25),
                            {"PCTSP": {"subtour added": 1, "comb added": 1, "branch": 1, "tour": 1}}),
    "fixing": Topic("Relax-and-fix", fixing.relax_and_fix, ("bc", "rf"), Recipe(26, 18, (20, 90), first_seed=64),
                    {"PCTSP": {"fix": 3, "whole": 1}}),
    "diving": Topic("Diving", fixing.guided_diving, ("bc", "gd"), Recipe(26, 18, (5, 30), 0.75, 101),
                    {"PCTSP": {"dive": 3}}),
    "clustering": Topic("Clustering search", clustering.teach, ("bc", "cs"), Recipe(26, 11, (30, 90), first_seed=24),
                        {"PCTSP": {"insertion": 3, "shaken": 1, "opened": 3, "improved": 1}}),
    "tabu": Topic("Tabu search", tabu.teach, ("bc", "tabu"), Recipe(16, 22),
                  {"TSPPP": _WALK | {"descent": 1}, "PCTSP": _WALK}),
}
# fmt: on


def tracer(seconds: float = SECONDS, should_stop: Callable[[], bool] | None = None) -> Solver:
    def traced(instance: AnyInstance, method: str, **options: Any) -> Traced:
        trace = Trace(_MOST_STEPS)
        result = solve(instance, method, seconds, should_stop=should_stop, trace=trace, **options)
        if result.tour is None:
            raise InputError(f"There is no tour to learn from. {result.message}")
        return Traced(result, result.tour, trace.steps, dict(trace.seen))

    return traced


def on_example(topic: Topic, problem: str, number: int, solver: Solver, give_up: Callable[[], bool] = bool) -> Lesson:
    """The lesson on the first of some seeded instances that shows all that is wanted, or on the one that shows most."""
    lessons = []
    first = topic.recipe.first_seed + number * CANDIDATES
    for seed in range(first, first + CANDIDATES):
        lessons.append(topic.teach(example(problem, topic.recipe, seed), solver))
        if not topic.lacks(lessons[-1]) or give_up():
            break
    return min(lessons, key=topic.lacks)
