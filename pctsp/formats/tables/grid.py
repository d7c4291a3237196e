"""A table as rows of text, whatever it came from, with the words for a place in it."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from pctsp.formats.source import Source
from pctsp.problem.errors import InputError

HEAD_ROWS = 60  # a header is looked for among this many rows
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\xad"))
_STARTS_FORMULA = re.compile(r"\s*'*[=+\-@\t\r]")

_TOTAL = re.compile(r"(?:grand |sub-?)?totals?|sum|summe|gesamt|soma|average|mean", re.IGNORECASE)
_REMARK = re.compile(r"#|\*|//|(?:source|notes?|generated|exported|created|printed|page|end)\b|\(?\d+ rows", re.I)


class Row(NamedTuple):
    number: int  # the line of a text, or the row of a sheet, from 1
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def filled(self) -> int:
        return len(self.cells) - self.cells.count("")


@dataclass
class Grid:
    """Rows are made as they are asked for, so a large matrix is never held as strings."""

    source: Source
    all_rows: Callable[[], Iterator[Row]]
    delimiter: str = ""  # none in a workbook
    sheet: str | None = None
    notices: list[str] = field(default_factory=list)

    def rows(self, after: int = 0) -> Iterator[Row]:
        """The rows below a row number that hold something. Ruled lines, as Markdown has, do not."""
        for row in self.all_rows():
            first = next(filter(None, row.cells), "")
            ruled = first.strip(":+").startswith(("---", "===")) and not "".join(row.cells).strip("-=:+ ")
            if first and not ruled and row.number > after:
                yield row

    @cached_property
    def head(self) -> list[Row]:
        return list(islice(self.rows(), HEAD_ROWS))

    def error(self, fault: str, row: Row | int | None = None, column: int | None = None) -> InputError:
        number = row.number if isinstance(row, Row) else row
        if self.sheet is None:
            places = [f"line {number}"] * (number is not None) + [f"column {letter(column or 0)}"] * (
                column is not None
            )
        else:
            spot = f"row {number}" if column is None else f"cell {letter(column)}{number}"
            places = [f"sheet {self.sheet!r}"] + [spot] * (number is not None)
        return self.source.error(fault, ", ".join(places))


def is_total(row: Row) -> bool:
    return bool(_TOTAL.fullmatch(next(filter(None, row.cells)).rstrip(": ")))


def is_remark(row: Row) -> bool:
    return row.filled == 1 and bool(_REMARK.match(next(filter(None, row.cells))))


def counts_rows(cells: list[str]) -> bool:
    """Whether the cells are 1, 2, 3 and so on, or start at 0."""
    return any(cells == [str(first + at) for at in range(len(cells))] for first in (0, 1))


def letter(column: int) -> str:
    """A column's name in a spreadsheet: A for 0, AA for 26."""
    return (letter(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def tidy(cell: str) -> str:
    """A cell without the spaces and invisible marks around it."""
    return cell.strip() if cell.isascii() else unicodedata.normalize("NFC", cell).translate(_INVISIBLE).strip()


def as_text(cell: str) -> str:
    """A cell for a CSV file that no spreadsheet will run as a formula."""
    return "'" + cell if _STARTS_FORMULA.match(cell) else cell


def from_text(cell: str) -> str:
    """Undoes `as_text`, and a spreadsheet's own way to keep leading zeros."""
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1]
    return cell[1:] if cell.startswith("'") and _STARTS_FORMULA.match(cell) else cell
