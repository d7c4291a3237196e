"""The history's entries, the instances, and what was open in the dashboard, in the notebook's file."""

import contextlib
import hashlib
import json
import os
import re
import sqlite3
import time
import zlib
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, Literal

import msgspec
import platformdirs

from pctsp.formats import json_format
from pctsp.notebook.bodies import (
    DamagedBody,
    DamageError,
    as_date,
    as_text,
    damage_error,
    decode_body,
    decode_keys,
    encode_body,
    intact,
)
from pctsp.notebook.database import StoreError, as_json, transaction
from pctsp.notebook.entry import Entry, is_readable
from pctsp.notebook.merging import merge_texts
from pctsp.notebook.schema import Json
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.fields.table import fields_of

__all__ = ["KEEP_DELETED_DAYS", "Store", "StoreError", "home", "instance_key", "put_entries", "put_instances"]

KEEP_DELETED_DAYS = 30
_DAY = 24 * 3600
_LARGEST_VERIFIED = 200_000  # bytes of a compressed instance; a larger one is too slow to unpack at every save
_PLAIN_FIELDS = ("id", "created", "kind", "title", "note", "version")
# What a list of entries shows. The rest of a body is far larger.
_BRIEF_KEYS = (
    *("name", "changes", "automatic", "subject"),
    *(f"result.{field}" for field in ("method", "objective", "bound", "status", "stop_reason")),
)


def home() -> Path:
    return Path(os.environ.get("PCTSP_HOME") or platformdirs.user_data_dir("pctsp", appauthor=False)).expanduser()


def instance_key(instance: AnyInstance) -> str:
    """The fingerprint, and a digest of any units, columns, date, hours and streets, which the fingerprint omits."""
    extras: list[object] = [instance.units, instance.columns]
    if instance.date or instance.hours:
        extras += [instance.date, list((instance.hours or {}).items())]
    if instance.streets is not None:
        extras += [instance.streets.source_id, instance.streets.mode, instance.streets.margin]
    if not any(extras):
        return instance.fingerprint
    return f"{instance.fingerprint}-{hashlib.sha256(as_json(extras).encode()).hexdigest()[:16]}"


