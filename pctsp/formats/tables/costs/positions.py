"""A TSPPP's table of prizes by position: a list, positions by nodes, or nodes by positions."""

import re
from typing import NamedTuple

import numpy as np

from pctsp.formats.options import ReadOptions
from pctsp.formats.source import shortened
from pctsp.formats.tables.costs.entries import read_entries
from pctsp.formats.tables.grid import Grid, Row, is_remark, is_total
from pctsp.formats.tables.headers import header_rows
from pctsp.formats.tables.names import Names
from pctsp.formats.tables.notation import CellPlace, Notation, is_entry, is_number
from pctsp.formats.tables.roles import recognised_roles, role_of
from pctsp.problem.arrays import Floats

_POSITION = re.compile(r"(?:position|pos|priority|stop|k|#)?[ ._]*(\d{1,6})(?:st|nd|rd|th|\.0?)?", re.IGNORECASE)
_MOST_MARGIN_ROWS = 30


class _Label(NamedTuple):
    text: str
    row: int
    column: int


def find_extras(grid: Grid) -> tuple[Row, dict[str, int]] | None:
    """The header and the columns of a list of position, node and amount, if the table is one."""
    header = header_rows(grid, ReadOptions())[0]
    roles = recognised_roles(header.cells[:200]) if header else {}
    choices = {"position": ("position",), "node": ("name", "id"), "amount": ("extra", "prize")}
    columns = {key: next((roles[role][0] for role in own if role in roles), -1) for key, own in choices.items()}
    if header is None or -1 in columns.values() or roles.keys() & {"x", "latitude"}:
        return None
    return header, columns


def read_extras(grid: Grid, names: Names, decimal: str | None) -> Floats:
    """What each node pays at each position, `[position - 1, node]`. What is not given is 0."""
    if found := find_extras(grid):
        return _from_list(grid, *found, names, decimal)
    rows = _table_rows(grid, len(names))
    indent, reach = min(row.start for row in rows), max(row.reach for row in rows)
    header, first = _labelled(rows, indent, reach, names)
    rows = rows[1:] if header else rows
    if not rows:
        raise grid.error("there are no prizes below the header", header)
    beside = [_Label(row.cell(indent), row.number, indent) for row in rows if first > indent]
    above = [_Label(header.cell(at), header.number, at) for at in range(first, reach) if header]
    notation = Notation(grid, decimal, lambda: (cell for row in rows for cell in row.cells[first:]))
    values = np.array([_prizes(notation, row, first, reach) for row in rows])

    by_node = _rows_are_nodes(above, beside, header.cell(indent) if header and first > indent else "", names)
    values, positions, nodes = (values.T, above, beside) if by_node else (values, beside, above)
    if len(values) > len(names) or (not nodes and values.shape[1] != len(names)):
        fault = f"the table has {len(values)} positions for {values.shape[1]} nodes, but there are {len(names)} nodes"
        raise grid.error(fault, rows[-1])
    index = names.matching(label.text for label in nodes)
    for label in nodes:
        if label.text not in index:
            raise grid.error(f"there is no node {shortened(label.text)}", label.row, label.column)
    at_positions = [_position(grid, len(names), label) for label in positions] or list(range(len(values)))
    at_nodes = [index[label.text] for label in nodes] or list(range(values.shape[1]))
    for keys, labels in ((at_positions, positions), (at_nodes, nodes)):
        for at in np.setdiff1d(np.arange(len(keys)), np.unique(keys, return_index=True)[1]).tolist():
            raise grid.error(f"{shortened(labels[at].text)} is in the table twice", labels[at].row, labels[at].column)
    grid.notices.append(f"In the table of priority prizes, each row is a {'node' if by_node else 'position'}.")
    extras = np.zeros((len(names), len(names)))
    extras[np.ix_(at_positions, at_nodes)] = np.nan_to_num(values)
    return extras


