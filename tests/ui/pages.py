"""Runs the Solve and What-if pages in Streamlit's `AppTest`, with a real pool and no browser."""

from streamlit.testing.v1 import AppTest

from pctsp.ui.common.session import Session
from pctsp.ui.server.server import ALONE, SERVER
from tests.support import ROOT
from tests.waiting import PATIENCE

_SCRIPT = """
import runpy
import streamlit as st

title, path = st.session_state["page"]
st.session_state["session"].arrive(title)
runpy.run_path(path)
"""
_PAGES = {"Solve": "solve.py", "What-if": "what_if.py"}


class Tab:
    """A new tab of the one visitor of a server on localhost."""

    def __init__(self, page="Solve", **address):
        self.session = Session(SERVER.workspace_for(ALONE))
        self.app = AppTest.from_string(_SCRIPT, default_timeout=PATIENCE)
        self.app.session_state["session"] = self.session
        self.app.query_params.update(address)
        self.go(page)

    @property
    def workspace(self):
        return self.session.workspace

    @property
    def instance(self):
        return self.workspace.instance

    @property
    def errors(self):
        return " ".join(self.session.errors)

    @property
    def words(self):
        """All that the page says in sentences, without Markdown's escapes."""
        app = self.app
        parts = [*app.markdown, *app.caption, *app.info, *app.warning, *app.error, *app.metric]
        return " ".join(part.value for part in parts).replace("\\", "").replace("\u2060", "")

    def run(self):
        self.app.run()
        assert not self.app.exception

    def go(self, page):
        self.page = page
        self.app.session_state["page"] = page, str(ROOT / "pages" / _PAGES[page])
        self.run()

    def refreshed(self):
        return Tab(self.page, **dict(self.app.query_params))

    def restarted(self):
        """The same address, on a server that knows only what is in the notebook's file."""
        SERVER._workspaces.clear()
        return self.refreshed()

    def field(self, label):
        return _named([*self.app.text_input, *self.app.selectbox], label)

    def enter(self, label, value):
        self.field(label).set_value(value)
        self.run()

    def press(self, label):
        _named(self.app.button, label).click()
        self.run()

    def upload(self, name, text):
        _named(self.app.segmented_control, "Instance").set_value("File")
        self.run()
        self.app.file_uploader(key="upload").set_value((name, text.encode(), "text/csv"))
        self.run()

    def solve(self):
        self.press("Solve")
        return self.answer()

    def answer(self):
        """Waits for all that the page is solving."""
        while jobs := SERVER.pool.jobs(ALONE):
            assert all(job.wait(PATIENCE) for job in jobs)
            self.run()
        self.run()
        return self.workspace.result


def _named(widgets, label):
    found = [widget for widget in widgets if widget.label.replace("\\", "").replace("*", "").startswith(label)]
    assert found, f"Nothing is called {label!r} among {[widget.label for widget in widgets]}."
    return min(found, key=lambda widget: len(widget.label))
