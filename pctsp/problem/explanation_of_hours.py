"""Sentences for a day on the clock that has no tour."""

from pctsp.problem.days import day_name
from pctsp.problem.instance import Instance
from pctsp.problem.rules.budget import Budget
from pctsp.problem.wording import counted, node_phrase

_MOST_NAMED_WINDOWS = 3


def stop_with_windows(instance: Instance, node: int) -> str:
    """Such as "Mill at 10:00", or "Farm between 09:00 and 11:30"."""
    name = node_phrase(instance.labels[node])
    by_day = {day: instance.windows_on(day).get(node) for day in range(instance.today, instance.days)}
    open_days = [day for day, windows in by_day.items() if windows != ()]
    if len(open_days) == 1 < len(by_day):
        name = f"{name} on {day_name(instance, open_days[0])}"
    windows = (by_day[open_days[0]] or ()) if open_days else ()
    if len(windows) > _MOST_NAMED_WINDOWS or len({by_day[day] for day in open_days}) > 1:
        return f"{name} within its hours"
    return f"{name} {' or '.join(instance.shown_units.window_text(*window) for window in windows)}".strip()


def stop_demand(instance: Instance, node: int) -> str:
    """A required stop or the fixed end, as one of several demands that collide."""
    return f"the {'end at' if node == instance.fixed_end else 'visit to'} {stop_with_windows(instance, node)}"


def day_end_demand(instance: Instance) -> str:
    budget, units = Budget(instance), instance.shown_units
    return f"the day's end at {units.clock_text(budget.day_end)}" if instance.on_clock else budget.demand


def unapplied_hours_note(instance: Instance) -> str:
    """Warns of opening hours that differ by weekday, which cannot be kept while there is no date."""
    hours, windows = instance.hours or {}, instance.windows_on(0)
    ignored = [node for node in hours.keys() - windows.keys() - {instance.depot} if hours[node] != "24/7"]
    if instance.date is not None or not ignored:
        return ""
    return f"The opening hours of {counted(len(ignored), 'stop')} are not applied, because the day has no date."


def why_closed(instance: Instance, node: int) -> str:
    role = "end at" if node == instance.fixed_end else "visit"
    when = " on every day" if instance.days > 1 else ""
    return f"A tour must {role} {node_phrase(instance.labels[node])}, which is closed{when}."


def why_too_far(instance: Instance, node: int, ready: float, arrival: float) -> str:
    start, first = map(instance.shown_units.clock_text, (ready, arrival))
    return (
        f"No tour keeps {stop_demand(instance, node)}: one that sets out at {start} arrives at {first} at the earliest."
    )


def why_no_way_home(instance: Instance, node: int, begin: float, end: float) -> str:
    first, over = map(instance.shown_units.clock_text, (begin, end))
    return (
        f"No tour keeps {stop_demand(instance, node)} and {day_end_demand(instance)} together: "
        f"that visit begins at {first} at the earliest, and the day is then not over before {over}."
    )


def why_too_late(instance: Instance, ready: float, end: float) -> str:
    """For a day under way that cannot end in time, even with no further stop."""
    now, over = map(instance.shown_units.clock_text, (ready, end))
    here = node_phrase(instance.labels[instance.made_on(instance.today)[-1]])
    return f"No tour keeps {day_end_demand(instance)}: from {here} at {now}, the day is not over before {over}."


def why_too_close(instance: Instance, first: int, second: int, apart: float) -> str:
    """For two required stops of which neither can follow the other."""
    units, service = instance.shown_units, instance.service[first]
    stops = " and ".join(stop_with_windows(instance, node) for node in (first, second))
    name = node_phrase(instance.labels[first])
    stay = f", and the visit to {name} takes {units.length_text(service)}" if service else ""
    return f"No tour visits both: {stops} are {units.length_text(apart)} apart{stay}."
