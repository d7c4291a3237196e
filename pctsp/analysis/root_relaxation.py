"""The root relaxation alone, to compare ways of separating as Khodamoradi and Krishnamurti do."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from pctsp.method_options import SEPARATION
from pctsp.methods import TIME_LIMIT
from pctsp.problem.errors import InputError
from pctsp.problem.explanation import why_unreachable
from pctsp.problem.instance import Instance
from pctsp.problem.options import Option
from pctsp.problem.result import StopReason
from pctsp.problem.rules import RULES
from pctsp.problem.rules.clock import Breaks, TimeWindows, TravelTimes
from pctsp.problem.wording import joined
from pctsp.solvers.loading import load_module
from pctsp.solvers.normal.prize import normalise_prize
from pctsp.solvers.run import Run
from pctsp.solvers.short_tours import offer_short_tours

COMBS = Option("combs", False, "Whether to add the combs of the odd-component heuristic.")
SUPPORTED_RULES = tuple(kind for kind in RULES if kind not in (TravelTimes, TimeWindows, Breaks))


@dataclass(frozen=True)
class RootRelaxation:
    bound: float | None  # unrounded, in the instance's own sense; None if there is no tour, or time ran out first
    cuts: dict[str, int]  # how many of each kind were added
    seconds: float
    finished: bool  # no further cut was found; otherwise the bound is valid, but not the relaxation's value


def root_relaxation(
    instance: Instance,
    separation: str = "mincut",
    combs: bool = False,
    time_limit: float | None = 60,
    *,
    should_stop: Callable[[], bool] | None = None,
) -> RootRelaxation:
    """Solves the linear relaxation of a PCTSP with the subtour cuts that one way of separating finds.

    Args:
        instance: The PCTSP instance.
        separation: How subtour cuts are found: "mincut", "lp" or "shrinking".
        combs: Whether to add the combs of the odd-component heuristic afterwards.
        time_limit: Seconds after which the bound so far is returned, or None for no limit.
        should_stop: Called often. Once it returns true, the bound so far is returned.

    Returns:
        The `bound`, the number of `cuts` of each kind, the `seconds` taken, and whether it `finished`.

    Raises:
        InputError: The instance is not a PCTSP, it has times, windows or breaks, or a setting is not valid.

    Example:
        >>> instance = pctsp.generate("uniform", 30, seed=1)
        >>> pctsp.root_relaxation(instance, "shrinking").finished
        True
    """
    if not isinstance(instance, Instance):
        raise InputError("The root relaxation is for PCTSP instances.")
    if refused := [rule.name for rule in instance.rules if type(rule) not in SUPPORTED_RULES]:
        raise InputError(f"The root relaxation does not take {joined(refused)}; solve with bc for a bound.")
    separation, combs = SEPARATION.checked(separation), COMBS.checked(combs)
    limit = math.inf if time_limit is None else TIME_LIMIT.checked(time_limit)
    plain_root = load_module("pctsp.solvers.lp.root").plain_root

    problem = normalise_prize(instance)
    short = Run(problem)
    offer_short_tours(short)
    if short.proven or why_unreachable(instance):
        return RootRelaxation(short.shown(short.value), {}, short.seconds, True)
    run = Run(problem, limit, should_stop=should_stop)
    bound, cuts = plain_root(problem, run, separation, combs)
    finished = run.stop_reason not in (StopReason.STOPPED, StopReason.TIME_LIMIT)
    return RootRelaxation(run.shown(min(float(f"{bound:.12g}"), short.value)), cuts, run.seconds, finished)
