"""`read` and `preview`: from one file, and perhaps a second for costs or priority prizes, to an instance."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pctsp.formats.completion.draft import Draft, check_size
from pctsp.formats.completion.instance import completed
from pctsp.formats.options import ReadOptions
from pctsp.formats.recognition import read_unless_table
from pctsp.formats.source import Readable, Source, listed, open_source
from pctsp.formats.tables.book import Book, holds_costs
from pctsp.formats.tables.costs.entries import Entries, find_connections, read_connections
from pctsp.formats.tables.costs.matrix import find_block, read_costs, read_matrix
from pctsp.formats.tables.costs.positions import read_extras
from pctsp.formats.tables.grid import Grid
from pctsp.formats.tables.names import Names
from pctsp.formats.tables.nodes.table import Columns, NodeTable, find_nodes
from pctsp.formats.tables.nodes.values import NodeReader
from pctsp.problem.arrays import Floats
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.priority import PriorityInstance


def read(
    source: Readable,
    *,
    min_prize: float | str | None = None,
    objective: str | None = None,
    cost_per_unit: float | None = None,
    columns: Columns | None = None,
    sheet: str | None = None,
    costs: Readable | None = None,
    one_way: bool | None = None,
    priority_prizes: Readable | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    name: str | None = None,
    **trip: Any,
) -> AnyInstance:
    """Opens an instance from a path, bytes, an open file, or text of several lines."""
    options = ReadOptions(
        min_prize, objective, cost_per_unit, columns, sheet, costs, one_way, priority_prizes, decimal, encoding, **trip
    )
    return _Reader(options, columns, sheet, costs, one_way, priority_prizes, decimal, encoding).read(source, name)


@dataclass(frozen=True)
class Preview:
    """What `read` makes of a source. The table's parts are there even on an error, so that it can be corrected."""

    instance: AnyInstance | None
    error: str = ""
    sheets: list[str] = field(default_factory=list)
    sheet: str | None = None  # the one that holds the nodes
    header: list[str] = field(default_factory=list)  # empty unless the source is a table of nodes
    rows: list[list[str]] = field(default_factory=list)  # the first ones, as written, and as wide as the header
    row_count: int = 0
    columns: dict[str, int] = field(default_factory=dict)  # each role's index in the header; fit for `columns=`

    @property
    def notices(self) -> tuple[str, ...]:
        return self.instance.notices if self.instance else ()


def preview(source: Readable, *, rows: int = 20, name: str | None = None, **options: Any) -> Preview:
    """Takes the arguments of `read`, and returns bad input's message instead of raising it."""
    own = ("columns", "sheet", "costs", "one_way", "priority_prizes", "decimal", "encoding")
    reader, instance, error = _Reader(ReadOptions(**options), *map(options.get, own)), None, ""
    try:
        instance = reader.read(source, name)
    except InputError as fault:
        error = str(fault)
    sheets, table = reader.book.sheets if reader.book else [], reader.table
    if table is None or not table.rows:
        return Preview(instance, error, sheets, reader.sheet)
    shown = range(table.first_cost or table.width)
    cells = [[row.cell(column) for column in shown] for row in table.rows[:rows]]
    return Preview(
        instance, error, sheets, reader.sheet, [*map(table.title, shown)], cells, len(table.rows), table.columns
    )


