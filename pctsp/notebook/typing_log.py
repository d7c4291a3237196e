"""Records how much of each browser page's typing the notebook has taken.

A page that closes sends its unsaved typing once more, and the next page to open the document sends it again, perhaps
after a restart. Each command has a number, and this record lets it be carried out only once.
"""

import threading
import time
import weakref
from pathlib import Path

from pctsp.notebook.database import transaction

_KEEP_SECONDS = 60 * 24 * 3600  # longer than web/unsaved.js keeps typing in the browser

_locks: weakref.WeakValueDictionary[Path, threading.Lock] = weakref.WeakValueDictionary()
_locks_lock = threading.Lock()


class TypingLog:
    def __init__(self, path: Path) -> None:
        self._path = path
        with _locks_lock:
            # Held from reading a page's number until the next is recorded. All logs of one file share it.
            self.lock = _locks.setdefault(path, threading.Lock())

    def last_number(self, page: str) -> int:
        """Of the page's last command that was carried out, or 0."""
        with transaction(self._path) as db:
            row = db.execute("SELECT number FROM typing WHERE page = ?", [page]).fetchone()
        return row[0] if row is not None and isinstance(row[0], int) else 0

    def record(self, page: str, number: int) -> None:
        with transaction(self._path, write=True) as db:
            db.execute("REPLACE INTO typing VALUES (?, ?, ?)", [page, number, time.time()])
            db.execute("DELETE FROM typing WHERE received < ?", [time.time() - _KEEP_SECONDS])
