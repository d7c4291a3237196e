"""Delimited text as grids, one for each separator that could be the one."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import chain, groupby, islice, pairwise

from pctsp.formats.candidates import CERTAIN, Evidence
from pctsp.formats.options import SEPARATORS
from pctsp.formats.source import Source
from pctsp.formats.tables.angles import without_spaces_in_angles
from pctsp.formats.tables.grid import HEAD_ROWS, Grid, Row, tidy
from pctsp.formats.tables.notation import is_entry, is_number
from pctsp.problem.errors import InputError

_DECLARED = re.compile(r'"?sep=(\\t|.)"?[,;\t ]*\n', re.IGNORECASE)
_NAME_AND_PAIR = re.compile(r"([^\W\d_][^\d]*[^\d,;|]) (-?\d+\.\d+, -?\d+\.\d+)")  # Den Haag 52.07, 4.30
_DIGIT = re.compile(r"\d")
_LONGEST_LINE = 500_000
_END = "\0"  # a last line of our own, which an unclosed quotation mark swallows
_LONGEST_NAME = 12  # in words
_WORDS = SEPARATORS["words"]
_NAMES = {delimiter: name for name, delimiter in SEPARATORS.items()}


def text_grids(source: Source, separator: str | None = None) -> list[Grid]:
    """In the order of SEPARATORS, which is one of preference: commas and spaces also occur inside cells."""
    declared = _DECLARED.match(source.text)
    if separator is not None:
        return [_grid(source, SEPARATORS.get(separator, separator), skip_first=bool(declared))]
    if declared:
        return [_grid(source, declared[1].replace("\\t", "\t").replace('"', ","), skip_first=True)]
    grids: list[Grid] = []
    start = source.text[:_LONGEST_LINE]
    for delimiter in SEPARATORS.values():
        if delimiter in start or (delimiter[0] == " " and ("\t" in start or " " in start)):
            grid = _grid(source, delimiter)
            if any(len(row.cells) > 1 for row in grid.head) and all(grid.head != other.head for other in grids):
                grids.append(grid)
    if grids and _is_plainly_tabbed(grids[0]):
        grids = [grid for grid in grids if not grid.is_spaced]
    if any(_is_even(grid) and _is_mostly_numbers(grid) for grid in grids):
        return list(filter(_is_even, grids))  # any other cuts a full table into what could pass for a triangle
    return grids or [_grid(source, "\t")]


def _body(grid: Grid) -> list[Row]:
    """The rows with digits, below those in which a title could stand."""
    return [row for row in grid.head[len(grid.head) // 3 :] if _DIGIT.search(row.text)]


def _is_even(grid: Grid) -> bool:
    """Whether a separator parts each row into as many cells."""
    widths = {len(row.cells) for row in _body(grid)}
    has_tabs_in_cells = all(any("\t" in cell for cell in row.cells) for row in _body(grid))
    return len(widths) == 1 and widths != {1} and not has_tabs_in_cells


def _is_mostly_numbers(grid: Grid) -> bool:
    rows = [row.cells[:HEAD_ROWS] for row in _body(grid)]
    return len(rows) > 1 and all(len(cells) > 2 and 2 * sum(map(is_entry, cells)) > len(cells) for cells in rows)


def _is_plainly_tabbed(grid: Grid) -> bool:
    """Whether tabs give a full table in which spaces could only cut names in two."""
    if grid.delimiter != "\t" or len({row.reach for row in grid.head}) > 1:
        return False
    rows = [row.cells[: min(row.reach, HEAD_ROWS)] for row in grid.head]
    words = (word for cells in rows for cell in cells if " " in cell for word in cell.split())
    return all(all(cells[1:]) for cells in rows) and not any(map(is_entry, words))


def separator_name(grid: Grid) -> str:
    return _NAMES.get(grid.delimiter, grid.delimiter)


def separator_evidence(grid: Grid) -> list[Evidence]:
    """Only evidence against, so that a reading's points are comparable with those of a format that has no cells."""
    if not grid.delimiter or not grid.head:
        return []
    rows = grid.head[len(grid.head) // 2 :]  # titles are at the top
    evidence = []
    whole = sum(len(row.cells) == 1 for row in rows) / len(rows)
    if whole > 0.5:
        evidence.append(Evidence(-2 * whole, "this separator leaves most rows in one piece"))
    signs = "\t;|" if grid.delimiter == "," else ";|" if grid.is_spaced else ""
    mixed = sum(any(sign in cell for cell in row.cells[:20] for sign in signs) for row in rows) / len(rows)
    if mixed > 0.9:
        evidence.append(Evidence(-1, "the cells hold another separator"))
    first_words = {row.cells[0] for row in rows}
    if grid.delimiter == " " and len(rows) > 1 and len(first_words) == 1 and not is_entry(rows[0].cells[0]):
        evidence.append(Evidence(-1, "this separator cuts names such as Shop 1 in two"))
    if grid.is_spaced and any(2 * sum(_is_padding(row, sign) for row in rows) >= len(rows) for sign in ",;|"):
        evidence.append(Evidence(-CERTAIN, "the spaces only pad cells that another separator parts"))
    return evidence


def _is_padding(row: Row, sign: str) -> bool:
    """Whether a gap borders on a sign that parts the row too, as in `10,  0, 14`."""
    cells = row.cells[: HEAD_ROWS + 1]
    is_parted = sum(cell.count(sign) for cell in cells) > 1
    return is_parted and any(left.endswith(sign) or right.startswith(sign) for left, right in pairwise(cells))


def ragged_share(rows: list[Row]) -> float:
    """The share of rows that have another number of cells than most."""
    widths = Counter(len(row.cells) for row in rows)
    return 1 - max(widths.values(), default=1) / max(1, len(rows))


def _grid(source: Source, delimiter: str, *, skip_first: bool = False) -> Grid:
    grid = Grid(source, partial(_rows, source, delimiter, skip_first), delimiter)
    head = []
    with suppress(InputError):  # the fault is reported when the rows are read, if this separator is the one
        for row in islice(grid.rows(), HEAD_ROWS):
            head.append(row)
    grid.head = head
    return grid


def _lines(source: Source, skip_first: bool) -> Iterator[str]:
    text, start = source.text, 0
    while start < len(text):
        end = text.find("\n", start) + 1 or len(text)
        if end - start > _LONGEST_LINE:
            raise source.error("this line is too long to be a row of a table", source.line_at(start))
        yield "\n" if start == 0 and skip_first else text[start:end]
        start = end


def _rows(source: Source, delimiter: str, skip_first: bool) -> Iterator[Row]:
    lines = _lines(source, skip_first)
    if delimiter.startswith(" "):
        lines = (line.rstrip().removesuffix(";") for line in lines)  # as MATLAB and AMPL end a row
        lines = map(without_spaces_in_angles, lines)
    if delimiter == SEPARATORS["aligned"]:
        lines = (re.sub(r"\s{2,}", "\t", line.strip()) + "\n" for line in lines)
    elif delimiter.startswith(" "):
        lines = ("\t".join(line.split()) + "\n" for line in lines)
    reader = csv.reader(chain(lines, [_END]), delimiter=delimiter[0].replace(" ", "\t"), skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if cells and cells[-1].endswith(_END):
                if cells != [_END]:
                    raise source.error("a quotation mark opens here and is never closed", number)
                return
            cells = list(map(str.strip if "".join(cells).isascii() else tidy, cells))
            yield Row(number, _with_names_joined(cells) if delimiter == _WORDS else cells)
            number = reader.line_num + 1
    except csv.Error:
        raise source.error("a cell here is too long; a quotation mark may be left open", number) from None


def _with_names_joined(cells: list[str]) -> list[str]:
    """In a row with numbers, words that follow each other are one name: New York 40.7 -74.0."""
    if all(map(is_number, cells[:_LONGEST_NAME])) and len(cells) > _LONGEST_NAME:
        return cells  # a row of a matrix, with no name
    if not any(is_number(cell) or "°" in cell for cell in cells):
        return cells
    if pair := _NAME_AND_PAIR.fullmatch(" ".join(cells)):
        return list(pair.groups())
    joined: list[str] = []
    for is_word, run in groupby(cells, lambda cell: not is_entry(cell) and "°" not in cell):
        cells_of_run = list(run)
        joined += [" ".join(cells_of_run)] if is_word else cells_of_run
    return joined
