"""Says what else changed when a unit did, so that no field changes the question without a word."""

import math

import numpy as np

from pctsp.formats.quantities import METRES, factor, unit_named
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.units import Units, seconds_in, with_unit
from pctsp.problem.wording import amount, listed


def side_effects(before: AnyInstance, after: AnyInstance, typed: str = "") -> list[str]:
    """One sentence for each. `typed` names the argument that the user entered, which needs none."""
    old, new = before.shown_units, after.shown_units
    sentences = []
    if new.length_is_time and not old.length_is_time:
        sentences += _now_timed(before, after, typed)
    elif old.length_is_time and not new.length_is_time and new.distance:
        sentences.append(_no_longer_timed(before, after))
    elif new.length_is_time and after.speed != before.speed and typed != "speed" and _is_other_distance(old, new):
        speed = with_unit(after.speed, new.speed)
        sentences.append(f"The speed is now {speed}. Change it if that is not yours.")
    if after.start_time and not before.on_clock and typed in ("day_end", "date", "breaks", "service"):
        sentences.append(f"The day starts at {new.clock_text(after.start_time)}. Change that if it is not yours.")
    if new.distance and not old.distance and typed in ("budget", "service", "speed"):
        sentences.append(f"The distances had no unit, so they are now taken to be in {new.distance}.")
    if typed in ("date", "days") and (left := sorted(set(before.required) - set(after.required))):
        names = listed([after.labels[node] for node in left])
        sentences.append(f"The plan now leaves out {names}, booked for a day that the trip does not include.")
    ratio = factor(unit_named(old.distance), unit_named(new.distance))
    if ratio not in (None, 1) and math.isclose(after.cost_per_unit * (ratio or 1), before.cost_per_unit):
        sentences.append(
            f"Travel costs what it did: {amount(before.cost_per_unit)} per {old.distance} "
            f"is {amount(after.cost_per_unit)} per {new.distance}."
        )
    return sentences


def _is_other_distance(old: Units, new: Units) -> bool:
    """Whether there are real distances now, which the earlier ones cannot be converted to."""
    return unit_named(new.distance) in METRES and unit_named(old.distance) not in METRES


def _now_timed(before: AnyInstance, after: AnyInstance, typed: str) -> list[str]:
    old, new = before.shown_units, after.shown_units
    sentences = []
    if typed != "speed" and seconds_in(new.distance) is None and after.times is None:
        speed = with_unit(after.speed, new.speed or f"per {new.length}")
        sentences.append(f"The tour is now timed, at a speed of {speed}. Change the speed if that is not yours.")
    if typed != "budget" and before.budget is not None and after.budget is not None:
        sentences.append(
            f"The budget of {old.length_text(before.budget)} has become {new.length_text(after.budget)}, "
            "and the time at the stops counts toward it."
        )
    if typed != "service" and after.service.any() and not before.service.any():
        sentences.append("The time at each stop counts too.")
    elif typed != "service" and before.service.any() and not old.length:
        usual = float(np.median(before.service)), float(np.median(after.service))
        sentences.append(f"A stop of {amount(usual[0])} had no unit, and is now {new.length_text(usual[1])}.")
    return sentences


def _no_longer_timed(before: AnyInstance, after: AnyInstance) -> str:
    if after.budget is None:
        return "The tour is no longer timed."
    if before.service.any() and not after.service.any():
        return (
            "The budget now limits the distance alone. The speed and the time at each stop are set aside, "
            "and come back when the budget is a time again."
        )
    return "The budget now limits the distance. The speed is set aside, and comes back when the budget is a time again."
