"""Which columns of a list of connections are its ends, costs and direction, and the evidence that it is one."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import combinations, islice

from pctsp.formats.options import ReadOptions
from pctsp.formats.quantities import SECONDS, quantity, unit_in
from pctsp.formats.tables.candidates import Evidence
from pctsp.formats.tables.costs.block import is_zero
from pctsp.formats.tables.grid import Grid, Row, column_titles, counts_rows, is_remark
from pctsp.formats.tables.headers import chosen_columns, has_data
from pctsp.formats.tables.names import Names
from pctsp.formats.tables.notation import is_entry, is_measure, is_number
from pctsp.formats.tables.roles import CONNECTION_ROLES, TIER, recognised_roles, role_of, words

NAME_PAIR = " - "  # ArcGIS names a line "origin - destination"
WIDEST_LIST = 60
_WIDEST_LETTERED_LIST = 5  # a wider header of single letters is an alphabet of nodes
_SAMPLE_ROWS = 4500  # a list of all pairs names its first node at both ends within twice as many rows as nodes
_STARTS = "from|origin|origem|origen|orig|source|src|tail|start|begin|departure|input|in|von|de|f|o|i|u"
_ENDS = "to|destination|destino|dest|dst|target|head|end|arrival|near|nach|para|t|d|j|v"
_END_PATTERNS = (
    (re.compile(rf"(?:{_STARTS})(.*)"), re.compile(rf"(?:{_ENDS})(.*)")),
    (re.compile(rf"(...+?)(?:{_STARTS}|1|a)"), re.compile(rf"(...+?)(?:{_ENDS}|2|b)")),
)
_NO_NODE = re.compile(
    r"lat|lon|lng|^[xy]|x$|(?<!it)y$|time|date|hour|pos(?!t)|priority|address\b|line|phone|cost|price|window"
)
_COST_WORDS = {"cost", "distance", "dist", "time", "duration", "length", "len", "weight", "traveltime", "impedance"}
_COST_WORDS |= {"entfernung", "distanz", "fahrzeit", "distanza", "afstand"}
_NO_COST_WORDS = {"id", "fid", "oid", "gid", "osmid", "objectid", "rank", "seq", "key", "index", "speed", "maxspeed"}
_BACK_WORDS = {"reverse", "rev", "back", "backward", "return", "tf"}
_ONE_WAY = {"oneway", "isoneway", "direction", "dir", "directed", "dirtravel", "traveldirection"}


@dataclass
class ListColumns:
    grid: Grid
    header: Row | None
    after: int  # the connections are below the row with this number
    titles: list[str]
    sample: list[Row]
    roles: dict[str, int] = field(default_factory=dict)
    other_costs: list[int] = field(default_factory=list)
    evidence: list[Evidence] = field(default_factory=list)

    def cells(self, column: int) -> list[str]:
        return [row.cell(column) for row in self.sample]

    def ends(self) -> list[str]:
        """The names that the first rows mention."""
        return list(dict.fromkeys(row.cell(self.roles[role]) for row in self.sample for role in ("from", "to")))

    def holds_measures(self, column: int) -> bool:
        cells = [cell for cell in self.cells(column)[:200] if cell]
        return any(map(is_measure, cells)) and 2 * sum(map(is_entry, cells)) > len(cells)


def find_list_columns(grid: Grid, header: Row | None, options: ReadOptions, names: Names | None) -> ListColumns | None:
    """None where no two columns could be the ends of connections."""
    rows = [row for row in grid.head if header is None or row.number > header.number]
    width = max((row.reach for row in [*rows, *filter(None, [header])]), default=0)
    if not rows or not 2 <= width <= WIDEST_LIST:
        return None
    titles = [] if header else [row for row in rows[:3] if row.filled < 3 or not has_data(row)]
    after = header.number if header else max((row.number for row in titles), default=rows[0].number - 1)
    table = ListColumns(grid, header, after, column_titles(header, width), [])
    chosen = chosen_columns(grid, header, table.titles, options, CONNECTION_ROLES)
    known = recognised_roles(header.cells) if header else {}
    is_nodes = any(
        (role_of(table.titles[known[role][0]]) or ("", 0))[1] < TIER
        for role in known.keys() & {"x", "latitude", "penalty"}
    )
    if is_nodes and options.layout != "connections" and not chosen.keys() & {"from", "to"}:
        return None
    sample = grid.head if grid.is_all_head else grid.rows()
    table.sample = list(islice((row for row in sample if row.number > after and not is_remark(row)), _SAMPLE_ROWS))
    if options.layout != "connections" and not chosen and _has_diagonal(table):
        return None
    ends = _ends(table, chosen, names, is_wanted=names is not None or options.layout == "connections")
    if ends is None:
        return None
    table.roles = {"from": ends[0], "to": ends[1]}
    _find_costs(table, chosen, options)
    if known.keys() & {"prize", "name"} and not _named_pairs(table) and not chosen:
        table.evidence.append(Evidence(-3, "the header names columns of a table of nodes"))
    return table


def _has_diagonal(table: ListColumns) -> bool:
    """Whether the table is a matrix, whose nodes may be called I and J, or Stop 1 and Stop 2."""
    cells = [row.cell(at) for at, row in enumerate(table.sample)]
    is_headed_by_ends = {"from", "to"} <= {title.casefold() for title in table.titles}
    return len(cells) == len(table.titles) and len(set(cells)) == 1 and is_entry(cells[0]) and not is_headed_by_ends


def _ends(
    table: ListColumns, chosen: dict[str, int | None], names: Names | None, is_wanted: bool
) -> tuple[int, int] | None:
    start, end = chosen.get("from"), chosen.get("to")
    if start is not None and end is not None:
        table.evidence.append(Evidence(12, "its columns were chosen as the ends of connections"))
        return start, end
    if pairs := _named_pairs(table):
        pair = max(pairs, key=lambda pair: _known_share(table, pair, names)) if names else pairs[0]
        pair = (pair[0] if start is None else start, pair[1] if end is None else end)
        table.evidence.append(Evidence(8, "the header names the two ends of a connection"))
        shares_nodes = bool(set(table.cells(pair[0])) & set(table.cells(pair[1])))
        if shares_nodes:
            table.evidence.append(Evidence(4, "both ends name the same nodes"))
        is_usable = _known_share(table, pair, names) > 0.5 if names else shares_nodes
        return pair if is_usable else _joined_names(table) or pair
    found = [(_of_contents(table, pair), pair) for pair in combinations(range(min(4, len(table.titles))), 2)]
    evidence, pair = max(found, key=lambda entry: entry[0].points)
    if evidence.points <= 0:
        if not is_wanted or len(table.titles) < 3:
            return None
        evidence, pair = Evidence(1 if len(table.titles) == 3 else 0.1, "it has columns for ends and a cost"), (0, 1)
    table.evidence.append(evidence)
    if names is not None and _known_share(table, pair, names) == 1:
        table.evidence.append(Evidence(4, "two columns name the nodes"))
    return pair


def _named_pairs(table: ListColumns) -> list[tuple[int, int]]:
    """Headers that differ only as from and to do: InputID and TargetID, node1 and node2."""
    if table.header is None:
        return []
    known = recognised_roles(table.titles)
    pairs = [(known["from"][0], known["to"][0])] if "from" in known and "to" in known else []
    keys = ["".join(words(cell)) for cell in table.header.cells]
    if 2 * sum(len(key) == 1 for key in keys) > len(keys) > _WIDEST_LETTERED_LIST:
        return []
    for patterns in _END_PATTERNS:
        starts, ends = ([(at, pattern.fullmatch(key)) for at, key in enumerate(keys)] for pattern in patterns)
        for start, before in starts:
            for end, after in ends:
                if before and after and before[1] == after[1] and start != end and not _NO_NODE.search(before[1]):
                    shares_nodes = set(table.cells(start)) & set(table.cells(end))
                    is_plain = patterns is _END_PATTERNS[0] and len(keys[start]) - len(before[1]) > 1
                    if (shares_nodes - {""} or (is_plain and before[1])) and not _holds_marks(table, start):
                        pairs.append((start, end))
    # The f of QGIS's row number, fid, also passes for "from".
    return sorted(dict.fromkeys(pairs), key=lambda pair: keys[pair[0]] in _NO_COST_WORDS)


def _holds_marks(table: ListColumns, column: int) -> bool:
    """Whether a column such as "start" marks one row or holds times, and so names no nodes."""
    cells = table.cells(column)
    return 2 * cells.count("") >= len(cells) or any(":" in cell and quantity(cell) for cell in cells[:20])


def _joined_names(table: ListColumns) -> tuple[int, int] | None:
    for column in range(len(table.titles)):
        if all(cell.count(NAME_PAIR) == 1 for cell in table.cells(column)):
            return column, column
    return None


def _known_share(table: ListColumns, pair: tuple[int, int], names: Names) -> float:
    mentioned = {*table.cells(pair[0]), *table.cells(pair[1])}
    return len(names.matching(mentioned)) / max(1, len(mentioned))


def _of_contents(table: ListColumns, pair: tuple[int, int]) -> Evidence:
    """Whether two columns behave as the ends of connections, though no header says so."""
    starts, ends = table.cells(pair[0]), table.cells(pair[1])
    nodes, shared = {*starts, *ends}, set(starts) & set(ends)
    costs = [at for at in range(pair[1] + 1, len(table.titles)) if table.holds_measures(at)]
    if not shared or not costs or "" in nodes:
        return Evidence(0, "")
    if not any(map(is_number, nodes)):
        is_mostly_shared = len(table.titles) == 3 or 2 * len(shared) >= len(nodes) - 2
        return Evidence(6, "two columns name the same nodes") if is_mostly_shared else Evidence(0, "")
    pairs = list(zip(starts, ends, strict=True))
    amounts = table.cells(costs[0])
    loops = [cost for (start, end), cost in zip(pairs, amounts, strict=True) if start == end]
    if (
        not all(node.isdecimal() and len(node) < 19 for node in nodes)
        or not all(map(is_zero, loops))
        or len(set(pairs)) < 0.9 * len(pairs)
    ):
        return Evidence(0, "")
    if len(table.titles) == 3 and all(map(quantity, amounts)):
        return Evidence(5, "two columns number the same nodes, and the third has a unit")
    is_numbered = counts_rows(sorted(nodes, key=int)) and 2 * len(shared) >= len(nodes) - 2
    is_complete = len(pairs) > 5 and 2 * len(pairs) >= len(nodes) * (len(nodes) - 1)
    is_cut_off = len(pairs) == _SAMPLE_ROWS and 4 * len(set(starts)) < len(pairs)
    if not (is_numbered or is_complete or is_cut_off):
        return Evidence(0, "")
    if len(set(starts)) < len(starts):
        return Evidence(5, "two columns number the same nodes, each several times")
    return Evidence(2.5, "two columns number the same nodes") if set(starts) == set(ends) else Evidence(0, "")


def _find_costs(table: ListColumns, chosen: dict[str, int | None], options: ReadOptions) -> None:
    free = [at for at in range(len(table.titles)) if at not in (*table.roles.values(), *chosen.values())]
    parts = {at: set(words(table.titles[at])) if table.header else set() for at in free}
    numeric = [at for at in free if table.holds_measures(at) and not parts[at] & _NO_COST_WORDS]
    backward = [at for at in numeric if parts[at] & _BACK_WORDS or table.titles[at].casefold() == "rcost"]
    forward = [at for at in numeric if at not in backward and (table.header or at > table.roles["to"])]
    costs = sorted(
        filter(lambda at: _cost_rank(table, at) is not None, forward), key=lambda at: _cost_rank(table, at) or 0
    )
    if _wants_times(options):
        costs.sort(key=lambda at: unit_in(table.titles[at]) not in SECONDS and not parts[at] & {"time", "duration"})
    if not costs and (len(forward) == 1 or table.header is None):
        costs = forward
    elif not costs and len(free) == 1:
        costs = free
    cost = chosen["cost"] if "cost" in chosen else next(iter(costs), None)
    table.other_costs = [at for at in costs if at != cost]
    found = {"cost": cost}
    if cost is not None and options.one_way is None:
        stem = set(words(table.titles[cost])) - {"ft", "forward"}
        matching = [at for at in backward if parts[at] - _BACK_WORDS == stem]
        is_only_pair = (
            len(backward) == 1 and parts[backward[0]] - _BACK_WORDS <= {"cost", "rcost"} and not table.other_costs
        )
        found["reverse_cost"] = next(iter(matching or (backward if is_only_pair else [])), None)
        if found["reverse_cost"] is None:
            found["one_way"] = next((at for at in free if "".join(words(table.titles[at])) in _ONE_WAY), None)
    table.roles |= {role: column for role, column in (found | chosen).items() if column is not None}


def _cost_rank(table: ListColumns, column: int) -> int | None:
    """The lower, the plainer the header names a cost. None if it names none."""
    title = table.titles[column]
    role, rank = role_of(title) or ("", 0)
    parts = set(words(title))
    if role == "cost":
        # In a plain list, a distance goes before a time. Other programs' exports keep their own order.
        is_plain = recognised_roles(table.titles).keys() >= {"from", "to"}
        return rank if is_plain or "cost" in parts else 3 * TIER
    if table.header is None or not (parts & _COST_WORDS or unit_in(title)):
        return None
    if "agg" in parts:  # pgRouting's cost of a whole path
        return TIER
    return 4 * TIER if "shape" in parts else 3 * TIER  # the length of the drawn line, in the map's own units


def _wants_times(options: ReadOptions) -> bool:
    budget = quantity(options.budget) if isinstance(options.budget, str) else None
    return options.speed is None and budget is not None and budget.unit in SECONDS


def end_coordinates(table: ListColumns) -> Iterator[tuple[str, int]]:
    """Columns with the places of the ends, as `from_x`, `from_y`, `to_x` and `to_y`, x being the longitude."""
    for end, marks in (("from", f"{_STARTS}|1"), ("to", f"{_ENDS}|2")):
        for axis, spellings in (("x", "x|lon|lng|long|longitude"), ("y", "y|lat|latitude")):
            pattern = re.compile(rf"(?:{marks})(?:{spellings})|(?:{spellings})(?:{marks})")
            for column, title in enumerate(table.titles):
                if pattern.fullmatch("".join(words(title))):
                    yield f"{end}_{axis}", column
