"""What an experiment is to run."""

import hashlib
import json
import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Self

from pctsp.experiments.configuration import Configuration
from pctsp.formats.tables.names import distinct
from pctsp.methods import TIME_LIMIT
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.options import Option
from pctsp.registry import RegisteredMethod

SEEDS = Option("seeds", 3, "How many times each method runs on each instance, with seeds from 1.", 1, 1000)


class BestKnown(NamedTuple):
    """An instance's best value from elsewhere, such as the literature."""

    value: float
    optimal: bool = False


@dataclass(frozen=True)
class Task:
    """One run. Its key changes with the data, the method, its options, the seed or the limit."""

    name: str
    instance: AnyInstance
    configuration: Configuration
    seed: int
    time_limit: float
    registered: RegisteredMethod | None = None  # travels with the task, since a worker has not seen it registered

    @property
    def key(self) -> str:
        facts = [self.name, self.instance.fingerprint, self.configuration.label, self.seed, float(self.time_limit)]
        # The letter keeps a spreadsheet from taking it for a number.
        return "r" + hashlib.sha256(json.dumps(facts).encode()).hexdigest()[:16]

    def load(self) -> None:
        """Imports the method, which compiles its kernels."""
        if self.registered:
            self.registered.load()
        else:
            self.configuration.method_for(self.instance.problem).load(self.instance)


@dataclass(frozen=True)
class Plan:
    instances: Mapping[str, AnyInstance]
    configurations: tuple[Configuration, ...]
    seeds: int
    time_limit: float
    best_known: Mapping[str, BestKnown] = field(default_factory=dict)  # by the instance's name

    @classmethod
    def of(
        cls,
        instances: Sequence[AnyInstance],
        configurations: Iterable[Configuration],
        seeds: int = 3,
        time_limit: float = 10,
        *,
        check_methods: bool = True,
    ) -> Self:
        """A checked plan. An instance given twice runs once, and different ones of one name are numbered.

        A stored plan's methods are not checked, so that it opens where a researcher's method is not installed.
        """
        instances = list({(instance.name, instance): instance for instance in instances}.values())
        if not instances:
            raise InputError("An experiment needs at least one instance.")
        problems = dict.fromkeys(instance.problem for instance in instances)
        chosen = tuple(each.checked(problems) if check_methods else each for each in configurations)
        if not chosen:
            raise InputError("An experiment needs at least one method.")
        for counts in (Counter(each.label for each in chosen), Counter(each.name for each in chosen)):
            name, count = counts.most_common(1)[0]
            if count > 1:
                raise InputError(f"The method {name} is in the experiment twice; give one of them other options.")
        if not math.isfinite(time_limit := TIME_LIMIT.checked(time_limit)):
            raise InputError("An experiment needs a finite time limit.")
        names = distinct([instance.name or "instance" for instance in instances])
        return cls(dict(zip(names, instances, strict=True)), chosen, SEEDS.checked(seeds), time_limit)

    @property
    def size(self) -> int:
        return len(self.instances) * len(self.configurations) * self.seeds

    @property
    def method_names(self) -> list[str]:
        return [each.name for each in self.configurations]

    @property
    def problem(self) -> str:
        """That of all the instances, or nothing where they differ."""
        first, *others = {instance.problem for instance in self.instances.values()} or {""}
        return "" if others else first

    def tasks(self) -> list[Task]:
        """Seed by seed, so that an experiment that is stopped early is still a fair comparison."""
        methods = [(each, each.registered) for each in self.configurations]
        return [
            Task(name, instance, configuration, seed, self.time_limit, registered)
            for seed in range(1, self.seeds + 1)
            for name, instance in self.instances.items()
            for configuration, registered in methods
        ]


def longest_seconds(runs: int, time_limit: float, workers: int) -> float:
    """How long some runs take if each uses its whole limit."""
    return math.ceil(runs / max(1, workers)) * time_limit


def duration_in_words(seconds: float) -> str:
    """Rounded up, since it follows "at most"."""
    if seconds < 100:
        return f"{math.ceil(seconds)} s"
    return f"{math.ceil(seconds / 60)} min" if seconds < 6000 else f"{math.ceil(seconds / 360) / 10:.1f} h"
