"""A file that the visitor opened, with their corrections to how it is read."""

import base64
import io
import json
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

from pctsp.formats.account import Account, account_of
from pctsp.formats.options import ARGUMENT_IN_MESSAGE
from pctsp.notebook.bodies import reading
from pctsp.problem.errors import InputError

VERSION = 1
MOST_STORED_BYTES = 20_000_000  # of all files; a larger one can be corrected only for as long as the server runs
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

    @property
    def size(self) -> int:
        """In bytes, with its second files."""
        second_files = [each.getvalue() for each in self.options.values() if isinstance(each, io.BytesIO)]
        return len(self.content) + sum(map(len, second_files))

    def as_opened(self) -> Self:
        """A copy with the corrections that gave its last instance."""
        return replace(self, options=self.opened_options, failed_on="", lost_edits=[])


def still_needed(uploads: Sequence[Upload], fingerprints: Collection[str]) -> list[Upload]:
    """The first upload, and the latest for each of these instances, as far as there is room for them."""
    kept, room = list(uploads[:1]), MOST_STORED_BYTES - sum(upload.size for upload in uploads[:1])
    for upload in uploads[1:]:
        is_new = all(upload.opened != other.opened for other in kept)
        if upload.opened in fingerprints and is_new and upload.size <= room:
            kept.append(upload)
            room -= upload.size
    return kept


def encode_uploads(uploads: Sequence[Upload]) -> bytes:
    stored = [upload for upload in uploads if upload.size <= MOST_STORED_BYTES]
    listed = [{name: getattr(upload, name) for name in _STORED_FIELDS} for upload in stored]
    return json.dumps({"version": VERSION, "uploads": listed}, default=_as_json).encode()


def decode_uploads(data: bytes) -> list[Upload]:
    with reading("The last upload"):
        stored = json.loads(data, object_hook=_from_json)
        if stored["version"] > VERSION:
            raise InputError("The last upload was kept by a newer pctsp. Open the file again to correct it.")
        return [Upload(**{name: fields[name] for name in _STORED_FIELDS}) for fields in stored["uploads"]]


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
