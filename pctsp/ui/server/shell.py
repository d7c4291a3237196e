"""The script that Streamlit runs at every interaction: navigation, the visitor's input, and then the page."""

from pathlib import Path

import streamlit as st

from pctsp.ui.classroom.state import note_notebook
from pctsp.ui.common.session import current_session
from pctsp.ui.common.words import as_markdown
from pctsp.ui.server.hosts import BROWSER_COOKIE
from pctsp.ui.server.scripts import load_modules
from pctsp.ui.server.server import FOLDER, PATIENCE, SERVER

ICON = str(Path(__file__).with_name("icon.svg"))


def heartbeat() -> None:
    SERVER.pool.touch(session.workspace.owner)
    if session.workspace.is_behind:
        st.rerun()


st.set_page_config(page_icon=ICON, layout="wide", initial_sidebar_state=330)
st.html(Path(__file__).with_name("style.css"))
st.logo(ICON, size="medium")
pages = {
    title: st.Page(FOLDER / path, title=title, icon=f":material/{icon}:", url_path=title.lower(), help=help)
    for path, title, icon, help in SERVER.pages
}
page = st.navigation(list(pages.values()), position="top")
st.set_page_config(page_title=f"{page.title} · pctsp")

session = current_session()
session.arrive(page.title)
if SERVER.shared:
    note_notebook(st.context.cookies.get(BROWSER_COOKIE, ""), session.workspace.owner)
if session.next_page:
    title, session.next_page = session.next_page, ""
    st.switch_page(pages[title])
# One slot for all that comes and goes, so that the page below keeps its place and its widgets their state.
with st.container(key="notices"):
    for message in session.errors:
        st.error(as_markdown(message), icon=":material/error:")
    for message in dict.fromkeys(list(session.workspace.save_errors.values())):
        st.warning(
            f"{as_markdown(message)} Solving still works; download what you want to keep.", icon=":material/save:"
        )
# Tells the pool that the visitor is still there. A page with a timer also redraws itself after a lost connection;
# without one, the first edit after a restart or a laptop's sleep would go to a session that has not drawn its table.
with st.container(key="heartbeat"):
    st.fragment(heartbeat, run_every=PATIENCE / 6)()
    load_modules()
page.run()
