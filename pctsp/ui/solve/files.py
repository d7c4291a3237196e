"""Opening the user's own file or pasted text."""

import streamlit as st
from streamlit.typing import UploadedFile

from pctsp.formats.tables.writer import TEMPLATE
from pctsp.problem.errors import InputError
from pctsp.ui.common.forms import action_button
from pctsp.ui.common.session import Session
from pctsp.ui.solve.reading.panel import reading_panel
from pctsp.ui.solve.reading.upload import begin, find_addresses
from pctsp.ui.streets.mode import chosen_mode
from pctsp.ui.streets.rerouting import use_streets
from pctsp.ui.streets.sources import uploaded_extract
from pctsp.workspace.upload import Upload

__all__ = ["awaits_reading", "file_inputs", "open_upload", "reading_panel"]

_EXTRACT_MARK, _MARK_WITHIN = b"\x0a\x09OSMHeader", 32  # how a PBF file begins
_EXTRACT_ENDINGS = (".pbf", ".osm", ".osm.bz2", ".osm.gz")


def file_inputs(session: Session) -> None:
    label = (
        "A spreadsheet or CSV with addresses or coordinates, GPX, KML, GeoJSON, a routing table, or a benchmark file"
    )
    st.file_uploader(label, key="upload", on_change=session.on_upload("upload", open_upload, session))
    with st.expander("Paste", icon=":material/content_paste:"):
        text = st.text_area("Rows from a spreadsheet, or a whole file", height=160, placeholder=TEMPLATE)
        action_button(session, "Open this text", lambda: begin(session, Upload("pasted text", text.encode())))
    st.download_button("Template", TEMPLATE, "template.csv", "text/csv", on_click="ignore", width="stretch")


def open_upload(session: Session, file: UploadedFile | None) -> None:
    """An extract of OpenStreetMap gives the open places their streets, or a waiting sheet its addresses."""
    if file is None:
        return
    content, waiting = file.getvalue(), session.workspace.upload
    if _EXTRACT_MARK not in content[:_MARK_WITHIN] and not file.name.lower().endswith(_EXTRACT_ENDINGS):
        begin(session, Upload(file.name, content))
        return
    extract = uploaded_extract(file.name, content)
    if waiting is not None and (waiting.lacks_addresses or waiting.open_matches):
        find_addresses(session, waiting, extract, chosen_mode(session))
    elif session.workspace.instance.geographic:
        streets = session.workspace.instance.streets
        use_streets(session, extract, chosen_mode(session) if streets is None else streets.mode)
    else:
        raise InputError(f"{file.name} holds streets. Open your places first, with their addresses or latitudes.")


def awaits_reading(session: Session) -> bool:
    """Whether the last file needs the visitor's help, so that the open instance is still the one before it."""
    upload = session.workspace.upload
    return upload is not None and bool(upload.failed_on)
