"""Retyping a bad cell or leaving out its row, and the list of such corrections, each of which can be taken back."""

from typing import Any

import streamlit as st

from pctsp.formats.corrections import Correction, checked_corrections
from pctsp.formats.tables.grid import letter
from pctsp.ui.common.session import Session
from pctsp.ui.common.words import as_markdown
from pctsp.ui.solve.reading.upload import correct
from pctsp.workspace.open_work import ChangedElsewhere
from pctsp.workspace.upload import Upload

_LONGEST_TEXT = 500


def fault_inputs(session: Session, upload: Upload) -> None:
    """Each widget's key names its cell, so a late second click never reaches the next bad cell."""
    cell, row = upload.account.faulty_cell, upload.account.faulty_row
    faulty = cell or row
    if faulty is None:
        return
    key = _key(faulty)
    with (
        st.form(f"fault-{key}", border=False),
        st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"),
    ):
        if cell:
            field = f"retyped-{key}-{cell.text}"
            label = f"New value for cell {letter(cell.column or 0)}{cell.row}"
            st.text_input(label, cell.text, key=field, max_chars=_LONGEST_TEXT, autocomplete="off", width=300)

            def retype() -> None:
                session.then(make, session, upload, cell._replace(text=st.session_state[field].strip()))

            st.form_submit_button("Use this value", on_click=retype, type="primary", key=f"retype-{key}")
        if row:
            leave_out = session.later(make, session, upload, row)
            st.form_submit_button("Leave out this row", on_click=leave_out, key=f"leave-out-{key}")


def corrections_made(session: Session, upload: Upload) -> None:
    for correction in upload.account.corrections:
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            st.caption(as_markdown(correction.sentence), width="content")
            undo = session.later(take_back, session, upload, correction)
            st.button("Take back", key=f"take-back-{_key(correction)}", on_click=undo, type="tertiary")


def make(session: Session, upload: Upload, correction: Correction) -> None:
    """Replaces any earlier correction of the same place. Typing what the file has takes that one back."""
    account = upload.account
    if correction in account.corrections:
        return
    if not any(faulty and faulty.has_place_of(correction) for faulty in (account.faulty_cell, account.faulty_row)):
        raise ChangedElsewhere
    is_a_change = correction.column is None or correction.text != correction.original
    made = _others(upload, correction) + ([correction._asdict()] if is_a_change else [])
    _store(session, upload, made)


def take_back(session: Session, upload: Upload, correction: Correction) -> None:
    _store(session, upload, _others(upload, correction))


def _store(session: Session, upload: Upload, corrections: list[dict[str, Any]]) -> None:
    if corrections != upload.options.get("corrections", []):
        correct(session, upload, corrections=corrections or None)


def _others(upload: Upload, correction: Correction) -> list[dict[str, Any]]:
    made = checked_corrections(upload.options.get("corrections", ()))
    return [other._asdict() for other in made if not other.has_place_of(correction)]


def _key(correction: Correction) -> str:
    return f"{correction.file}-{correction.table}-{correction.row}-{correction.column}"
