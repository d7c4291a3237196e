"""A sheet of addresses on the page: where to find them, and each match with how sure it is."""

from functools import partial
from typing import Any

import streamlit as st

from pctsp.formats.completion.nodes import SUSPECTS
from pctsp.formats.drafts.addresses import RowMatch
from pctsp.formats.located_sheet import sheet_with_coordinates
from pctsp.html_table import cells, element, table
from pctsp.problem.streets import CREDIT
from pctsp.problem.wording import joined, listed
from pctsp.streets.extract import Extract
from pctsp.ui.common.session import Session
from pctsp.ui.common.words import as_markdown, file_name
from pctsp.ui.solve.reading.upload import correct, find_addresses
from pctsp.ui.streets import sources
from pctsp.ui.streets.address_row import accept_matches, key_of, kind_of, leave_out, place_inputs, source_of
from pctsp.ui.streets.mode import chosen_mode, mode_input
from pctsp.ui.streets.source_inputs import Purpose, source_inputs
from pctsp.workspace.upload import Upload

_WIDTH = 560
_SENT = (
    "The server is sent the street, number, postcode and town of {count}, one at a time. A row's name is sent only "
    "if it has no street. It is sent no prizes, hours or other columns."
)
_MATCHES_OPEN = "matches are open"  # in the session's memory


def source_choice(session: Session, upload: Upload) -> None:
    """Asks where the addresses are to be found."""
    st.markdown(f"**{as_markdown(upload.name)} has addresses. Where should they be found?**")
    labels = [row.label for row in upload.matches]
    if 0 < len(labels) < len(upload.account.labels):
        st.caption(as_markdown(f"Only these rows have no coordinates: {listed(labels)}."))
    else:
        st.caption("If it has coordinates after all, choose their roles above the columns below.")
    with st.container(width=_WIDTH, gap="small"):
        if (
            not sources.engine_missing()
            and upload.travel is None
            and (not sources.is_hosts_choice() or sources.router_sources())
        ):
            mode_input(session)
        _source_inputs(session, upload, current="")


def review(session: Session, upload: Upload) -> None:
    """The file opens once every row has a place that is sure, or that the user has taken."""
    waiting = upload.open_matches
    doubtful = [row for row in waiting if row.chosen is not None]
    unplaced = [row for row in waiting if row.chosen is None]
    total = len(upload.matches)
    st.markdown(
        f"**Check {len(waiting):,} of the {total:,} addresses of {as_markdown(upload.name)}.** {_tally(upload)}"
    )
    _matches(session, upload)
    with st.container(horizontal=True, gap="xsmall"):
        if len(doubtful) > 1:
            take = session.later(accept_matches, session, upload, doubtful)
            label = f"Take the {len(doubtful):,} doubtful matches"
            st.button(label, key=f"take-doubtful-{key_of(doubtful)}", on_click=take)
        if len(unplaced) > 1:
            drop = session.later(leave_out, session, upload, unplaced)
            label = f"Leave out the {len(unplaced):,} rows with no place"
            st.button(label, key=f"drop-unplaced-{key_of(unplaced)}", on_click=drop)
        _download(upload)
    _left_out(session, upload)
    with st.expander("Search somewhere else", icon=":material/travel_explore:", type="compact"):
        _other_source(session, upload)


def folded_matches(session: Session, upload: Upload) -> None:
    """For a file that is open, so that a match can still be changed."""
    is_open = session.memory.get(_MATCHES_OPEN, False)
    key = session.bind("matches", is_open, partial(session.memory.__setitem__, _MATCHES_OPEN))
    label = f"**Addresses:** {_tally(upload)}"
    with st.expander(label, is_open, key=key, icon=":material/pin_drop:", type="compact", on_change="rerun"):
        if is_open:
            _matches(session, upload)
            _download(upload)
            _left_out(session, upload)
            _other_source(session, upload)


