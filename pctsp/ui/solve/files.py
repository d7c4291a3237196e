"""Opening the user's own file or pasted text, and the account of how it was read."""

from functools import partial
from html import escape
from pathlib import Path

import streamlit as st
from streamlit.typing import UploadedFile

from pctsp.formats.account import Account, TableAccount
from pctsp.formats.tables.writer import TEMPLATE
from pctsp.ui.common.forms import action_button
from pctsp.ui.common.session import Session
from pctsp.ui.common.words import as_markdown
from pctsp.ui.solve.reading import cells, corrections
from pctsp.ui.solve.reading.excerpt import show_excerpt
from pctsp.ui.solve.reading.hours import hours_warnings, notices_of_hours
from pctsp.ui.solve.reading.upload import apply_remedy, begin
from pctsp.workspace.upload import Upload

_STYLE = Path(__file__).parent / "reading" / "reading.css"
_LONGEST_LABEL = 130


def file_inputs(session: Session) -> None:
    def take(file: UploadedFile | None) -> None:
        if file is not None:
            begin(session, Upload(file.name, file.getvalue()))

    label = "A spreadsheet or CSV, GPX, KML, GeoJSON, a routing table, or a benchmark file"
    st.file_uploader(label, key="upload", on_change=session.on_upload("upload", take))
    with st.container(horizontal=True, wrap=False):
        with st.popover("Paste", width="stretch"):
            text = st.text_area("Rows from a spreadsheet, or a whole file", height=200, width=420, placeholder=TEMPLATE)
            action_button(session, "Open this text", lambda: begin(session, Upload("pasted text", text.encode())))
        st.download_button("Template", TEMPLATE, "template.csv", "text/csv", on_click="ignore", width="stretch")


def reading_panel(session: Session) -> None:
    """The file as it was understood, beside the means to correct that."""
    upload = session.workspace.upload
    if upload is None:
        return
    st.html(_STYLE)
    with st.container(border=True, key="account", gap="xsmall"):
        # In a container of its own, so that the fields below keep their place, and the focus, as it changes.
        with st.container(gap="xsmall"):
            _summary(session, upload)
            cells.fault_inputs(session, upload)
            cells.corrections_made(session, upload)
            _remedies(session, upload)
        _corrections(session, upload)


def _summary(session: Session, upload: Upload) -> None:
    account = upload.account
    if account.error:
        st.error(f"{as_markdown(account.error)} The instance below is as it was.", icon=":material/error:")
    if facts := account.facts(session.workspace.instance):
        entries = "".join(f"<div><dt>{name}</dt><dd>{escape(text)}</dd></div>" for name, text in facts.items())
        st.html(f'<dl class="pctsp-facts" aria-label="What was understood of the file">{entries}</dl>')
    hours_warnings(account, session.workspace.instance)
    if account.fault:
        show_excerpt(account.fault)
    if upload.lost_edits:
        lost = as_markdown("; ".join(upload.lost_edits))
        st.warning(f"These edits do not fit the file as it is read now: {lost}.", icon=":material/edit_off:")


def _remedies(session: Session, upload: Upload) -> None:
    is_unread = not upload.opened
    if not upload.account.remedies and not corrections.has_corrections(upload) and not is_unread:
        return
    with st.container(horizontal=True, gap="xsmall"):
        # A button is known by what it does, so that a late second click never reaches the one that takes its place.
        for key, remedy in {f"remedy-{remedy}": remedy for remedy in upload.account.remedies}.items():
            apply = session.later(apply_remedy, session, upload, remedy)
            st.button(as_markdown(remedy.words), key=key, on_click=apply, wrap=True)
        if corrections.has_corrections(upload):
            again = session.later(corrections.start_again, session, upload)
            st.button("Take back my corrections", on_click=again, type="tertiary", icon=":material/undo:")
        if is_unread:
            forget = session.later(partial(session.workspace.keep_uploads, without=upload))
            st.button("Forget this file", on_click=forget, type="tertiary", icon=":material/close:")


def _corrections(session: Session, upload: Upload) -> None:
    key = session.bind("reading", upload.unfolded, lambda now: setattr(upload, "unfolded", now))
    label = as_markdown(_label(upload.account))
    with st.expander(label, upload.unfolded, key=key, icon=":material/table_view:", on_change="rerun"):
        if not upload.unfolded:
            return
        with st.container():
            for table in filter(None, (upload.account.main, upload.account.costs)):
                _table(session, upload, table)
            notices_of_hours(upload.account, session.workspace.instance)
        corrections.option_inputs(session, upload)
        corrections.second_file_inputs(session, upload)


def _label(account: Account) -> str:
    table = account.main
    used = (
        [f"{table.titles[at]} as {role}" for role, at in table.roles.items() if at < len(table.titles)] if table else []
    )
    label = f"Preview and corrections: {', '.join(used)}" if used else "Preview and corrections"
    return label if len(label) <= _LONGEST_LABEL else label[: _LONGEST_LABEL - 1] + "…"


def _table(session: Session, upload: Upload, table: TableAccount) -> None:
    st.caption(as_markdown(table.why))
    if table.excerpt is None or not table.excerpt.rows:
        return
    if not table.titles:
        show_excerpt(table.excerpt)
        return
    left, right = st.columns([3, 2], gap="medium")
    with left:
        show_excerpt(table.excerpt, table)
    with right:
        corrections.column_inputs(session, upload, table)
