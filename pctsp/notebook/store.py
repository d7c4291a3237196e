"""The notebook's SQLite file. Every change is one transaction, so a crash leaves it as it was or as it became."""

import contextlib
import json
import os
import sqlite3
import time
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import platformdirs

from pctsp.formats import json_format
from pctsp.notebook.entry import Entry
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance

VERSION = 1
_KEEP_DELETED_SECONDS = 30 * 24 * 3600
_TABLES = (
    "instances (key TEXT PRIMARY KEY, json BLOB NOT NULL)",
    "entries (id TEXT PRIMARY KEY, created REAL NOT NULL, kind TEXT NOT NULL, title TEXT NOT NULL, note TEXT NOT NULL,"
    " version TEXT NOT NULL, instances TEXT NOT NULL, body TEXT NOT NULL, deleted REAL)",
    "desk (id INTEGER PRIMARY KEY CHECK (id = 1), instance TEXT NOT NULL, body TEXT NOT NULL)",
)
_FIELDS = ("id", "created", "kind", "title", "note", "version", "instances", "body")


class StoreError(InputError):
    """The notebook's file cannot be read or written."""


def home() -> Path:
    return Path(os.environ.get("PCTSP_HOME") or platformdirs.user_data_dir("pctsp", appauthor=False)).expanduser()


class Store:
    """Holds no connection, so any thread or process may use it. The file is made by the first write."""

    def __init__(self, path: Path) -> None:
        self.path = path

    def entries(self, entry_id: str | None = None) -> list[Entry]:
        """All that are not deleted, newest first, or the one with this id."""
        query = f"SELECT {', '.join(_FIELDS)} FROM entries WHERE deleted IS NULL AND id = coalesce(?, id)"
        with self._transaction() as db:
            rows = db.execute(f"{query} ORDER BY created DESC, rowid DESC", [entry_id]).fetchall()
            decoded: list[Any] = [(*row[:-2], tuple(json.loads(row[-2])), json.loads(row[-1])) for row in rows]
            return [Entry(**dict(zip(_FIELDS, row, strict=True))) for row in decoded]

    def add(self, entries: Iterable[Entry], instances: Iterable[AnyInstance]) -> int:
        """Adds all or none, and counts those that were new. One that is here stays as it is, but is undeleted."""
        with self._transaction(write=True) as db:
            for instance in instances:
                self._put_instance(db, instance)
            query = (
                f"INSERT INTO entries ({', '.join(_FIELDS)}) VALUES ({', '.join('?' * len(_FIELDS))})"
                " ON CONFLICT (id) DO UPDATE SET deleted = NULL WHERE deleted IS NOT NULL"
            )
            rows = ([*(getattr(e, key) for key in _FIELDS[:-2]), _json(e.instances), _json(e.body)] for e in entries)
            return db.executemany(query, rows).rowcount

    def update(self, entry_ids: Iterable[str], **columns: Any) -> None:
        """Sets `title`, `note`, `body` or `deleted`."""
        values = [_json(value) if column == "body" else value for column, value in columns.items()]
        with self._transaction(write=True) as db:
            query = f"UPDATE entries SET {', '.join(f'{column} = ?' for column in columns)} WHERE id = ?"
            db.executemany(query, ([*values, entry_id] for entry_id in entry_ids))

    def instance_data(self, key: str) -> dict[str, Any]:
        with self._transaction() as db:
            row = db.execute("SELECT json FROM instances WHERE key = ?", [key]).fetchone()
            if row is None:
                raise StoreError("The notebook no longer holds this entry's instance.")
            return json.loads(zlib.decompress(row[0]))

    def instance(self, key: str) -> AnyInstance:
        return json_format.from_dict(self.instance_data(key))

    def workspace(self) -> tuple[str, dict[str, Any]] | None:
        """The key of the instance that was last open in the dashboard, and what had been done to it."""
        with self._transaction() as db:
            row = db.execute("SELECT instance, body FROM desk").fetchone()
            return None if row is None else (row[0], json.loads(row[1]))

    def set_workspace(self, instance: AnyInstance, body: dict[str, Any]) -> None:
        """Also drops entries deleted long ago, and the instances that nothing uses."""
        with self._transaction(write=True) as db:
            db.execute("REPLACE INTO desk VALUES (1, ?, ?)", [instance.fingerprint, _json(body)])
            if self._put_instance(db, instance):
                db.execute("DELETE FROM entries WHERE deleted < ?", [time.time() - _KEEP_DELETED_SECONDS])
                used = "SELECT value FROM entries, json_each(entries.instances) UNION SELECT instance FROM desk"
                db.execute(f"DELETE FROM instances WHERE key NOT IN ({used})")

    @staticmethod
    def _put_instance(db: sqlite3.Connection, instance: AnyInstance) -> bool:
        if db.execute("SELECT 1 FROM instances WHERE key = ?", [instance.fingerprint]).fetchone():
            return False
        packed = zlib.compress(_json(json_format.to_dict(instance)).encode(), 1)
        db.execute("INSERT INTO instances VALUES (?, ?)", [instance.fingerprint, packed])
        return True

    @contextlib.contextmanager
    def _transaction(self, write: bool = False) -> Iterator[sqlite3.Connection]:
        try:
            with contextlib.closing(self._connect(write)) as db, db:
                db.execute("BEGIN IMMEDIATE" if write else "BEGIN")
                (version,) = db.execute("PRAGMA user_version").fetchone()
                if version > VERSION:
                    raise StoreError(f"The notebook has format {version}, from a newer pctsp; this reads {VERSION}.")
                if version == 0:
                    # A reader of an empty file gets empty tables that vanish with its connection.
                    for table in _TABLES:
                        db.execute(f"CREATE {'' if write else 'TEMP '}TABLE {table}")
                    if write:
                        db.execute(f"PRAGMA user_version = {VERSION}")
                yield db
        except (sqlite3.Error, OSError, zlib.error, UnicodeError, json.JSONDecodeError) as error:
            cause = str(getattr(error, "strerror", None) or error)
            action = "written" if write else "read"
            raise StoreError(f"The notebook in {self.path.parent} cannot be {action} ({cause.lower()}).") from None

    def _connect(self, write: bool) -> sqlite3.Connection:
        if write:
            self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        return sqlite3.connect(self.path if write or self.path.exists() else ":memory:", 30, isolation_level=None)


def _json(value: Any) -> str:
    return json.dumps(value, separators=(",", ":"), default=lambda number: number.tolist())
