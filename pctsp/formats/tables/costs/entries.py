"""Tables with one entry a row, such as connections, or extras by position and node."""

import re
from collections.abc import Container, Sequence
from dataclasses import dataclass

import numpy as np

from pctsp.formats.quantities import unit_in
from pctsp.formats.size_caps import SIZE_CAPS
from pctsp.formats.source import Remedy, did_you_mean, shortened
from pctsp.formats.tables.grid import Grid, Row, is_remark, is_total
from pctsp.formats.tables.names import Names
from pctsp.formats.tables.notation import is_measure
from pctsp.problem.arrays import Ints
from pctsp.problem.instance import Instance

MAX_ENTRIES = 4_000_000
_TOO_MANY_ROWS = f"a list takes at most {MAX_ENTRIES:,} rows; give a matrix"
_QUICKLY_READ = 20_000  # a list with fewer rows is read to its end, so that a refusal can count its nodes
_MOST_MARGIN_LINES = 1000  # of titles, totals and notes
_LINE_WITHOUT_ENTRY = re.compile(r'\n(?=[ \t,;|"]*[\n#])')


@dataclass
class Entries:
    """Some columns of a list, by role."""

    grid: Grid
    columns: dict[str, int]
    row_numbers: list[int]
    cells: dict[str, list[str]]

    def nodes(self, role: str, names: Names, index: dict[str, int], remedy: Remedy | None = None) -> Ints:
        """The node that each row names in one column. `remedy` is offered for a name that is not known."""
        mentioned = set(self.cells[role])
        unclear = {name for name in mentioned & index.keys() if names.is_repeated(name) and f"{name} (2)" not in index}
        if faulty := unclear | (mentioned - index.keys()):
            at, name = next((at, name) for at, name in enumerate(self.cells[role]) if name in faulty)
            place = (self.row_numbers[at], self.columns[role])
            if name in unclear:
                fault = f"several nodes are called {shortened(name)}; give them different names, or use ids"
                raise self.grid.error(fault, *place)
            if not name:
                raise self.grid.error("a node is missing", *place)
            junction = "; if it is a junction to pass through, give shortest_paths" if remedy else ""
            hint = did_you_mean(name, names.labels) or junction
            raise self.grid.error(f"there is no node {shortened(name)}{hint}", *place, *filter(None, [remedy]))
        return np.array([index[name] for name in self.cells[role]], dtype=np.int64)


def read_entries(
    grid: Grid,
    columns: dict[str, int],
    header: Row | None,
    after: int,
    left_out: Container[int] = (),
    node_roles: Sequence[str] = (),
) -> Entries:
    """The rows below the row numbered `after`, but for totals, notes and the row numbers in `left_out`.

    Each name in the columns of `node_roles` becomes a node, so a long list is refused once it has too many.
    """
    _check_line_count(grid)
    most_nodes = min(Instance.max_nodes, SIZE_CAPS.nodes or Instance.max_nodes)
    node_columns = [columns[role] for role in node_roles]
    nodes = {""}
    entries = Entries(grid, columns, [], {role: [] for role in columns})
    width = len((header or next(grid.rows(after), Row(0, []))).cells)
    needed = max(columns.values()) + 1
    known: dict[str, str] = {}  # one string for all the mentions of a node
    skipped: list[Row] = []
    grid.may_leave_out_rows = True
    dropped = grid.left_out_rows
    for row in grid.rows(after):
        if row.number in dropped:
            continue
        is_sum = row.filled < len(columns) and is_total(row.cell(row.start))
        is_units = not entries.row_numbers and row.filled < len(columns) and not any(map(is_measure, row.cells))
        is_units = is_units and unit_in(row.text) is not None
        if is_sum or is_units or is_remark(row) or (header and row.cells == header.cells) or row.number in left_out:
            skipped.append(row)
            continue
        if len(row.cells) < needed or any(row.cells[width:]):
            raise grid.error(f"there are {len(row.cells)} cells for {width} columns", row)
        if len(entries.row_numbers) == MAX_ENTRIES:
            raise grid.source.error(_TOO_MANY_ROWS)
        entries.row_numbers.append(row.number)
        for role, column in columns.items():
            entries.cells[role].append(known.setdefault(row.cells[column], row.cells[column]))
        for column in node_columns:
            nodes.add(row.cells[column])
        if len(nodes) - 1 > most_nodes and len(entries.row_numbers) > _QUICKLY_READ:
            limit = "a PCTSP instance" if most_nodes == Instance.max_nodes else "this server"
            raise grid.source.error(f"the list names more than {most_nodes:,} nodes, which is all that {limit} takes")
    if not entries.row_numbers:
        raise grid.header_error("there are no rows below the header", Row(after, []))
    grid.tell_skipped(skipped, "that are units, totals, notes or left out")
    return entries


def _check_line_count(grid: Grid) -> None:
    """Refuses a text that is plainly too long before its rows are cut into cells, which takes far longer."""
    text = grid.source.text if grid.delimiter else ""
    lines = text.count("\n") - _MOST_MARGIN_LINES
    if lines > MAX_ENTRIES and lines - sum(1 for _ in _LINE_WITHOUT_ENTRY.finditer(text)) > MAX_ENTRIES:
        raise grid.source.error(_TOO_MANY_ROWS)