class Store:
    """Holds no connection, so any thread or process may use it. The file is made by the first write."""

    def __init__(self, path: Path) -> None:
        self.path = path

    def entries(self, entry_id: str | None = None) -> list[Entry]:
        """All that are not deleted, newest first, or the one with this id."""
        return self._select("1") if entry_id is None else self._select("id = ?", entry_id)

    def solves_since(self, key: str, since: float, also_id: str | None = None) -> list[Entry]:
        """The undamaged solves of the instance `key` from a time on, and the one with `also_id`. Newest first."""
        condition = "kind = 'solve' AND (created >= ? OR id = ?) AND instr(instances, ?) = 1"
        return [entry for entry in self._select(condition, since, also_id, f'["{key}"') if is_readable(entry)]

    def entries_about(self, key: str, kind: str, most: int) -> list[Entry]:
        """The latest entries of a kind whose instance is `key`, newest first."""
        query = f"{_query('body', 'deleted IS NULL AND kind = ? AND instr(instances, ?) = 1')} LIMIT ?"
        with transaction(self.path) as db:
            return [_entry(row) for row in db.execute(query, [kind, f'["{key}"', most])]

    def brief_entries(self, entry_id: str | None = None) -> list[Entry]:
        """As `entries`, but each body has only the `_BRIEF_KEYS`, with None for those that it lacks.

        The entry with `entry_id` is found even if it is deleted. Checksums are not compared, since that would read
        every body whole.
        """
        paths = ", ".join(f"'$.{key}'" for key in _BRIEF_KEYS)
        # SQLite cannot read a body that holds an infinity, so that one comes whole.
        body = f"CASE WHEN typeof(body) = 'text' AND json_valid(body) THEN json_extract(body, {paths}) ELSE body END"
        condition, values = ("deleted IS NULL", []) if entry_id is None else ("id = ?", [entry_id])
        with transaction(self.path) as db:
            return [_entry(row, _brief) for row in db.execute(_query(body, condition), values)]

    def count(self) -> int:
        """Of the entries that are not deleted."""
        with transaction(self.path) as db:
            return db.execute("SELECT count(*) FROM entries WHERE deleted IS NULL").fetchone()[0]

    def add(self, entries: Iterable[Entry], instances: Iterable[AnyInstance]) -> int:
        """Adds all or none, and counts those that were new. One that is here stays as it is, but is undeleted."""
        with transaction(self.path, write=True) as db:
            put_instances(db, instances)
            return put_entries(db, entries)

    def update(self, entry_ids: Iterable[str], **columns: Any) -> None:
        """Sets `title`, `note`, `body` or `deleted`, whatever they were."""
        values = [encode_body(value) if column == "body" else value for column, value in columns.items()]
        with transaction(self.path, write=True) as db:
            query = f"UPDATE entries SET {', '.join(f'{column} = ?' for column in columns)} WHERE id = ?"
            db.executemany(query, ([*values, entry_id] for entry_id in entry_ids))

    def revise(self, entry_id: str, change: Callable[[Json], Json]) -> Json | None:
        """Replaces an entry's body with `change(body)`. Nothing else can write between the two.

        Returns the new body, or None if the store has no such entry. A deleted entry is revised, and stays deleted.
        """
        with transaction(self.path, write=True) as db:
            row = db.execute(_query("body", "id = ?"), [entry_id]).fetchone()
            if row is None:
                return None
            body = change(intact(_entry(row).body))
            db.execute("UPDATE entries SET body = ? WHERE id = ?", [encode_body(body), entry_id])
            return body

    def retype(self, entry_id: str, column: Literal["title", "note"], old: str, new: str) -> None:
        """Changes an entry's text from `old` to `new`, and keeps what another tab changed meanwhile."""
        with transaction(self.path, write=True) as db:
            for (stored,) in db.execute(f"SELECT {column} FROM entries WHERE id = ?", [entry_id]).fetchall():
                merged = merge_texts(old, new, as_text(stored))
                db.execute(f"UPDATE entries SET {column} = ? WHERE id = ?", [merged, entry_id])

    def set_deleted(self, entry_ids: Iterable[str], deleted: bool) -> None:
        self.update(entry_ids, deleted=time.time() if deleted else None)

    def instance_data(self, key: str) -> Json:
        with transaction(self.path) as db:
            row = db.execute("SELECT json FROM instances WHERE key = ?", [key]).fetchone()
        if row is None:
            raise DamageError("The notebook no longer holds this entry's instance.")
        return json.loads(_unpacked(row[0], "The instance"))

    def instance_size(self, key: str) -> int:
        """In bytes, or 0 if it is not here. An instance on streets grows under the same key."""
        with transaction(self.path) as db:
            row = db.execute("SELECT length(json) FROM instances WHERE key = ?", [key]).fetchone()
        return 0 if row is None else row[0] or 0

    def instance(self, key: str, name: str | None = None) -> AnyInstance:
        """Instances that differ only by name are stored once, so whoever refers to one keeps its `name`."""
        data = self.instance_data(key)
        return json_format.from_dict(data if name is None else data | {"name": name})

    def workspace(self) -> tuple[str, Json] | None:
        """The key of the instance that was last open in the dashboard, and what had been done to it."""
        with transaction(self.path) as db:
            row = db.execute("SELECT instance, body FROM desk").fetchone()
        return None if row is None else (as_text(row[0]), intact(decode_body(row[1], "The work that was open")))

    def set_workspace(self, instance: AnyInstance, body: Json, *, others: Sequence[AnyInstance] = ()) -> None:
        """Also drops what was deleted long ago, and the instances that nothing uses.

        The body may list work that was open before under "earlier", each with the key of its "instance". Those
        instances are kept for as long as they are listed. `others` gives the ones that may not be stored yet.
        """
        with transaction(self.path, write=True) as db:
            db.execute("REPLACE INTO desk VALUES (1, ?, ?)", [instance_key(instance), encode_body(body)])
            if put_instances(db, [instance, *others]):
                _purge(db, [work["instance"] for work in body.get("earlier", ())])

    def upload(self) -> bytes | None:
        """What `set_upload` was last given."""
        with transaction(self.path) as db:
            row = db.execute("SELECT data FROM upload").fetchone()
        return None if row is None else _unpacked(row[0], "The last upload")

    def set_upload(self, data: bytes | None) -> None:
        """Keeps the last uploaded file beside the workspace, or with None forgets it. No export holds it."""
        packed = None if data is None else zlib.compress(data, level=1)
        with transaction(self.path, write=True) as db:
            db.execute("DELETE FROM upload")
            if packed is not None:
                db.execute("INSERT INTO upload VALUES (1, ?)", [packed])

    def _select(self, condition: str, *values: object) -> list[Entry]:
        with transaction(self.path) as db:
            return [_entry(row) for row in db.execute(_query("body", f"deleted IS NULL AND {condition}"), values)]


def put_instances(db: sqlite3.Connection, instances: Iterable[AnyInstance]) -> int:
    """Counts those that were new. A damaged copy of a small instance is replaced."""
    added = 0
    for instance in instances:
        key = instance_key(instance)
        if not _holds_instance(db, key):
            added += _write_instance(db, key, json_format.to_dict(instance))
        elif instance.streets is not None:
            _add_known_ways(db, key, instance)
    return added


