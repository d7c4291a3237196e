"""The places in a grid at which the entries of a matrix could begin, each with its likeliest labels."""

from collections.abc import Iterator

from pctsp.formats.options import ReadOptions
from pctsp.formats.tables.costs.block import Block, is_zero
from pctsp.formats.tables.grid import HEAD_ROWS, Grid, Row, is_remark
from pctsp.formats.tables.names import loose_key
from pctsp.formats.tables.notation import is_entry, is_measure, is_number

WINDOW = 24  # cells are examined in this many rows and columns
_MOST_TITLE_ROWS = 22
_MOST_LABEL_COLUMNS = 6
_MOST_HEADER_ROWS = 4


def _has_costs(row: Row, first: int) -> bool:
    """Looks as far as an upper triangle is indented within the head."""
    return any(map(is_measure, row.cells[first : first + HEAD_ROWS + 2]))


def possible_blocks(grid: Grid, options: ReadOptions) -> Iterator[Block]:
    lower_half = grid.head[len(grid.head) // 2 :]
    indent = min(row.start for row in grid.head)
    for first in range(indent, indent + _MOST_LABEL_COLUMNS + 1):
        if not any(_has_costs(row, first) for row in (*lower_half, *grid.head[:4])):
            return
        for top in _tops(grid.head, first):
            rows = grid.head[top:]
            diagonal = [row.cell(first + at) for at, row in enumerate(rows[:3])]
            if len(set(diagonal)) == len(diagonal) > 1 and not any(map(is_entry, diagonal)):
                yield Block(grid, top, first, labels_on_diagonal=True)
            if sum(not is_entry(row.cell(first)) for row in rows[:6]) > min(3, len(rows) // 2):
                continue
            header = _header(grid, top, first, indent, options)
            if header is None and options.header_row:
                continue
            side = _side(rows, header, first, indent)
            block = Block(grid, top, first, header, side)
            if (right := _side_at_right(rows, header, first)) is not None:
                yield Block(grid, top, first, header, right)
            if header and side == first - 1 and _has_blank_labels(rows, header, first):
                yield Block(grid, top, first, header)
                continue
            if (
                side is not None
                and not any(row.cell(first - 1) for row in rows)
                and (side == first - 1 or block.lacks_diagonal)
            ):
                continue  # a blank column is the start of an upper triangle, and holds no labels
            yield block
            if header and options.header_row is None and options.matrix_labels in ("none", "beside"):
                yield Block(grid, top, first, None, side)


def _tops(head: list[Row], first: int) -> list[int]:
    """The entries may start in one of the first rows with numbers, just above it, or below a row of words."""
    words = [sum(not is_entry(cell) for cell in row.cells[first : first + WINDOW]) for row in head[:_MOST_TITLE_ROWS]]
    for at in range(1, len(words)):
        if words[at] > 1:
            words[at] = _words_before_label(head[at], head[at - 1], first)
    numeric = [at for at, count in enumerate(words) if count < 2 and _has_costs(head[at], first)]
    below_words = [at for at in numeric if at and (words[at - 1] > 1 or head[at - 1].filled + 1 < head[at].filled)]
    above = [at - 1 for at in numeric[:3] if at and words[at - 1] < 2 and not is_remark(head[at - 1])]
    return sorted({*numeric[:3], *below_words[:3], *(at + 1 for at in below_words[:2] if at + 1 in numeric), *above})


def _words_before_label(row: Row, above: Row, first: int) -> int:
    """Counts a row's words up to a label at the right of its entries, which repeats one in the row above."""
    cells, labels = row.cells[first : first + WINDOW], above.cells[first : first + WINDOW]
    repeats = (at for at, cell in enumerate(cells) if at > 1 and not is_entry(cell) and cell in labels[:at])
    return sum(not is_entry(cell) for cell in cells[: next(repeats, len(cells))])


def _header(grid: Grid, top: int, first: int, indent: int, options: ReadOptions) -> Row | None:
    """Of the rows just above the entries, the one that repeats most labels, or else the nearest that is full."""
    above = grid.head[max(0, top - _MOST_HEADER_ROWS) : top]
    if options.header_row is not None:
        return next((row for row in above if row.number == options.header_row), None)
    rows = grid.head[top:]
    beside = {loose_key(cell) for row in rows for cell in row.cells[indent:first] if cell}
    width = min(max(row.reach for row in rows) - first, WINDOW)

    def merit(row: Row) -> tuple[int, int]:
        cells = [cell for cell in row.cells if cell]
        words = not any(map(is_entry, cells[1:4]))
        repeated = len(beside.intersection(map(loose_key, cells)))
        return (repeated if 2 * repeated > min(len(rows), width) else 0) + words, row.number

    def could_be_labels(row: Row) -> bool:
        labels = [cell for cell in row.cells[first : first + WINDOW] if cell]
        are_ids = all(cell.removesuffix(".0").isdecimal() for cell in labels if is_number(cell))
        are_beside = not is_number(row.cell(first - 1)) and 2 * len(beside & set(map(loose_key, labels))) > len(labels)
        repeats = len(set(labels)) < len(labels) and (any(map(is_number, labels)) or len(set(labels)) == 1)
        return bool(labels) and row.filled >= max(2, width - 1) and (are_ids or are_beside) and not repeats

    return max(filter(could_be_labels, above), key=merit, default=None)


def _has_blank_labels(rows: list[Row], header: Row, first: int) -> bool:
    """Whether row labels were left blank, while the diagonal and any other labels follow the order of the header."""
    rows = [row for row in rows[: header.reach - first] if not is_remark(row)]
    diagonal = [row.cell(first + at) for at, row in enumerate(rows)]
    return (
        not all(row.cell(first - 1) for row in rows)
        and all(row.cell(first - 1) in ("", header.cell(first + at)) for at, row in enumerate(rows))
        and all(is_zero(cell) or not is_measure(cell) for cell in diagonal)
    )


def _side_at_right(rows: list[Row], header: Row | None, first: int) -> int | None:
    """The first column after the entries, if it holds names or repeats the labels above, and none is to their left."""
    rows = [row for row in rows if not is_remark(row)]
    if any(any(row.cells[:first]) for row in rows):
        return None
    reach = max((row.reach for row in rows), default=0)
    for column in range(max(first + 2, first + len(rows) - 1, reach - _MOST_LABEL_COLUMNS), reach):
        labels = [row.cell(column) for row in rows]
        if not all(labels) or len(set(labels)) < len(labels):
            continue
        is_headed = header is not None and not is_entry(header.cell(column) or "?")
        above = set(map(loose_key, header.cells[first:column])) if header and is_headed else set()
        if not any(map(is_entry, labels)) or all(loose_key(label) in above for label in labels):
            return column
    return None


def _side(rows: list[Row], header: Row | None, first: int, indent: int) -> int | None:
    """Of the columns left of the entries, the one that repeats most labels, or else the first of distinct words."""
    above = set(map(loose_key, header.cells)) - {""} if header else set()

    def merit(column: int) -> tuple[int, int, bool]:
        cells = {row.cell(column) for row in rows} - {""}
        return len(above.intersection(map(loose_key, cells))), len(cells), not any(map(is_number, cells))

    return max(range(indent, first), key=merit, default=None)
