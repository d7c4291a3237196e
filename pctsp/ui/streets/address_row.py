"""The place of one row of a sheet of addresses: taking its match, picking another, or leaving the row out."""

import streamlit as st

from pctsp.formats.drafts.addresses import RowMatch
from pctsp.problem.streets import Point
from pctsp.streets.extract import Extract
from pctsp.streets.watch import Watch
from pctsp.ui.common.fields import bound_text
from pctsp.ui.common.session import Session
from pctsp.ui.common.words import as_label, as_markdown
from pctsp.ui.solve.reading.upload import correct, read_again
from pctsp.ui.streets import background, sources
from pctsp.ui.streets.place_picker import PlacePicker
from pctsp.workspace.upload import Upload

_UNPLACED = "unplaced"  # as `leave_out` takes it
_MOST_CANDIDATES = 6
_RETYPED = "retyped address"  # in the session's memory: the row's address, the words typed, and their matches


def place_inputs(session: Session, upload: Upload, row: RowMatch, is_waiting: bool) -> PlacePicker:
    if row.chosen is None:
        why = "Several places fit equally well." if row.alternatives else "Nothing was found for it."
    else:
        why = "You chose its place." if row.is_picked else row.chosen.doubt or f"It was {kind_of(row)}."
    st.caption(as_markdown(why))
    of, words, found = session.memory.get(_RETYPED, (None, "", []))
    words, matches = (words, found) if of == row.address else ("", row.alternatives)
    if words and not matches:
        st.caption(as_markdown(f"Nothing was found for {words!r} either."))
    candidates = [(f"{match.text} ({match.level})", match.point) for match in matches[:_MOST_CANDIDATES]]
    now = row.chosen.point if row.chosen else None
    picker = PlacePicker(session, "address-map", (id(upload), row.address, now, words), candidates, now)
    picker.inputs()
    _other_spelling(session, upload, row, words)
    with st.container(horizontal=True, gap="xsmall"):
        use = session.later(_use, session, upload, row, picker)
        is_new = picker.point is not None and (is_waiting or picker.point != now)
        st.button("Use this place", key=f"use-place-{key_of([row])}", on_click=use, type="primary", disabled=not is_new)
        drop = session.later(leave_out, session, upload, [row])
        st.button("Leave out this row", key=f"drop-row-{key_of([row])}", on_click=drop)
    return picker


def accept_matches(session: Session, upload: Upload, rows: list[RowMatch]) -> None:
    upload.accepted_doubts = list(dict.fromkeys([*upload.accepted_doubts, *(row.address.text for row in rows)]))
    read_again(session, upload)


def leave_out(session: Session, upload: Upload, rows: list[RowMatch]) -> None:
    """The reader refuses rows with no place unless all may be dropped. The others still wait, as `open_matches`."""
    labels = [*upload.options.get("leave_out", ()), *(row.label for row in rows)]
    labels += [_UNPLACED] if any(row.chosen is None for row in rows) else []
    correct(session, upload, leave_out=list(dict.fromkeys(labels)))


def source_of(upload: Upload) -> sources.GeocoderSource | None:
    return None if upload.addresses is None else sources.geocoder_sources().get(upload.addresses.source_id)


def kind_of(row: RowMatch) -> str:
    if row.is_picked:
        return "placed by you"
    if row.chosen is None:
        return "with several matches" if row.alternatives else "not found"
    return "doubtful" if row.chosen.doubt else f"found at the {row.chosen.level}"


def key_of(rows: list[RowMatch]) -> int:
    """A button names the rows that it acts on, so that a late second click never reaches the next."""
    return hash(tuple((row.row, row.address) for row in rows))


def _other_spelling(session: Session, upload: Upload, row: RowMatch, words: str) -> None:
    source = source_of(upload)
    if source is None:
        return

    def search(text: str) -> None:
        session.memory.pop(_RETYPED, None)

        def work(watch: Watch) -> background.Finish:
            matches = sources.ready_geocoder(source, watch).search(text)
            return lambda session: session.memory.update({_RETYPED: (row.address, text, matches)})

        if text:
            background.run_briefly(session, work)

    sent = "" if isinstance(source, Extract) else f", which is sent to {source.name}"
    label = as_label(f"Or search for another spelling{sent}")
    bound_text(session, f"spelling-{key_of([row])}", label, words, search)


def _use(session: Session, upload: Upload, row: RowMatch, picker: PlacePicker) -> None:
    """The match that was found keeps its level and its doubt. Any other place is the user's own."""
    point: Point | None = picker.point
    if point is None:
        return
    if row.chosen is not None and point == row.chosen.point:
        accept_matches(session, upload, [row])
    else:
        correct(session, upload, places=upload.options.get("places", {}) | {row.address.text: point})
