"""Numbers as people write them: decimal commas, thousands separators, currency signs.

"1,250" and "1.250" can each be read in two ways. The other numbers of the column decide, then those of the table,
then weaker signs, which earn a notice. Where nothing decides, the reader stops and asks.
"""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from pctsp.formats.quantities import CURRENCY, quantity
from pctsp.formats.source import shortened
from pctsp.formats.tables.grid import Grid, from_text
from pctsp.problem.arrays import LARGEST_NUMBER, Floats
from pctsp.problem.errors import InputError

_GROUPING = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")
_SPELLINGS = {
    mark: re.compile(
        rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{other}]\d{{3}})+|[1-9]\d?(?:[{other}]\d\d)+[{other}]\d{{3}})"
        rf"(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d+)?"
    )
    for mark, other in (".,", ",.")
}
_ONLY_A_POINT = re.compile(r"\.\d\d?(?!\d)|\.\d{4}")
_THOUSANDS_AS_TEXT = re.compile(r"\.\d\d0(?!\d)")  # a sheet's own numbers come without a final zero, so 1.200 is text
_BLANKS = {"", "-", "–", "—"}
NO_VALUE = {*_BLANKS, "--", "---", "x", "inf", "+inf", "infinity", "∞", "n/a", "#n/a", "na", "<na>", "nan", "none"}
NO_VALUE |= {"null", "<null>", "\\n", "no route", "no road", "zero_results", "not_found"}


class Reading(NamedTuple):
    """A cell's value if the decimal mark is a point, and if it is a comma."""

    point: float | None
    comma: float | None
    money: bool = False

    @property
    def ambiguous(self) -> bool:
        return self.point is not None and self.comma is not None and self.point != self.comma


@lru_cache(maxsize=1 << 16)
def reading(cell: str) -> Reading:
    text = unicodedata.normalize("NFKC", from_text(cell)[:100]).replace("−", "-").replace("–", "-").removeprefix("'")
    text, signs = CURRENCY.subn("", text)
    text = re.sub(r"^\((.*)\)$", r"-\1", text.strip())  # an accountant's minus
    text = re.sub(r"(?<=^[+-]) +|(?<=\d)[.,]-$", "", _GROUPING.sub("", text))
    if signs and text == "-":  # and an accountant's zero
        text = "0"
    point, comma = (
        float(text.replace(other, "").replace(mark, ".")) if _SPELLINGS[mark].fullmatch(text) else None
        for mark, other in (".,", ",.")
    )
    return Reading(point, comma, bool(signs)) if len(cell) <= 100 else Reading(None, None)


def is_number(cell: str) -> bool:
    return reading(cell)[:2] != (None, None)


def is_measure(cell: str) -> bool:
    """Whether a cell is a number, with or without a unit of distance or time."""
    return is_number(cell) or quantity(cell) is not None


def value_of(cell: str) -> float:
    """A cell's likelier value, or NaN. This serves as evidence; `Notation` reads the values that count."""
    found = reading(cell)
    value = found.comma if found.point is None else found.point
    return math.nan if value is None else value


@lru_cache(maxsize=1 << 16)
def is_entry(cell: str) -> bool:
    """Whether a cell could be an entry of a cost matrix, and so is no label."""
    return (cell.casefold() in NO_VALUE and cell != "X") or is_measure(cell)


class CellPlace(NamedTuple):
    row: int
    column: int
    what: str  # such as "the prize of 'Lyon'"


