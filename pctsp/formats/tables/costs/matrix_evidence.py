"""The ways in which a grid could hold a cost matrix, and the evidence for each."""

from collections.abc import Iterator
from functools import partial

from pctsp.formats.options import ReadOptions
from pctsp.formats.quantities import unit_in
from pctsp.formats.tables.candidates import CERTAIN, Candidate, Evidence
from pctsp.formats.tables.costs.block import Block, is_zero
from pctsp.formats.tables.costs.block_search import WINDOW, possible_blocks
from pctsp.formats.tables.costs.label_evidence import label_evidence
from pctsp.formats.tables.costs.matrix import read_matrix
from pctsp.formats.tables.grid import Grid, Row, counts_rows, is_total
from pctsp.formats.tables.names import Names
from pctsp.formats.tables.notation import is_entry, is_measure, is_number, value_of

_NARROWEST_TALL_MATRIX = 12  # a grid that goes on below its head may still be matrices, one above the other
_MOST_TITLES_WITH_NUMBERS = 4
_LABELS = {
    "both": "with labels on both sides",
    "above": "with labels above",
    "beside": "with labels beside",
    "diagonal": "with labels on its diagonal",
    "none": "without labels",
}


def matrix_candidates(grid: Grid, options: ReadOptions, names: Names | None) -> list[Candidate]:
    """`names` are the nodes, where another table has given them."""
    if not grid.head or (not grid.is_all_head and max(row.reach for row in grid.head) < _NARROWEST_TALL_MATRIX):
        return []
    candidates = []
    for block in possible_blocks(grid, options):
        labels = _labels_of(block)
        if options.matrix_labels in (None, labels):
            noun = "a cost matrix" if block.shape == "square" else "half of a cost matrix"
            evidence = [*_of_cells(block), *_of_shape(block, names), *label_evidence(block, names), *_of_margins(block)]
            if grid.is_spaced:
                evidence += _of_spacing(block)
            arguments = {"matrix_labels": labels} | ({"header_row": block.header.number} if block.header else {})
            read = partial(read_matrix, block, options, names)
            description = f"{noun} {_LABELS[labels]}"
            candidates.append(
                Candidate("matrix", description, evidence, read, arguments, grid, node_names=block.node_names)
            )
    return candidates


def _labels_of(block: Block) -> str:
    if block.labels_on_diagonal:
        return "diagonal"
    if block.header:
        return "above" if block.side is None else "both"
    return "none" if block.side is None else "beside"


def _of_cells(block: Block) -> Iterator[Evidence]:
    rows = [row for row in block.head[:WINDOW] if block.side is None or not is_total(row.cell(block.side))]
    window = [block.entries(row)[:WINDOW] for row in rows]
    others = [
        cell
        for at, cells in enumerate(window)
        for column, cell in enumerate(cells)
        if cell and column != block.diagonal(rows[at], at)
    ]
    if not any(map(is_measure, others)):
        yield Evidence(-10, "there are no costs")
    elif words := sum(not is_entry(cell) for cell in others):
        yield Evidence(-1 - 15 * words / len(others), "some cells are not costs")
    if block.shape == "square":
        pairs = [
            (row[j], window[j][i])
            for i, row in enumerate(window)
            for j in range(min(i, len(row)))
            if i < len(window[j])
        ]
        if len(pairs) >= 3 and all(there == back for there, back in pairs):
            yield Evidence(1, "the costs are the same in both directions")
    if block.labels_on_diagonal:
        labels = block.row_labels
        are_names = len(set(labels)) == len(labels) and not any(map(is_entry, labels))
        yield Evidence(9, "the diagonal holds names") if are_names else Evidence(-9, "the diagonal holds no names")
    elif block.lacks_diagonal:
        yield Evidence(3.5 if len(rows) > 2 else 0, "the triangle begins beside its diagonal")
    else:
        yield _of_diagonal([block.diagonal_cell(row, at) for at, row in enumerate(rows)], block)


def _of_diagonal(cells: list[str], block: Block) -> Evidence:
    if len(cells) < 2:
        return Evidence(-4, "there is only one row")
    empty = [is_zero(cell) or not is_measure(cell) for cell in cells]
    if all(map(is_zero, cells)):
        return Evidence(4, "the diagonal is all zeros")
    if len(set(cells)) == 1:
        return Evidence(3.5, "the diagonal is the same all the way down")
    if not is_measure(cells[0]) and all(map(is_zero, cells[1:])) and block.header is None and len(cells) > 2:
        return Evidence(-0.5, "the diagonal is zeros, but for a corner that looks like a header's")
    if all(empty):
        return Evidence(3, "the diagonal holds no costs")
    if sum(empty) >= max(3, 0.75 * len(cells)):
        return Evidence(1, "most of the diagonal is zeros")
    return Evidence(-3, "the diagonal is not zeros")


