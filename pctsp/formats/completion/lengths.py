"""Brings the budget, the service times and the speed into one unit of length."""

from typing import Any, NamedTuple

import numpy as np

from pctsp.formats.drafts.draft import Draft
from pctsp.formats.options import ReadOptions
from pctsp.formats.quantities import METRES, SECONDS, converted, factor, unit_named
from pctsp.formats.typed import is_time_of_day, refuse_budget_in_days, typed_quantity, typed_speed
from pctsp.problem.arrays import to_floats
from pctsp.problem.errors import InputError
from pctsp.problem.metrics import METRICS
from pctsp.problem.units import checked_units

# Lets a file's service times stand beside its distances until the user gives a speed. No budget depends on it.
PROVISIONAL_KM_PER_HOUR = 50
# Stops of this many hours are less likely than stops of this many minutes.
FEWEST_LIKELY_MINUTES = 5


class Measure(NamedTuple):
    amount: Any
    unit: str | None


def settle_lengths(draft: Draft, options: ReadOptions, *, on_clock: bool) -> None:
    """With `on_clock` there are times of day, so the unit of length must be one of time."""
    fields = draft.fields
    units = checked_units(fields.get("units")) | checked_units(options.units)
    measures = _measures(draft, options)
    takes_time = any(measure.unit in SECONDS for measure in measures.values())
    distance = unit_named(units.get("distance", "")) or _unit_of_coordinates(draft, units)
    length = unit_named(units.get("length", ""))
    if isinstance(budget := fields.get("budget") if options.budget is None else options.budget, str):
        refuse_budget_in_days(budget, _named_unit_of_time(draft, options, length, distance))
    has_own_clock = unit_named(fields.get("units", {}).get("length", "")) in SECONDS
    is_timed = takes_time or draft.times_unit is not None or (on_clock and not has_own_clock)
    if (on_clock or draft.times_unit) and length in METRES:
        if "budget" in fields and options.budget is None:
            raise InputError(f"The file's budget is in {length}, and a day on the clock needs a time; give a budget.")
        length = None
        del units["length"]

    if "times" in fields and options.speed is None and not isinstance(fields.get("speed"), str):
        length = length or _unit_of_times(draft, distance, is_timed)
    elif options.speed is not None or isinstance(fields.get("speed"), str) or (is_timed and "speed" in fields):
        speed = fields["speed"] if options.speed is None else options.speed
        distance, length = _take_speed(draft, speed, distance, length, is_timed)
    elif is_timed and distance in METRES:
        if "budget" in measures or options.service is not None:
            what = "budget is a time" if measures.get("budget", Measure(0, None)).unit in SECONDS else "stops take time"
            what = what if takes_time else "day is on the clock"
            raise InputError(f"The {what} and the distances are in {distance}; give a speed, such as 50 km/h.")
        distance, length = _take_speed(draft, f"{PROVISIONAL_KM_PER_HOUR} km/h", distance, length, is_timed)
        cause = "stops take time" if takes_time else "day is on the clock"
        draft.notices.append(f"The {cause} and no speed is given, so it is {PROVISIONAL_KM_PER_HOUR} km/h.")
    elif length is None and "speed" not in fields:
        distance = length = distance or _unit_of_measures(draft, measures, on_clock)
    if draft.times_unit and "times" in fields and length:
        fields["times"] = converted(fields["times"], draft.times_unit, length)

    if draft.service_unit == "" and options.service is None and "service" in measures and length:
        measures["service"] = _with_likely_unit(draft, measures, length)
    for key, (amount, unit) in measures.items():
        fields[key] = _in_unit(key, amount, unit, length)
    if length == "h" and "service" in measures and _is_long_bare_stop(measures["service"]):
        draft.notices.append("The time at a stop has no unit, so it is in hours. For minutes, write it as in 20 min.")
    if options.speed is not None or is_timed or any(measure.unit for measure in measures.values()):
        units = {key: unit for key, unit in (("distance", distance), ("length", length)) if unit} | units
    if units:
        fields["units"] = units


def _measures(draft: Draft, options: ReadOptions) -> dict[str, Measure]:
    measures = {}
    if "service" in draft.fields:
        measures["service"] = Measure(draft.fields["service"], draft.service_unit or None)
    for key, given in (("budget", options.budget), ("service", options.service)):
        value = draft.fields.get(key) if given is None else given
        if isinstance(value, str):
            amount, unit = typed_quantity(value, f"The {key}")
            if is_time_of_day(value):
                draft.notices.append(f"The {key} of {value} is taken as a length of time, not as a time of day.")
            measures[key] = Measure(amount, "min" if (key, unit) == ("service", "m") else unit)
        elif given is not None or (key == "budget" and value is not None):
            measures[key] = Measure(value, None)
    return measures


