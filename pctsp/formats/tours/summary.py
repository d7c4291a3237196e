"""A tour's totals in words, for the command and for the head of a printed sheet."""

import math
from collections.abc import Sequence

from pctsp.formats.tours.timetable import day_text, day_title, span_text
from pctsp.problem.description import usages
from pctsp.problem.evaluation import AnyInstance, evaluate
from pctsp.problem.wording import counted


def tour_summary(instance: AnyInstance, tour: Sequence[int]) -> dict[str, str]:
    """Each total with its unit, by name. Distance, time and money stay apart."""
    parts, units, stops = evaluate(instance, tour), instance.shown_units, len(set(tour)) - 1
    facts = {"Stops": f"{stops:,} of {instance.size - 1:,}", "Distance": units.distance_text(parts.distance)}
    if instance.days > 1:
        facts = {"Days": days_text(instance)} | facts
    elif instance.on_clock:
        facts = {"Day": day_text(instance, tour)} | facts
    if instance.budget is not None or parts.length != parts.distance:
        facts["Time" if units.length_is_time else "Length"] = units.length_text(parts.length)
    if parts.travel != parts.distance and instance.objective_name != "prize":
        facts["Travel"] = units.travel_text(parts.travel)
    facts["Prize"] = units.money_text(parts.prize)
    if parts.penalties:
        skipped = counted(instance.size - 1 - stops, "node")
        facts["Penalties"] = f"{units.money_text(parts.penalties)}, with {skipped} left out"
    return facts | {usage.title: usage.text for usage in usages(instance, tour)}


def days_text(instance: AnyInstance) -> str:
    """Such as "5, from Monday 1 March to Friday 5 March"."""
    first, last = day_title(instance, 0), day_title(instance, instance.days - 1)
    return f"{instance.days}, from {first} to {last}" if instance.date else str(instance.days)


def day_summaries(instance: AnyInstance, tour: Sequence[int]) -> list[str]:
    """For each day of the tour, such as "9 stops, 08:30–16:48, 84.2 km, prize £3,100"."""
    units, prizes, texts = instance.shown_units, iter(instance.prizes_along(tour)), []
    for nodes, schedule in zip(instance.split(tour), instance.schedule_of(tour).by_day, strict=True):
        prize = math.fsum(next(prizes) for _ in nodes)
        if len(nodes) == 1:
            texts.append("no stops")
            continue
        parts, distance = [counted(len(nodes) - 1, "stop")], math.fsum(instance.distances(nodes))
        if schedule.is_complete and instance.on_clock:
            parts.append(span_text(units, schedule.start, schedule.end))
        elif schedule.is_complete and not math.isclose(schedule.length, distance):
            parts.append(f"{'' if units.length_is_time else 'length '}{units.length_text(schedule.length)}")
        parts.append(f"{'' if units.distance else 'distance '}{units.distance_text(distance)}")
        texts.append(", ".join([*parts, f"prize {units.money_text(prize)}"]))
    return texts
