"""A file's own cells as a table, with each column's role and the cell at fault marked."""

from html import escape

import streamlit as st

from pctsp.formats.account import Excerpt, TableAccount
from pctsp.formats.tables.grid import Row, letter


def show_excerpt(excerpt: Excerpt, table: TableAccount | None = None) -> None:
    """Plain HTML, since a data frame is a canvas in which a screen reader finds no marked cell."""
    width = max(max(len(row.cells) for row in excerpt.rows), (excerpt.fault_column or 0) + 1 - excerpt.first_column)
    columns = range(excerpt.first_column, excerpt.first_column + width)
    roles = {column: role for role, column in table.roles.items()} if table else {}
    headings = "".join(
        f'<th scope="col">{letter(at)}{f" <b>{role_title(roles[at])}</b>" if at in roles else ""}</th>'
        for at in columns
    )
    head = f"<thead><tr><td></td>{headings}</tr></thead>" if excerpt.is_table else ""
    body = "".join(_row(row, columns, excerpt) for row in excerpt.rows)
    where = "around the fault" if excerpt.fault_row is not None else "first rows"
    label = escape(f"{excerpt.name}: {where}")
    st.html(
        f'<div class="pctsp-excerpt" role="region" tabindex="0" aria-label="{label}">'
        f"<table><caption>{label}</caption>{head}<tbody>{body}</tbody></table></div>"
    )


def role_title(role: str) -> str:
    titles = {"lat_lon": "Lat, lon", "lon_lat": "Lon, lat", "reverse_cost": "Cost back", "one_way": "One-way mark"}
    titles |= {"depot": "Depot mark", "end": "End mark", "service": "Service time"}
    return titles.get(role, role.capitalize() if len(role) > 1 else role)


def _row(row: Row, columns: range, excerpt: Excerpt) -> str:
    is_at_fault = row.number == excerpt.fault_row
    cells = []
    for column in columns:
        text = escape(row.cell(column - excerpt.first_column))
        is_marked = is_at_fault and (excerpt.fault_column == column or (excerpt.fault_column is None and text))
        cells.append(f"<td><mark>{text or 'blank'}</mark></td>" if is_marked else f"<td>{text}</td>")
    pointer = '<span role="img" aria-label="the fault is in row">▶</span> ' if is_at_fault else ""
    return f'<tr><th scope="row">{pointer}{row.number or "names"}</th>{"".join(cells)}</tr>'
