"""The history's entries, the instances, and what was open in the dashboard, in the notebook's file."""

import hashlib
import json
import os
import sqlite3
import time
import zlib
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import platformdirs

from pctsp.formats import json_format
from pctsp.notebook.database import StoreError, as_json, transaction
from pctsp.notebook.entry import Entry
from pctsp.problem.evaluation import AnyInstance

__all__ = ["Store", "StoreError", "home", "instance_key", "put_entries", "put_instances"]

_KEEP_DELETED_SECONDS = 30 * 24 * 3600
_PLAIN_FIELDS = ("id", "created", "kind", "title", "note", "version")
# What a list of entries shows. The rest of a body is far larger.
_BRIEF_KEYS = (
    *("name", "changes", "automatic", "subject"),
    *(f"result.{field}" for field in ("method", "objective", "bound", "status", "stop_reason")),
)


def home() -> Path:
    return Path(os.environ.get("PCTSP_HOME") or platformdirs.user_data_dir("pctsp", appauthor=False)).expanduser()


def instance_key(instance: AnyInstance) -> str:
    """The fingerprint, and a digest of the units and columns if there are any, since the fingerprint omits them."""
    extras = [instance.units, instance.columns]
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
        """The solves of the instance `key` from a time on, and the one with `also_id`. Newest first."""
        condition = "kind = 'solve' AND (created >= ? OR id = ?) AND json_extract(instances, '$[0]') = ?"
        return self._select(condition, since, also_id, key)

    def brief_entries(self) -> list[Entry]:
        """As `entries`, but each body has only the `_BRIEF_KEYS`, with None for those that it lacks."""
        paths = ", ".join(f"'$.{key}'" for key in _BRIEF_KEYS)
        with transaction(self.path) as db:
            # SQLite cannot read a body that holds an infinity, so that one comes whole.
            rows = db.execute(_query(f"CASE WHEN json_valid(body) THEN json_extract(body, {paths}) ELSE body END", "1"))
            return [_entry(row, _brief(json.loads(row[-1]))) for row in rows]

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
        """Sets `title`, `note`, `body` or `deleted`."""
        values = [as_json(value) if column == "body" else value for column, value in columns.items()]
        with transaction(self.path, write=True) as db:
            query = f"UPDATE entries SET {', '.join(f'{column} = ?' for column in columns)} WHERE id = ?"
            db.executemany(query, ([*values, entry_id] for entry_id in entry_ids))

    def instance_data(self, key: str) -> dict[str, Any]:
        with transaction(self.path) as db:
            row = db.execute("SELECT json FROM instances WHERE key = ?", [key]).fetchone()
            if row is None:
                raise StoreError("The notebook no longer holds this entry's instance.")
            return json.loads(zlib.decompress(row[0]))

    def instance(self, key: str, name: str | None = None) -> AnyInstance:
        """Instances that differ only by name are stored once, so whoever refers to one keeps its `name`."""
        data = self.instance_data(key)
        return json_format.from_dict(data if name is None else data | {"name": name})

    def workspace(self) -> tuple[str, dict[str, Any]] | None:
        """The key of the instance that was last open in the dashboard, and what had been done to it."""
        with transaction(self.path) as db:
            row = db.execute("SELECT instance, body FROM desk").fetchone()
            return None if row is None else (row[0], json.loads(row[1]))

    def set_workspace(self, instance: AnyInstance, body: dict[str, Any], *, others: Sequence[AnyInstance] = ()) -> None:
        """Also drops what was deleted long ago, and the instances that nothing uses.

        The body may list work that was open before under "earlier", each with the key of its "instance". Those
        instances are kept for as long as they are listed. `others` gives the ones that may not be stored yet.
        """
        with transaction(self.path, write=True) as db:
            db.execute("REPLACE INTO desk VALUES (1, ?, ?)", [instance_key(instance), as_json(body)])
            if put_instances(db, [instance, *others]):
                _purge(db, [work["instance"] for work in body.get("earlier", ())])

    def upload(self) -> bytes | None:
        """What `set_upload` was last given."""
        with transaction(self.path) as db:
            row = db.execute("SELECT data FROM upload").fetchone()
            return None if row is None else zlib.decompress(row[0])

    def set_upload(self, data: bytes | None) -> None:
        """Keeps the last uploaded file beside the workspace, or with None forgets it. No export holds it."""
        packed = None if data is None else zlib.compress(data, level=1)
        with transaction(self.path, write=True) as db:
            db.execute("DELETE FROM upload")
            if packed is not None:
                db.execute("INSERT INTO upload VALUES (1, ?)", [packed])

    def _select(self, condition: str, *values: object) -> list[Entry]:
        with transaction(self.path) as db:
            return [_entry(row, json.loads(row[-1])) for row in db.execute(_query("body", condition), values)]


def put_instances(db: sqlite3.Connection, instances: Iterable[AnyInstance]) -> int:
    """Counts those that were new."""
    added = 0
    for instance in instances:
        key = instance_key(instance)
        if not db.execute("SELECT 1 FROM instances WHERE key = ?", [key]).fetchone():
            packed = zlib.compress(as_json(json_format.to_dict(instance)).encode(), level=1)
            added += db.execute("INSERT INTO instances VALUES (?, ?)", [key, packed]).rowcount
    return added


def put_entries(db: sqlite3.Connection, entries: Iterable[Entry]) -> int:
    """Counts those that were new, or deleted."""
    fields = (*_PLAIN_FIELDS, "instances", "body")
    query = (
        f"INSERT INTO entries ({', '.join(fields)}) VALUES ({', '.join('?' for _ in fields)})"
        " ON CONFLICT (id) DO UPDATE SET deleted = NULL WHERE deleted IS NOT NULL"
    )
    rows = (
        [*(getattr(entry, field) for field in _PLAIN_FIELDS), as_json(entry.instances), as_json(entry.body)]
        for entry in entries
    )
    return db.executemany(query, rows).rowcount


def _query(body: str, condition: str) -> str:
    return (
        f"SELECT {', '.join(_PLAIN_FIELDS)}, instances, {body} FROM entries"
        f" WHERE deleted IS NULL AND {condition} ORDER BY created DESC, rowid DESC"
    )


def _entry(row: tuple[Any, ...], body: dict[str, Any]) -> Entry:
    *plain, instances, _ = row
    return Entry(**dict(zip(_PLAIN_FIELDS, plain, strict=True)), instances=tuple(json.loads(instances)), body=body)


def _brief(body: list[Any] | dict[str, Any]) -> dict[str, Any]:
    """From the values of the `_BRIEF_KEYS`, or from a whole body."""
    if isinstance(body, list):
        return dict(zip(_BRIEF_KEYS, body, strict=True))
    result = body.get("result")
    fields = {f"result.{name}": value for name, value in result.items()} if isinstance(result, dict) else {}
    return {key: fields.get(key, body.get(key)) for key in _BRIEF_KEYS}


def _purge(db: sqlite3.Connection, kept_keys: Sequence[str]) -> None:
    long_ago = time.time() - _KEEP_DELETED_SECONDS
    for table in ("entries", "documents", "cells"):
        db.execute(f"DELETE FROM {table} WHERE deleted < ?", [long_ago])
    db.execute("DELETE FROM cells WHERE document NOT IN (SELECT id FROM documents)")
    db.execute(
        "DELETE FROM instances WHERE key NOT IN (SELECT instance FROM desk UNION SELECT value FROM json_each(?)"
        " UNION SELECT value FROM entries, json_each(entries.instances)"
        " UNION SELECT value FROM cells, json_each(cells.instances))",
        [as_json(kept_keys)],
    )
