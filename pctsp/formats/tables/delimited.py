"""Delimited text as a grid. The delimiter is the one that Excel's `sep=` line names, or the one that makes sense."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import chain, islice

from pctsp.formats.source import Source
from pctsp.formats.tables.grid import HEAD_ROWS, Grid, Row, tidy
from pctsp.formats.tables.roles import recognised_roles
from pctsp.problem.errors import InputError

# In order of preference: commas and spaces also occur inside cells. Two spaces stand for columns that are lined up.
_DELIMITERS = ("\t", ";", "|", ",", "  ", " ")
_DECLARED = re.compile(r'"?sep=(\\t|.)"?[,;\t ]*\n', re.IGNORECASE)
_LONGEST_LINE = 500_000
_END = "\0"  # a last line of our own, which an unclosed quotation mark swallows


def text_grid(source: Source) -> Grid:
    if declared := _DECLARED.match(source.text):
        delimiter = declared[1].replace("\\t", "\t").replace('"', ",")
        return Grid(source, partial(_rows, source, delimiter, skip=1), delimiter)
    delimiter = max(_DELIMITERS, key=partial(_merit, source))
    return Grid(source, partial(_rows, source, delimiter), delimiter)


def _merit(source: Source, delimiter: str) -> tuple[int, float]:
    """How many column names this delimiter reveals, and then how many rows it gives the same width."""
    rows: list[Row] = []
    with suppress(InputError):  # a fault is reported later, if this delimiter is the one
        for row in islice(Grid(source, partial(_rows, source, delimiter)).rows(), HEAD_ROWS):
            rows.append(row)
    widths = Counter(len(row.cells) for row in rows if len(row.cells) > 1)
    if not widths:
        return -1, 0
    width, count = widths.most_common(1)[0]
    headers = [row for row in rows if len(row.cells) in (width - 1, width, width + 1) or delimiter.strip(" ")]
    names = max((len(recognised_roles(row.cells[:40])) for row in headers), default=0)
    if not delimiter.strip(" ") and (2 * count < len(rows) or re.search("[;|]", "".join(rows[-1].cells))):
        names = 0  # words of a title, or of cells that another delimiter parts
    return names if names > 1 else 0, min(0.7, widths.total() / len(rows)) + min(0.5, count / len(rows)) / 100


def _lines(source: Source, skip: int) -> Iterator[str]:
    text, start = source.text, 0
    while start < len(text):
        end = text.find("\n", start) + 1 or len(text)
        if end - start > _LONGEST_LINE:
            raise source.error("this line is too long to be a row of a table", source.line_at(start))
        yield "\n" if start == 0 and skip else text[start:end]
        start = end


def _rows(source: Source, delimiter: str, skip: int = 0) -> Iterator[Row]:
    lines = _lines(source, skip)
    if not delimiter.strip(" "):
        gap = re.compile(r"\s{2,}|\t" if len(delimiter) == 2 else r"\s+")
        lines, delimiter = (gap.sub("\t", line.strip()) + "\n" for line in lines), "\t"
    reader = csv.reader(chain(lines, [_END]), delimiter=delimiter, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if cells and cells[-1].endswith(_END):
                if cells != [_END]:
                    raise source.error("a quotation mark opens here and is never closed", number)
                return
            yield Row(number, list(map(tidy, cells)))
            number = reader.line_num + 1
    except csv.Error:
        raise source.error("a cell here is too long; a quotation mark may be left open", number) from None
