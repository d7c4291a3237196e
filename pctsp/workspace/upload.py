"""A file that the visitor opened, with their corrections to how it is read."""

import base64
import io
import json
import re
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

from pctsp.formats.account import Account, account_of
from pctsp.formats.options import ARGUMENT_IN_MESSAGE
from pctsp.notebook.bodies import reading
from pctsp.problem.errors import InputError

VERSION = 1
MOST_STORED_BYTES = 20_000_000  # a larger file can be corrected only for as long as the server runs
_STORED_FIELDS = ("name", "content", "options", "opened", "opened_options", "failed_on", "unfolded", "lost_edits")


@dataclass(eq=False)
class Upload:
    name: str
    content: bytes
    options: dict[str, Any] = field(default_factory=dict)  # the corrections, as arguments of `read`
    opened: str = ""  # the fingerprint of the last instance that it gave
    opened_options: dict[str, Any] = field(default_factory=dict)  # the corrections with which it gave that
    failed_on: str = ""  # if it cannot be read now: the fingerprint of the instance that stayed open
    unfolded: bool = False
    lost_edits: list[str] = field(default_factory=list)  # those that the last correction left no place for

    @cached_property
    def account(self) -> Account:
        return self.read()

    def read(self) -> Account:
        """On the page, buttons and fields stand in for the arguments of `read` that the messages name."""
        account = account_of(self.content, name=self.name, **self.options)
        instance = account.instance
        if instance is not None and (notices := tuple(map(_without_arguments, instance.notices))) != instance.notices:
            instance = instance.replace(notices=notices)
        return replace(account, instance=instance, error=_without_arguments(account.error))

    def to_bytes(self) -> bytes | None:
        """None if the files are too large to be written again at each correction."""
        files = [self.content, *(each.getvalue() for each in self.options.values() if isinstance(each, io.BytesIO))]
        if sum(map(len, files)) > MOST_STORED_BYTES:
            return None
        fields = {name: getattr(self, name) for name in _STORED_FIELDS}
        return json.dumps({"version": VERSION} | fields, default=_as_json).encode()

    @classmethod
    def from_bytes(cls, data: bytes) -> Self:
        with reading("The last upload"):
            fields = json.loads(data, object_hook=_from_json)
            if fields["version"] > VERSION:
                raise InputError("The last upload was kept by a newer pctsp. Open the file again to correct it.")
            return cls(**{name: fields[name] for name in _STORED_FIELDS})


def named_file(name: str, content: bytes) -> io.BytesIO:
    """A second file, as `read` takes it."""
    file = io.BytesIO(content)
    file.name = name
    return file


def _as_json(value: bytes | io.BytesIO) -> dict[str, Any]:
    if isinstance(value, io.BytesIO):
        return {"file name": value.name, "file content": value.getvalue()}
    return {"as base64": base64.b64encode(value).decode()}


def _from_json(fields: dict[str, Any]) -> Any:
    if "as base64" in fields:
        return base64.b64decode(fields["as base64"])
    return named_file(fields["file name"], fields["file content"]) if "file content" in fields else fields


def _without_arguments(message: str) -> str:
    return re.sub(rf"{ARGUMENT_IN_MESSAGE.pattern}(?: {ARGUMENT_IN_MESSAGE.pattern})*", "a correction", message)
