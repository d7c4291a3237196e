"""Reads a list of connections, with its one-way marks, its costs for the way back, parallel roads and junctions."""

from functools import partial
from typing import NamedTuple

import numpy as np

from pctsp.formats.drafts.costs import free_travel_notice, settled_costs, without_signs
from pctsp.formats.drafts.draft import Draft, check_size
from pctsp.formats.options import ReadOptions
from pctsp.formats.quantities import unit_in
from pctsp.formats.source import Remedy, listed, shortened
from pctsp.formats.tables.candidates import Candidate, ColumnRoles, Evidence, fail
from pctsp.formats.tables.costs.connection_columns import NAME_PAIR, ListColumns, end_coordinates, find_list_columns
from pctsp.formats.tables.costs.entries import Entries, read_entries
from pctsp.formats.tables.grid import Grid, Row, from_text
from pctsp.formats.tables.measures import Measures
from pctsp.formats.tables.names import Names, look_alikes
from pctsp.formats.tables.notation import CellPlace, Notation, value_of
from pctsp.formats.tables.roles import NO, YES
from pctsp.formats.tables.separators import ragged_share
from pctsp.problem.arrays import Floats, Ints, Mask
from pctsp.problem.errors import InputError
from pctsp.problem.roads import Roads

_PASS_THROUGH = Remedy("Let legs pass through junctions", {"shortest_paths": True})
# The marks of OpenStreetMap, ArcGIS, Geofabrik and osm2pgrouting.
_FORWARD = {"ft", "forward", "oneway", "one-way", "one way", "->", "→"}
_BACKWARD = {"-1", "tf", "reverse", "reversed", "backward", "<-", "←"}
_BOTH = {"b", "both", "both ways", "2", "3", "twoway", "two-way", "two way", "unknown", "reversible", "null", "<->"}


class _Arcs(NamedTuple):
    tails: Ints
    heads: Ints
    costs: Floats  # NaN where a row says that there is no connection


def connection_candidates(grid: Grid, header: Row | None, options: ReadOptions, names: Names | None) -> list[Candidate]:
    try:
        table = find_list_columns(grid, header, options, names)
    except InputError as error:  # a column that the user names is not there, perhaps only under this separator
        evidence = Evidence(0.6 + min(grid.head[0].filled, 9) / 100, "columns of a list were chosen")
        return [Candidate("connections", "a list of connections", [evidence], partial(fail, error), grid=grid)]
    if table is None:
        return []
    roles = ColumnRoles(header, table.titles, table.roles)
    read = partial(read_connections, table, options, names)
    arguments = {"header_row": header.number if header else 0}
    found = [*table.evidence, *_of_spacing(table)]
    return [Candidate("connections", "a list of connections", found, read, arguments, grid, lambda: roles, table.ends)]


def _of_spacing(table: ListColumns) -> list[Evidence]:
    """Spaces can part a list in several ways, of which the right one gives each row as many cells."""
    rows = [row for row in table.grid.head if row.number >= table.after]
    share = ragged_share(rows) if table.grid.is_spaced and rows else 0
    return [Evidence(-0.5 - share, "the rows differ in their number of cells")] if share else []


