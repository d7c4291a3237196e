"""Finds out why a run on the clock ended with no tour: which stops, hours, breaks and limits collide."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from pctsp.problem.clock import allowed, breaks_of_day
from pctsp.problem.days import on_day
from pctsp.problem.explanation import why_cut_off, why_in_conflict, why_unreachable
from pctsp.problem.explanation_of_hours import (
    day_end_demand,
    stop_demand,
    why_closed,
    why_no_way_home,
    why_too_close,
    why_too_far,
    why_too_late,
)
from pctsp.problem.instance import Instance
from pctsp.problem.rules.limits import LimitRule
from pctsp.problem.rules.minimum_prize import MinimumPrize
from pctsp.problem.wording import counted
from pctsp.solvers.clock.reach import Reach, departures_after, find_reach, least_times
from pctsp.solvers.loading import load_module
from pctsp.solvers.no_tour import explain_no_tour as explain_without_clock
from pctsp.solvers.no_tour import small_conflict
from pctsp.solvers.normal import ClockProblem
from pctsp.solvers.normal.clock import normalise_clock
from pctsp.solvers.normal.prize import normalise_prize
from pctsp.solvers.params import EXPLANATION
from pctsp.solvers.run import Run

_MOST_NAMED = 6  # demands in one sentence
_NOT_FOUND = "No tour was found that keeps all the rules. Given time, auto finds one or proves there is none."


class _Demand(NamedTuple):
    """One thing that the user has asked for, and could give up."""

    words: str
    argument: str  # of `Instance`
    value: Any  # the whole of that argument, or one entry of it


def explain_no_tour(instance: Instance, run: Run) -> str:
    """The message. Where a heuristic has left time, the rules that collide may prove the run infeasible."""
    if reason := why_unreachable(instance):
        return reason
    problem = normalise_clock(instance)
    part = run.for_part(problem, run.stop_requested, shares_tours=False)
    if not run.proven and part.over():
        return _NOT_FOUND
    reason = next(
        filter(None, (_within_a_day(instance, day, part) for day in range(instance.today, instance.days))), ""
    )
    if not reason and (run.proven or _has_no_tour(instance, part, EXPLANATION.search_seconds)):
        reason = _without_clock(instance, part) or _several_demands(instance, part)
    if reason:
        run.raise_bound(math.inf)
    return reason or _NOT_FOUND


def _within_a_day(instance: Instance, day: int, run: Run) -> str:
    """Words one stop or two that cannot be made on this day, and that no other day could take."""
    other_days = [instance.windows_on(other) for other in range(instance.today, instance.days) if other != day]
    waiting = set(instance.required) - set(instance.done)
    stops = [node for node in sorted(waiting) if all(windows.get(node) == () for windows in other_days)]
    closed = [node for node in stops if instance.windows_on(day).get(node) == ()]
    if closed:
        return why_closed(instance, closed[0])
    problem = normalise_clock(instance.day(day).replace(required=stops))
    reach = _reach(problem)
    reason = _one_stop(problem, reach) or _two_stops(problem, reach, run)
    return reason and on_day(instance, day, reason)


def _reach(problem: ClockProblem) -> Reach:
    return find_reach(problem, problem.days[0])


def _one_stop(problem: ClockProblem, reach: Reach) -> str:
    """Words a required stop that is closed or cut off, or cannot be reached in time or left in time."""
    instance = problem.instance
    stops = np.flatnonzero(problem.required & ~reach.visitable)
    stops = stops[(stops > 0) & (problem.nodes[stops] != instance.depot)]
    if reach.visitable[problem.sink] and not len(stops):
        return ""
    always_open = _reach(normalise_clock(instance.replace(windows=None, breaks=(), budget=None)))
    if cut_off := problem.nodes[stops[~always_open.visitable[stops]]].tolist():
        return why_cut_off(instance, cut_off)
    # The way to the end is judged on a day with no end, so that the sentence can say when it would be over.
    endless = _reach(normalise_clock(instance.replace(breaks=(), budget=None)))
    if instance.is_under_way and allowed(problem.day_end) < endless.first_departure[problem.sink] < math.inf:
        return why_too_late(instance, min(problem.days[0].ready), endless.first_departure[problem.sink])
    for stop in stops.tolist():
        node = int(problem.nodes[stop])
        if not problem.days[0].windows[stop]:
            return why_closed(instance, node)
        arrival = float((endless.first_departure + problem.times[:, stop]).min())
        if endless.first_departure[stop] == math.inf and arrival < math.inf:
            return why_too_far(instance, node, min(problem.days[0].ready), arrival)
        way_home = always_open.last_beginning[-1] - always_open.last_beginning[stop] - problem.service[stop]
        end = endless.first_departure[stop] + way_home + problem.service[-1]
        if allowed(problem.day_end) + always_open.tolerance < end < math.inf:
            return why_no_way_home(instance, node, endless.first_departure[stop] - problem.service[stop], end)
    return ""


def _two_stops(problem: ClockProblem, reach: Reach, run: Run) -> str:
    """Words two required stops of which neither can follow the other."""
    has_windows = np.isin(problem.nodes, list(problem.instance.windows_on(0)))
    timed = np.flatnonzero(problem.required & reach.visitable & has_windows).tolist()
    timed = [stop for stop in timed if stop > 0]
    least = least_times(problem, run) if len(timed) > 1 else None
    if least is None:
        return ""
    between = least[np.ix_(timed, timed)]
    endless = _reach(normalise_clock(problem.instance.replace(breaks=(), budget=None))).forward
    arrivals = reach.first_departure[timed, None] + between - reach.tolerance
    cannot_follow = departures_after(endless, arrivals, np.array(timed)) == np.inf
    for first, second in np.argwhere(np.triu(cannot_follow & cannot_follow.T, 1)).tolist():
        if reach.first_departure[timed[first]] > reach.first_departure[timed[second]]:
            first, second = second, first
        if between[first, second] < math.inf:
            earlier, later = problem.nodes[[timed[first], timed[second]]].tolist()
            direct = problem.times[timed[first], timed[second]]
            apart = direct if math.isclose(direct, between[first, second], rel_tol=1e-5) else between[first, second]
            return why_too_close(problem.instance, earlier, later, float(apart))
    return ""


def _without_clock(instance: Instance, run: Run) -> str:
    """Where the hours and the breaks play no part, the sentence is that of an instance without them."""
    plain = instance.replace(windows=None, breaks=(), start_time=0)
    if plain.has_clock_rules or not _has_no_tour(plain, run, EXPLANATION.feasibility_seconds):
        return ""
    part = run.for_part(normalise_prize(plain), run.stop_requested)
    part.raise_bound(math.inf)
    return explain_without_clock(plain, part)


def _several_demands(instance: Instance, run: Run) -> str:
    """Narrows all that was asked for to a few demands that collide."""
    demands, deadline = _demands(instance), run.seconds + EXPLANATION.search_seconds

    def collide(indices: list[int]) -> bool:
        seconds = min(EXPLANATION.feasibility_seconds, deadline - run.seconds)
        return seconds > 0 and _has_no_tour(_only_with(instance, [demands[index] for index in indices]), run, seconds)

    conflict = sorted(small_conflict([], list(range(len(demands))), collide)) if demands else []
    words = [demands[index].words for index in conflict]
    if len(words) > _MOST_NAMED:
        stops = [index for index in conflict if demands[index].argument == "required"][_MOST_NAMED // 2 :]
        words = [demands[index].words for index in conflict if index not in stops]
        words += [counted(len(stops), "more required stop")] if stops else []
    if len(words) > 2 * _MOST_NAMED:
        words[_MOST_NAMED:] = [counted(len(words) - _MOST_NAMED, "other rule")]
    words += ["the stops already made"] * bool(instance.done)
    return why_in_conflict(words) if words else "No tour meets the rules using only the connections that exist."


def _demands(instance: Instance) -> list[_Demand]:
    """Of demands that could stand in for each other, the search drops the later ones first."""
    windows, units = instance.windows_on(instance.today), instance.shown_units
    ends = [] if instance.fixed_end is None else [instance.fixed_end]
    stops = sorted(
        {*instance.required, *ends} - {instance.depot, *instance.done} | {*ends},
        key=lambda node: windows.get(node) or ((math.inf,),),
    )
    demands = [_Demand(stop_demand(instance, node), "required", node) for node in stops]
    breaks = breaks_of_day(instance.breaks, instance.start_time)
    demands += [_Demand(units.break_text(*each), "breaks", each) for each in breaks]
    demands += [_Demand(rule.demand, "min_prize", instance.min_prize) for rule in MinimumPrize.of(instance)]
    demands += [_Demand(rule.demand, "limits", instance.limits[rule.number - 1]) for rule in LimitRule.of(instance)]
    if instance.budget is not None:
        demands.append(_Demand(day_end_demand(instance), "budget", instance.budget))
    if any(instance.windows_on(day).keys() - stops for day in range(instance.days)):
        demands.append(_Demand(f"the {'other ' * bool(stops)}stops' hours", "windows", instance.windows))
    return demands


def _only_with(instance: Instance, demands: list[_Demand]) -> Instance:
    def values(argument: str) -> list[Any]:
        return [demand.value for demand in demands if demand.argument == argument]

    def value(argument: str, default: Any) -> Any:
        return next(iter(values(argument)), default)

    required, days = values("required"), map(instance.windows_on, range(instance.days))
    kept = {*required, *instance.done}
    return instance.replace(
        required=required,
        windows=value("windows", [{node: day[node] for node in day.keys() & kept} for day in days]),
        breaks=values("breaks"),
        limits=values("limits"),
        min_prize=value("min_prize", 0),
        budget=value("budget", None),
    )


def _has_no_tour(instance: Instance, run: Run, seconds: float) -> bool:
    """The exact search is loaded only when a sentence needs it."""
    if run.remaining <= 0 or run.stop_requested():
        return False
    has_no_tour: Callable[..., bool] = load_module("pctsp.solvers.clock.exact").has_no_tour
    return has_no_tour(normalise_clock(instance), run, seconds)
