"""A number that a person typed into a field or a table's cell, under the file reader's rules for decimal marks."""

import math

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
