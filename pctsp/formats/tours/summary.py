"""A tour's totals in words, for the command and for the head of a printed sheet."""

from collections.abc import Sequence

from pctsp.formats.tours.timetable import day_text
from pctsp.problem.description import usages
from pctsp.problem.evaluation import AnyInstance, evaluate
from pctsp.problem.wording import counted


def tour_summary(instance: AnyInstance, tour: Sequence[int]) -> dict[str, str]:
    """Each total with its unit, by name. Distance, time and money stay apart."""
    parts, units = evaluate(instance, tour), instance.shown_units
    facts = {"Stops": f"{len(tour) - 1:,} of {instance.size - 1:,}", "Distance": units.distance_text(parts.distance)}
    if instance.on_clock:
        facts = {"Day": day_text(instance, tour)} | facts
    if instance.budget is not None or parts.length != parts.distance:
        facts["Time" if units.length_is_time else "Length"] = units.length_text(parts.length)
    if parts.travel != parts.distance and instance.objective_name != "prize":
        facts["Travel"] = units.travel_text(parts.travel)
    facts["Prize"] = units.money_text(parts.prize)
    if parts.penalties:
        skipped = counted(instance.size - len(tour), "node")
        facts["Penalties"] = f"{units.money_text(parts.penalties)}, with {skipped} left out"
    return facts | {usage.title: usage.text for usage in usages(instance, tour)}
