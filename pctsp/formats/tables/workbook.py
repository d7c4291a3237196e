"""The sheets of an Excel workbook as grids."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, partial
from typing import Any

from pctsp.formats.limits import LIMITS
from pctsp.formats.source import Source
from pctsp.formats.tables.grid import Grid, Row, tidy
from pctsp.problem.errors import InputError

# A sheet is loaded as a full rectangle, so one stray cell far away costs as much as filling it.
MAX_CELLS = 40_000_000
_COLUMNS = re.compile(rb"""\br\s*=\s*["']([A-Za-z]+)\d""")
_LATE_ROWS = re.compile(rb"""\br\s*=\s*["'][A-Za-z]*(\d{4,18})""")
_ROWS_AT_ONCE = 256


def sheet_grids(source: Source) -> list[Grid]:
    """Every sheet, each loaded when it is first read."""
    import fastexcel

    if source.data.startswith(b"PK"):
        _check_archive(source)
    with _reading(source):
        book = fastexcel.read_excel(source.data)

    @cache
    def load(name: str) -> tuple[Any, Any, int, dict[tuple[int, int], str]]:
        with _reading(source):
            sheet = book.load_sheet(name, header_row=None, skip_rows=0, dtypes="string")
            texts, errors = sheet.to_arrow_with_errors()
            # As text, a number comes rounded to nine decimals.
            numbers = book.load_sheet(name, header_row=None, skip_rows=0, dtypes="float").to_arrow()
            indent = sheet.selected_columns[0].absolute_index if sheet.width else 0
        return texts, numbers, indent, {error.position: "#ERROR" for error in errors.errors} if errors else {}

    def rows(name: str) -> Iterator[Row]:
        texts, numbers, indent, errors = load(name)
        for first in range(0, texts.num_rows, _ROWS_AT_ONCE):
            blocks = (
                [column.to_pylist() for column in table.slice(first, _ROWS_AT_ONCE)] for table in (texts, numbers)
            )
            columns = [list(map(_cell, *pair)) for pair in zip(*blocks, strict=True)]
            for row, cells in enumerate(zip(*columns, strict=True), first):
                yield Row(row + 1, [""] * indent + [cell or errors.get((row, at), "") for at, cell in enumerate(cells)])

    return [Grid(source, partial(rows, name), sheet=name) for name in book.sheet_names]


def _cell(text: str | None, number: float | None) -> str:
    if text is None:
        return ""
    try:
        return tidy(text) if number is None or float(text) == number else repr(number)
    except ValueError:
        return tidy(text)


@contextmanager
def _reading(source: Source) -> Iterator[None]:
    try:
        yield
    except BaseException as error:
        # The library is Rust, and its panics are no `Exception`.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        raise source.error("the workbook is damaged, or protected by a password") from None


def _check_archive(source: Source) -> None:
    most_cells = min(MAX_CELLS, max(LIMITS.bytes // 4, 1_000_000))
    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            if "xl/workbook.xml" not in archive.namelist():
                raise source.error("this archive is no xlsx workbook; unpack it, or save it as xlsx or CSV")
            if sum(member.file_size for member in archive.infolist()) > LIMITS.bytes:
                raise source.error(f"what the workbook unpacks to is {LIMITS.too_large}")
            for member in archive.infolist():
                with archive.open(member) as stream:
                    if _extent(stream.read(member.file_size)) > most_cells:
                        raise source.error(
                            f"a sheet spans over {most_cells:,} cells; delete what lies outside the table"
                        )
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError):
        raise source.error("the workbook is damaged or cut short") from None


def _extent(part: bytes) -> int:
    """An upper bound on the cells in the rectangle of a sheet's XML."""
    last = max(set(_COLUMNS.findall(part)), key=lambda name: (len(name), name.upper()), default=b"A").upper()[:9]
    width = sum((code - ord("A") + 1) * 26**place for place, code in enumerate(reversed(last)))
    return width * max(map(int, set(_LATE_ROWS.findall(part))), default=999)
