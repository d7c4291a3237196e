"""A cost matrix in a grid: square or triangular, with labels above, beside, both or neither."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from pctsp.formats.completion.draft import check_size
from pctsp.formats.source import shortened
from pctsp.formats.tables.grid import HEAD_ROWS, Grid, Row, counts_rows, from_text, is_remark, is_total
from pctsp.formats.tables.names import Names, distinct
from pctsp.formats.tables.notation import Notation, Place, is_entry, is_number
from pctsp.problem.arrays import Floats
from pctsp.problem.instance import Instance


@dataclass
class Block:
    """Where the entries of a table of numbers lie, and its labels."""

    grid: Grid
    header: Row | None
    after: int  # the entries are below this row
    first: int  # and start in this column
    width: int
    column_labels: list[str]
    row_labels: list[str]
    numbers: list[int]  # of the rows

    def rows(self) -> Iterator[Row]:
        return islice(self.grid.rows(self.after), len(self.numbers))

    def notation(self, decimal: str | None) -> Notation:
        return Notation(self.grid, decimal, lambda: (cell for row in self.rows() for cell in row.cells[self.first :]))


def find_block(grid: Grid, names: Names | None = None, *, square: bool = True) -> Block:
    head = grid.head
    titles = _labelled_top(head)
    while titles + 1 < len(head) and _is_title(head[titles], head[titles + 1 :]):
        titles += 1
    if not head:
        raise grid.error("there is no table here")
    top, head = head[titles], head[titles:]
    indent = min(next(at for at, cell in enumerate(row.cells) if cell) for row in head)
    numbers: list[int] = []
    beside, width = [], 0
    for row in grid.rows(top.number - 1):
        if numbers and (is_remark(row) or is_total(row)) and row.cell(indent) not in top.cells:
            break
        numbers.append(row.number)
        beside.append(row.cell(indent))
        width = max(width, _reach(row.cells) - indent)
        if max(len(numbers), width) > Instance.max_nodes + 1:
            raise grid.error(f"the table is larger than the limit of {Instance.max_nodes:,} nodes", row)
    above = [top.cell(indent + at) for at in range(width)]
    has_header, has_side = _labelled(above, beside, names, square)
    labels = above[has_side:] if has_header else []
    if has_header and has_side and not above[-1] and above[0] and above[0] in beside[1:]:
        labels = above[:-1]  # R, and tables lined up with spaces, have no cell in the corner
    after = top.number if has_header else top.number - 1
    rows = beside[has_header:] if has_side else []
    return Block(
        grid,
        top if has_header else None,
        after,
        indent + has_side,
        width - has_side,
        labels,
        rows,
        numbers[has_header:],
    )


def looks_like_matrix(grid: Grid) -> bool:
    """Whether the labels above are those beside, or there are as many rows as columns, with an empty diagonal."""
    if len(grid.head) == HEAD_ROWS > 2 * max(len(row.cells) for row in grid.head):
        return False
    block = find_block(grid)
    if block.row_labels and block.column_labels:
        return 2 * len(Names(distinct(block.row_labels)).matching(block.column_labels)) > len(block.row_labels)
    diagonal = {row.cell(block.first + at) for at, row in enumerate(islice(block.rows(), 50))}
    return (block.width > 8 and not block.header and not block.row_labels) or (
        block.width == len(block.numbers) > 1 and len(diagonal) == 1
    )


def read_matrix(grid: Grid, names: Names | None, decimal: str | None) -> tuple[Floats, list[str]]:
    """The costs in the order of `names`, or without them in the table's own order, and the table's labels."""
    block = find_block(grid, names)
    size = len(block.numbers)
    # A lower triangle without its diagonal has no entry in the last column.
    if size != block.width and not (block.row_labels and not block.column_labels and size == block.width + 1):
        fault = f"a cost matrix is square, but this one has {size} rows of {block.width} costs"
        raise grid.error(fault, block.numbers[-1] if block.numbers else block.header)
    check_size(grid.source, size)
    labels = distinct([from_text(label) for label in block.row_labels or block.column_labels])
    order = _column_order(block, labels)
    costs = read_costs(block.notation(decimal), block.rows(), block.first, order, labels)
    if names is None:
        return costs, labels
    if not labels and size != len(names):
        raise grid.error(f"the matrix is for {size} nodes, but there are {len(names)}", block.numbers[-1])
    if not labels:
        grid.notices.append("The cost matrix has no labels, so its rows and columns are in the order of the nodes.")
        return costs, labels
    nodes = names.matching(labels)
    row_of = {nodes[label]: row for row, label in enumerate(labels) if label in nodes}
    for node in sorted(set(range(len(names))) - row_of.keys()):
        raise grid.error(f"the matrix has no row for {shortened(names.labels[node])}", block.numbers[-1])
    if size > len(names):
        grid.notices.append(f"The cost matrix has {size - len(names)} more nodes than the table, which are not used.")
    kept = [row_of[node] for node in range(len(names))]
    return costs[np.ix_(kept, kept)], labels


def read_costs(notation: Notation, rows: Iterable[Row], first: int, order: Sequence[int], labels: list[str]) -> Floats:
    """The square of cells that starts in column `first`, whose columns belong to the rows that `order` gives."""
    grid, size = notation.grid, len(order)
    names = [shortened(label) for label in labels] or [str(node + 1) for node in range(size)]
    costs, short, diagonal = np.full((size, size), np.nan), None, np.argsort(order)
    for node, row in enumerate(rows):
        cells = row.cells[first : first + size]
        if short is None and len(cells) < size - (node == size - 1):
            short = row
        cells += [""] * (size - len(cells))
        cells[diagonal[node]] = "0"  # where files put anything

        def place(at: int, row: Row = row, node: int = node) -> Place:
            return Place(row.number, first + at, f"the cost from {names[node]} to {names[order[at]]}")

        costs[node, order] = notation.amounts(cells, place, costs=True)
    blank = np.isnan(costs)
    sides = [np.triu(blank, 1).sum(), np.tril(blank, -1).sum()]
    if short is not None and sides[0] < size * (size - 1) // 2:
        raise grid.error(f"this row has too few costs for {size} nodes; the file may be cut short", short)
    if size > 1 and max(sides) == size * (size - 1) // 2 > min(sides):
        costs = np.fmin(costs, costs.T)
        grid.notices.append("Only half of the cost matrix is filled in, so each cost holds in both directions.")
    return closed(costs, grid)


def closed(costs: Floats, grid: Grid) -> Floats:
    """Turns what is not given into no connection, and says how much of that, and of free travel, there is."""
    np.fill_diagonal(costs, 0)
    missing, free = np.isnan(costs), np.count_nonzero(costs == 0) - len(costs)
    costs[missing] = np.inf
    if missing.any():
        share = f"{missing.sum():,} of the {costs.size - len(costs):,}"
        grid.notices.append(f"No cost is given for {share} one-way connections, so those cannot be used.")
    if free:
        grid.notices.append(f"Costs of 0 between different nodes ({free:,}) are free travel; a blank is no connection.")
    return costs


def _reach(cells: list[str]) -> int:
    return next(at for at in range(len(cells), 0, -1) if cells[at - 1])


def _labelled_top(head: list[Row]) -> int:
    """The first row that holds the names which start the rows below it. Whatever is above that is a title."""
    for at, row in enumerate(head[:20]):
        starts = {next(filter(None, below.cells)).casefold() for below in head[at + 1 :]}
        names = starts.intersection(map(str.casefold, row.cells[1:]))
        if len(names) > 1 and 2 * len(names) > len(starts) and not any(map(is_entry, names)):
            return at
    return 0


def _is_title(row: Row, below: list[Row]) -> bool:
    """Words above the table. A lone label that starts a triangle is followed by a row of two cells."""
    widest = max(other.filled for other in below)
    starts_triangle = row.filled == 1 and below[0].filled == 2 and is_number(below[0].cells[_reach(below[0].cells) - 1])
    has_words = not is_entry(next(filter(None, row.cells)))
    starts_rows = row.filled == 2 and below[0].filled == 3 and is_number(row.cells[_reach(row.cells) - 1])
    return has_words and row.filled <= 2 < widest - (row.filled - 1) and not starts_triangle and not starts_rows


def _labelled(above: list[str], beside: list[str], names: Names | None, square: bool) -> tuple[bool, bool]:
    """Whether the first row, and the first column, are labels. Labels that are numbers show only by the shape."""
    header, side = (2 * sum(not is_entry(cell) for cell in cells[1:]) > len(cells[1:]) for cells in (above, beside))
    if not square:
        corner = not is_number(above[0])
        return header or corner, side or (corner and not (header and names and names.matching(above[:1])))
    rows, columns = len(beside), len(above)
    if header or side:
        return header or (rows == columns and not above[0]), side or rows == columns
    if rows == columns + 1:
        return len(set(above)) == columns and all(above), False
    if columns == rows + 1:
        return False, len(set(beside)) == rows and all(beside)
    if names is not None and rows in (len(names), len(names) + 1):
        return (rows > len(names),) * 2
    labelled = not is_entry(above[0]) or (not above[0] and counts_rows(above[1:]))
    return labelled, labelled


def _column_order(block: Block, labels: list[str]) -> list[int]:
    """The row that each column belongs to."""
    if not block.row_labels or not block.column_labels:
        return list(range(len(block.numbers)))
    columns = distinct([from_text(label) for label in block.column_labels])
    index = Names(labels).matching(columns)
    seen: set[int] = set()
    for at, label in enumerate(columns):
        if label not in index or index[label] in seen:
            fault = f"the matrix has a column {shortened(label)}, but no row of its own for it"
            raise block.grid.error(fault, block.header, block.first + at)
        seen.add(index[label])
    return [index[label] for label in columns]
