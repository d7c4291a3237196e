"""Finds a table of nodes in a grid: its header, its rows, and which column plays which role."""

import math
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field

from pctsp.formats.completion.draft import check_size
from pctsp.formats.source import listed
from pctsp.formats.tables.grid import Grid, Row, counts_rows, from_text, is_remark, is_total, letter
from pctsp.formats.tables.notation import is_number, reading
from pctsp.formats.tables.roles import ROLES, TIER, position_of, recognised_roles, role_of, words
from pctsp.problem.errors import InputError
from pctsp.problem.instance import Instance

Columns = Mapping[str, str | int | None]

NUMERIC_ROLES = ("x", "y", "latitude", "longitude", "prize", "penalty")
# Both coordinates in one cell, as map services copy them.
PAIR = re.compile(r"\(?(?P<latitude>-?\d+\.\d+) ?[,;] ?(?P<longitude>-?\d+\.\d+)\)?")


@dataclass
class NodeTable:
    grid: Grid
    header: Row | None
    rows: list[Row]
    columns: dict[str, int] = field(default_factory=dict)
    positions: dict[int, int] = field(default_factory=dict)  # the column of extras for each position
    first_cost: int | None = None  # where the table ends in a cost matrix, one column a node
    doubts: dict[str, list[int]] = field(default_factory=dict)  # roles that several columns claim equally

    @property
    def width(self) -> int:
        return len(self.header.cells) if self.header else max((len(row.cells) for row in self.rows), default=0)

    def title(self, column: int) -> str:
        return (self.header and self.header.cell(column)) or f"column {letter(column)}"

    def cells(self, column: int) -> list[str]:
        return [row.cell(column) for row in self.rows]

    def unused(self) -> list[int]:
        """The columns that hold something and have no role."""
        taken = {*self.columns.values(), *self.positions.values()}
        return [at for at in range(self.first_cost or self.width) if at not in taken and any(self.cells(at))]


def find_header(grid: Grid, given: Columns | None = None) -> Row | None:
    """The row that names the most roles, or else the last row of words above the numbers."""
    wanted = {_key(choice) for choice in (given or {}).values() if isinstance(choice, str) and len(choice) > 1}

    def merit(row: Row) -> int:
        cells = row.cells[:200]
        names = len(recognised_roles(cells)) + sum(_key(cell) in wanted for cell in cells if wanted)
        return names if names > 2 or not any(map(is_number, cells[:2] if names > 1 else cells)) else 0

    best = max(grid.head, key=merit, default=None)
    if best is None or merit(best) > 1:
        return best
    usual = Counter(row.filled for row in grid.head).most_common(1)[0][0]
    above = None
    for row in grid.head:
        if not _has_numbers(row):
            above = row if 2 * row.filled > usual or above is None else above
        elif row.filled >= usual:
            break
    return above if above and 2 * above.filled > usual else None


def find_nodes(grid: Grid, given: Columns | None = None) -> NodeTable:
    header = find_header(grid, given)
    table = NodeTable(grid, header, _body(grid, header))
    if header and table.rows and header.cells[0] == "#" and len(header.cells) == len(table.rows[0].cells) + 1:
        table.header = Row(header.number, header.cells[1:])  # a comment sign, as NumPy writes it, and no column
    _find_matrix(table)
    chosen = _chosen(table, given or {})
    _recognise(table, chosen)
    if table.first_cost is None:
        _drop_margins(table)
    if table.rows:
        check_size(grid.source, len(table.rows))
    _guess(table, chosen)
    return table


def _has_numbers(row: Row) -> bool:
    return any(is_number(cell) or PAIR.fullmatch(cell) for cell in row.cells)


def _key(header: str) -> str:
    return "".join(words(header)) or header


def _body(grid: Grid, header: Row | None) -> list[Row]:
    rows: list[Row] = []
    for row in grid.rows(after=header.number if header else 0):
        is_title = not header and not rows and not _has_numbers(row)
        is_comment = row.cells[0].startswith("#") and not _has_numbers(row)
        if not is_title and not is_comment and not (header and row.cells == header.cells):
            rows.append(row)
        if len(rows) > Instance.max_nodes + 20:  # some may be totals and notes
            raise grid.error(f"there are more rows than the limit of {Instance.max_nodes:,} nodes", row)
    return rows


def _find_matrix(table: NodeTable) -> None:
    """Columns at the end that are named after the nodes, in their order, are the costs."""
    first = table.width - len(table.rows)
    if table.header and table.rows and first > 0:
        names = table.header.cells[first:]
        if all(names) and any(table.cells(column) == names for column in range(min(first, 20))):
            table.first_cost = first


def _chosen(table: NodeTable, given: Columns) -> dict[str, int | None]:
    """The user's own mapping. A column is named by its header, its letter, or its index from 0."""
    chosen: dict[str, int | None] = {}
    titles = [table.title(column) for column in range(table.width)]
    for role, choice in given.items():
        if role not in ROLES:
            raise InputError(f"A column cannot have the role {role!r}; the roles are {', '.join(ROLES)}.")
        if choice is None or choice == "":
            chosen[role] = None
            continue
        spellings = (titles, list(map(_key, titles)), [letter(at) for at in range(table.width)], range(table.width))
        typed = (choice, _key(str(choice)) if isinstance(choice, str) else None, str(choice).upper(), choice)
        found = [list(names).index(name) for names, name in zip(spellings, typed, strict=True) if name in names]
        if not found:
            raise table.grid.error(
                f"there is no column {choice!r} for the {role}, only {listed(titles, 12)}", table.header
            )
        chosen[role] = found[0]
    return chosen