def _write_instance(db: sqlite3.Connection, key: str, data: Json) -> int:
    packed = zlib.compress(as_json(data).encode(), level=1)
    return db.execute("REPLACE INTO instances VALUES (?, ?)", [key, packed]).rowcount


def _add_known_ways(db: sqlite3.Connection, key: str, instance: AnyInstance) -> None:
    """An instance on streets gains shapes and legs while its key stays the same. The stored copy gains them too."""
    assert instance.streets is not None
    field = fields_of(instance.problem)["streets"]
    try:
        text = _unpacked(db.execute("SELECT json FROM instances WHERE key = ?", [key]).fetchone()[0], "")
        stored = msgspec.json.decode(msgspec.json.decode(text, type=dict[str, msgspec.Raw])["streets"])
        instance.streets.known.learn(field.shape.from_json(stored, field, instance.size).known)
    except (InputError, KeyError, msgspec.DecodeError):
        _write_instance(db, key, json_format.to_dict(instance))
        return
    if len(entries := field.shape.to_json(instance.streets)) > len(stored):
        _write_instance(db, key, json.loads(text) | {"streets": entries})


def put_entries(db: sqlite3.Connection, entries: Iterable[Entry]) -> int:
    """Counts those that were new, or deleted."""
    fields = (*_PLAIN_FIELDS, "instances", "body")
    query = (
        f"INSERT INTO entries ({', '.join(fields)}) VALUES ({', '.join('?' for _ in fields)})"
        " ON CONFLICT (id) DO UPDATE SET deleted = NULL WHERE deleted IS NOT NULL"
    )
    rows = (
        [*(getattr(entry, field) for field in _PLAIN_FIELDS), as_json(entry.instances), encode_body(entry.body)]
        for entry in entries
    )
    return db.executemany(query, rows).rowcount


def _holds_instance(db: sqlite3.Connection, key: str) -> bool:
    row = db.execute("SELECT length(json) FROM instances WHERE key = ?", [key]).fetchone()
    if row is None:
        return False
    if (row[0] or 0) > _LARGEST_VERIFIED:
        return True
    with contextlib.suppress(StoreError):
        return bool(_unpacked(db.execute("SELECT json FROM instances WHERE key = ?", [key]).fetchone()[0], ""))
    return False


def _unpacked(packed: Any, what: str) -> bytes:
    """zlib compares a checksum of its own."""
    try:
        return zlib.decompress(packed)
    except (zlib.error, TypeError):
        raise damage_error(what) from None


def _query(body: str, condition: str) -> str:
    return (
        f"SELECT {', '.join(_PLAIN_FIELDS)}, instances, {body} FROM entries"
        f" WHERE {condition} ORDER BY created DESC, rowid DESC"
    )


def _entry(row: tuple[Any, ...], decode: Callable[[Any, str], Json] = decode_body) -> Entry:
    """A damaged row gives an entry with a `DamagedBody`."""
    entry_id, created, kind, title, note, version, instances, body = row
    keys, what = decode_keys(instances), f"The entry {title!r}" if title else "An entry"
    return Entry(
        id=as_text(entry_id),
        created=as_date(created),
        kind=as_text(kind),
        title=as_text(title),
        note=as_text(note),
        version=as_text(version),
        instances=keys or (),
        body=DamagedBody(what) if keys is None else decode(body, what),
    )


def _brief(text: Any, what: str) -> Json:
    """From the JSON list of the values of the `_BRIEF_KEYS`, or from a whole body."""
    if isinstance(text, str) and text.startswith("["):
        with contextlib.suppress(ValueError):
            return dict(zip(_BRIEF_KEYS, json.loads(text), strict=True))
    body = decode_body(text, what)
    if isinstance(body, DamagedBody):
        return body
    result = body.get("result")
    fields = {f"result.{name}": value for name, value in result.items()} if isinstance(result, dict) else {}
    return {key: fields.get(key, body.get(key)) for key in _BRIEF_KEYS}


def _purge(db: sqlite3.Connection, kept_keys: Sequence[str]) -> None:
    long_ago = time.time() - KEEP_DELETED_DAYS * _DAY
    for table in ("entries", "documents", "cells"):
        db.execute(f"DELETE FROM {table} WHERE deleted < ?", [long_ago])
    db.execute("DELETE FROM cells WHERE document NOT IN (SELECT id FROM documents)")
    # The keys are not read as JSON, so that a damaged list neither fails the save nor gives up its other keys.
    lists = db.execute(
        "SELECT instance FROM desk UNION SELECT instances FROM entries UNION SELECT instances FROM cells"
    )
    used = {key for (keys,) in lists for key in re.findall(r"[\w-]+", as_text(keys))}
    db.execute(
        "DELETE FROM instances WHERE key NOT IN (SELECT value FROM json_each(?))", [as_json([*used, *kept_keys])]
    )