def read_connections(table: ListColumns, options: ReadOptions, names: Names | None) -> Draft:
    """Without `names`, the nodes are in the order of their first mention."""
    grid = table.grid.fresh()
    if "cost" not in table.roles:
        fault = f"a list of connections needs a column named cost, distance or time, not {listed(table.titles, 12)}"
        raise grid.error(fault, table.header)
    entries = _entries(table, grid, options, names)
    draft = Draft({}, notices=grid.notices)
    mentioned = [name for name in dict.fromkeys(_interleaved(entries)) if name]
    junctions: list[str] = []
    if names is None:
        names = Names([from_text(name) for name in mentioned] or ["?"])
        check_size(grid.source, len(names))
        draft.depot_notice = f"The depot is the first node mentioned, {names.labels[0]!r}."
        draft.may_find_depot = True
        grid.notices.append(draft.depot_notice)
        index = (
            {name: node for node, name in enumerate(mentioned)} if options.shortest_paths else names.matching(mentioned)
        )
    elif options.shortest_paths:
        index = names.matching(mentioned, by_number=False) or names.matching(mentioned)
        junctions = [name for name in mentioned if name not in index]
        index |= {name: place for place, name in enumerate(junctions, len(names))}
    else:
        index = names.matching(mentioned)
    apart = [pair for pair in look_alikes(mentioned) if index.get(pair[0]) != index.get(pair[1])]
    if apart:
        alike = listed([name for pair in apart for name in pair])
        grid.notices.append(f"Names that look alike are separate places: {alike}. Spell one place in one way.")
    tails, heads = (entries.nodes(role, names, index, _PASS_THROUGH) for role in ("from", "to"))
    costs, unit = _costs(table, entries, "cost", options)
    arcs = _directed(table, entries, _Arcs(tails, heads, costs), options)
    draft.set_unit("distance", unit)
    if cut_off := np.setdiff1d(np.arange(len(names)), np.concatenate([tails, heads])).tolist():
        grid.notices.append(f"No connection leads to or from {listed([names.labels[node] for node in cut_off])}.")
    draft.fields["labels"] = names.labels
    if junctions:
        draft.fields["roads"] = _roads(entries, arcs, len(names), junctions, np.concatenate([tails, heads]))
    else:
        matrix = np.full((len(names), len(names)), np.nan)
        np.fmin.at(matrix, (arcs.tails, arcs.heads), arcs.costs)
        draft.fields["costs"] = settled_costs(matrix, options, grid.notices, may_be_half=False)
    return draft


def _interleaved(entries: Entries) -> list[str]:
    return [name for pair in zip(entries.cells["from"], entries.cells["to"], strict=True) for name in pair]


def _entries(table: ListColumns, grid: Grid, options: ReadOptions, names: Names | None) -> Entries:
    roles, titles = table.roles, table.titles
    places = dict(end_coordinates(table)) if names is not None and options.shortest_paths else {}
    columns = roles | (places if len(places) == 4 else {})
    above = [row for row in grid.head if row.number <= table.after and row is not table.header]
    grid.tell_skipped(above, "above the list")
    hidden = grid.hidden_rows()
    if hidden and "hidden" not in options.leave_out:
        grid.notices.append(f"{len(hidden):,} hidden rows of the list are kept; leave_out='hidden' drops them.")
    left_out = hidden if "hidden" in options.leave_out else ()
    gives_the_nodes = names is None and roles["from"] != roles["to"]
    entries = read_entries(
        grid, columns, table.header, table.after, left_out, ("from", "to") if gives_the_nodes else ()
    )
    if roles["from"] == roles["to"]:
        parts = [name.partition(NAME_PAIR) for name in entries.cells["from"]]
        entries.cells |= {"from": [part[0] for part in parts], "to": [part[2] for part in parts]}
    if table.header is None or table.evidence[0].points < 8:
        start, end, cost = (titles[roles[role]] for role in ("from", "to", "cost"))
        grid.notices.append(f"Each row was read as a connection from {start!r} to {end!r}, at the cost in {cost!r}.")
    elif len(titles) > 3:
        others = f"; columns={{'cost': ...}} takes {listed([titles[at] for at in table.other_costs])} instead"
        grid.notices.append(
            f"The cost of a connection is its {titles[roles['cost']]!r}{others if table.other_costs else ''}."
        )
    grid.tell_unused([title for at, title in enumerate(titles) if at not in columns.values() and any(table.cells(at))])
    return entries


def _costs(table: ListColumns, entries: Entries, role: str, options: ReadOptions) -> tuple[Floats, str | None]:
    cells, column = entries.cells[role], entries.columns[role]

    def place(at: int) -> CellPlace:
        start, end = shortened(entries.cells["from"][at]), shortened(entries.cells["to"][at])
        way = f"from {start} to {end}" if role == "cost" else f"from {end} to {start}"
        return CellPlace(entries.row_numbers[at], column, f"the cost {way}")

    notation = Notation(entries.grid, options.decimal, lambda: cells)
    measures = Measures(notation, cells[:5000], unit_in(table.titles[column]) if table.header else None)
    if "reverse_cost" in entries.columns:  # pgRouting closes a direction with any negative cost
        values = measures.values(cells, place)
        values[values < 0] = np.nan
    else:
        values = measures.costs(cells, place)
    return without_signs(values, options, entries.grid.notices), measures.unit