def _recognise(table: NodeTable, chosen: dict[str, int | None]) -> None:
    headers = table.header.cells[: table.first_cost] if table.header else []
    table.columns = {role: column for role, column in chosen.items() if column is not None}
    free = ["" if column in chosen.values() else header for column, header in enumerate(headers)]
    table.positions = {k: at for at, header in enumerate(free) if (k := position_of(header)) is not None}
    planar = "x" in table.columns or "y" in table.columns
    for role, claims in recognised_roles(free).items():
        if role == "kind" and "depot" not in chosen and "depot" in map(str.casefold, table.cells(claims[0])):
            table.columns.setdefault("depot", claims[0])
        if role not in ROLES or role in chosen or (planar and role in ("latitude", "longitude")):
            continue
        ranks = [(role_of(free[column]) or ("", 0))[1] for column in claims]
        if ranks[0] >= 2 * TIER and not any(map(is_number, table.cells(claims[0]))):
            continue  # "Profit centre" holds names
        if role == "depot" and ranks[0] > 1 and len(set(table.cells(claims[0]))) > 2:
            continue  # a column "start" may as well hold times
        table.columns[role] = claims[0]
        peers = [column for column, rank in zip(claims, ranks, strict=True) if rank // TIER == ranks[0] // TIER]
        rivals = [column for column in peers if table.cells(column) != table.cells(claims[0])]
        if role in NUMERIC_ROLES and rivals and (ranks[0] > 0 or ranks[1] == 0):
            table.doubts[role] = [claims[0], *rivals]
    if {"latitude", "longitude"} <= table.columns.keys():
        for role in ("x", "y"):
            table.columns.pop(role, None)


def _drop_margins(table: NodeTable) -> None:
    """Leaves out units below the header, and totals and notes below the table."""
    rows = table.rows
    dropped: list[Row] = []
    if len(rows) > 1 and _holds_units(table, rows[0]):
        dropped.append(rows.pop(0))
    while len(rows) > 1:
        gaps = [at for at in range(max(1, len(rows) - 10), len(rows)) if rows[at].number > rows[at - 1].number + 1]
        apart = bool(gaps) and all(below.filled == 1 for below in rows[gaps[-1] :])
        if not (apart or is_remark(rows[-1]) or (is_total(rows[-1]) and not _ends_in_a_place(table))):
            break
        dropped.append(rows.pop())
    if dropped:
        texts = [next(filter(None, row.cells)) for row in sorted(dropped)]
        table.grid.notices.append(f"Rows left out as units, totals or notes: {listed(texts)}.")


def _holds_units(table: NodeTable, row: Row) -> bool:
    named = any(row.cell(table.columns[role]) for role in ("name", "id") if role in table.columns)
    bracketed = all(cell.startswith(("(", "[")) for cell in row.cells if cell)
    return not any(character.isdigit() for cell in row.cells for character in cell) and (bracketed or not named)


def _ends_in_a_place(table: NodeTable) -> bool:
    """Whether the last row has coordinates of its own, and not sums or means: a node may be called Total."""
    for column in (table.columns[role] for role in NUMERIC_ROLES[:4] if role in table.columns):
        *above, last = (
            found.comma if found.point is None else found.point for found in map(reading, table.cells(column))
        )
        total = math.fsum(filter(None, above))
        if last is not None and not any(math.isclose(last, total / count, abs_tol=0.011) for count in (1, len(above))):
            return True
    return False


def _guess(table: NodeTable, chosen: dict[str, int | None]) -> None:
    """Roles that no header names: pairs are places, the first words are names, and two lone numbers are x and y."""
    if not {*table.columns, *chosen} & {"x", "y", "longitude"}:
        for column in range(table.first_cost or table.width):
            in_order = not table.title(column).casefold().startswith(("lon", "lng", "x"))
            if in_order and table.rows and PAIR.fullmatch(table.rows[0].cell(column)):
                table.columns = {role: at for role, at in table.columns.items() if at != column}
                table.columns |= {"latitude": column, "longitude": column}
                break
    numeric = [at for at in table.unused() if all(is_number(from_text(cell)) for cell in table.cells(at) if cell)]
    if "name" not in table.columns and "name" not in chosen:
        for column in table.unused():
            cells = table.cells(column)
            if column not in numeric and all(cells) and 2 * len(set(cells)) > len(cells):
                table.columns["name"] = column
                break
    if not table.header and not chosen and len(numeric) == 3 and counts_rows(table.cells(numeric[0])):
        table.columns["id"] = numeric.pop(0)
    if not table.header and not chosen and len(numeric) == 2:
        table.columns |= {"x": numeric[0], "y": numeric[1]}
        table.grid.notices.append("There is no header row, so the last two columns of numbers were taken as x and y.")
