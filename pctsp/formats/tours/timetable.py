"""A tour's schedule as people read it: with the return to the depot, the waiting, and each stop's hours in words."""

import datetime
import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

from pctsp.problem.clock import ALWAYS_OPEN, Window, allowed
from pctsp.problem.days import day_name
from pctsp.problem.fields.clock import date_text
from pctsp.problem.network import Network
from pctsp.problem.schedule import Schedule, Stop, TakenBreak
from pctsp.problem.units import Units, seconds_in
from pctsp.problem.wording import amount

_ROUNDING = 1e-9  # a share of the clock, below which a difference of two times is no time
_DAYS_A_WEEK = 7


class Entry(NamedTuple):
    """A stop of the tour, or the return to the depot."""

    node: int
    arrival: float
    wait: float  # between the arrival and the visit, apart from breaks
    begin: float
    departure: float
    slack: float | None  # None where nothing limits it, and on a tour that is already late somewhere
    breaks: tuple[TakenBreak, ...]  # since the stop before
    lateness: str  # such as "25 min late", and empty for a stop that is on time
    day: int = 0
    done: bool = False  # whether the stop has been made, so that its times are an estimate

    def is_on_the_way(self, taken: TakenBreak) -> bool:
        """Whether one of the breaks is taken before the arrival, and not at the stop."""
        return taken.begin < self.arrival


def has_timetable(instance: Network) -> bool:
    """Whether the time of day, or a travel time of its own, matters to a tour."""
    return instance.on_clock or instance.has_clock_rules


def day_end(instance: Network) -> float:
    return math.inf if instance.budget is None else instance.start_time + instance.budget


def timetable(instance: Network, tour: Sequence[int]) -> list[Entry]:
    """From the depot, and for a closed tour back to it, day after day. The tour need not be feasible."""
    return [entry for entries in timetables(instance, tour) for entry in entries]


def timetables(instance: Network, tour: Sequence[int]) -> list[list[Entry]]:
    """One timetable for each day. Of several days, one on which the depot is not left has only the depot."""
    return [_day_entries(instance, schedule, day) for day, schedule in enumerate(instance.schedule_of(tour).by_day)]


def _day_entries(instance: Network, schedule: Schedule, day: int) -> list[Entry]:
    stops, windows, is_over = list(schedule.stops), instance.windows_on(day), day < instance.today
    if instance.closed and (instance.days == 1 or len(stops) > 1):
        spare = None if instance.budget is None or is_over else max(0, day_end(instance) - schedule.end)
        stops.append(Stop(instance.depot, day, schedule.end, schedule.end, schedule.end, spare, done=is_over))
    overrun = schedule.end - day_end(instance) if schedule.end > allowed(day_end(instance)) and not is_over else 0
    is_kept = schedule.is_complete and not (overrun or schedule.missed_breaks or any(stop.late for stop in stops))
    entries = []
    for number, stop in enumerate(stops):
        breaks = tuple(taken for taken in schedule.breaks if taken.leg == number - 1)
        wait = stop.begin - stop.arrival - sum(each.end - each.begin for each in breaks if each.begin >= stop.arrival)
        lateness = _lateness(instance.shown_units, stop, windows[stop.node]) if stop.late else ""
        if overrun and not lateness and number == len(stops) - 1 and schedule.is_complete:
            lateness = f"{minutes_text(instance.shown_units, overrun)} after the end of the day"
        wait = wait if wait > _ROUNDING * stop.begin else 0
        slack = stop.slack if is_kept else None
        times = (stop.arrival, wait, stop.begin, stop.departure)
        entries.append(Entry(stop.node, *times, slack, breaks, lateness, day, stop.done))
    return entries


def _lateness(units: Units, stop: Stop, windows: Sequence[Window]) -> str:
    if not windows:
        return "closed"
    return f"{minutes_text(units, stop.begin - windows[-1][1])} late" if math.isfinite(stop.begin) else "never reached"


def shown_slack(units: Units, slack: float) -> float:
    """Rounded down to whole minutes, so that the promise holds. Less than a minute stays as it is."""
    seconds = seconds_in(units.length)
    if seconds is None:
        return slack
    minutes = math.floor(round(slack * seconds / 60, 6))
    return minutes * 60 / seconds if minutes else round(slack, 9)


def minutes_text(units: Units, length: float) -> str:
    """A duration beside clock times, which show no seconds."""
    seconds = seconds_in(units.length)
    if seconds is None or not length or not math.isfinite(length):
        return units.length_text(length)
    minutes = round(length * seconds / 60, 6)
    return "under 1 min" if minutes < 1 else units.length_text(math.floor(minutes + 0.5) * 60 / seconds)


def span_text(units: Units, first: float, last: float) -> str:
    """Such as "09:00–12:30"."""
    return f"{units.clock_text(first) if units.length_is_time else amount(first)}–{units.clock_text(last)}"


def break_text(units: Units, entry: Entry, taken: TakenBreak) -> str:
    """Such as "12:10–12:40, on the way"."""
    where = "on the way" if entry.is_on_the_way(taken) else "before the visit"
    return f"{span_text(units, taken.begin, taken.end)}, {where}"