@dataclass
class _Reader:
    options: ReadOptions
    columns: Columns | None = None
    sheet: str | None = None
    costs: Readable | None = None
    one_way: bool | None = None
    priority_prizes: Readable | None = None
    decimal: str | None = None
    encoding: str | None = None
    book: Book | None = field(default=None, init=False)
    table: NodeTable | None = field(default=None, init=False)

    def read(self, readable: Readable, name: str | None) -> AnyInstance:
        if self.decimal not in (None, ".", ","):
            raise InputError(f"The decimal mark is {self.decimal!r}; it must be '.' or ','.")
        if not isinstance(self.columns or {}, Mapping):
            raise InputError("columns must map roles to columns, such as {'prize': 'Revenue'}.")
        source = open_source(readable, name, self.encoding)
        draft = self._main(source)
        # The prizes go first, since their table could pass for costs.
        priorities = self._second(self.priority_prizes) or (self.book and self.book.take_priorities())
        costs = self._second(self.costs)
        if costs is None and self.book and "costs" not in draft.fields:
            costs = self.book.take_costs(needed="coordinates" not in draft.fields)
        if costs:
            draft.fields["costs"] = self._costs_for(draft, costs)
        if not draft.has_own_costs and "coordinates" not in draft.fields:
            raise self._no_costs()
        if priorities:
            grid = priorities if isinstance(priorities, Grid) else Book(priorities).take_main()
            check_size(source, draft.size, kind=PriorityInstance)
            _add_extras(draft, read_extras(grid, self._names(draft), self.decimal))
            draft.notices += grid.notices
        draft.notices += self.book.notices() if self.book else []
        if self.table and draft.fields.get("metric") == "great_circle" and "costs" not in draft.fields:
            draft.notices.append("Distances are great-circle kilometres, not distances by road.")
        return completed(draft, source, self.options)

    def _main(self, source: Source) -> Draft:
        if (draft := read_unless_table(source, self.options, prefer_table=bool(self.columns))) is not None:
            return draft
        self.book = Book(source)
        grid = self.book.take_main(self.sheet)
        self.sheet = grid.sheet
        if not self.columns and self.costs is None and holds_costs(grid):
            costs, labels = self._cost_table(grid, None)
            return Draft({"costs": costs, "labels": labels or None}, notices=grid.notices)
        self.table = table = find_nodes(grid, self.columns)
        nodes = NodeReader(table, self.decimal)
        draft = nodes.draft()
        if table.first_cost is not None:
            order = range(len(table.rows))
            draft.fields["costs"] = read_costs(nodes.notation, table.rows, table.first_cost, order, nodes.labels)
        if table.positions:
            check_size(source, len(table.rows), kind=PriorityInstance)
            _add_extras(draft, nodes.extras())
        return draft

    def _second(self, readable: Readable | None) -> Grid | Source | None:
        if readable is None:
            return None
        if self.book and self.book.has(readable):
            return self.book.take(str(readable))
        return open_source(readable, encoding=self.encoding)

    def _names(self, draft: Draft) -> Names:
        labels = draft.fields.get("labels") or range(1, draft.size + 1)
        ids = self.table.cells(self.table.columns["id"]) if self.table and "id" in self.table.columns else []
        return Names([str(label) for label in labels], ids)

    def _costs_for(self, draft: Draft, second: Grid | Source) -> Floats:
        names = self._names(draft)
        if isinstance(second, Source):
            other = read_unless_table(second, ReadOptions(), prefer_table=True)
            if other is not None and other.size != len(names):
                raise second.error(f"these costs are for {other.size} nodes, but there are {len(names)}")
            if other is not None:
                draft.notices.append(f"The costs come from {second.name}, in the order of the nodes.")
                return completed(other, second, ReadOptions()).costs
            book = Book(second)
            second = (book.take_costs(needed=True) if len(book.grids) > 1 else None) or book.take_main()
        costs = self._cost_table(second, names)[0]
        draft.notices += second.notices
        return costs

    def _cost_table(self, grid: Grid, names: Names | None) -> tuple[Floats, list[str]]:
        entries = find_connections(grid)
        if entries is None and names is not None and all(len(row.cells) == 3 for row in grid.head):
            block = find_block(grid, names)
            if block.width != len(block.numbers) or (block.width != len(names) and not block.row_labels):
                entries = Entries(grid, (0, 1, 2), block.after)
        if entries is not None:
            return read_connections(entries, names, self.decimal, self.one_way)
        return read_matrix(grid, names, self.decimal)

    def _no_costs(self) -> InputError:
        table = self.table
        assert table is not None
        needed = "x and y, or latitude and longitude"
        if table.header is None:
            fault = f"this is no instance file, and as a table it has no header row to name the columns ({needed})"
            return table.grid.error(fault, table.rows[0])
        titles = listed([table.title(column) for column in range(table.width)], 12)
        fault = f"no columns are named {needed}, only {titles}; map or rename them, or give a table of costs"
        return table.grid.error(fault, table.header)


def _add_extras(draft: Draft, extras: Floats) -> None:
    """Makes the draft a TSPPP."""
    if np.any(draft.fields.get("prizes", 0)):
        draft.notices.append("The prizes by position are extras, on top of each node's own prize.")
    draft.fields["prizes"] = extras + draft.fields.get("prizes", 0)
    dropped = [key for key in ("penalties", "min_prize", "forbidden") if np.any(draft.fields.pop(key, 0))]
    for key in ("required", "objective"):
        draft.fields.pop(key, None)
    if dropped:
        draft.notices.append(f"A TSPPP visits every node, so these are not used: {', '.join(dropped)}.")
    draft.kind = PriorityInstance