def _source_inputs(session: Session, upload: Upload, current: str) -> None:
    count = len(upload.matches) or len(upload.addresses_to_find())
    purpose = Purpose(
        "addresses",
        "Find them in",
        "Find the addresses",
        "A Nominatim server…",
        "https://nominatim.example.org",
        _SENT.format(count="one address" if count == 1 else f"each of the {count:,} addresses"),
        sources.address_server,
    )

    def use(source: Any) -> None:
        find_addresses(session, upload, source, upload.travel.mode if upload.travel else chosen_mode(session))

    first = upload.addresses.source_id if upload.addresses else ""
    known, missing = sources.geocoder_sources(), sources.reader_missing()
    source_inputs(session, purpose, known, use, first=first, in_use=current, no_extracts=missing)


def _other_source(session: Session, upload: Upload) -> None:
    with st.container(width=_WIDTH, gap="small"):
        _source_inputs(session, upload, upload.addresses.source_id if upload.addresses else "")


def _tally(upload: Upload) -> str:
    """Such as "57 found at the house, 2 doubtful and 1 not found."."""
    waiting = {row.row for row in upload.open_matches}
    kinds = [
        "doubtful but taken" if kind_of(row) == "doubtful" and row.row not in waiting else kind_of(row)
        for row in upload.matches
    ]
    counts = [f"{kinds.count(kind):,} {kind}" for kind in sorted(set(kinds), key=kinds.count, reverse=True)]
    source = f" The source is {as_markdown(upload.addresses.name)}." if upload.addresses else ""
    return f"{joined(counts)}.{source}"


def _matches(session: Session, upload: Upload) -> None:
    """Those that wait for the user come first, and then those that were doubtful."""
    waiting = {row.row for row in upload.open_matches}
    rows = sorted(
        upload.matches,
        key=lambda row: (row.row not in waiting, not (row.is_picked or (row.chosen and row.chosen.doubt))),
    )
    left, right = st.columns([2, 3], gap="medium")
    with left, st.container(gap="xsmall"):
        at = st.selectbox(
            "Address",
            range(len(rows)),
            format_func=lambda at: f"{rows[at].label}: {rows[at].address.text}",
            key=f"address-{id(upload)}-{hash((key_of(rows), len(waiting)))}",
        )
        picker = place_inputs(session, upload, rows[at], is_waiting=rows[at].row in waiting)
    with right:
        source = source_of(upload)
        places = [(row.label, row.chosen.point) for row in rows if row.chosen and row is not rows[at]]
        picker.map(source if isinstance(source, Extract) else None, places, f"Map of the matches for {rows[at].label}")
    _table(rows, waiting)


def _table(rows: list[RowMatch], waiting: set[int]) -> None:
    body = []
    for row in rows:
        sureness = element("mark", row.sureness) if row.row in waiting else row.sureness
        found, doubt = (row.chosen.text, row.chosen.doubt) if row.chosen else ("", "")
        body.append([element("th", row.label, scope="row"), *cells("td", [row.address.text, found, sureness, doubt])])
    head = cells("th", ["Name", "Address in the sheet", "Match", "How sure", "Doubt"], scope="col")
    content = table(head, body, caption=f"All addresses, the doubtful ones first ({CREDIT})")
    look = {"class_": "pctsp-excerpt pctsp-matches", "role": "region", "tabindex": "0", "aria_label": "All addresses"}
    st.html(element("div", content, **look))


def _download(upload: Upload) -> None:
    st.download_button(
        "Sheet with coordinates",
        partial(sheet_with_coordinates, upload.account),
        file_name(f"{upload.name.rpartition('.')[0] or upload.name} with coordinates", ".csv"),
        "text/csv",
        on_click="ignore",
        icon=":material/download:",
    )


def _left_out(session: Session, upload: Upload) -> None:
    if labels := [label for label in upload.options.get("leave_out", ()) if label not in SUSPECTS]:
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            st.caption(as_markdown(f"Left out: {listed(labels, 6)}."), width="content")
            back = session.later(partial(correct, session, upload, leave_out=None))
            st.button("Take back", key="take-back-left-out", on_click=back, type="tertiary")
