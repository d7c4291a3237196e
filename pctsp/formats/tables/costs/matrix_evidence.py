"""The ways in which a grid could hold a cost matrix, and the evidence for each."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from pctsp.formats.candidates import CERTAIN, Candidate, Evidence
from pctsp.formats.options import ReadOptions
from pctsp.formats.quantities import quantity, unit_in
from pctsp.formats.tables.costs.block import Block, is_zero
from pctsp.formats.tables.costs.block_search import WINDOW, possible_blocks
from pctsp.formats.tables.costs.matrix import read_matrix
from pctsp.formats.tables.grid import Grid, Row, counts_rows, is_total
from pctsp.formats.tables.names import Names
from pctsp.formats.tables.notation import is_entry, is_measure, is_number, value_of
from pctsp.formats.tables.roles import role_of

_NARROWEST_TALL_MATRIX = 12  # a grid that goes on below its head may still be matrices, one above the other
_DETOUR = 1.5  # real costs may break the triangle inequality by up to this factor
_OFTEN_BROKEN = 0.3  # as a share of all triangles; random costs reach about this
_MOSTLY_BROKEN = 0.6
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
            evidence = [*_of_cells(block), *_of_shape(block, names), *_of_labels(block, names), *_of_margins(block)]
            if grid.is_spaced:
                evidence += _of_spacing(block)
            arguments = {"matrix_labels": labels} | ({"header_row": block.header.number} if block.header else {})
            read = partial(read_matrix, block, options, names)
            candidates.append(Candidate("matrix", f"{noun} {_LABELS[labels]}", evidence, read, arguments, grid))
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


def _of_labels(block: Block, names: Names | None) -> Iterator[Evidence]:
    above, beside = block.column_labels[:WINDOW], block.row_labels if block.side is not None else []
    share = block.matched_share if above else 0
    if _are_costs(above) or _are_costs(beside):
        yield Evidence(-8, "the labels have units, or stand for no connection")
    elif share == 1 and all(map(is_number, beside)) and _is_corner_on_diagonal(block):
        yield _of_numbers_as_labels(block)
    elif share > (0.7 if any(map(is_entry, beside[:2])) else 0.5) or (share >= 0.5 and block.lacks_diagonal):
        is_sure = share == 1 or block.lacks_diagonal
        if is_sure or not (_is_corner_on_diagonal(block) or (is_number(block.corner) and is_number(beside[0]))):
            yield Evidence(8 if is_sure else 5, "the labels above are those beside")
        else:
            yield Evidence(-4, "the first row and column look like costs")
    else:
        for labels, line in ((above, "row"), (beside, "column")):
            if labels and 2 * sum(map(is_entry, labels)) < len(labels):
                yield Evidence(1, f"the first {line} holds names")
            elif labels and counts_rows(labels) and not _is_corner_on_diagonal(block):
                yield Evidence(0.5, f"the first {line} counts the nodes")
            elif line == "column" and _are_ids_beside(block):
                yield Evidence(1.5, "the first column does not fit as costs")
            elif labels:
                yield Evidence(-2 if len(set(labels)) == len(labels) else -5, f"the first {line} looks like costs")
        if above and 2 * sum(bool(role_of(label)) and len(label) > 1 for label in above) >= len(above):
            yield Evidence(-5, "the header names columns of another kind of table")
    if (
        names is not None
        and (labels := beside or above)
        and len(names.matching(labels, by_number=False)) == len(labels)
    ):
        yield Evidence(3, "the labels are those of the nodes")


def _are_costs(labels: list[str]) -> bool:
    """Plain numbers can be labels. `12 km` and `NaN` among them cannot."""
    return all(map(is_entry, labels)) and any(label and not is_number(label) for label in labels)


def _is_corner_on_diagonal(block: Block) -> bool:
    """Whether the first row and column could as well be the costs of one more node."""
    if block.header is None or block.side is None or not all(map(is_entry, block.row_labels)):
        return False
    corner, inner = block.header.cell(block.side), block.diagonal_cell(block.head[0], 0)
    return corner == inner or (is_zero(corner) and is_zero(inner)) or not (is_entry(corner) or is_entry(inner))


def _are_ids_beside(block: Block) -> bool:
    labels = block.row_labels if block.side is not None else []
    is_whole = all(map(str.isdecimal, labels)) and len(set(labels)) == len(labels) > 3
    share, lie_apart = _fit_as_costs(block) if is_whole else (0, False)
    return share > _MOSTLY_BROKEN and lie_apart


def _fit_as_costs(block: Block) -> tuple[float, bool]:
    """The share of triangles that the labels beside would break as costs, and whether they exceed all costs.

    Costs from one node obey the triangle inequality with the others, and labels do not.
    """
    cells = [block.entries(row)[:WINDOW] for row in block.head[:WINDOW]]
    labels = [value_of(label) for label in block.row_labels[:WINDOW]]
    pairs = [
        (i, j, value_of(found.number if (found := quantity(cell)) else cell))
        for i, row in enumerate(cells)
        for j, cell in enumerate(row[: len(labels)])
        if i != j and is_measure(cell)
    ]
    broken = [
        abs(labels[i] - labels[j]) > _DETOUR * cost + 1 or cost > _DETOUR * (labels[i] + labels[j])
        for i, j, cost in pairs
    ]
    return sum(broken) / max(1, len(broken)), min(labels) > max((cost for _, _, cost in pairs), default=0)


def _of_numbers_as_labels(block: Block) -> Evidence:
    labels = [value_of(label) for label in block.row_labels[:WINDOW]]
    share, lie_apart = _fit_as_costs(block)
    counts, rises = counts_rows(block.row_labels), bool((np.diff(labels) > 0).all())
    if (counts and not block.corner) or (share > _MOSTLY_BROKEN and lie_apart and len(labels) > 2):
        return Evidence(1, "the first row and column are the same, and do not fit as costs")
    if share > _OFTEN_BROKEN and rises and len(labels) >= (4 if counts else 5):
        return Evidence(1, "the first row and column rise in order, and do not fit as costs")
    if counts and len(labels) > 2:
        return Evidence(-1, "the first row and column count the nodes, but fit as costs too")
    return Evidence(-4, "the first row and column look like costs")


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


def _is_like_the_rows(row: Row, block: Block) -> bool:
    return not block.grid.is_spaced and row.filled >= max(other.filled for other in block.head)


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
        elif len(numbers) == 1 < row.filled and not is_zero(numbers[0]) and not _is_like_the_rows(row, block):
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
