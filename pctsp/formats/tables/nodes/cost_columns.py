"""Finds a cost matrix among the columns of a table of nodes: the columns that are named after its rows."""

import math
from collections.abc import Sequence

from pctsp.formats.tables.grid import Grid, Row
from pctsp.formats.tables.notation import is_entry, is_number, value_of
from pctsp.formats.tables.roles import role_of

_MOST_NAME_COLUMNS = 20  # the names that head a matrix are looked for in this many columns
_MOST_COLUMNS_AFTER = 20
_MOST_TITLE_ROWS = 4
_SAMPLE = 10  # rows and columns that show whether a block holds costs
_AMOUNTS_AND_PLACES = {"prize", "penalty", "service", "latitude", "longitude", "x", "y"}
_ROUNDING_OF_SUMS = 1e-3


def find_cost_columns(titles: list[str], rows: Sequence[Row], *, is_whole: bool) -> range:
    """Empty where there are none. Unless `is_whole`, the rows are only the first of the table."""
    for column in range(min(len(titles), _MOST_NAME_COLUMNS)):
        names = [row.cell(column) for row in rows]
        if not all(names):
            continue
        for first in [at for at in range(len(titles) - 1, column, -1) if titles[at] == names[0]]:
            stop = first + len(names)
            if titles[first:stop] != names:
                continue
            if not is_whole:
                last = range(max(stop, len(titles) - _MOST_COLUMNS_AFTER), len(titles))
                stop = next((at for at in last if _is_about_nodes(titles, rows, first, at)), len(titles))
            has_own_names = not all(map(role_of, names))  # nodes called x and y do not make the coordinates costs
            if stop == len(titles) or (has_own_names and _is_followed_by_facts(titles, rows, first, stop)):
                return range(first, stop)
    return range(0)


def restore_order_of_rows(grid: Grid, header: Row, rows: list[Row]) -> range:
    """Sorts the rows of a table that `write` made as its columns of costs are, and returns those columns.

    Otherwise a table that was sorted in a spreadsheet would get straight lines, and other nodes' travel times.
    """
    titles, by_name = header.cells[: header.reach], {row.cell(0): row for row in rows}
    named = [at for at, title in enumerate(titles) if title in by_name and not role_of(title)]
    own_column = {titles[at]: at for at in named if by_name[titles[at]].cell(at) == "0"}
    if len(own_column) < 2 or not {"x", "latitude"} & set(titles):
        return range(0)
    columns = range(len(titles) - len(rows), len(titles))
    if list(own_column.values()) != list(columns):
        raise grid.error(
            "the columns of costs do not match the rows, as after a row was added, removed or renamed. "
            "Give each row one column of its name, or remove the columns to travel in straight lines",
            header,
        )
    rows.sort(key=lambda row: own_column[row.cell(0)])
    grid.notices.append("The rows were put back in the order of the columns of costs.")
    return columns


def header_with_cost_columns(grid: Grid) -> Row | None:
    """A first row that names the nodes and then something else. Its names may be numbers, as no other header's are."""
    for at, row in enumerate(grid.head[:_MOST_TITLE_ROWS]):
        rows = grid.head[at + 1 :]
        if len(rows) > 1 and 0 < find_cost_columns(row.cells, rows, is_whole=grid.is_all_head).stop < row.reach:
            return row
    return None


def _is_followed_by_facts(titles: list[str], rows: Sequence[Row], first: int, stop: int) -> bool:
    """Any other column right after the costs may be that of a node whose row is missing."""
    filled = (at for at in range(stop, len(titles)) if titles[at] or any(row.cell(at) for row in rows))
    following = next(filled, None)
    costs = [cell for row in rows[:_SAMPLE] for cell in row.cells[first:stop][:_SAMPLE]]
    if following is None or 2 * sum(map(is_entry, costs)) <= len(costs):
        return False
    # The first row of a symmetric matrix without a header repeats its first column too.
    if all(map(is_entry, titles[first:stop])) and role_of(titles[following]) is None:
        return False
    return _is_about_nodes(titles, rows, first, following)


def _is_about_nodes(titles: list[str], rows: Sequence[Row], first: int, column: int) -> bool:
    """Whether a column holds words, or is called an amount or a coordinate and is not the sum of the costs."""
    cells = [row.cell(column) for row in rows]
    if not titles[column] and not any(cells):
        return True
    if any(cells) and not any(is_entry(cell) for cell in cells if cell):
        return True
    role = role_of(titles[column])
    is_sum = all(_is_sum(row.cell(column), row.cells[first:column]) for row in rows)
    return role is not None and role[0] in _AMOUNTS_AND_PLACES and not is_sum


def _is_sum(cell: str, costs: list[str]) -> bool:
    total = sum(value_of(cost) for cost in costs if is_number(cost))
    return is_number(cell) and math.isclose(value_of(cell), total, rel_tol=_ROUNDING_OF_SUMS)
