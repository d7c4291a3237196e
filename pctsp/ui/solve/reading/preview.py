"""The first rows of a table, with a choice of role above each column."""

import streamlit as st

from pctsp.formats.account import Excerpt, TableAccount
from pctsp.formats.tables.grid import letter
from pctsp.formats.tables.roles import CONNECTION_ROLES, ROLES
from pctsp.html_table import cells, element, table
from pctsp.ui.common.session import Session
from pctsp.ui.common.words import as_label
from pctsp.ui.solve.reading.upload import correct
from pctsp.workspace.upload import Upload

_COLUMN_WIDTH = 136  # in pixels, as in reading.css
_SHOWN_ROWS = 6
_TITLES = {
    "lat_lon": "Lat, lon",
    "lon_lat": "Lon, lat",
    "reverse_cost": "Cost back",
    "one_way": "One-way mark",
    "depot": "Start mark",
    "end": "End mark",
    "service": "Time at stop",
}


def preview(session: Session, upload: Upload, account: TableAccount, excerpt: Excerpt) -> None:
    """The choices and the cells have the same widths, and scroll sideways together."""
    width = min(len(account.titles), max(len(row.cells) for row in excerpt.rows))
    with st.container(key=f"preview-{account.layout}", gap=None):
        with st.container(key=f"roles-{account.layout}", horizontal=True, wrap=False, gap=None):
            for column in range(width):
                _role_input(session, upload, account, column, is_labelled=False)
        head = [element("td"), *cells("th", [letter(column) for column in range(width)], scope="col")]
        rows = [
            [
                element("th", str(row.number or ""), scope="row") if row.number else element("td"),
                *(element("td", row.cell(column), title=row.cell(column)) for column in range(width)),
            ]
            for row in excerpt.rows[: _rows_to_show(account, excerpt)]
        ]
        content = table(head, rows, caption=f"{excerpt.name}: first rows")
        style = f"--columns: {width}"
        st.html(element("div", content, class_="pctsp-preview", style=style))
    if width < len(account.titles):
        _further_columns(session, upload, account, range(width, len(account.titles)))


def choose_role(session: Session, upload: Upload, account: TableAccount, column: int, role: str) -> None:
    """A column has one role, so the role that it had is left with no column."""
    given_up = {other: None for other, at in _roles(upload, account).items() if at == column}
    chosen = {role: column} if role else {}
    correct(session, upload, columns=upload.options.get("columns", {}) | given_up | chosen)


def _rows_to_show(account: TableAccount, excerpt: Excerpt) -> int:
    """Rows above the header do not count."""
    header = (at for at, row in enumerate(excerpt.rows) if row.cell(0) == account.titles[0])
    return next(header, 0) + _SHOWN_ROWS


def _further_columns(session: Session, upload: Upload, account: TableAccount, columns: range) -> None:
    """Of a table too wide to preview: those that have a role, and any other that is asked for."""
    shown = {at for at in _roles(upload, account).values() if at in columns}
    with st.container(horizontal=True, gap="xsmall"):
        asked = st.selectbox(
            "A column further right",
            columns,
            None,
            format_func=lambda column: f"{account.titles[column]} ({letter(column)})",
            key=f"further-{account.layout}-{id(upload)}",
            width=2 * _COLUMN_WIDTH,
        )
        for column in sorted(shown if asked is None else shown | {asked}):
            _role_input(session, upload, account, column, is_labelled=True)


def _roles(upload: Upload, account: TableAccount) -> dict[str, int]:
    """A reading that failed may not have come as far as the roles that the user chose."""
    known = ROLES if account.layout == "nodes" else CONNECTION_ROLES
    chosen = upload.options.get("columns", {}) if upload.account.error else {}
    return {role: at for role, at in chosen.items() if role in known and isinstance(at, int)} | account.roles


def _role_input(session: Session, upload: Upload, account: TableAccount, column: int, is_labelled: bool) -> None:
    title = account.titles[column]
    role = next((role for role, at in _roles(upload, account).items() if at == column), "")
    texts = {"": "Not used" if role else _use_without_role(upload, title)}
    for each in (*(ROLES if account.layout == "nodes" else CONNECTION_ROLES), *filter(None, [role])):
        texts[each] = _TITLES.get(each, each.replace("_", " ").capitalize() if len(each) > 1 else each)
    name = f"role-{'given' if role else 'none'}-{account.layout}-{column}-{id(upload)}"
    st.selectbox(
        as_label(f"Column {letter(column)} ({title})"),
        texts,
        list(texts).index(role),
        format_func=texts.__getitem__,
        key=session.bind(name, role, lambda chosen: choose_role(session, upload, account, column, chosen)),
        label_visibility="visible" if is_labelled else "collapsed",
        width=_COLUMN_WIDTH,
    )


def _use_without_role(upload: Upload, title: str) -> str:
    """Hours, costs and prizes by position are found by their headers and cells, and have no role to choose."""
    instance = upload.account.instance
    if instance is None:
        return "No role"
    if any(notice.startswith("Times: ") and repr(title[:40]) in notice for notice in instance.notices):
        return "Hours or days"
    return "Not used" if title in instance.columns else "No role"
