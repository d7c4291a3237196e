"""Converts between stored JSON values and typed objects with msgspec, and describes a mismatch in a sentence."""

import dataclasses
import json
import re
from typing import Annotated, Any, TypeVar

import msgspec

from pctsp.notebook.database import as_json

LAST_DATE = 1e11  # in seconds since 1970; a calendar still has it

Json = dict[str, Any]  # an object as JSON holds it
Number = int | float  # unlike `float`, it leaves an integer as it was stored
Date = Annotated[float, msgspec.Meta(ge=0, le=LAST_DATE)]
_T = TypeVar("_T")
_TYPE_NAMES = {
    "str": "text",
    "int": "an integer",
    "float": "a number",
    "bool": "true or false",
    "array": "a list",
    "object": "an object",
}


class FieldError(ValueError):
    """A field of stored JSON is missing, unknown or of the wrong type. The message names it."""


def encode(value: object) -> Any:
    """The value in the types that JSON takes. NumPy's values and subclasses of `str` become built-in ones."""
    return msgspec.to_builtins(value, enc_hook=lambda other: json.loads(as_json(other)))


def decode(data: object, schema: type[_T], place: str = "") -> _T:
    """Checks and converts `data`, the field `place`. A Struct ignores unknown keys, and a dataclass refuses them."""
    try:
        value = msgspec.convert(data, schema)
    except msgspec.ValidationError as error:
        raise FieldError(_describe(str(error), place)) from None
    if dataclasses.is_dataclass(value) and isinstance(data, dict):
        for key in sorted(data.keys() - {field.name for field in dataclasses.fields(value)}):
            raise FieldError(f"{_field(f'{place}.{key[:40]}')} is unknown")
    return value


def _describe(message: str, place: str) -> str:
    if found := re.search(r"`\$([^`]*)`$", message):
        place += found[1]
    if found := re.match(r"Object missing required field `(\w+)`", message):
        return f"{_field(f'{place}.{found[1]}')} is missing"
    if found := re.match(r"Expected `([\w |]+)`, got `(\w+)`", message):
        names = [*found[1].replace("int | float", "float").split(" | "), found[2]]
        *allowed, given = (_TYPE_NAMES.get(name, name) for name in names)
        return f"{_field(place)} must be {' or '.join(allowed)}, not {given}"
    return f"{_field(place)} has a value that is not allowed there"


def _field(path: str) -> str:
    return f"the field {path.lstrip('.')!r}" if path else "it"
