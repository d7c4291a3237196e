"""Tells the formats apart by their content, and reads those that are not tables."""

import re

from pctsp.formats.completion.draft import Draft
from pctsp.formats.json_format import parse_json, read_json
from pctsp.formats.layouts.chaves import read_numbers
from pctsp.formats.layouts.orienteering import find_heading, read_orienteering
from pctsp.formats.options import ReadOptions
from pctsp.formats.source import Source
from pctsp.formats.tables.grid import counts_rows
from pctsp.formats.tsplib.reader import read_tsplib
from pctsp.formats.tsplib.sections import is_tsplib
from pctsp.problem.errors import InputError

_NUMBER = re.compile(r"[-+−]?(?:\d+\.?\d*|\.\d+)(?:[eEdD][-+]?\d+)?|inf|nan", re.IGNORECASE)
_WIDEST_TABLE = 6  # of numbers without a header: id, x, y, prize, penalty and a mark


def read_unless_table(source: Source, options: ReadOptions, prefer_table: bool = False) -> Draft | None:
    """The draft of a JSON, TSPLIB, Chaves or QAPLIB file. None for what can only be a table.

    Rows of numbers that are all as long can be either; `prefer_table` settles that.
    """
    if source.is_workbook:
        return None
    head = source.text[:20_000].lstrip()
    if re.match(r'(?://.*\s*)*\{\s*(?:["}]|$)|\[\s*(?:[\[\]{\d]|$)', head):
        return read_json(source, parse_json(source))
    if head.startswith("<") and re.match(r"<[?!a-zA-Z]", head):
        raise source.error("this is XML or a web page, not an instance or a table")
    if is_tsplib(source.text):
        return read_tsplib(source, options)
    if heading := find_heading(source):
        return read_orienteering(source, heading)
    lines = [line for line in source.text[:200_000].split("\n")[:40] if line.strip()]
    rows = [line.split() for line in lines]
    if not rows or not _are_numbers(rows[0]) or not _are_numbers([word for row in rows for word in row[:50]]):
        return None
    widths = {len(row) for row in rows}
    if len(widths) > 1 and len({line.count("\t") for line in lines}) == 1 and "\t" in lines[0] and len(rows[0]) > 1:
        return None  # cells from a spreadsheet, some of them blank
    narrow = len(widths) == 1 and 1 < len(rows[0]) <= _WIDEST_TABLE and len(rows) > len(rows[0]) + 2
    if (prefer_table and len(rows[0]) > 1 and len(widths) <= 2) or (narrow and len(source.text) > 10**6):
        return None
    try:
        return read_numbers(source)
    except InputError:
        if narrow or (widths == {3} and counts_rows([row[0] for row in rows])):
            return None
        raise


def _are_numbers(words: list[str]) -> bool:
    """Nearly all of them, so that one slip in a file of numbers is reported as that."""
    return sum(bool(_NUMBER.fullmatch(word[:50])) for word in words) >= 0.85 * len(words)
