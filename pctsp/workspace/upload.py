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
from pctsp.formats.drafts.addresses import RowMatch
from pctsp.formats.options import ARGUMENT_IN_MESSAGE
from pctsp.notebook.bodies import reading
from pctsp.problem.errors import InputError
from pctsp.streets.addresses.geocoder import Address
from pctsp.workspace.found_addresses import FoundAddresses
from pctsp.workspace.travel import Travel

VERSION = 2  # version 1 has no streets and no addresses
MOST_STORED_BYTES = 20_000_000  # of all files; a larger one can be corrected only for as long as the server runs
_STORED_FIELDS = ("name", "content", "options", "opened", "opened_options", "failed_on", "unfolded", "lost_edits")
_SOURCES = ("streets", "geocoder")  # arguments of `read` that no upload has, since they name a path or a server


@dataclass(eq=False)
class Upload:
    name: str
    content: bytes
    options: dict[str, Any] = field(default_factory=dict)  # the corrections, as arguments of `read`
    opened: str = ""  # the fingerprint of the last instance that it gave
    opened_options: dict[str, Any] = field(default_factory=dict)  # the corrections with which it gave that
    failed_on: str = ""  # if it cannot be opened now: the fingerprint of the instance that stayed open
    unfolded: bool = False
    lost_edits: list[str] = field(default_factory=list)  # those that the last correction left no place for
    travel: Travel | None = None  # None leaves it as the file has it
    addresses: FoundAddresses | None = None
    accepted_doubts: list[str] = field(default_factory=list)  # the addresses whose doubtful matches the user took

    @cached_property
    def account(self) -> Account:
        return self.read()

    def read(self) -> Account:
        """On the page, buttons and fields stand in for the arguments of `read` that the messages name."""
        if self.addresses is not None:
            self.addresses = self.addresses.fresh()
        account = self._account_with(self.addresses)
        instance = account.instance
        if instance is not None and (notices := tuple(map(_without_arguments, instance.notices))) != instance.notices:
            instance = instance.replace(notices=notices)
        return replace(account, instance=instance, error=_without_arguments(account.error))

    def addresses_to_find(self) -> list[Address]:
        """All that the file has, as it is corrected now."""
        recorder = FoundAddresses("", "")
        self._account_with(recorder)
        return list(dict.fromkeys(recorder.unanswered))

    @property
    def lacks_addresses(self) -> bool:
        """Whether it has addresses that nobody has searched for yet."""
        return self.account.needs_geocoder or bool(self.addresses and self.addresses.unanswered)

    @property
    def matches(self) -> list[RowMatch]:
        """Of the rows that are not left out."""
        left_out = self.options.get("leave_out", ())
        return [row for row in self.account.matches if row.label not in left_out]

    @property
    def open_matches(self) -> list[RowMatch]:
        """The rows that have no place, or a doubtful one that the user has not taken."""
        return [
            row
            for row in self.matches
            if not row.is_picked
            and (row.chosen is None or (row.chosen.doubt and row.address.text not in self.accepted_doubts))
        ]

    def _account_with(self, addresses: FoundAddresses | None) -> Account:
        options = {name: value for name, value in self.options.items() if name not in _SOURCES}
        return account_of(self.content, name=self.name, geocoder=addresses, **options)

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
    listed = list(map(_stored, stored))
    return json.dumps({"version": VERSION, "uploads": listed}, default=_as_json).encode()


def decode_uploads(data: bytes) -> list[Upload]:
    with reading("The last upload"):
        stored = json.loads(data, object_hook=_from_json)
        if stored["version"] > VERSION:
            raise InputError("The last upload was kept by a newer pctsp. Open the file again to correct it.")
        return list(map(_restored, stored["uploads"]))


def named_file(name: str, content: bytes) -> io.BytesIO:
    """A second file, as `read` takes it."""
    file = io.BytesIO(content)
    file.name = name
    return file


def _stored(upload: Upload) -> dict[str, Any]:
    return {name: getattr(upload, name) for name in _STORED_FIELDS} | {
        "travel": upload.travel and upload.travel._asdict(),
        "addresses": upload.addresses and upload.addresses.to_dict(),
        "accepted_doubts": upload.accepted_doubts,
    }


def _restored(fields: dict[str, Any]) -> Upload:
    travel, addresses = fields.get("travel"), fields.get("addresses")
    return Upload(
        **{name: fields[name] for name in _STORED_FIELDS},
        travel=travel and Travel(**travel),
        addresses=addresses and FoundAddresses.from_dict(addresses),
        accepted_doubts=fields.get("accepted_doubts", []),
    )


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