def _of_shape(block: Block, names: Names | None) -> Iterator[Evidence]:
    height = sum(not is_total(row.cell(row.start)) for row in block.head)
    width = max(len(block.column_labels), *(len(block.entries(row)) for row in block.head))
    width -= sum(map(is_total, block.column_labels))
    is_labelled = bool(block.header or block.has_row_labels)
    is_triangle = block.shape in ("lower", "ragged") or block.lacks_diagonal
    if width < 2 and not is_triangle:
        yield Evidence(-8, "there is only one column")
    elif is_triangle and height >= 3:
        yield Evidence(11 if height > 3 else 7, "each row differs from the last by one entry")
    elif is_triangle and not is_labelled:
        yield Evidence(-2, "two rows are too few to show a triangle")
    elif height == width or (is_triangle and height + 1 == width) or (not block.is_all_head and width >= height):
        yield Evidence(2, "there are as many rows as columns")
    else:
        yield Evidence(-1 if abs(height - width) == 1 else -3, "there are not as many rows as columns")
    if block.shape == "square" and height > 2 and len(block.entries(block.head[0])) < 2 < width:
        yield Evidence(-4, "its first row is a title")
    labels = [*block.column_labels[:WINDOW], *block.row_labels]
    if width > 8 and all(map(is_number, labels)) and not block.grid.is_spaced:
        yield Evidence(2, "the table is wide, and all numbers")
    size = max(width, height) if block.shape != "lower" or block.is_all_head else 0
    if block.lacks_diagonal and height == width:
        size += 1
    if names is not None and size == len(names):
        yield Evidence(4, "it has a row for each node")


def _of_spacing(block: Block) -> Iterator[Evidence]:
    """Where only wide gaps part the cells, those that one space parts are run together."""
    lengths = {len(block.entries(row)) for row in block.head}
    if 0 < len(block.column_labels) < max(lengths):
        yield Evidence(-1, "some columns have no label")
    if block.shape == "square" and len(lengths) > 1:
        yield Evidence(-1, "the rows differ in their number of cells")
    titles = [row.text for row in block.grid.head[: block.top] if row.filled == 1]
    labels = [*titles, *block.column_labels[:WINDOW], *block.row_labels]
    if any(" " in label and all(map(is_number, label.split())) for label in labels) and block.matched_share < 1:
        yield Evidence(-CERTAIN, "some labels are costs that stand close together")


def _could_be_a_title(row: Row, block: Block) -> bool:
    is_narrower = block.grid.is_spaced or row.filled < max(other.filled for other in block.head)
    return is_narrower and row in block.grid.head[:_MOST_TITLES_WITH_NUMBERS]


def _of_margins(block: Block) -> Iterator[Evidence]:
    """Numbers above, beside and below the entries that this reading leaves unexplained."""
    size = len(block.head) + 1 if block.lacks_diagonal else len(block.head)
    for row in block.grid.head[: block.top]:
        numbers = [cell for cell in row.cells[:WINDOW] if is_measure(cell)]
        if row is block.header or not numbers or (unit_in(row.text) and len(numbers) < 2):
            continue
        count = value_of(numbers[0]) if row.filled == 1 and numbers[0].isdecimal() else 0
        if count == size or (count > size and not block.is_all_head):
            yield Evidence(1, "the first line gives the number of nodes")
        elif block.header and block.side is not None and counts_rows(row.cells[block.first : row.reach]):
            continue
        elif len(numbers) == 1 < row.filled and not is_zero(numbers[0]) and _could_be_a_title(row, block):
            yield Evidence(-0.5, "a title above it holds a number")
        else:
            # Below such a row, numbers that match as labels are far likelier to be costs that match by chance.
            has_numbers_as_labels = bool(block.column_labels) and all(map(is_number, block.column_labels[:WINDOW]))
            yield Evidence(-10 if has_numbers_as_labels else -5, "a row of numbers above it is left unexplained")
    for column in range(block.first):
        cells = [row.cell(column) for row in block.head]
        if column != block.side and any(map(is_measure, cells)) and not counts_rows(cells):
            is_a_node = block.header is not None and block.header.cell(column) in block.row_labels
            points = -10 if is_a_node else -6 if block.side is None else -2
            yield Evidence(points, "a column of numbers beside it is left unexplained")
    if any(is_measure(cell) for row in block.below for cell in row.cells[:WINDOW]):
        yield Evidence(-2, "rows of numbers below it are left unexplained")