def hours_texts(instance: Network, day: int | None = None) -> dict[int, str]:
    """The hours of each node that has some: on one day, or with no `day` on all, as in "Mon–Tue closed; Wed …".

    Opening hours read "09:00–12:30, 14:00–17:00", and the visit ends within them. Other windows say when it begins.
    """
    if day is None and isinstance(instance.windows, list):
        return _hours_of_all_days(instance)
    units, opening_hours, texts = instance.shown_units, instance.hours or {}, {}
    for node, windows in instance.windows_on(day or 0).items():
        stay = float(instance.service[node])
        # Hours that lie outside the day are worth naming only where there are no others.
        shown = [each for each in windows if each[0] <= day_end(instance) and each[1] + stay >= instance.start_time]
        shown = shown or list(windows)
        is_appointment = all(earliest == latest for earliest, latest in shown)
        if not shown:
            texts[node] = "closed"
        elif node in opening_hours and not is_appointment and shown[-1][1] < math.inf:
            texts[node] = ", ".join(span_text(units, earliest, latest + stay) for earliest, latest in shown)
        else:
            texts[node] = "begin " + " or ".join(_window_text(units, *window) for window in shown)
    return texts


def _hours_of_all_days(instance: Network) -> dict[int, str]:
    """Days in a row that have the same hours are named together."""
    by_day, texts = [hours_texts(instance, day) for day in range(instance.days)], {}
    for node in sorted(set().union(*by_day)):
        hours = [each.get(node, "any time") for each in by_day]
        runs = [list(days) for _, days in itertools.groupby(range(instance.days), hours.__getitem__)]
        named = (f"{_days_text(instance, days[0], days[-1])} {hours[days[0]]}" for days in runs)
        texts[node] = "; ".join(named) if len(runs) > 1 else hours[0]
    return texts


def _days_text(instance: Network, first: int, last: int) -> str:
    if first == last:
        return short_day_name(instance, first)
    if instance.date is None:
        return f"Days {first + 1}–{last + 1}"
    return f"{short_day_name(instance, first)}–{short_day_name(instance, last)}"


def _window_text(units: Units, earliest: float, latest: float) -> str:
    is_span = 0 < earliest < latest < math.inf
    return span_text(units, earliest, latest) if is_span else units.window_text(earliest, latest)


def open_spans(instance: Network, nodes: Sequence[int], day: int = 0) -> list[list[Window]]:
    """For each of the nodes, the spans within which the whole visit must lie."""
    windows = instance.windows_on(day)
    return [
        [(earliest, latest + float(instance.service[node])) for earliest, latest in windows.get(node, ALWAYS_OPEN)]
        for node in nodes
    ]


def entry_lines(units: Units, entry: Entry, is_visit: bool = True) -> list[str]:
    """What happens from the leg to a stop until it is left, in order. The depot is only reached."""
    if entry.done:
        return ["Done"]
    breaks: dict[bool, list[str]] = {True: [], False: []}  # by whether they are on the way
    for taken in entry.breaks:
        breaks[entry.is_on_the_way(taken)].append(f"Break {break_text(units, entry, taken)}")
    lines = [*breaks[True], f"Arrive at {units.clock_text(entry.arrival)}", *breaks[False]]
    if entry.wait:
        lines.append(f"Wait {minutes_text(units, entry.wait)}")
    if is_visit and entry.departure > entry.begin:
        lines.append(f"Visit {span_text(units, entry.begin, entry.departure)}")
    elif is_visit and entry.begin > entry.arrival:
        lines.append(f"Visit at {units.clock_text(entry.begin)}")
    if entry.lateness:
        lines.append(f"Not on time: {entry.lateness}")
    elif entry.slack is not None:
        lines.append(slack_sentence(units, entry.slack))
    return lines


def slack_sentence(units: Units, slack: float) -> str:
    shown = shown_slack(units, slack)
    return f"May run {minutes_text(units, shown)} late" if shown else "No time to spare"


def day_text(instance: Network, tour: Sequence[int], day: int = 0) -> str:
    """Such as "Tuesday 2 March 2027, from 08:30 to 16:48". The tour is that of all days."""
    schedule, clock = instance.schedule_of(tour).by_day[day], instance.shown_units.clock_text
    times = (
        f"{clock(schedule.start)} to {clock(schedule.end)}" if schedule.is_complete else f"{clock(schedule.start)} on"
    )
    if (date := instance.date_of(day)) is not None:
        return f"{date_text(date)}, from {times}"
    return f"From {times}" if instance.days == 1 else f"{day_title(instance, day)}, from {times}"


def day_title(instance: Network, day: int) -> str:
    """A day, from 0, as a heading: "Tuesday 2 March", or "Day 2" where there is no date."""
    name = day_name(instance, day)
    return name[0].upper() + name[1:]


def short_day_name(instance: Network, day: int) -> str:
    """A day, from 0, in a legend or a narrow column: "Tue", "Tue 2" in a trip of over a week, or "Day 2"."""
    if (date := instance.date_of(day)) is None:
        return f"Day {day + 1}"
    moment = datetime.date.fromisoformat(date)
    return f"{moment:%a}" if instance.days <= _DAYS_A_WEEK else f"{moment:%a} {moment.day}"
