"""A link as a room sees it: its QR code, its address and its code."""

from html import escape
from urllib.parse import urlsplit

import streamlit as st

from pctsp.classroom.links import Link, class_address, is_local
from pctsp.formats.tours.navigation import qr_code
from pctsp.ui.server.server import SERVER

HOW_TO_SERVE = "To serve a class, start pctsp with `pctsp app --host 0.0.0.0`, and open the address that it prints."


def join_address() -> str:
    """Where the class types a code."""
    here = urlsplit(st.context.url or SERVER.url)
    server = class_address(f"{here.scheme}://{here.netloc}{_base_path()}", SERVER.url)
    return f"{server}/join"


def _base_path() -> str:
    """What a proxy puts before the pages' own paths."""
    path = urlsplit(st.context.url or "").path.rstrip("/")
    folder, _, last = path.rpartition("/")
    return folder if last in {page.title.lower() for page in SERVER.pages} else path


def link_card(link: Link, *, small: bool = False) -> None:
    join = join_address()
    url = f"{join}/{link.code}"
    picture = qr_code(url)
    typed = escape(join.removeprefix("http://"))
    st.html(
        f'<div class="pctsp-link {"small" if small else ""}">'
        f'<img src="{picture}" alt="QR code of the link {escape(url)}">'
        f"<p>Scan it, or go to <b>{typed}</b> and type"
        f' <strong class="pctsp-code">{link.spaced_code}</strong></p></div>'
    )
    if not small:
        st.code(url, language=None, wrap_lines=True)
    if is_local(url):
        st.warning(f"Only this computer can open this link. {HOW_TO_SERVE}", icon=":material/wifi_off:")
