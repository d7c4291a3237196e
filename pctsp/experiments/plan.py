"""What an experiment is to run."""

import hashlib
import json
import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from pctsp.analysis.root_relaxation import COMBS as ROOT_COMBS
from pctsp.formats.tables.node_values import distinct
from pctsp.method_options import SEPARATION
from pctsp.methods import METHODS, TIME_LIMIT, Method
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.lookup import find_named
from pctsp.problem.options import Option

SEEDS = Option("seeds", 3, "How many times each method runs on each instance, with seeds from 1.", 1, 1000)
ROOT = Method(
    "root",
    "PCTSP",
    "Root relaxation only",
    "Use it to compare ways of finding cuts: it gives a bound and no tour.",
    "pctsp.solvers.lp.root:plain_root",
    (SEPARATION, ROOT_COMBS),
)
CONTENDERS = (*METHODS, ROOT)  # what an experiment can run


@dataclass(frozen=True)
class Entrant:
    """A method with its options. Those left out have their defaults, but `threads` is 1, so that runs compare."""

    method: str
    options: dict[str, Any] = field(default_factory=dict)

    @property
    def label(self) -> str:
        """As the command spells it: `bc:separation=lp:combs=none`."""
        return ":".join([self.method, *(f"{key}={_spelled(value)}" for key, value in self.options.items())])

    def serving(self, problem: str) -> Method:
        for method in CONTENDERS:
            if (method.name, method.problem) == (self.method, problem):
                return method
        raise InputError(f"The method {self.method} does not solve the {problem}.")

    def arguments(self, problem: str) -> dict[str, Any]:
        method = self.serving(problem)
        one_thread = {option.name: 1 for option in method.options if option.name == "threads"}
        return method.checked(one_thread | self.options)

    def checked(self, problems: Iterable[str]) -> "Entrant":
        """With its options in their own types. It must suit at least one of the problems."""
        find_named(CONTENDERS, self.method, "method")
        faults = []
        for problem in problems:
            try:
                values = self.arguments(problem)
                return Entrant(self.method, {key: values[key] for key in sorted(self.options)})
            except InputError as fault:
                faults.append(fault)
        raise faults[0]


@dataclass(frozen=True)
class Task:
    """One run. Its key changes with the data, the method, its options, the seed or the limit."""

    name: str
    instance: AnyInstance
    entrant: Entrant
    seed: int
    time_limit: float

    @property
    def key(self) -> str:
        facts = [self.name, self.instance.fingerprint, self.entrant.label, self.seed, float(self.time_limit)]
        # The letter keeps a spreadsheet from taking it for a number.
        return "r" + hashlib.sha256(json.dumps(facts).encode()).hexdigest()[:16]


@dataclass(frozen=True)
class Plan:
    instances: Mapping[str, AnyInstance]
    entrants: tuple[Entrant, ...]
    seeds: int
    time_limit: float

    @classmethod
    def of(
        cls, instances: Sequence[AnyInstance], entrants: Iterable[Entrant], seeds: int = 3, time_limit: float = 10
    ) -> "Plan":
        """A checked plan. An instance given twice runs once, and different ones of one name are numbered."""
        instances = list({(instance.name, instance): instance for instance in instances}.values())
        if not instances:
            raise InputError("An experiment needs at least one instance.")
        problems = dict.fromkeys(instance.problem for instance in instances)
        checked = tuple(entrant.checked(problems) for entrant in entrants)
        if not checked:
            raise InputError("An experiment needs at least one method.")
        label, count = Counter(entrant.label for entrant in checked).most_common(1)[0]
        if count > 1:
            raise InputError(f"The method {label} is in the experiment twice; give one of them other options.")
        if not math.isfinite(time_limit := TIME_LIMIT.checked(time_limit)):
            raise InputError("An experiment needs a finite time limit.")
        names = distinct([instance.name or "instance" for instance in instances])
        return cls(dict(zip(names, instances, strict=True)), checked, SEEDS.checked(seeds), time_limit)

    @property
    def size(self) -> int:
        return len(self.instances) * len(self.entrants) * self.seeds

    def tasks(self) -> list[Task]:
        """Seed by seed, so that an experiment that is stopped early is still a fair comparison."""
        return [
            Task(name, instance, entrant, seed, self.time_limit)
            for seed in range(1, self.seeds + 1)
            for name, instance in self.instances.items()
            for entrant in self.entrants
        ]


def longest_seconds(runs: int, time_limit: float, workers: int) -> float:
    """How long some runs take if each uses its whole limit."""
    return math.ceil(runs / max(1, workers)) * time_limit


def duration_in_words(seconds: float) -> str:
    if seconds < 100:
        return f"{math.ceil(seconds)} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"


def _spelled(value: object) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value).removesuffix(".0")
