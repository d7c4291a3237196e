"""Cuts a text into rows and cells at one separator."""

import csv
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import chain, groupby, islice

from pctsp.formats.options import SEPARATORS
from pctsp.formats.source import Source
from pctsp.formats.tables.angles import without_spaces_in_angles
from pctsp.formats.tables.grid import HEAD_ROWS, Grid, Row, tidy
from pctsp.formats.tables.notation import is_entry, is_number
from pctsp.problem.errors import InputError

DELIMITERS = "".join(sign for sign in SEPARATORS.values() if " " not in sign)  # in the order of preference
_NAME_AND_PAIR = re.compile(r"([^\W\d_][^\d]*[^\d,;|]) (-?\d+\.\d+, -?\d+\.\d+)")  # Den Haag 52.07, 4.30
LONGEST_LINE = 500_000
_END = "\0"  # a last line of our own, which an unclosed quotation mark swallows
_LONGEST_NAME = 12  # in words
_WORDS = SEPARATORS["words"]


def split_rows(source: Source, lines: Iterable[str], delimiter: str) -> Iterator[Row]:
    """Splits lines of CSV into cells. A quoted cell may hold the delimiter and span lines."""
    reader, number = csv.reader(lines, delimiter=delimiter, skipinitialspace=True), 1
    try:
        for cells in reader:
            yield Row(number, cells)
            number = reader.line_num + 1
    except csv.Error:
        raise source.error("a cell here is too long; a quotation mark may be left open", number) from None


def first_rows(rows: Iterable[Row], count: int) -> list[Row]:
    """Up to `count` rows, as far as they split. The fault is reported when all are read, if the delimiter is right."""
    head = []
    with suppress(InputError):
        for row in islice(rows, count):
            head.append(row)
    return head


def delimited_grid(source: Source, delimiter: str, *, skip_first: bool = False) -> Grid:
    grid = Grid(source, partial(_rows, source, delimiter, skip_first), delimiter)
    grid.head = first_rows(grid.rows(), HEAD_ROWS)
    return grid


def _lines(source: Source, skip_first: bool) -> Iterator[str]:
    text, start = source.text, 0
    while start < len(text):
        end = text.find("\n", start) + 1 or len(text)
        if end - start > LONGEST_LINE:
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
    for number, cells in split_rows(source, chain(lines, [_END]), delimiter[0].replace(" ", "\t")):
        if cells and cells[-1].endswith(_END):
            if cells != [_END]:
                raise source.error("a quotation mark opens here and is never closed", number)
            return
        cells = list(map(str.strip if "".join(cells).isascii() else tidy, cells))
        yield Row(number, _with_names_joined(cells) if delimiter == _WORDS else cells)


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
