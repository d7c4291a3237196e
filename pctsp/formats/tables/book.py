"""Which table is which: the nodes, the costs and the priority prizes, among the sheets of a workbook or in one text."""

import re

from pctsp.formats.source import Source, listed
from pctsp.formats.tables.costs.entries import find_connections
from pctsp.formats.tables.costs.matrix import looks_like_matrix
from pctsp.formats.tables.costs.positions import find_extras
from pctsp.formats.tables.delimited import text_grid
from pctsp.formats.tables.grid import HEAD_ROWS, Grid
from pctsp.formats.tables.nodes.table import NUMERIC_ROLES, find_header
from pctsp.formats.tables.roles import recognised_roles
from pctsp.formats.tables.workbook import sheet_grids

_COST_SHEET = re.compile(r"cost|dist|matri[xz]|travel|times?\b|edges|arcs|connections|custo|kosten", re.IGNORECASE)
_PRIORITY_SHEET = re.compile(r"priorit|position|^prizes?$", re.IGNORECASE)


class Book:
    """A delimited text is a book of one sheet."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.grids = sheet_grids(source) if source.is_workbook else [text_grid(source)]
        self._taken: list[Grid] = []

    @property
    def sheets(self) -> list[str]:
        return [grid.sheet for grid in self.grids if grid.sheet is not None]

    def take(self, sheet: str) -> Grid:
        for grid in self.grids:
            if grid.sheet is not None and grid.sheet.strip().casefold() == str(sheet).strip().casefold():
                self._taken.append(grid)
                return grid
        known = f"the sheets are {listed(self.sheets, 12)}" if self.sheets else "only a workbook has sheets"
        raise self.source.error(f"there is no sheet {sheet!r}; {known}")

    def has(self, sheet: object) -> bool:
        return isinstance(sheet, str) and sheet.strip().casefold() in (name.strip().casefold() for name in self.sheets)

    def take_main(self, sheet: str | None = None) -> Grid:
        """The sheet asked for, else the first that is a table of nodes, else one of costs, else the fullest."""
        if sheet is not None:
            return self.take(sheet)
        if not (grids := self._rest()):
            raise self.source.error("the file is empty")
        found = next((grid for test in (names_nodes, holds_costs) for grid in grids if test(grid)), None)
        self._taken.append(found or max(grids, key=lambda grid: sum(row.filled for row in grid.head)))
        return self._taken[-1]

    def take_priorities(self) -> Grid | None:
        for grid in self._rest():
            if find_extras(grid) or (_PRIORITY_SHEET.search(grid.sheet or "") and not names_nodes(grid)):
                return self._told(grid, "priority prizes")
        return None

    def take_costs(self, needed: bool) -> Grid | None:
        """A sheet that is plainly costs, or where the nodes have no coordinates, one that is named so."""
        grids = [grid for grid in self._rest() if not names_nodes(grid)]
        grids.sort(key=lambda grid: not _COST_SHEET.search(grid.sheet or ""))
        for grid in grids:
            if holds_costs(grid) or (needed and _COST_SHEET.search(grid.sheet or "")):
                return self._told(grid, "costs")
        return None

    def notices(self) -> list[str]:
        unused = [str(grid.sheet) for grid in self._rest()]
        return [f"Sheets not used: {listed(unused)}."] if unused else []

    def _rest(self) -> list[Grid]:
        return [grid for grid in self.grids if not any(grid is taken for taken in self._taken) and grid.head]

    def _told(self, grid: Grid, what: str) -> Grid:
        self._taken.append(grid)
        grid.notices.append(f"The {what} come from the sheet {grid.sheet!r}.")
        return grid


def names_nodes(grid: Grid) -> bool:
    """Whether the header is that of a table of nodes."""
    header = find_header(grid)
    if header is None:
        return False
    roles = recognised_roles(header.cells[:200]).keys()
    if not roles & {*NUMERIC_ROLES} or find_extras(grid) or ({"from", "to"} <= roles and not roles & {"x", "latitude"}):
        return False
    # A matrix may have nodes called X and Y, but then its rows are called so too.
    titles = [cell for cell in header.cells if cell]
    beside = [next(filter(None, row.cells)) for row in grid.head if row.number > header.number]
    is_square = len(titles) - len(beside) in (0, 1) or len(titles) > len(grid.head) == HEAD_ROWS
    return not (is_square and len(beside) > 1 and set(titles[1 : len(beside)]) <= set(beside))


def holds_costs(grid: Grid) -> bool:
    return not names_nodes(grid) and not find_extras(grid) and bool(find_connections(grid) or looks_like_matrix(grid))
