"""A TSPPP's table of prizes by position: a list, positions by nodes, or nodes by positions."""

import re

import numpy as np

from pctsp.formats.source import shortened
from pctsp.formats.tables.costs.entries import Entries
from pctsp.formats.tables.costs.matrix import Block, find_block
from pctsp.formats.tables.grid import Grid
from pctsp.formats.tables.names import Names
from pctsp.formats.tables.nodes.table import find_header
from pctsp.formats.tables.notation import Notation, Place
from pctsp.formats.tables.roles import recognised_roles, role_of
from pctsp.problem.arrays import Floats

_POSITION = re.compile(r"(?:position|pos|priority|stop|k|#)?[ ._]*(\d{1,6})(?:st|nd|rd|th|\.0?)?", re.IGNORECASE)


def find_extras(grid: Grid) -> Entries | None:
    """The table as a list of position, node and amount, if it is one."""
    header = find_header(grid)
    roles = recognised_roles(header.cells) if header else {}
    choices = (("position",), ("name", "id"), ("extra", "prize"))
    found = [next((roles[role][0] for role in choice if role in roles), -1) for choice in choices]
    if header is None or -1 in found or roles.keys() & {"x", "latitude"}:
        return None
    return Entries(grid, (found[0], found[1], found[2]), header.number)


def read_extras(grid: Grid, names: Names, decimal: str | None) -> Floats:
    """What each node pays at each position, `[position - 1, node]`. What is not given is 0."""
    if entries := find_extras(grid):
        return np.nan_to_num(_from_list(entries, names, decimal))
    block = find_block(grid, names, square=False)
    if not block.numbers:
        raise grid.error("there are no prizes below the header", block.header)
    by_node = _rows_are_nodes(block, names)
    values, notation = np.zeros((len(block.numbers), block.width)), block.notation(decimal)
    for at, row in enumerate(block.rows()):
        cells = [row.cell(block.first + column) for column in range(block.width)]
        values[at] = notation.amounts(cells, lambda k, row=row: Place(row.number, block.first + k, "the prize"))  # type: ignore[misc]
    top = block.header.number if block.header else block.numbers[0]
    sides = [
        [(label, number, block.first - 1) for label, number in zip(block.row_labels, block.numbers, strict=False)],
        [(label, top, block.first + at) for at, label in enumerate(block.column_labels)],
    ]
    if by_node:
        values, sides = values.T, sides[::-1]
    if len(values) > len(names) or (not sides[1] and values.shape[1] != len(names)):
        fault = f"the table has {len(values)} positions for {values.shape[1]} nodes, but there are {len(names)} nodes"
        raise grid.error(fault, block.numbers[-1])
    rows = [_position(grid, len(names), *label) for label in sides[0]] or list(range(len(values)))
    index = names.matching(label for label, _, _ in sides[1])
    for label, number, column in sides[1]:
        if label not in index:
            raise grid.error(f"there is no node {shortened(label)}", number, column)
    nodes = [index[label] for label, _, _ in sides[1]] or list(range(values.shape[1]))
    for keys, labels in ((rows, sides[0]), (nodes, sides[1])):
        for at in np.setdiff1d(np.arange(len(keys)), np.unique(keys, return_index=True)[1]).tolist():
            raise grid.error(f"{shortened(labels[at][0])} is in the table twice", *labels[at][1:])
    grid.notices.append(f"In the table of priority prizes, each row is a {'node' if by_node else 'position'}.")
    extras = np.zeros((len(names), len(names)))
    extras[np.ix_(rows, nodes)] = np.nan_to_num(values)
    return extras


def _rows_are_nodes(block: Block, names: Names) -> bool:
    """By the labels, or where both sides are numbers, by the word in the corner."""
    above, beside = (all(map(_POSITION.fullmatch, labels)) for labels in (block.column_labels, block.row_labels))
    if above != beside:
        return above
    corner = block.header.cell(block.first - 1) if block.header and block.first else ""
    worded = (
        bool(block.column_labels) and not block.column_labels[0].isdigit() and not names.matching(block.column_labels)
    )
    return (above and worded) or (role_of(corner) or ("",))[0] in ("name", "id")


def _position(grid: Grid, size: int, cell: str, number: int, column: int) -> int:
    match = _POSITION.fullmatch(cell)
    if match is None or not 1 <= int(match[1]) <= size:
        raise grid.error(f"there is no position {shortened(cell)}; positions run from 1 to {size}", number, column)
    return int(match[1]) - 1


def _from_list(entries: Entries, names: Names, decimal: str | None) -> Floats:
    grid, (numbers, positions, references, cells) = entries.grid, entries.read()
    rows = [_position(grid, len(names), *pair, entries.columns[0]) for pair in zip(positions, numbers, strict=True)]
    (nodes,) = entries.nodes(names, [references], numbers, [entries.columns[1]])

    def place(at: int) -> Place:
        return Place(numbers[at], entries.columns[2], f"the prize of {shortened(references[at])}")

    values = Notation(grid, decimal, lambda: cells).amounts(cells, place)
    return entries.filled(len(names), np.array(rows, dtype=np.int64), nodes, values, numbers)
