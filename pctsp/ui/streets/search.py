"""Adding a stop by searching for its name, with its opening hours where the map has them."""

from collections.abc import Callable
from typing import Any

import numpy as np
import streamlit as st

from pctsp.analysis.editing.edits import Edit, edited
from pctsp.analysis.editing.sheet import typical_node
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.streets import CREDIT
from pctsp.streets.addresses.geocoder import Match
from pctsp.streets.extract import Extract
from pctsp.streets.places import metres_between, points_of
from pctsp.streets.watch import Watch
from pctsp.ui.common.session import Session
from pctsp.ui.common.words import as_markdown
from pctsp.ui.solve.reading.warning_row import STYLE
from pctsp.ui.streets import background, sources
from pctsp.ui.streets.place_picker import coordinates_of
from pctsp.ui.streets.source_inputs import Purpose, source_inputs

_SOURCE = "source of the search"  # in the session's memory: its id
_FOUND = "found by name"  # in the session's memory: the base's fingerprint, the words, and their matches
_MOST_SHOWN = 6
_LONGEST_NAME = 200
_PURPOSE = Purpose(
    "search",
    "Search in",
    "Use it for searches",
    "A Nominatim server…",
    "https://nominatim.example.org",
    "The server is sent the words that you search for, and nothing else.",
    sources.address_server,
)


def add_by_name(session: Session) -> None:
    """A search field and what it finds. An instance with no latitudes has none."""
    workspace = session.workspace
    known = sources.geocoder_sources()
    if not workspace.instance.geographic or (sources.is_hosts_choice() and not known):
        return
    source_id = _source_id(session, known)
    st.html(STYLE)
    with st.container(key="add-by-name", gap="xsmall"):
        background.progress(session, "search-progress")
        if source_id:
            _search_field(session, known[source_id])
            _results(session)
        label = f"Searching in {as_markdown(known[source_id].name)}" if source_id else "Find a place by its name"
        with st.expander(label, icon=":material/travel_explore:", type="compact"):
            source_inputs(
                session,
                _PURPOSE,
                known,
                lambda source: _use_source(session, source),
                first=source_id,
                in_use=source_id,
                no_extracts=sources.reader_missing(),
            )


def _source_id(session: Session, known: dict[str, sources.GeocoderSource]) -> str:
    """The one that was chosen, or else that of the streets, of the addresses, or of the host."""
    streets, upload = session.workspace.instance.streets, session.workspace.upload
    ids = [session.memory.get(_SOURCE), streets and streets.source_id]
    ids += [upload and upload.addresses and upload.addresses.source_id, *(known if sources.is_hosts_choice() else ())]
    return next((id for id in ids if isinstance(id, str) and id in known), "")


def _use_source(session: Session, source: Callable[[Watch], Any]) -> None:
    def work(watch: Watch) -> background.Finish:
        opened = source(watch)
        sources.ready_geocoder(opened, watch)
        return lambda session: session.memory.update({_SOURCE: sources.geocoder_id(opened), _FOUND: None})

    background.run_briefly(session, work)


def _search_field(session: Session, source: sources.GeocoderSource) -> None:
    def take() -> None:
        session.then(_search, session, source, " ".join(st.session_state["sought-name"].split()))

    with st.form("search-form", border=False):
        with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall", wrap=False):
            st.text_input("Find a place by its name or address", key="sought-name", max_chars=_LONGEST_NAME)
            st.form_submit_button("Search", on_click=take)
        if not isinstance(source, Extract):
            st.caption(f"What you type is sent to {as_markdown(source.name)}.")


def _search(session: Session, source: sources.GeocoderSource, words: str) -> None:
    session.memory[_FOUND] = None
    if not words:
        return
    base = session.workspace.history.base.fingerprint

    def work(watch: Watch) -> background.Finish:
        geocoder = sources.ready_geocoder(source, watch)
        watch.report("Searching")
        matches = geocoder.search(words)
        return lambda session: session.memory.update({_FOUND: (base, words, matches)})

    background.run_briefly(session, work)


def _results(session: Session) -> None:
    base, words, matches = session.memory.get(_FOUND) or ("", "", [])
    if base != session.workspace.history.base.fingerprint:
        return
    if not matches:
        st.caption(as_markdown(f"Nothing called {words!r} was found."))
        return
    instance = session.workspace.instance
    start = points_of(instance)[instance.depot]
    for at, match in enumerate(matches[:_MOST_SHOWN]):
        details = [f"{metres_between(start, match.point) / 1000:,.1f} km from the start", match.hours, match.doubt]
        add = session.later(_add, session, match)
        with st.container(gap=None):
            key = f"add-found-{at}-{hash(match)}"
            st.button(as_markdown(match.text), key=key, on_click=add, icon=":material/add:", type="tertiary", wrap=True)
            st.caption(as_markdown(" · ".join(filter(None, details))))
    more = f"{len(matches) - _MOST_SHOWN:,} more were found; add the town to narrow them. "
    st.caption(f"{more if matches[_MOST_SHOWN:] else ''}{CREDIT}")


def _add(session: Session, match: Match) -> None:
    """The stop and its hours are one step, so one undo takes both back."""
    workspace = session.workspace
    workspace.check_same_nodes()
    if session.memory.get(_FOUND) is None:  # the second click of two
        return
    instance, name = workspace.instance, match.name or match.text
    coordinates = coordinates_of(instance, match.point)
    if name in instance.labels and np.allclose(points_of(instance)[instance.labels.index(name)], match.point, 0, 1e-6):
        raise InputError(f"{name} is one of your places already.")
    workspace.caps.check_size(instance.size + 1)
    edits = [typical_node(instance, coordinates, _free_label(instance, name))]
    remark = ""
    if match.hours:
        hours = Edit.hours({instance.size: match.hours})
        with_stop = edited(instance, edits)
        try:
            edited(with_stop, [hours])
            edits.append(hours)
        except InputError as error:
            remark = f"{name} was added without its opening hours, {match.hours}. {error}"
    workspace.edit(*edits)
    session.memory[_FOUND] = None
    session.remarks += filter(None, [remark])


def _free_label(instance: AnyInstance, name: str) -> str:
    labels = [name, *(f"{name} ({number})" for number in range(2, instance.size + 2))]
    return next(label for label in labels if label not in instance.labels)
