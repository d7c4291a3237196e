"""The choice of an extract or a server, with what is sent to a server said before it is."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import streamlit as st
from streamlit.typing import UploadedFile

from pctsp.streets.extract import MOST_BYTES, Extract
from pctsp.streets.watch import Watch
from pctsp.ui.common.session import Session
from pctsp.ui.common.words import as_markdown
from pctsp.ui.server.server import SERVER
from pctsp.ui.streets import sources

Use = Callable[[Callable[[Watch], Any]], object]  # gets the function that opens the source, in the background

_UPLOAD, _PATH, _SERVER = "upload", "path", "server"
_WHERE_FROM = (
    "An extract is an .osm.pbf file of a region. [Geofabrik](https://download.geofabrik.de) has countries and "
    "regions, and [BBBike](https://extract.bbbike.org) cuts out any area. It may have up to {upload:,} MB as an "
    "upload, and {path:,} MB by its path. It is prepared once and kept, and nothing leaves this computer."
)


class Purpose(NamedTuple):
    """What a source is chosen for, in the words of its fields."""

    key: str
    label: str  # of the choice
    action: str  # of the button
    server: str  # the choice of a server that is not named yet
    example: str  # of a server's address
    sent: str  # what a server is sent, in whole sentences
    open_server: Callable[..., Callable[[Watch], Any]]  # takes the address, and the key if `has_key`
    has_key: bool = False


def source_inputs(
    session: Session,
    purpose: Purpose,
    known: Mapping[str, Any],
    use: Use,
    *,
    first: str = "",
    in_use: str = "",
    no_extracts: str = "",
) -> None:
    """Offers the `known` sources and, unless the server is shared, new ones.

    Args:
        session: The visitor's.
        purpose: The words, and how a server is opened.
        known: The sources that need no naming, by their ids.
        use: Starts the work.
        first: The id of the source that is chosen at first.
        in_use: The id of the source that is in use, which needs no button.
        no_extracts: Why no extract can be used here, if that is so.
    """
    texts = {id: source.name for id, source in known.items()}
    if not SERVER.shared:
        texts |= {} if no_extracts else {_UPLOAD: "An extract, by upload…", _PATH: "An extract, by its path…"}
        texts[_SERVER] = purpose.server
        if no_extracts:
            st.info(as_markdown(no_extracts), icon=":material/info:")
    if not texts:
        st.info(f"{sources.HOST_ONLY} None is set for this.", icon=":material/lock:")
        return
    index = list(texts).index(first) if first in texts else 0
    key = f"{purpose.key}-source-{first}-{len(texts)}"
    chosen = st.selectbox(purpose.label, texts, index, format_func=texts.__getitem__, key=key, filter_mode=None)
    if chosen == _UPLOAD:
        _upload_input(session, purpose, use)
    elif chosen == _PATH:
        _path_input(session, purpose, use)
    elif chosen == _SERVER:
        _server_inputs(session, purpose, use)
    else:
        source = known[chosen]
        if not isinstance(source, Extract):
            st.caption(purpose.sent)
        if chosen != in_use:
            _known_source_buttons(session, purpose, chosen, source, use)


def _known_source_buttons(session: Session, purpose: Purpose, id: str, source: Any, use: Use) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        action = session.later(use, lambda watch: source)
        st.button(purpose.action, key=f"{purpose.key}-use-{id}", on_click=action, type="primary")
        if isinstance(source, Extract) and not SERVER.shared and source not in SERVER.streets:
            label = f"Remove the kept copy ({max(1, round(source.disk_bytes / 10**6)):,} MB)"
            remove = session.later(sources.remove_extract, source)
            st.button(label, key=f"{purpose.key}-remove-{id}", on_click=remove, type="tertiary")


def _upload_input(session: Session, purpose: Purpose, use: Use) -> None:
    def take(file: UploadedFile | None) -> None:
        if file is not None:
            use(sources.uploaded_extract(file.name, file.getvalue()))

    key = f"{purpose.key}-extract"
    st.file_uploader("Extract", key=key, on_change=session.on_upload(key, take), label_visibility="collapsed")
    _where_from()


def _path_input(session: Session, purpose: Purpose, use: Use) -> None:
    key = f"{purpose.key}-path"

    def take() -> None:
        path = st.session_state[key]
        session.then(lambda: use(sources.extract_at(path)))

    with st.form(f"{key}-form", border=False):
        st.text_input("Path of the extract", key=key, placeholder="~/Downloads/region.osm.pbf", autocomplete="off")
        st.form_submit_button(purpose.action, on_click=take, type="primary")
    _where_from()


def _server_inputs(session: Session, purpose: Purpose, use: Use) -> None:
    keys = [f"{purpose.key}-{field}" for field in (("address", "key") if purpose.has_key else ("address",))]

    def take() -> None:
        typed = [st.session_state[key] for key in keys]
        session.then(lambda: use(purpose.open_server(*typed)))

    with st.form(f"{purpose.key}-server-form", border=False):
        st.text_input("Address of the server", key=keys[0], placeholder=purpose.example, autocomplete="off")
        if purpose.has_key:
            st.text_input("Key, if it needs one", key=keys[1], type="password", autocomplete="off")
        kept = "The address and the key are" if purpose.has_key else "The address is"
        st.caption(f"{purpose.sent} {kept} kept only until the dashboard stops.")
        st.form_submit_button(f"Send, and {purpose.action.lower()}", on_click=take, type="primary")


def _where_from() -> None:
    megabytes = MOST_BYTES // 10**6
    st.caption(_WHERE_FROM.format(path=megabytes, upload=min(megabytes, st.get_option("server.maxUploadSize"))))
