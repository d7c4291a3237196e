"""The edits that a typed budget, service, speed or rate stands for, such as "8 h", "20 min", "40 mph" or "0,85".

What is typed keeps its unit. A time makes lengths hours, and a budget in kilometres makes them distances again.
Text that could mean two different amounts is refused with both.
"""

import re

from pctsp.analysis.amounts import number_text, short_number_text
from pctsp.analysis.editing.conversion import scaled
from pctsp.analysis.editing.edit import Edit
from pctsp.analysis.unit_edits import Timing, mode_speeds, money_edits, to_distances, to_hours
from pctsp.formats.completion.lengths import FEWEST_LIKELY_MINUTES
from pctsp.formats.quantities import METRES, SECONDS, converted, currency_in, factor, same_currency, unit_named
from pctsp.formats.source import shortened
from pctsp.formats.typed import (
    is_time_of_day,
    refuse_budget_in_days,
    typed_length,
    typed_number,
    typed_quantity,
    typed_speed,
)
from pctsp.problem.arrays import to_amount
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance

_HOURS_A_DAY = 24  # a larger budget without a unit is more likely minutes or kilometres
_PER_UNIT = re.compile(r"(.*?)\s*(?:/|\bper |\ba )\s*([^\W\d_]+)")


def length_text(instance: AnyInstance, length: float | None) -> str:
    """A length as a field shows it. One that was typed reads back as the same number."""
    if length is None:
        return ""
    units = instance.shown_units
    if unit_named(units.length) is None:
        return number_text(length)
    in_words = units.length_text(length)
    try:
        if typed_length(in_words, unit=units.length) == length:
            return in_words
    except InputError:  # a thousands separator can be read in two ways
        pass
    return f"{short_number_text(length)} {units.length}"


def typed_minimum(text: str) -> float | str:
    """A minimum prize: an amount, or a share such as "37,5%". Blank is 0."""
    number = typed_number(text.removesuffix("%") or "0", "The minimum prize")
    return f"{number_text(number)}%" if text.endswith("%") else number


def budget_edits(instance: AnyInstance, text: str, timing: Timing | None = None) -> list[Edit]:
    """Blank lifts the budget. `timing` comes back into use if the budget is a time again."""
    if not text:
        return [Edit.budget(None)]
    _refuse_time_of_day(text, "The budget", "how long the tour may take, such as 8 h 30 min")
    refuse_budget_in_days(text, instance.shown_units.length, on_page=True)
    amount, written = typed_quantity(text, "The budget")
    units = instance.shown_units
    distance = unit_named(units.distance)
    if written is None and unit_named(units.length) == "h" and amount > _HOURS_A_DAY:
        choices = [f"{text} {unit}" for unit in ("min", "h", *([distance] if distance in METRES else []))]
        raise InputError(f"The budget is {shortened(text)}, with no unit; type {' or '.join(choices)}.")
    if written in METRES and distance in METRES and units.length != units.distance:
        if written == "m" and distance != "m" and units.length_is_time:
            raise InputError(
                f"The budget is {shortened(text)}, which may be minutes or metres; type min or {distance}."
            )
        edits, budget = to_distances(instance), converted(amount, str(written), str(distance))
    elif written in METRES and written != "m" and units.length_is_time:
        measured = f"are times, in {units.distance}" if distance in SECONDS else "have no unit; name it under More"
        raise InputError(f"The budget is {shortened(text)}, but this instance's distances {measured}.")
    else:
        edits, budget = _read_length(instance, text, "The budget", timing)
    return [*(edit for edit in edits if edit.kind != "budget"), Edit.budget(budget)]


def service_edits(instance: AnyInstance, text: str, timing: Timing | None = None) -> list[Edit]:
    """For all nodes alike."""
    edits, service = read_service(instance, text or "0", "The time at each stop", timing)
    return [*(edit for edit in edits if edit.kind != "service"), Edit.service(service)]


def read_service(instance: AnyInstance, text: str, what: str, timing: Timing | None = None) -> tuple[list[Edit], float]:
    """The edits of units that a time at a stop calls for, and its amount in the unit of length after them.

    Where lengths are hours or real distances, a bare 20 is minutes and a bare 0.5 is hours. A bare 2 could be either.
    """
    _refuse_time_of_day(text, what, "how long the stop takes, such as 20 min")
    amount, written = typed_quantity(text, what)
    length = unit_named(instance.shown_units.length)
    if written is None and amount > 0 and length not in (None, "min"):
        if length == "s" or 1 <= amount < FEWEST_LIKELY_MINUTES:
            other = "s" if length == "s" else "h"
            raise InputError(f"{what} is {shortened(text)}, with no unit; type {text} min or {text} {other}.")
        text = f"{text} {'h' if amount < 1 else 'min'}"
    elif written == "m" and length not in (None, "m"):
        text = f"{text.removesuffix('m')} min" if text.endswith("m") else text
    return _read_length(instance, text, what, timing)


