"""The CSV file of an experiment's runs. A row is added as each run ends, so an interruption loses none."""

import contextlib
import csv
import errno
import io
import json
import os
import sys
from collections.abc import Iterable
from dataclasses import fields
from pathlib import Path
from typing import Any, Self

from pctsp.experiments.runs import FAILED, VERSION, RunRecord
from pctsp.formats.tables.grid import as_text, from_text
from pctsp.formats.writing import save
from pctsp.problem.arrays import int_if_whole
from pctsp.problem.errors import InputError

COLUMNS = [field.name for field in fields(RunRecord)]
_TEXTS = [field.name for field in fields(RunRecord) if field.type is str]
# Windows keeps even readers from a locked byte, so the lock is on one far beyond the end of the file.
_LOCKED_BYTE = 2**31 - 2


def runs_csv(rows: Iterable[RunRecord], header: bool = True) -> str:
    """One line a run. Lists are JSON, and text is safe to open in a spreadsheet."""
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    if header:
        writer.writerow(COLUMNS)
    writer.writerows([_cell(getattr(row, column)) for column in COLUMNS] for row in rows)
    return stream.getvalue()


class RunsFile:
    """Opens the file, or makes it. A last line left half written is dropped, and so is a failed run that was tried
    again. Nothing else that it held is changed.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        try:
            self._file = path.open("a+b", buffering=0)
        except OSError as error:
            raise self._unwritable(error) from None
        try:
            self._lock()
            self.rows = self._load()
        except BaseException:
            self._file.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with self._file:
            self._drop_replaced_failures()

    def add(self, row: RunRecord) -> None:
        self._write(runs_csv([row], header=False))
        self.rows.append(row)

    def _lock(self) -> None:
        """The system frees the lock when the file is closed, or the process dies."""
        try:
            if sys.platform == "win32":
                import msvcrt

                self._file.seek(_LOCKED_BYTE)
                msvcrt.locking(self._file.fileno(), msvcrt.LK_NBLCK, 1)
            else:
                import fcntl

                fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            # Any other error is from a network file system that has no locks.
            if error.errno in (errno.EACCES, errno.EAGAIN, errno.EDEADLK):
                raise InputError(f"{self.path}: another experiment is writing to it.") from None

    def _drop_replaced_failures(self) -> None:
        last = {row.key: row for row in self.rows}
        kept = [row for row in self.rows if row.status != FAILED or last[row.key] is row]
        if len(kept) < len(self.rows):
            if sys.platform == "win32":  # it replaces no file that is open
                self._file.close()
            with contextlib.suppress(InputError):  # the file is valid as it is: a later row outranks an earlier one
                save(self.path, runs_csv(kept).encode(errors="replace"))

    def _load(self) -> list[RunRecord]:
        self._file.seek(0)
        data = self._file.read()
        if not data:
            self._write(runs_csv([]))
            return []
        lines = data.decode("utf-8-sig", errors="replace").split("\n")
        if lines[0].strip() != ",".join(COLUMNS):
            raise InputError(f"{self.path}: this file is not a table of runs, so it was left alone; choose another.")
        rows = []
        for number, line in enumerate(lines[1:], 2):
            try:
                if line.strip():
                    rows.append(_parsed(line))
            except (ValueError, csv.Error) as error:
                if number < len(lines):
                    raise InputError(f"{self.path}, line {number}: this is not a run ({error}); delete it.") from None
                self._file.truncate(data.rindex(b"\n") + 1)
                return rows
        if lines[-1]:
            self._write("\n")
        return rows

    def _write(self, text: str) -> None:
        data = text.encode(errors="replace")
        try:
            while data:
                data = data[self._file.write(data) :]
            os.fsync(self._file.fileno())
        except OSError as error:
            raise self._unwritable(error) from None

    def _unwritable(self, error: OSError) -> InputError:
        return InputError(f"{self.path}: cannot be written ({error.strerror}).")


def _cell(value: Any) -> str:
    if isinstance(value, str):
        return as_text(" ".join(value.splitlines()))
    value = int_if_whole(value) if isinstance(value, float) else value
    return "" if value is None else json.dumps(value, separators=(",", ":"), default=lambda number: number.tolist())


def _parsed(line: str) -> RunRecord:
    csv.field_size_limit(max(csv.field_size_limit(), len(line)))
    cells = next(csv.reader([line]))
    if len(cells) != len(COLUMNS) or cells[-1] != str(VERSION):
        raise ValueError(f"expected {len(COLUMNS)} cells, the last of them version {VERSION}")
    values: dict[str, Any] = {
        column: from_text(cell)
        if column in _TEXTS
        else json.loads(cell.lower() if column == "maximise" else cell or "null")
        for column, cell in zip(COLUMNS, cells, strict=True)
    }
    return RunRecord(**values)
