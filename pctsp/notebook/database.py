"""The notebook's SQLite file. Every change is one transaction, so a crash leaves it as it was or as it became."""

import contextlib
import json
import sqlite3
import zlib
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from pctsp.problem.errors import InputError

VERSION = 3
# The tables that each version added.
_TABLES = {
    1: (
        "instances (key TEXT PRIMARY KEY, json BLOB NOT NULL)",
        "entries (id TEXT PRIMARY KEY, created REAL NOT NULL, kind TEXT NOT NULL, title TEXT NOT NULL,"
        " note TEXT NOT NULL, version TEXT NOT NULL, instances TEXT NOT NULL, body TEXT NOT NULL, deleted REAL)",
        "desk (id INTEGER PRIMARY KEY CHECK (id = 1), instance TEXT NOT NULL, body TEXT NOT NULL)",
    ),
    2: (
        "documents (id TEXT PRIMARY KEY, title TEXT NOT NULL, created REAL NOT NULL, modified REAL NOT NULL,"
        " deleted REAL)",
        # The body is last, so that a list of a document's cells does not read it.
        "cells (document TEXT NOT NULL, id TEXT NOT NULL, position INTEGER NOT NULL, deleted REAL,"
        " revision INTEGER NOT NULL, kind TEXT NOT NULL, source TEXT NOT NULL, state TEXT NOT NULL,"
        " caption TEXT NOT NULL, instances TEXT NOT NULL, body TEXT NOT NULL, PRIMARY KEY (document, id))",
    ),
    3: (
        "upload (id INTEGER PRIMARY KEY CHECK (id = 1), data BLOB NOT NULL)",
        "typing (page TEXT PRIMARY KEY, number INTEGER NOT NULL, received REAL NOT NULL)",
    ),
}
_LOCK_WAIT_SECONDS = 30


class StoreError(InputError):
    """The notebook's file cannot be read or written."""


@contextlib.contextmanager
def transaction(path: Path, write: bool = False) -> Iterator[sqlite3.Connection]:
    """A connection that sees the tables of the current version. Only a write makes or migrates the file."""
    try:
        with contextlib.closing(_connect(path, write)) as db, db:
            db.execute("BEGIN IMMEDIATE" if write else "BEGIN")
            (version,) = db.execute("PRAGMA user_version").fetchone()
            if version > VERSION:
                raise StoreError(f"The notebook has format {version}, from a newer pctsp; this reads {VERSION}.")
            if version < 0:
                raise sqlite3.DatabaseError("the number of its format is damaged")
            if version < VERSION and write:
                _migrate(db, path, version)
            elif version < VERSION:
                _add_tables(db, version, "TEMP TABLE")  # empty, and gone with the connection
            yield db
    except (sqlite3.Error, OSError, zlib.error, UnicodeError, json.JSONDecodeError) as error:
        cause = str(getattr(error, "strerror", None) or error)
        action = "written" if write else "read"
        raise StoreError(f"The notebook in {path.parent} cannot be {action} ({cause.lower()}).") from None


def backup_path(path: Path, version: int) -> Path:
    """Where a file of an older version is copied before it is migrated."""
    return path.with_name(f"{path.stem}.v{version}{path.suffix}")


def as_json(value: Any) -> str:
    return json.dumps(value, separators=(",", ":"), default=lambda number: number.tolist())


def _connect(path: Path, write: bool) -> sqlite3.Connection:
    if write:
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    name = path if write or path.exists() else ":memory:"
    db = sqlite3.connect(name, timeout=_LOCK_WAIT_SECONDS, isolation_level=None)
    db.text_factory = partial(str, encoding="utf-8", errors="replace")  # one damaged row must not fail a whole query
    return db


def _migrate(db: sqlite3.Connection, path: Path, version: int) -> None:
    if version > 0:
        _back_up(path, backup_path(path, version))
    _add_tables(db, version, "TABLE")
    db.execute("CREATE INDEX IF NOT EXISTS listed_entries ON entries (deleted, created)")
    db.execute(f"PRAGMA user_version = {VERSION}")


def _add_tables(db: sqlite3.Connection, version: int, kind: str) -> None:
    for later in range(version + 1, VERSION + 1):
        for table in _TABLES[later]:
            db.execute(f"CREATE {kind} {table}")


def _back_up(path: Path, target: Path) -> None:
    """Through SQLite, since closing the file after a plain copy would release this process's lock on it."""
    unfinished = target.with_name(f"{target.name}.partial")
    unfinished.unlink(missing_ok=True)
    unfinished.touch(mode=(target if target.exists() else path).stat().st_mode)
    with contextlib.closing(_connect(path, False)) as source, contextlib.closing(sqlite3.connect(unfinished)) as copy:
        source.backup(copy)
    unfinished.replace(target)
