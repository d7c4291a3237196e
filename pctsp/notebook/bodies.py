"""The JSON bodies of entries, cells and the workspace as the store holds them, and what happens when one is damaged.

Since version 3 of the store, a body's first key is a CRC-32 of the rest of its text, so that a changed digit is
noticed. Older bodies have no checksum, and damage to them shows only when a field is missing or of the wrong type.
"""

import contextlib
import json
import re
import zlib
from collections.abc import Iterator, Mapping
from typing import Any, NoReturn

import msgspec

from pctsp.notebook.database import StoreError, as_json
from pctsp.notebook.schema import LAST_DATE, FieldError, Json
from pctsp.problem.errors import InputError

# What Python raises when a field is missing or of the wrong type.
MALFORMED = (AttributeError, LookupError, TypeError, ValueError, OverflowError, AssertionError)
_CHECKSUM = re.compile(r'\{"crc32":"([^"]*)",?')


class DamageError(StoreError):
    """One thing in the notebook's file is damaged or missing. The rest of the file can still be used."""


class DamagedBody(Json):
    """Takes the place of a body that cannot be read, so that a list can still hold its entry or cell.

    It is empty, and asking it for any field raises `StoreError`.
    """

    def __init__(self, what: str) -> None:
        super().__init__()
        self.what = what

    def __missing__(self, key: str) -> NoReturn:
        raise damage_error(self.what)


def damage_error(what: str, cause: Exception | None = None) -> DamageError:
    detail = f": {cause}" if isinstance(cause, FieldError) else ""
    return DamageError(f"{what} is damaged in the notebook's file, and cannot be read{detail}.")


def intact(body: Json) -> Json:
    """Returns the body, or raises `StoreError` if it is damaged."""
    if isinstance(body, DamagedBody):
        raise damage_error(body.what)
    return body


@contextlib.contextmanager
def reading(what: str) -> Iterator[None]:
    """Reports a missing or mistyped field of a stored body as damage to `what`, such as "This cell"."""
    try:
        yield
    except InputError:
        raise
    except MALFORMED as error:
        raise damage_error(what, error) from error


def encode_body(body: Mapping[str, Any]) -> str:
    text = as_json(body)
    return f'{{"crc32":"{_checksum(text)}"{"," if body else ""}{text[1:]}'


def decode_body(text: object, what: str) -> Json:
    """Returns a `DamagedBody` if the text is no JSON object, or does not match its checksum."""
    if not isinstance(text, str):
        return DamagedBody(what)
    if found := _CHECKSUM.match(text):
        text = "{" + text[found.end() :]
        if found[1] != _checksum(text):
            return DamagedBody(what)
    try:
        body = json.loads(text)
    except ValueError:
        return DamagedBody(what)
    return body if isinstance(body, dict) else DamagedBody(what)


def decode_keys(text: Any) -> tuple[str, ...] | None:
    """The keys of a row's instances, or None if their list is damaged."""
    try:
        return msgspec.json.decode(text, type=tuple[str, ...])
    except (TypeError, UnicodeError, msgspec.DecodeError):
        return None


def rescued_text(stored: object) -> str:
    """What can still be read of a damaged text cell, after a sentence that says so."""
    text = re.sub(r'^.{0,24}"text":"|"\}$', "", as_text(stored))
    with contextlib.suppress(ValueError):
        text = json.loads(f'"{text}"', strict=False).encode(errors="replace").decode()
    return f"*This text was damaged in the notebook's file. This is what could be read:*\n\n{text}"


def as_text(value: object) -> str:
    """A column of text, whose type damage may have changed."""
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    return value if isinstance(value, str) else ""


def as_date(value: object) -> float:
    """A column of Unix seconds. A damaged one gives the start of 1970."""
    return value if isinstance(value, int | float) and 0 <= value <= LAST_DATE else 0.0


def _checksum(text: str) -> str:
    return f"{zlib.crc32(text.encode()):08x}"
