"""Opening the user's own file or pasted text."""

import streamlit as st
from streamlit.typing import UploadedFile

from pctsp.formats.tables.writer import TEMPLATE
from pctsp.ui.common.forms import action_button
from pctsp.ui.common.session import Session
from pctsp.ui.solve.reading.panel import reading_panel
from pctsp.ui.solve.reading.upload import begin
from pctsp.workspace.upload import Upload

__all__ = ["awaits_reading", "file_inputs", "open_upload", "reading_panel"]


def file_inputs(session: Session) -> None:
    label = "A spreadsheet or CSV, GPX, KML, GeoJSON, a routing table, or a benchmark file"
    st.file_uploader(label, key="upload", on_change=session.on_upload("upload", open_upload, session))
    with st.container(horizontal=True, wrap=False):
        with st.popover("Paste", width="stretch"):
            text = st.text_area("Rows from a spreadsheet, or a whole file", height=200, width=420, placeholder=TEMPLATE)
            action_button(session, "Open this text", lambda: begin(session, Upload("pasted text", text.encode())))
        st.download_button("Template", TEMPLATE, "template.csv", "text/csv", on_click="ignore", width="stretch")


def open_upload(session: Session, file: UploadedFile | None) -> None:
    if file is not None:
        begin(session, Upload(file.name, file.getvalue()))


def awaits_reading(session: Session) -> bool:
    """Whether the last file needs the visitor's help, so that the open instance is still the one before it."""
    upload = session.workspace.upload
    return upload is not None and bool(upload.account.error)
