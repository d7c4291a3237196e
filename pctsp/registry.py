"""A researcher's own methods: functions from an instance and a time limit to tours, which are scored here."""

import inspect
import math
import numbers
import pkgutil
import re
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

from pctsp.problem.arrays import to_nodes
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance, Evaluation, evaluate, from_depot, result_fields
from pctsp.problem.result import HistoryPoint, Progress, Result, Status, StopReason

# The groups of entry points in which installed packages name their methods.
ENTRY_POINTS = {"pctsp.methods": "PCTSP", "pctsp.priority_methods": "TSPPP"}
_PROBLEMS = tuple(ENTRY_POINTS.values())
_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_.-]{0,39}")
# A tour still counts if it is late by this share of the limit and these seconds, as our own methods may be.
_LATE_SHARE = 0.1
_LATE_SECONDS = 0.5

_reserved = {"root"}
_registered: dict[str, "RegisteredMethod"] = {}


@dataclass(frozen=True)
class RegisteredMethod:
    name: str
    function: Callable[..., Any] | str  # or its "module:name", which is imported when it is first needed
    problems: tuple[str, ...]
    title: str
    when: str = "A method of your own. pctsp checks and scores its tours."

    def load(self) -> Callable[..., Any]:
        if not isinstance(self.function, str):
            return self.function
        try:
            return pkgutil.resolve_name(self.function)
        except Exception as error:
            reason = f"{type(error).__name__}: {error}"
            raise InputError(f"The method {self.name} cannot be loaded from {self.function} ({reason}).") from None

    def solve(
        self,
        instance: AnyInstance,
        time_limit: float,
        seed: int,
        start: list[int] | None = None,
        on_progress: Callable[[Progress], object] | None = None,
        should_stop: Callable[[], bool] | None = None,
    ) -> Result:
        """The best of the function's own tours. Nothing of ours adds to them or repairs them."""
        function = self.load()
        wanted = inspect.signature(function).parameters
        extras = {name: value for name, value in (("seed", seed), ("start", start)) if name in wanted}
        tours, reason = _Tours(instance, time_limit), StopReason.FINISHED
        for tour in _each_tour(function(instance, time_limit, **extras)):
            if tour is not None and tours.offer(tour) and on_progress is not None:
                point = tours.history[-1]
                on_progress(Progress(point.seconds, "Searching", tours.best, point.objective, None))
            if should_stop is not None and should_stop():
                reason = StopReason.STOPPED
                break
            if tours.seconds >= time_limit:
                break
        if reason == StopReason.FINISHED and tours.seconds >= time_limit:
            reason = StopReason.TIME_LIMIT
        return tours.result(self.name, seed, reason)


def register_method(name: str, function: Callable[..., Any], *, title: str = "", problem: str = "PCTSP") -> None:
    """Adds a method of your own, which `solve` and `compare` then take by its name.

    Args:
        name: A word that no built-in method has. Registering it again replaces the function.
        function: Is called as `function(instance, time_limit)`, and with `seed` and `start` if it has parameters of
            those names. It returns a tour, as node indices from 0, or yields tours as it finds them.
        title: What lists of methods call it.
        problem: "PCTSP", "TSPPP" or "both".

    Raises:
        InputError: If the name is taken or is no word, or the function cannot be called so.

    Example:
        >>> pctsp.register_method("in-order", lambda instance, time_limit: range(instance.size))
        >>> pctsp.solve(pctsp.generate("uniform", 4), "in-order").tour
        [0, 1, 2, 3]
    """
    if not isinstance(name, str) or not _NAME.fullmatch(name):
        raise InputError(f"A method's name is a letter and then up to 39 letters, digits or . _ -, not {name!r}.")
    if name in _reserved:
        raise InputError(f"There is a built-in method {name}; choose another name.")
    if problem not in (*_PROBLEMS, "both"):
        raise InputError(f"problem is {problem!r}; it must be PCTSP, TSPPP or both.")
    try:
        inspect.signature(function).bind_partial("instance", "time_limit")
    except (TypeError, ValueError):
        raise InputError(f"The method {name} must be a function of an instance and a time limit.") from None
    _registered[name] = RegisteredMethod(name, function, _PROBLEMS if problem == "both" else (problem,), title or name)


