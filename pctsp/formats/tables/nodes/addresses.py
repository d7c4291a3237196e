"""Reads the addresses of a table of nodes. They are looked up later, once this reading has been chosen."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from pctsp.formats.drafts.addresses import MATCH_COLUMN, AddressRows, RowMatch, Sheet
from pctsp.formats.options import ReadOptions
from pctsp.formats.tables.grid import from_text
from pctsp.formats.tables.nodes.table import COORDINATE_ROLES, SEARCHED_COLUMNS, NodeTable
from pctsp.formats.tables.notation import NO_VALUE, is_number, reading
from pctsp.streets.addresses import Address

HOW_TO_LOOK_UP = "an OpenStreetMap extract as streets=FILE, or an extract or a Nominatim server as geocoder=SOURCE"
_MOST_OFFERED_TOWNS = 3


def addresses_of(table: NodeTable) -> list[Address]:
    def cells(*roles: str) -> list[str]:
        columns = [map(_tidied, table.texts(at)) for role in roles for at in table.address_columns.get(role, ())]
        return [", ".join(filter(None, parts)) for parts in zip(*columns, strict=True)] or [""] * len(table.rows)

    named = table.columns.get("name")
    names = [""] * len(table.rows) if named is None or named in table.address_cells else table.texts(named)
    parts = zip(cells("street"), cells("house_number"), cells("postcode"), cells("town", "region"), names, strict=True)
    return [Address(*own[:-1], _tidied(own[-1])) for own in parts]


def _tidied(cell: str) -> str:
    """On one line, and without the .0 or the thousands separator that a spreadsheet gives a number."""
    text = ", ".join(" ".join(line.split()).strip(",") for line in from_text(cell).splitlines() if line.strip())
    text = re.sub(r"^(\d{1,3})[,.'\u2019](\d{3})(?:[.,]00)?$", r"\1\2", text)
    return "" if text.casefold() in NO_VALUE else re.sub(r"^(\d+)[.,]00?$", r"\1", text)


def labels_from_addresses(table: NodeTable) -> list[str]:
    """The street and the number, and the town only where it is needed."""
    addresses = addresses_of(table)
    short = [replace(address, postcode="", town="").text for address in addresses]
    counts = Counter(short)
    return [own if own and counts[own] == 1 else whole.text for own, whole in zip(short, addresses, strict=True)]


def address_rows(table: NodeTable, labels: list[str], nodes: Iterable[int], options: ReadOptions) -> AddressRows:
    addresses = addresses_of(table)
    matches = {node: RowMatch(table.rows[node].number, labels[node], addresses[node]) for node in nodes}
    column = next(
        table.address_columns[role][0] for role in ("street", "town", "postcode") if role in table.address_columns
    )
    rows = AddressRows(matches, _sheet(table, options), table.grid.error, column)
    if "town" not in table.address_columns:
        free = [at for at in table.unused()[:SEARCHED_COLUMNS] if not any(map(is_number, table.cells(at)))]
        rows.remedies = [table.role_remedy("town", at) for at in free[:_MOST_OFFERED_TOWNS]]
    return rows


def _sheet(table: NodeTable, options: ReadOptions) -> Sheet:
    grid, columns = table.grid, {role: at for role, at in table.columns.items() if role in COORDINATE_ROLES}
    if MATCH_COLUMN in table.titles:
        columns[MATCH_COLUMN] = table.titles.index(MATCH_COLUMN)
    rows = {row.number: list(row.cells) for row in grid.all_rows() if row.filled}
    for column in range(min(table.width, SEARCHED_COLUMNS)):
        for number, text in grid.padded_numbers(column).items():
            if column < len(rows.get(number, ())):
                rows[number][column] = text
    delimiter = grid.delimiter if grid.delimiter in (";", "\t") else ","
    # Coordinates with another decimal mark than the amounts would change how 1.250 is read.
    amounts = (at for role, at in table.columns.items() if role in ("prize", "penalty", "service", *COORDINATE_ROLES))
    readings = [reading(cell) for at in amounts for cell in table.cells(at)]
    marks = {"." if own.comma is None else "," for own in readings if (own.point is None) != (own.comma is None)}
    decimal = options.decimal or (marks.pop() if len(marks) == 1 else "," if delimiter == ";" else ".")
    return Sheet(rows, table.header.number if table.header else None, table.width, columns, delimiter, decimal)