def _directed(table: ListColumns, entries: Entries, rows: _Arcs, options: ReadOptions) -> _Arcs:
    """One arc for each direction in which a row can be travelled."""
    notices, (tails, heads, costs) = entries.grid.notices, rows
    size = int(max(tails.max(), heads.max())) + 1
    if "reverse_cost" in entries.columns:
        back = _costs(table, entries, "reverse_cost", options)[0]
        title = table.titles[entries.columns["reverse_cost"]]
        notices.append(f"{title!r} is the cost of the way back; a negative or blank cost closes that direction.")
    elif "one_way" in entries.columns:
        forward, backward = _directions(entries)
        costs, back = np.where(forward, costs, np.nan), np.where(backward, costs, np.nan)
        title = table.titles[entries.columns["one_way"]]
        notices.append(f"By {title!r}, {np.count_nonzero(forward != backward):,} connections run one way only.")
    else:
        has_reverse = np.isin(heads * size + tails, tails * size + heads)
        one_way = options.one_way
        if one_way is None:
            one_way = bool((has_reverse & (tails != heads)).any())
            if not one_way:
                notices.append("No connection is listed in both directions, so each is taken to run both ways.")
            elif not has_reverse.all():
                notices.append(
                    "Some connections are listed in both directions, so the others run one way only; "
                    "one_way=False lets them run both ways."
                )
        back = np.where(has_reverse | one_way, np.nan, costs)
    arcs = _Arcs(np.concatenate([tails, heads]), np.concatenate([heads, tails]), np.concatenate([costs, back]))
    arcs = _Arcs(*(values[np.isfinite(arcs.costs) & (arcs.tails != arcs.heads)] for values in arcs))
    order = np.argsort(arcs.tails * size + arcs.heads, kind="stable")
    is_same_pair = np.diff((arcs.tails * size + arcs.heads)[order]) == 0
    if (is_same_pair & (np.diff(arcs.costs[order]) != 0)).any():
        notices.append("Some pairs of places have parallel connections, of which the cheapest is taken.")
    return arcs


def _directions(entries: Entries) -> tuple[Mask, Mask]:
    """Whether each row can be travelled as it is listed, and the other way."""
    marks = [cell.casefold().removesuffix(".0") for cell in entries.cells["one_way"]]
    written = set(marks)
    ways = dict.fromkeys(NO | _BOTH, (True, True)) | dict.fromkeys(YES | _FORWARD, (True, False))
    ways |= dict.fromkeys(_BACKWARD, (False, True))
    if "b" in written or ("f" in written and "" in written):  # F and T are "from" and "to", not false and true
        ways |= {"f": (True, False), "t": (False, True)}
    if written & {"ft", "tf", "b"}:
        ways["n"] = (False, False)
    for at, mark in enumerate(marks):
        if mark not in ways:
            fault = f"the one-way mark is {shortened(mark)}; write yes, no, or -1 for the other direction"
            raise entries.grid.error(fault, entries.row_numbers[at], entries.columns["one_way"])
    forward, backward = np.array([ways[mark] for mark in marks]).T
    return forward, backward


def _roads(entries: Entries, arcs: _Arcs, stops: int, junctions: list[str], places: Ints) -> Roads:
    """A junction's coordinates are x and y, or longitude and latitude."""
    notices, points = entries.grid.notices, None
    notices.append(f"Places that are not among the nodes are junctions to pass through: {listed(junctions)}.")
    if free := np.count_nonzero(arcs.costs == 0):
        notices.append(free_travel_notice(int(free)))
    if "from_x" in entries.cells:
        points = np.full((stops + len(junctions), 2), np.nan)
        for axis, name in enumerate("xy"):
            points[places, axis] = list(map(value_of, entries.cells[f"from_{name}"] + entries.cells[f"to_{name}"]))
    return Roads(stops, *arcs, map(from_text, junctions), None if points is None else points[stops:])
