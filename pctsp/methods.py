"""The one table of methods, and `solve`."""

import importlib
import math
import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance, from_depot
from pctsp.problem.normal import normalise
from pctsp.problem.options import Option, checked_options
from pctsp.problem.outcome import conclude, settle_at_once
from pctsp.problem.result import Progress, Result
from pctsp.problem.run import Run
from pctsp.problem.trace import Trace

TIME_LIMIT = Option("time_limit", 10.0, "Seconds after which the best tour so far is returned.", maximum=math.inf)
SEED = Option("seed", 1, "Starts the random numbers.", maximum=2**32 - 1)


@dataclass(frozen=True)
class Method:
    name: str
    problem: str  # "PCTSP" or "TSPPP"
    title: str
    when: str  # one sentence on when to use it
    function: str  # "module:name" of a function (problem, run, **options)
    options: tuple[Option, ...] = ()
    exact: bool = False  # given time, it ends with a proof

    def load(self) -> Callable[..., None]:
        """The method's function. The first call compiles its kernels, or reads them from the cache."""
        module, name = self.function.split(":")
        return getattr(importlib.import_module(module), name)

    def checked(self, options: Mapping[str, Any]) -> dict[str, Any]:
        return checked_options(self.options, options, f"The method {self.name}")


METHODS: tuple[Method, ...] = (
    Method(
        "auto",
        "PCTSP",
        "Automatic",
        "The best we have: use it unless you study a method.",
        "pctsp.mip.branch_and_cut:solve",
        exact=True,
    ),
    Method(
        "bc",
        "PCTSP",
        "Branch-and-cut",
        "Use it for a proof of optimality.",
        "pctsp.mip.branch_and_cut:solve",
        exact=True,
    ),
)


def methods_for(problem: str) -> list[Method]:
    """The methods that serve "PCTSP" or "TSPPP", the default first."""
    return [method for method in METHODS if method.problem == problem]


def find_method(name: str, problem: str) -> Method:
    for method in methods_for(problem):
        if method.name == name:
            return method
    known = any(method.name == name for method in METHODS)
    fault = f"The method {name} does not solve the {problem}" if known else f"There is no method {name!r}"
    raise InputError(f"{fault}; choose from {', '.join(method.name for method in methods_for(problem))}.")


def solve(
    instance: AnyInstance,
    method: str = "auto",
    time_limit: float | None = 10,
    seed: int = 1,
    start: Iterable[int] | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    *,
    should_stop: Callable[[], bool] | None = None,
    trace: Trace | None = None,
    **options: Any,
) -> Result:
    """Solves an instance within `time_limit` seconds (None for no limit). Compiling does not count.

    `start` is a tour to begin from, and is repaired if it is not feasible. `on_progress` gets the best so far about
    ten times a second. Once `should_stop` returns true, the best so far is returned. `options` are the method's own.
    """
    if not isinstance(instance, AnyInstance):
        raise InputError(f"solve needs an instance, not {type(instance).__name__}; pctsp.read opens a file.")
    entry = find_method(method, instance.problem)
    options, seed = entry.checked(options), SEED.checked(seed)
    limit = math.inf if time_limit is None else TIME_LIMIT.checked(time_limit)
    first = None if start is None else from_depot(instance, start, "the start tour")
    function = entry.load()

    started = time.perf_counter()
    problem = normalise(instance)
    run = Run(problem, limit, seed, on_progress, should_stop, trace, started)
    if first is not None:
        index = {node: position for position, node in enumerate(problem.nodes.tolist())}
        run.start = np.array([index[node] for node in first if node in index])
        run.offer(run.start)
    if not settle_at_once(instance, run):
        function(problem, run, **options)
    return conclude(instance, run, method=method, seed=seed, options=options)
