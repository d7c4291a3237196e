"""A number that a person typed into a field or a table's cell, under the file reader's rules for decimal marks."""

import math

from pctsp.formats.quantities import converted, factor, quantity, unit_named
from pctsp.formats.source import shortened
from pctsp.formats.tables.notation import reading
from pctsp.problem.errors import InputError


def typed_number(text: str | float, what: str = "The number", *, decimal: str | None = None) -> float:
    """The value of "0,85", "120.50", "1.234,5", "1 250" or "€ 40".

    Args:
        text: What was typed. A number is returned as it is.
        what: How a message begins, such as "The rate".
        decimal: "." or ",", to settle a text that can be read in two ways.

    Raises:
        InputError: If the text is no number, or may be two, as "1,250" and "1.250" may. A point is a decimal one
            unless the number ends in 0, so that "48.296" can be typed as it is shown.
    """
    if not isinstance(text, str):
        return float(text)
    text = text.strip()
    found = reading(text)
    value = found.comma if found.point is None else found.point
    if value is None or not math.isfinite(value):
        raise InputError(f"{what} is {shortened(text)}, which is not a number." if text else f"{what} is blank.")
    if not found.ambiguous or decimal == ".":
        return value
    assert found.comma is not None
    if decimal == ",":
        return found.comma
    if "," not in text and not text.endswith("0"):
        return value
    small, large = sorted((value, found.comma), key=abs)
    raise InputError(f"{what} is {shortened(text)}, which may be {large:.12g} or {small:.12g}; type one of those.")


def typed_quantity(text: str | float, what: str = "The length") -> tuple[float, str | None]:
    """The amount and the unit of "8 h", "1:30" or "120 km". A bare number has no unit."""
    found = quantity(text) if isinstance(text, str) else None
    return (typed_number(found.number, what), found.unit) if found else (typed_number(text, what), None)


def typed_length(text: str | float, what: str = "The length", unit: str | None = None) -> float:
    """The value in `unit` of "8 h", "20 min", "1:30", "1 h 30" or "120 km". A bare number is in `unit` already.

    Raises:
        InputError: If the text is no such amount, or its unit cannot be turned into `unit`.
    """
    amount, written = typed_quantity(text, what)
    target = unit_named(unit or "")
    if written is None:
        return amount
    if written == "m" and factor("min", target):
        written = "min"
    if target is None or factor(written, target) is None:
        measure = f"it is measured in {unit} here" if unit else "no unit is set for it; type a bare number"
        raise InputError(f"{what} is {shortened(str(text))}, but {measure}.")
    return converted(amount, written, target)