def reserve_names(names: Iterable[str]) -> None:
    """Keeps the built-in methods' names from being registered."""
    _reserved.update(names)


def registered_methods(problem: str | None = None) -> list[RegisteredMethod]:
    """Those of installed packages and those of `register_method`, for one problem or for any."""
    methods = (_installed() | _registered).values()
    return [each for each in methods if each.name not in _reserved and (problem is None or problem in each.problems)]


def find_registered(name: str) -> RegisteredMethod:
    for method in registered_methods():
        if method.name == name:
            return method
    raise InputError(f"There is no method {name!r}; the package that provides it is not installed here.")


@cache
def _installed() -> dict[str, RegisteredMethod]:
    from importlib.metadata import entry_points  # slow to import, and most runs have no use for it

    points, methods = entry_points(), dict[str, RegisteredMethod]()
    for group, problem in ENTRY_POINTS.items():
        for point in points.select(group=group):
            problems = methods[point.name].problems if point.name in methods else ()
            if _NAME.fullmatch(point.name):
                methods[point.name] = RegisteredMethod(point.name, point.value, (*problems, problem), point.name)
    return methods


def _each_tour(answer: Any) -> Iterator[Any]:
    """The tours in what a function gave: none, one, or several."""
    if answer is None:
        return
    if not isinstance(answer, Iterable) or isinstance(answer, str):
        raise InputError(f"A method must return a tour or yield tours, and this one gave a {type(answer).__name__}.")
    items = iter(answer)
    for item in items:
        yield [item, *items] if isinstance(item, numbers.Number) else item


class _Tours:
    """The best feasible tour that came in time, and a count of those that did not count."""

    def __init__(self, instance: AnyInstance, time_limit: float) -> None:
        self.best: list[int] | None = None
        self.history: list[HistoryPoint] = []
        self._parts: Evaluation | None = None
        self._instance = instance
        self._latest = (1 + _LATE_SHARE) * time_limit + _LATE_SECONDS
        self._offered = 0
        self._refused = 0
        self._first_fault = ""
        self._started = time.perf_counter()

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    def offer(self, tour: Iterable[int]) -> bool:
        """Whether it is the best so far."""
        seconds = self.seconds
        self._offered += 1
        if seconds > self._latest:
            return self._refuse(f"It came after {seconds:.1f} s, beyond the time limit.")
        try:
            nodes = to_nodes(tour, self._instance.size, "the tour")
            parts = evaluate(self._instance, nodes)
        except InputError as error:
            return self._refuse(str(error))
        if not parts.feasible:
            return self._refuse(parts.violations[0])
        sign = -1 if self._instance.maximise else 1
        if sign * parts.objective >= (math.inf if self._parts is None else sign * self._parts.objective):
            return False
        self.best, self._parts = from_depot(self._instance, nodes), parts
        self.history.append(HistoryPoint(seconds, parts.objective, None))
        return True

    def result(self, method: str, seed: int, reason: StopReason) -> Result:
        message = "" if self._offered else "The method gave no tour."
        if self._refused:
            message = f"{self._refused:,} of {self._offered:,} tours did not count. The first: {self._first_fault}"
        return Result(
            tour=self.best,
            **result_fields(self._instance, self.best, self._parts),
            bound=None,
            status=Status.UNKNOWN if self.best is None else Status.FEASIBLE,
            seconds=self.seconds,
            stop_reason=reason,
            message=message,
            method=method,
            seed=seed,
            history=self.history,
            details={"tours": self._offered, "refused": self._refused},
        )

    def _refuse(self, fault: str) -> bool:
        self._refused += 1
        self._first_fault = self._first_fault or fault
        return False
