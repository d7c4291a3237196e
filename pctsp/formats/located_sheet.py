"""The user's own table with the coordinates that were found for its addresses, so that it opens with no geocoder."""

import csv
import io
import re

from pctsp.formats.account import Account
from pctsp.formats.drafts.addresses import MATCH_COLUMN, RowMatch
from pctsp.formats.tables.exact_text import writable
from pctsp.formats.tables.grid import as_text, from_text, letter
from pctsp.problem.errors import InputError

_PLAIN_NUMBER = re.compile(r"-\d+(?:[.,]\d+)?")


def sheet_with_coordinates(account: Account) -> bytes:
    """CSV in UTF-8, with the table's own separator and decimal mark. A row with no match gets blank coordinates."""
    sheet = account.address_sheet
    if sheet is None:
        raise InputError(f"{account.name} has no addresses that were looked up.")
    columns = dict(sheet.columns)
    has_pairs = bool(columns.keys() & {"lat_lon", "lon_lat"})
    added = [role for role in (*(() if has_pairs else ("latitude", "longitude")), MATCH_COLUMN) if role not in columns]
    columns |= {role: sheet.width + at for at, role in enumerate(added)}
    width, matches = sheet.width + len(added), {own.row: own for own in account.matches}
    rows = [] if sheet.header_row is not None else [[f"column {letter(at)}" for at in range(sheet.width)] + added]
    for number, cells in sheet.rows.items():
        row = [*cells, *[""] * (width - len(cells))]
        if number == sheet.header_row:
            row[sheet.width : width] = added
        elif number in matches:
            for role, text in _cells(matches[number], sheet.decimal).items():
                if role in columns:
                    row[columns[role]] = text
        rows.append([_safe(cell) for cell in row])
    stream = io.StringIO()
    csv.writer(stream, delimiter=sheet.delimiter).writerows(rows)
    return stream.getvalue().encode("utf-8-sig")


def _cells(found: RowMatch, decimal: str) -> dict[str, str]:
    if found.chosen is None:
        return {MATCH_COLUMN: found.note}
    north, east = (f"{degrees:.7f}" for degrees in found.chosen.point)
    cells = {"latitude": north.replace(".", decimal), "longitude": east.replace(".", decimal)}
    # The letters of the hemispheres keep a pair from beginning with a minus sign, as a formula may.
    north, east = (
        f"{abs(own):.7f} {sides[own < 0]}" for own, sides in zip(found.chosen.point, ("NS", "EW"), strict=True)
    )
    return cells | {"lat_lon": f"{north}, {east}", "lon_lat": f"{east}, {north}", MATCH_COLUMN: found.note}


def _safe(cell: str) -> str:
    """No spreadsheet runs it as a formula, and a negative number stays a number."""
    return cell if _PLAIN_NUMBER.fullmatch(cell) else as_text(writable(from_text(cell)))