def _named_unit_of_time(draft: Draft, options: ReadOptions, *units: str | None) -> str | None:
    """The first that is among the units of length and of distance, or else that of the travel times or the speed."""
    speed = draft.fields.get("speed") if options.speed is None else options.speed
    per = typed_speed(speed)[2] if isinstance(speed, str) else None
    return next((unit for unit in (*units, draft.times_unit, per) if unit in SECONDS), None)


def _unit_of_coordinates(draft: Draft, units: dict[str, str]) -> str | None:
    metric = METRICS.get(str(draft.fields.get("metric")))
    return metric.unit if metric and metric.unit and not draft.has_own_costs and "distance" not in units else None


def _unit_of_times(draft: Draft, distance: str | None, is_timed: bool) -> str | None:
    """The unit of length where travel times are given, and neither the file nor a speed names one."""
    if draft.times_unit or distance in SECONDS or not is_timed:
        return distance if distance in SECONDS else draft.times_unit
    times = to_floats(draft.fields["times"], "The times")
    legs = times[(times > 0) & np.isfinite(times)]
    unit = "min" if len(legs) and np.median(legs) >= FEWEST_LIKELY_MINUTES else "h"
    draft.notices.append(
        f"The travel times name no unit, and were taken to be in {unit}; units={{'length': 's'}} names another."
    )
    return unit


def _unit_of_measures(draft: Draft, measures: dict[str, Measure], on_clock: bool) -> str | None:
    """Where the distances have no unit and there is no speed, a unit on the budget or the service must be theirs."""
    budget = measures.get("budget", Measure(0, None))
    if budget.unit in SECONDS:
        raise InputError(
            "The budget is a time, but the file does not say what its distances measure; "
            "give a speed. If they are minutes, units={'distance': 'min'} says so."
        )
    unit = budget.unit or measures.get("service", budget).unit or ("min" if on_clock else None)
    if unit:
        draft.notices.append(f"The distances have no unit and there is no speed, so they are taken to be in {unit}.")
    return unit


def _take_speed(
    draft: Draft, speed: float | str, distance: str | None, length: str | None, is_timed: bool
) -> tuple[str | None, str | None]:
    """Sets the speed, in distance per length, and returns those two units."""
    amount, covered, per = typed_speed(speed) if isinstance(speed, str) else (speed, None, None)
    if covered is None or per is None:
        draft.fields["speed"] = amount
        if distance in SECONDS:
            return distance, length or distance
        if length is None and is_timed and distance not in (None, "km", "mi", "nmi"):
            raise InputError(f"The distances are in {distance}, so give the speed with its unit, such as 50 km/h.")
        if length is None and is_timed:
            draft.notices.append(f"The speed is taken to be {speed} {distance or 'units of distance'} an hour.")
        return distance, length or ("h" if is_timed or distance in ("km", "mi", "nmi") else None)

    if distance in SECONDS:
        raise InputError(f"The speed is {speed}, but the costs are times already, in {distance}.")
    if distance is None:
        draft.notices.append(f"The distances have no unit, so they are taken to be in {covered}, as the speed is.")
    distance = distance or covered
    length = length if length in SECONDS else per
    draft.fields["speed"] = converted(converted(amount, covered, distance), str(length), per)
    return distance, length


def _with_likely_unit(draft: Draft, measures: dict[str, Measure], length: str) -> Measure:
    """A column of service times that names no unit is in that of the budget, unless no stop would fit in it then."""
    times = measures["service"].amount
    usual = np.median(times[times > 0]) if times.any() else 0
    budget = _in_unit("budget", *measures["budget"], length) if "budget" in measures else 0
    too_long = isinstance(budget, int | float) and usual > budget and usual >= FEWEST_LIKELY_MINUTES
    unit = "min" if length == "h" and too_long else length
    draft.notices.append(f"The service times name no unit, and were taken to be in {unit}.")
    return Measure(times, unit)


def _is_long_bare_stop(service: Measure) -> bool:
    return service.unit is None and isinstance(service.amount, int | float) and service.amount >= FEWEST_LIKELY_MINUTES


def _in_unit(key: str, amount: Any, unit: str | None, length: str | None) -> Any:
    if unit is None:
        return amount
    if unit == "m" and length in SECONDS:
        unit = "min"
    if length is None or factor(unit, length) is None:
        measured = f"lengths are in {length}" if length else "lengths have no unit"
        raise InputError(f"The {key} is in {unit}, but {measured} here: distance over speed, plus service.")
    return converted(amount, unit, length)
