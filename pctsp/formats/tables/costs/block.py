"""Where the entries of a table of numbers lie, where its labels are, and whether it is a triangle."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice

from pctsp.formats.tables.grid import HEAD_ROWS, Grid, Row, from_text, is_remark, is_total
from pctsp.formats.tables.names import loose_key
from pctsp.formats.tables.notation import is_entry, is_measure

_ZERO = re.compile(r"-?0[.,:0]*(?:[eE][-+]?\d+| ?[^\W\d]+)?|\.0+")


def is_zero(cell: str) -> bool:
    return bool(_ZERO.fullmatch(cell))


@dataclass
class Block:
    grid: Grid
    top: int  # the first row of entries, as an index into the grid's head
    first: int  # the first column of entries
    header: Row | None = None
    side: int | None = None  # the column of labels
    labels_on_diagonal: bool = False
    below: list[Row] = field(default_factory=list)  # the first rows after the table, once `rows` has reached them

    def rows(self, rows: Iterable[Row] | None = None) -> Iterator[Row]:
        """The rows of entries. A note, a second header or a wider gap ends the table, once it is as tall as wide."""
        rows = iter(self.grid.rows(self.grid.head[self.top].number - 1) if rows is None else rows)
        taken: list[int] = []
        needed, last_reach = len(self.column_labels), 0
        for row in rows:
            reach = len(self.entries(row))
            ends_triangle = reach == 0 and last_reach == 1 < needed == len(taken) and not is_remark(row)
            extends_triangle = reach == last_reach + 1 >= len(taken) > 1 and is_measure(row.cell(self.first))
            is_complete = len(taken) >= max(2, needed) and not ends_triangle and not extends_triangle
            is_note = is_remark(row) and len(taken) >= max(2, needed - 1)  # a triangle may lack a row
            if is_note or (is_complete and self._is_below(row, taken)):
                self.below = [row, *islice(rows, HEAD_ROWS)]
                return
            taken.append(row.number)
            needed, last_reach = max(needed, reach), reach
            yield row

    @cached_property
    def head(self) -> list[Row]:
        return list(self.rows(self.grid.head[self.top :]))

    @property
    def is_all_head(self) -> bool:
        return self.grid.is_all_head or self.head[-1] is not self.grid.head[-1]

    @cached_property
    def column_labels(self) -> list[str]:
        if self.header is None:
            return []
        return self.header.cells[self._header_start : self.stop(self.header)]

    @property
    def has_labels_at_right(self) -> bool:
        return self.side is not None and self.side > self.first

    def stop(self, row: Row) -> int:
        """One past the last of a row's entries, or of the header's labels."""
        return Row(row.number, row.cells[: self.side]).reach if self.has_labels_at_right else row.reach

    def other_cells(self, row: Row) -> dict[int, str]:
        """By column, the cells that are neither entries nor labels. They are on the same side as the labels."""
        start, stop = (self.side or 0, len(row.cells)) if self.has_labels_at_right else (0, self.first)
        return {column: row.cell(column) for column in range(start, stop) if column != self.side}

    def node_names(self) -> list[str]:
        """The labels of the columns, and those of the rows where the columns do not have them all."""
        beside = []
        if self.has_row_labels and (self.lacks_diagonal or not self.column_labels or self.matched_share < 1):
            beside = [self.label(row, at) for at, row in enumerate(self.rows())]
        labels = [*beside, *self.column_labels] if self.lacks_diagonal else beside or self.column_labels
        return [from_text(label) for label in dict.fromkeys(labels) if not is_total(label)]

    @cached_property
    def row_labels(self) -> list[str]:
        """Those of the head."""
        return [self.label(row, at) for at, row in enumerate(self.head)] if self.has_row_labels else []

    @property
    def has_row_labels(self) -> bool:
        return self.side is not None or self.labels_on_diagonal

    @property
    def corner(self) -> str:
        if self.header and self.side is not None and self.has_labels_at_right:
            return self.header.cell(self.side)
        return " ".join(filter(None, self.header.cells[: self._header_start])) if self.header else ""

    def label(self, row: Row, at: int) -> str:
        if self.labels_on_diagonal:
            return row.cell(self.first + (0 if self.shape == "ragged" else at))
        return "" if self.side is None else row.cell(self.side)

    def entries(self, row: Row) -> list[str]:
        """Without trailing blanks, and without a label that is repeated at the row's end."""
        cells = row.cells[self.first : self.stop(row)]
        is_repeated = self.side is not None and cells and cells[-1] == row.cell(self.side) and not is_entry(cells[-1])
        return cells[:-1] if is_repeated and len(cells) > len(self.column_labels) > 0 else cells

    @cached_property
    def shape(self) -> str:
        """The shapes "lower" and "upper" are triangles in their place; "ragged" is an upper one pushed to the left."""
        rows = [self.entries(row) for row in self.head if not is_total(row.cell(row.start))]
        lengths = [len(cells) for cells in rows]
        if len(rows) < 2:
            return "square"
        if lengths[0] <= 1 and lengths == list(range(lengths[0], lengths[0] + len(rows))):
            return "lower"
        is_shrinking = lengths == list(range(lengths[0], lengths[0] - len(rows), -1))
        if is_shrinking and (lengths[-1] <= 1 or not self.is_all_head) and all(cells[0] for cells in rows if cells):
            return "ragged"
        return "square" if any(any(cells[:at]) for at, cells in enumerate(rows)) else "upper"

    @cached_property
    def lacks_diagonal(self) -> bool:
        """Whether a triangle begins beside its diagonal, so that it has one row or column fewer than nodes."""
        if self.shape == "square" or self.labels_on_diagonal:
            return False
        rows = [cells for cells in map(self.entries, self.head) if cells]
        if self.shape != "ragged" and any(len(cells) <= at for at, cells in enumerate(rows)):
            return False
        edge = [cells[0 if self.shape == "ragged" else at] for at, cells in enumerate(rows)]
        if not edge or not all(map(is_measure, edge)) or 2 * sum(map(is_zero, edge)) > len(edge):
            return False
        if self.shape == "lower" and not self.entries(self.head[0]):
            return False  # the first node has its row, though nothing is in it
        if self.row_labels and self.column_labels and self.shape != "ragged":
            return loose_key(self.row_labels[0]) != loose_key(self.column_labels[0])
        if self.shape == "ragged" and max(len(self.column_labels), len(self.head)) > len(rows[0]):
            return True
        return len(set(edge)) > 1

    def offset(self, at: int) -> int:
        """The matrix's column to which the first entry of a row belongs."""
        shift = int(self.lacks_diagonal and self.shape != "lower")
        return shift + at if self.shape == "ragged" else shift

    def diagonal(self, row: Row, at: int) -> int | None:
        """Which of a row's entries is the cost from its node to itself."""
        if self.lacks_diagonal:
            return None
        if self.shape == "ragged":
            return 0
        return self._columns.get(loose_key(self.label(row, at)), at) if self.is_ordered_by_labels else at

    def diagonal_cell(self, row: Row, at: int) -> str:
        column = self.diagonal(row, at)
        return "" if column is None else row.cell(self.first + column)

    @cached_property
    def matched_share(self) -> float:
        """The share of the rows whose label is a column's too."""
        labels = [label for label in self.row_labels if not is_total(label)]
        matched = {label for label in labels if loose_key(label) in self._columns}
        if not matched or not all(map(is_entry, matched)):
            return sum(label in matched for label in labels) / max(1, len(labels))
        # Among small costs, some numbers match by chance. Labels match one to one.
        columns = sum(not is_total(label) for label in self.column_labels) if self.is_all_head else 0
        return len(matched) / max(len(labels), columns)

    @cached_property
    def is_ordered_by_labels(self) -> bool:
        return self.matched_share == 1 and len(self._columns) == len(self.column_labels)

    @cached_property
    def _columns(self) -> dict[str, int]:
        return {loose_key(label): at for at, label in enumerate(self.column_labels)}

    @cached_property
    def _header_start(self) -> int:
        """R, and tables lined up with spaces, have no cell in the corner, so their labels start further left."""
        header, rows = self.header, self.grid.head[self.top :]
        assert header is not None
        if self.side is None or self.has_labels_at_right or header.start >= self.first:
            return self.first
        corner, second = header.cell(header.start), header.cell(header.start + 1)
        beside = [row.cell(self.side) for row in rows]
        has_one_label_a_column = header.filled == max(row.reach for row in rows) - self.first
        if corner in beside and corner not in header.cells[header.start + 1 :]:
            is_label = not is_entry(corner) or (corner == beside[0] and has_one_label_a_column)
        elif not self.grid.is_spaced:
            is_label = False
        elif second == beside[0] and rows[0].reach == self.first + 1:  # a triangle, which may lack its first row
            is_label = not is_zero(rows[0].cell(self.first))
        else:
            is_label = has_one_label_a_column
        return header.start if is_label else self.first

    def _is_below(self, row: Row, taken: list[int]) -> bool:
        if is_remark(row) or not any(map(is_measure, row.cells[self.first :])):
            return True
        if self.header and row.cells[self.first :] == self.header.cells[self.first :]:
            return True
        return len(taken) > 2 and row.number - taken[-1] > taken[1] - taken[0] and not is_total(row.cell(row.start))