class Notation:
    """Reads the numbers of one table. `all_cells` gives every cell that should be a number."""

    def __init__(self, grid: Grid, decimal: str | None, all_cells: Callable[[], Iterable[str]]) -> None:
        self.grid, self.decimal, self._all_cells = grid, decimal, all_cells
        self._told = False

    def numbers(self, cells: Sequence[str], place: Callable[[int], CellPlace], blanks: set[str] = _BLANKS) -> Floats:
        """The values of cells that belong together, with NaN for a blank."""
        if (values := self._plain_numbers(cells, blanks)) is not None:
            return values
        values, mark = np.full(len(cells), np.nan), self.decimal
        for at, cell in enumerate(cells):
            if cell.casefold() in blanks:
                continue
            found = reading(cell)
            if found.ambiguous and mark is None:
                mark = self._decide(cells, cell, place(at))
            if found.ambiguous or self.decimal:
                value = found.point if mark == "." else found.comma
            else:
                value = found.comma if found.point is None else found.point
            if value is None or not math.isfinite(value):
                how = f" with {self.decimal!r} as its decimal mark" if self.decimal and is_number(cell) else ""
                raise self.error(place(at), f"is {shortened(cell)}, which is not a number{how}")
            values[at] = value
        return values

    def amounts(self, cells: Sequence[str], place: Callable[[int], CellPlace]) -> Floats:
        """Numbers that cannot be negative."""
        return self.checked(self.numbers(cells, place), cells, place)

    def checked(self, values: Floats, cells: Sequence[str], place: Callable[[int], CellPlace]) -> Floats:
        for at in np.flatnonzero((values < 0) | (values > LARGEST_NUMBER)).tolist():
            raise self.error(place(at), f"is {cells[at]}; it must be a number from 0 to {LARGEST_NUMBER:g}")
        return values

    def error(self, place: CellPlace, fault: str) -> InputError:
        return self.grid.error(f"{place.what} {fault}", place.row, place.column)

    @property
    def _writes_points(self) -> bool:
        """Whether the file's kind says that a point is a decimal one."""
        return self.grid.delimiter not in (";", "\t")

    def _plain_numbers(self, cells: Sequence[str], blanks: set[str]) -> Floats | None:
        joined = " ".join(cells)
        sure = self.decimal == "." or (self.decimal is None and (self._writes_points or _ONLY_A_POINT.search(joined)))
        if self.decimal is None and self.grid.sheet is not None and _THOUSANDS_AS_TEXT.search(joined):
            return None
        if "_" in joined or ("." in joined and not sure):
            return None
        try:
            values = np.array([cell or "nan" for cell in cells] if "" in cells else cells, dtype=np.float64)
        except ValueError:
            return None
        are_blank = (cells[at].casefold() in blanks for at in np.flatnonzero(~np.isfinite(values)).tolist())
        return np.where(np.isfinite(values), values, np.nan) if all(are_blank) else None

    @cached_property
    def _marks_in_table(self) -> set[str]:
        return decimal_marks(self._all_cells())

    def _decide(self, cells: Sequence[str], cell: str, place: CellPlace) -> str:
        if len(own := decimal_marks(cells)) == 1:
            return own.pop()
        written = "." if "." in CURRENCY.sub("", cell) else ","
        grouping = "," if written == "." else "."  # the decimal mark, if the one written parts thousands
        if own:
            mark = None
        elif len(self._marks_in_table) == 1:
            mark = next(iter(self._marks_in_table))
        elif self.grid.delimiter == "," or (written == "." and self._writes_points):
            mark = "."
        elif reading(cell).money or _look_like_thousands(cells):
            # Semicolons speak for decimal commas, so there the signs disagree.
            mark = None if (self.grid.delimiter, written) == (";", ",") and not reading(cell).money else grouping
        else:
            mark = written if (self.grid.delimiter, written) in ((";", ","), ("\t", ".")) else None
        point, comma, _ = reading(cell)
        if mark is None:
            fix = "give the decimal mark ('.' or ','), or write the numbers without thousands separators"
            raise self.error(place, f"is {shortened(cell)}, which may be {point:.10g} or {comma:.10g}; {fix}")
        if not self._told and not (mark == written == "." and self.grid.delimiter != ";"):
            value = point if mark == "." else comma
            self.grid.notices.append(f"{cell!r} was read as {value:.10g}. If that is wrong, give the decimal mark.")
            self._told = True
        return mark


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks of those cells that can be read in only one way."""
    marked = (cell for cell in cells if "." in cell or "," in cell)
    readings = (reading(found.number if (found := quantity(cell)) else cell) for cell in marked)
    return {"." if comma is None else "," for point, comma, _ in readings if (point is None) != (comma is None)}


def _look_like_thousands(cells: Sequence[str]) -> bool:
    """A format that writes 950 without decimals would not write 1.2 as 1.200."""
    padded = any(reading(cell).ambiguous and cell.endswith("0") for cell in cells)
    return padded and any(cell.isdecimal() and len(cell) <= 3 and cell != "0" for cell in cells)
