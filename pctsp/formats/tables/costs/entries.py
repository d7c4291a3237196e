"""Tables with one entry a row: connections as from, to and cost, and extras as position, node and amount."""

from dataclasses import dataclass

import numpy as np

from pctsp.formats.completion.draft import check_size
from pctsp.formats.source import shortened
from pctsp.formats.tables.costs.matrix import closed
from pctsp.formats.tables.grid import Grid, Row, from_text, is_remark, is_total
from pctsp.formats.tables.names import Names
from pctsp.formats.tables.nodes.table import find_header
from pctsp.formats.tables.notation import Notation, Place, is_entry, is_number
from pctsp.formats.tables.roles import recognised_roles
from pctsp.problem.arrays import Floats, Ints

MAX_ENTRIES = 4_000_000


@dataclass
class Entries:
    """Two columns of keys and one of amounts."""

    grid: Grid
    columns: tuple[int, int, int]
    after: int = 0

    def read(self) -> tuple[list[int], list[str], list[str], list[str]]:
        """The row numbers, and the three columns."""
        numbers: list[int] = []
        cells: tuple[list[str], list[str], list[str]] = ([], [], [])
        width = next((len(row.cells) for row in self.grid.head if row.number >= self.after), 0)
        known: dict[str, str] = {}  # one string for all the mentions of a node
        for row in self.grid.rows(self.after):
            if is_remark(row) or (is_total(row) and not row.cell(self.columns[1])):
                continue
            if len(row.cells) <= max(self.columns) or any(row.cells[width:]):
                raise self.grid.error(f"there are {len(row.cells)} cells for {width} columns", row)
            if len(numbers) == MAX_ENTRIES:
                raise self.grid.error(f"a list takes at most {MAX_ENTRIES:,} rows; give a matrix", row)
            numbers.append(row.number)
            for column, values in zip(self.columns, cells, strict=True):
                values.append(known.setdefault(row.cells[column], row.cells[column]))
        if not numbers:
            raise self.grid.error("there are no rows below the header", self.after)
        return numbers, *cells

    def nodes(self, names: Names, references: list[list[str]], numbers: list[int], columns: list[int]) -> list[Ints]:
        index = names.matching(name for column in references for name in column)
        unclear = {name for name, node in index.items() if name == names.labels[node] and names.is_repeated(node)}
        unclear = {name for name in unclear if f"{name} (2)" not in index}
        for cells, column in zip(references, columns, strict=True):
            for number, name in zip(numbers, cells, strict=True):
                if name not in index:
                    raise self.grid.error(
                        f"there is no node {shortened(name)}" if name else "a node is missing", number, column
                    )
                if name in unclear:
                    fault = f"several nodes are called {shortened(name)}; give them different names, or use ids"
                    raise self.grid.error(fault, number, column)
        return [np.array([index[name] for name in cells], dtype=np.int64) for cells in references]

    def filled(self, size: int, rows: Ints, columns: Ints, values: Floats, numbers: list[int]) -> Floats:
        """A matrix with NaN where there is no entry. An entry may repeat, but not with another amount."""
        matrix = np.full((size, size), np.nan)
        cells, firsts = np.unique(rows * size + columns, return_index=True)
        matrix.flat[cells] = values[firsts]
        first = matrix[rows, columns]
        for at in np.flatnonzero((first != values) & ~(np.isnan(first) & np.isnan(values))).tolist():
            raise self.grid.error("an earlier row gives another amount for the same pair", numbers[at])
        return matrix


def find_connections(grid: Grid) -> Entries | None:
    header = find_header(grid)
    roles = recognised_roles(header.cells) if header and header.filled < 12 else {}
    if header and "from" in roles and "to" in roles and not roles.keys() & {"x", "latitude", "penalty"}:
        ends = (roles["from"][0], roles["to"][0])
        others = [at for at, cell in enumerate(header.cells) if cell and at not in ends]
        if "cost" not in roles and len(others) != 1:
            raise grid.error("a list of connections needs a column named cost, distance or time", header)
        column = roles.get("cost", others)[0]
        if len(others) > 1:
            grid.notices.append(f"The cost of a connection is its {header.cells[column]!r}.")
        return Entries(grid, (*ends, column), header.number)
    rows = [row for row in grid.head if header is None or row.number > header.number]
    linked = {row.cell(0) for row in rows} & {row.cell(1) for row in rows}
    if linked and all(map(_is_connection, rows)) and not roles.keys() & {"prize", "penalty", "x", "latitude"}:
        return Entries(grid, (0, 1, 2), header.number if header else 0)
    return None


def read_connections(
    entries: Entries, names: Names | None, decimal: str | None, one_way: bool | None
) -> tuple[Floats, list[str]]:
    """The costs, and the labels. Without `names`, the nodes are in the order of their first mention."""
    grid, (numbers, starts, ends, cells) = entries.grid, entries.read()
    if names is None:
        mentions = (name for pair in zip(starts, ends, strict=True) for name in pair if name)
        names = Names([from_text(name) for name in dict.fromkeys(mentions)] or ["?"])
        check_size(grid.source, len(names))
        grid.notices.append(f"The depot is the first node mentioned, {names.labels[0]!r}.")
    tails, heads = entries.nodes(names, [starts, ends], numbers, list(entries.columns[:2]))

    def place(at: int) -> Place:
        return Place(numbers[at], entries.columns[2], f"the cost from {shortened(starts[at])} to {shortened(ends[at])}")

    values = Notation(grid, decimal, lambda: cells).amounts(cells, place, costs=True)
    costs = entries.filled(len(names), tails, heads, values, numbers)
    given = np.zeros(costs.shape, dtype=bool)
    given[tails, heads] = tails != heads
    if one_way is None:
        one_way = bool((given & given.T).any())
        if not one_way:
            grid.notices.append("No connection is listed in both directions, so each is taken to run both ways.")
        elif (given != given.T).any():
            grid.notices.append("Some connections are listed in both directions, so the others run one way only.")
    return closed(costs if one_way else np.where(given, costs, costs.T), grid), names.labels


def _is_connection(row: Row) -> bool:
    return (
        len(row.cells) == 3 and is_entry(row.cells[2]) and not any(map(is_number, row.cells[:2])) and all(row.cells[:2])
    )
