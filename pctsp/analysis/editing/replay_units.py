"""Restates an edit for an instance that has other units than the one on which it was made."""

from collections.abc import Collection

from pctsp.analysis.editing.conversion import LENGTH_EDITS, scaled, scaled_edit
from pctsp.analysis.editing.edit import Edit, units_of
from pctsp.analysis.editing.edits import edited
from pctsp.analysis.unit_edits import has_speed, length_unit_edits, missing_speed_edits, to_hours
from pctsp.formats.quantities import METRES, SECONDS, factor, unit_named
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.units import QUANTITIES


def in_units_of(new: AnyInstance, edit: Edit, old: AnyInstance, corrected: Collection[str]) -> list[Edit]:
    """The edits that mean for `new` what `edit` meant for `old`. Raises `InputError` where none do.

    The unit of a quantity among `corrected` stays as `new` has it.
    """
    if edit.kind == "units":
        return _unit_edits(new, units_of(edit.values), old.units, corrected)
    if edit.kind == "distance_unit":
        return _conversion_edits(new, edit, old)
    if edit.kind == "length_unit":
        return _length_unit_edits(new, edit, old)
    if edit.kind == "speed" and new.times is not None and old.times is None and new.streets is None:
        raise InputError("Travel times need no speed.")
    if edit.kind == "speed" and any(unit_named(each.shown_units.distance) in SECONDS for each in (old, new)):
        if has_speed(edited(old, [edit])):
            raise InputError("Travel times need no speed.")
        return missing_speed_edits(new)  # it was only the ratio of two units of time
    if edit.kind not in (*LENGTH_EDITS, "hours", "speed", "cost_per_unit") or not any(edit.values):
        return [edit]
    edits = []
    if edit.kind != "cost_per_unit" and old.shown_units.length_is_time and not new.shown_units.length_is_time:
        is_comparable = unit_named(old.shown_units.distance) not in SECONDS
        speed = scaled(old.speed, _ratio(old, new, "distance") * _units_an_hour(old)) if is_comparable else None
        edits = to_hours(new, speed)
        new = edited(new, edits)
    if edit.kind == "cost_per_unit":
        ratio = 1 / _ratio(old, new, "distance")
    elif edit.kind == "speed":
        ratio = _ratio(old, new, "distance") / _ratio(old, new, "length")
    elif unit_named(old.shown_units.length) in METRES and new.shown_units.length_is_time:
        ratio = _ratio(old, new, "distance") / new.speed
    else:
        ratio = _ratio(old, new, "length")
    return [*edits, edit if ratio == 1 else scaled_edit(edit, ratio)]


def _length_unit_edits(new: AnyInstance, edit: Edit, old: AnyInstance) -> list[Edit]:
    """A speed that came with the conversion is the user's, and is carried over like any other."""
    unit, *speed = edit.values
    if speed and not new.shown_units.length_is_time and new.times is None:
        return [Edit.length_unit(unit, scaled(speed[0], _ratio(old, new, "distance")))]
    edits = length_unit_edits(new, unit)
    if speed:
        edits += in_units_of(edited(new, edits), Edit.speed(speed[0]), edited(old, [edit]), ())
    return edits


def _conversion_edits(new: AnyInstance, edit: Edit, old: AnyInstance) -> list[Edit]:
    """What becomes of a rate of 1 depends on the prizes and the currency. It must stay as the user has seen it."""
    rate = edited(old, [edit]).cost_per_unit
    is_same_rate = (new.cost_per_unit, new.shown_units.distance) == (old.cost_per_unit, old.shown_units.distance)
    return [edit, Edit.cost_per_unit(rate)] if is_same_rate and edited(new, [edit]).cost_per_unit != rate else [edit]


def _unit_edits(
    new: AnyInstance, after: dict[str, str], before: dict[str, str], corrected: Collection[str]
) -> list[Edit]:
    """An edit of units lists them all, but stands only for those that it changed."""
    chosen = {key: after.get(key, "") for key in QUANTITIES if after.get(key) != before.get(key)}
    length = chosen.pop("length", None)
    named = {key: unit for key, unit in chosen.items() if key not in corrected or key not in new.units}
    edits = [Edit.units(new.units | named)] if named else []
    new = edited(new, edits)
    if length is None:
        return edits
    if new.shown_units.length_is_time:  # the new reading has times of its own, which must be converted
        return [*edits, *length_unit_edits(new, length)]
    return [*edits, Edit.units(new.units | {"length": length})]


def _ratio(old: AnyInstance, new: AnyInstance, quantity: str) -> float:
    """What turns an amount in the old unit into one in the new. An amount that had no unit takes the new one."""
    before, after = (unit_named(getattr(each.shown_units, quantity)) for each in (old, new))
    ratio = 1 if before is None or after is None else factor(before, after)
    if ratio is None:
        raise InputError(f"An amount in {before} cannot be converted to {after}.")
    return ratio


def _units_an_hour(instance: AnyInstance) -> float:
    return factor("h", unit_named(instance.shown_units.length)) or 1
