"""The edits that a typed budget, service, speed or rate stands for, such as "8 h", "20 min" or "0,85".

The first time that somebody types a time where lengths were distances, lengths become hours. The budget and the
service that were set are converted, so that they go on allowing the same tours.
"""

from pctsp.analysis.amounts import number_text
from pctsp.analysis.editing.edits import Edit
from pctsp.formats.quantities import METRES, SECONDS, converted, currency_in, unit_named
from pctsp.formats.typed import typed_length, typed_number, typed_quantity
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance

_FIRST_SPEED = {"km": 50, "mi": 30, "m": 4500}  # an hour, by the unit of distance: by car, or on foot


def length_text(instance: AnyInstance, length: float | None) -> str:
    """A length as a field shows it, which reads back as the same number."""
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
    return f"{number_text(length)} {units.length}"


def budget_edits(instance: AnyInstance, text: str) -> list[Edit]:
    """Blank lifts the budget."""
    if not text:
        return [Edit.budget(None)]
    edits, budget = _read_length(instance, text, "The budget")
    return [*(edit for edit in edits if edit.kind != "budget"), Edit.budget(budget)]


def service_edits(instance: AnyInstance, text: str) -> list[Edit]:
    """For all nodes alike."""
    edits, service = _read_length(instance, text or "0", "The time at each stop")
    return [*(edit for edit in edits if edit.kind != "service"), Edit.service(service)]


def speed_edits(instance: AnyInstance, text: str) -> list[Edit]:
    units = instance.shown_units
    is_first = unit_named(units.distance) in METRES and instance.speed == 1 and not units.length_is_time
    unit = f"{units.distance}/h" if is_first else units.speed
    speed = typed_number(text.removesuffix(unit) or "1", "The speed")
    return _to_hours(instance, speed) if is_first and speed != 1 else [Edit.speed(speed)]


def rate_edits(instance: AnyInstance, text: str) -> list[Edit]:
    """A currency that is typed with the rate, as in "0,85 €/km", becomes the instance's if it has none."""
    units = instance.shown_units
    rate = Edit.cost_per_unit(typed_number(text.removesuffix(f"/{units.distance}"), "The rate"))
    currency = currency_in(text)
    return [Edit.units(instance.units | {"money": currency}), rate] if currency and not units.money else [rate]


def _read_length(instance: AnyInstance, text: str, what: str) -> tuple[list[Edit], float]:
    """The edits of units that the text calls for, and its amount in the unit of length after them."""
    amount, written = typed_quantity(text, what)
    units = instance.shown_units
    if written in SECONDS and not units.length_is_time:
        first_speed = _FIRST_SPEED.get(unit_named(units.distance) or "", 1)
        edits = _to_hours(instance, first_speed if instance.speed == 1 else instance.speed)
        return edits, converted(amount, written, "h")
    if written in METRES and not units.distance and not units.length and instance.speed == 1:
        return [Edit.units(instance.units | {"distance": written})], amount
    return [], typed_length(text, what, units.length)


def _to_hours(instance: AnyInstance, speed: float) -> list[Edit]:
    edits = [Edit.units(instance.units | {"length": "h"})]
    if speed > 0 and speed != instance.speed:
        ratio = instance.speed / speed
        if instance.budget is not None:
            edits.append(Edit.budget(instance.budget * ratio))
        if instance.service.any():
            edits.append(Edit.service(dict(enumerate(instance.service * ratio))))
    return edits if speed == instance.speed else [*edits, Edit.speed(speed)]