def speed_edits(instance: AnyInstance, text: str, timing: Timing | None = None) -> list[Edit]:
    """A bare number is in the field's own unit, which is per hour unless lengths are in another unit of time.

    "Walk", "cycle" and "drive" each stand for a speed.
    """
    if instance.times is not None:
        raise InputError("This instance has travel times of its own, so a speed would have no effect.")
    text = mode_speeds(instance).get(text.capitalize(), text)
    units = instance.shown_units
    distance, length = unit_named(units.distance), unit_named(units.length)
    if not text:
        return _without_speed(instance)
    if distance in SECONDS:
        raise InputError(f"This instance's distances are in {units.distance}, so they are times and need no speed.")
    speed, covered, per = typed_speed(text.removesuffix(units.speed) if units.speed else text)
    speed = to_amount(speed, "The speed", positive=True)
    are_lengths_distances = distance in METRES and length == distance
    if covered is None or per is None:
        return to_hours(instance, speed, timing) if are_lengths_distances else [Edit.speed(speed)]
    if units.distance and distance not in METRES:
        raise InputError(f"The speed is {shortened(text)}, but this instance's distances are in {units.distance}.")
    time = length if length in SECONDS else "h"
    speed = scaled(speed, (factor(covered, distance) or 1) / (factor(per, time) or 1))
    edits = to_hours(instance, speed, timing) if length not in SECONDS and instance.speed == 1 else [Edit.speed(speed)]
    if units.distance and length in SECONDS:
        return edits
    named = {"distance": instance.units.get("distance", "") if units.distance else covered, "length": time}
    if any(edit.kind == "length_unit" for edit in edits):  # it names the unit of length as it converts
        del named["length"]
    return [Edit.units(instance.units | named), *(edit for edit in edits if edit.kind != "units")]


def rate_edits(instance: AnyInstance, text: str) -> list[Edit]:
    """A rate such as "0,85 €/km" or "£0.45 per mile". Its currency becomes the instance's if that has none."""
    units = instance.shown_units
    number, ratio = text.removesuffix(f"/{units.distance}"), 1.0
    if (written := _PER_UNIT.fullmatch(number)) and unit_named(written[2]):
        number, found = written[1], factor(unit_named(units.distance), unit_named(written[2]))
        if found is None:
            measured = f"are in {units.distance}" if units.distance else "have no unit; name it under More"
            raise InputError(f"The rate is {shortened(text)}, but this instance's distances {measured}.")
        ratio = found
    rate = Edit.cost_per_unit(scaled(typed_number(number, "The rate"), ratio))
    currency = currency_in(text)
    if currency and units.money and not same_currency(currency, units.money):
        raise InputError(f"The rate is in {currency}, but the prizes are in {units.money}; type it in {units.money}.")
    return [*money_edits(instance, currency), rate] if currency and not units.money else [rate]


def _without_speed(instance: AnyInstance) -> list[Edit]:
    units = instance.shown_units
    if unit_named(units.distance) in METRES and units.length_is_time:
        if not instance.on_clock and (instance.budget is not None or instance.service.any()):
            what = "budget is a time" if instance.budget is not None else "stops take time"
            raise InputError(
                f"The {what}, so the tour needs a speed, and it stays {instance.speed:.6g} {units.speed}. "
                f"To plan without one, type the budget as a distance, such as 300 {units.distance}."
            )
        return to_distances(instance)
    return [Edit.speed(factor(unit_named(units.length), unit_named(units.distance)) or 1)]


def _refuse_time_of_day(text: str, what: str, instead: str) -> None:
    if is_time_of_day(text):
        raise InputError(f"{what} is {shortened(text)}, which looks like a time of day; type {instead}.")


def _read_length(instance: AnyInstance, text: str, what: str, timing: Timing | None) -> tuple[list[Edit], float]:
    """The edits of units that the text calls for, and its amount in the unit of length after them."""
    amount, written = typed_quantity(text, what)
    units = instance.shown_units
    if written in SECONDS and not units.length_is_time:
        return to_hours(instance, timing=timing), converted(amount, str(written), "h")
    if written in METRES and not units.distance and not units.length and instance.speed == 1:
        return [Edit.units(instance.units | {"distance": str(written)})], amount
    return [], typed_length(text, what, units.length)