def _table_rows(grid: Grid, size: int) -> list[Row]:
    """Without titles above, and totals and notes below."""
    rows = []
    for row in grid.rows():
        rows.append(row)
        if len(rows) > size + _MOST_MARGIN_ROWS or row.reach > size + _MOST_MARGIN_ROWS:
            raise grid.error(f"the table has more positions or nodes than the {size} that there are", row)
    if not rows:
        raise grid.error("there is no table here")
    widest, skipped = max(row.filled for row in rows), []
    while len(rows) > 1 and _is_title(rows[0], widest):
        skipped.append(rows.pop(0))
    while len(rows) > 1 and (is_remark(rows[-1]) or is_total(rows[-1].cell(rows[-1].start))):
        if rows[-1].cell(rows[-1].start) in rows[0].cells:
            break
        skipped.append(rows.pop())
    grid.tell_skipped(skipped, "around the priority prizes")
    return rows


def _is_title(row: Row, widest: int) -> bool:
    return not is_entry(row.cell(row.start)) and row.filled <= 2 and 2 * row.filled - 1 < widest > 2


def _labelled(rows: list[Row], indent: int, reach: int, names: Names) -> tuple[Row | None, int]:
    """The header, if there is one, and the first column of prizes."""
    above = [rows[0].cell(at) for at in range(indent, reach)]
    beside = [row.cell(indent) for row in rows]
    words_above, words_beside = (
        2 * sum(not is_entry(cell) for cell in line[1:]) > len(line) - 1 for line in (above, beside)
    )
    has_corner = not is_number(above[0])
    has_side = words_beside or (has_corner and not (words_above and names.matching(above[:1])))
    return rows[0] if words_above or has_corner else None, indent + has_side


def _prizes(notation: Notation, row: Row, first: int, reach: int) -> Floats:
    cells = [row.cell(column) for column in range(first, reach)]
    return notation.amounts(cells, lambda at: CellPlace(row.number, first + at, "the prize"))


def _rows_are_nodes(above: list[_Label], beside: list[_Label], corner: str, names: Names) -> bool:
    """By the labels, or where both sides are numbers, by the word in the corner."""
    positions_above, positions_beside = (
        all(_POSITION.fullmatch(label.text) for label in line) for line in (above, beside)
    )
    if positions_above != positions_beside:
        return positions_above
    worded = bool(above) and not above[0].text.isdecimal() and not names.matching(label.text for label in above)
    return (positions_above and worded) or (role_of(corner) or ("",))[0] in ("name", "id")


def _position(grid: Grid, size: int, label: _Label) -> int:
    match = _POSITION.fullmatch(label.text)
    if match is None or not 1 <= int(match[1]) <= size:
        fault = f"there is no position {shortened(label.text)}; positions run from 1 to {size}"
        raise grid.error(fault, label.row, label.column)
    return int(match[1]) - 1


def _from_list(grid: Grid, header: Row, columns: dict[str, int], names: Names, decimal: str | None) -> Floats:
    entries = read_entries(grid, columns, header, header.number)
    numbers, cells, size = entries.row_numbers, entries.cells, len(names)
    labels = (
        _Label(text, number, columns["position"]) for text, number in zip(cells["position"], numbers, strict=True)
    )
    positions = np.array([_position(grid, size, label) for label in labels])
    nodes = entries.nodes("node", names, names.matching(cells["node"]))

    def place(at: int) -> CellPlace:
        return CellPlace(numbers[at], columns["amount"], f"the prize of {shortened(cells['node'][at])}")

    values = np.nan_to_num(Notation(grid, decimal, lambda: cells["amount"]).amounts(cells["amount"], place))
    extras = np.zeros((size, size))
    flat, firsts = np.unique(positions * size + nodes, return_index=True)
    extras.flat[flat] = values[firsts]
    for at in np.flatnonzero(extras[positions, nodes] != values).tolist():
        raise grid.error("an earlier row gives another amount for the same pair", numbers[at])
    grid.tell_unused([cell for at, cell in enumerate(header.cells) if cell and at not in columns.values()])
    return extras
