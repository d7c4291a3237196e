"""A file's own cells as a table, with the cell at fault marked."""

import streamlit as st

from pctsp.formats.account import Excerpt
from pctsp.formats.tables.grid import Row, letter
from pctsp.html_table import Html, cells, element, table


def show_excerpt(excerpt: Excerpt) -> None:
    """Plain HTML, since a data frame is a canvas in which a screen reader finds no marked cell."""
    width = max(max(len(row.cells) for row in excerpt.rows), (excerpt.fault_column or 0) + 1 - excerpt.first_column)
    columns = range(excerpt.first_column, excerpt.first_column + width)
    headings = cells("th", [letter(at) for at in columns], scope="col")
    head = [element("td"), *headings] if excerpt.is_table else []
    label = f"{excerpt.name}: {'around the fault' if excerpt.fault_row is not None else 'first rows'}"
    content = table(head, [_row(row, columns, excerpt) for row in excerpt.rows], caption=label)
    st.html(element("div", content, class_="pctsp-excerpt", role="region", tabindex="0", aria_label=label))


def _row(row: Row, columns: range, excerpt: Excerpt) -> list[Html]:
    is_at_fault = row.number == excerpt.fault_row
    pointer = [element("span", "▶", role="img", aria_label="the fault is in row"), " "] if is_at_fault else ""
    line = [element("th", pointer, str(row.number or "names"), scope="row")]
    for column in columns:
        text = row.cell(column - excerpt.first_column)
        is_marked = is_at_fault and (excerpt.fault_column == column or (excerpt.fault_column is None and text))
        line.append(element("td", element("mark", text or "blank") if is_marked else text))
    return line
