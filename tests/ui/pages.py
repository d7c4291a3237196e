"""Runs the dashboard's pages in Streamlit's `AppTest`, with a real pool and no browser."""

import html
import json
import re
from collections.abc import Callable
from typing import NamedTuple

import streamlit as st
from streamlit.runtime.state.common import TESTING_KEY
from streamlit.testing.v1 import AppTest

from pctsp.ui.common.session import Session
from pctsp.ui.server.server import ALONE, SERVER
from pctsp.ui.solve.starting import solve_unasked
from tests.support import ROOT
from tests.waiting import PATIENCE, eventually

_SCRIPT = "from tests.ui.pages import run_page; run_page()"
_TEXTS = {"header", "subheader", "markdown", "caption", "info", "success", "warning", "error", "metric", "toast"}


class Chart(NamedTuple):
    """What a page has sent to the chart component."""

    data: dict
    on_pick: Callable[[], None]

    @property
    def alt(self):
        return self.data["alt"]

    @property
    def traces(self):
        """The `customdata` of each named trace."""
        traces = json.loads(self.data["figure"])["data"]
        return {trace["name"]: trace.get("customdata", []) for trace in traces if trace.get("name")}


def record_chart(key, data, on_pick_change, **_):
    """Stands in for the chart component, which `AppTest` cannot draw."""
    st.session_state["charts"][key] = Chart(data, on_pick_change)


def record_download(label, data, *_, **__):
    """Stands in for `st.download_button`, whose file only a server can deliver."""
    st.session_state["downloads"][label] = data


def solve_if_awaited(workspace):
    """Stands in for the Solve page's own solves, most of which a test would cancel with its next step."""
    if st.session_state.get("awaits"):
        solve_unasked(workspace)


def run_page():
    """Does what the server's shell does around a page, but for the navigation bar and the notices."""
    state = st.session_state
    session = state["session"]
    if "pick" in state:
        key, event = state.pop("pick")
        state[key] = {"pick": [event]}
        state["charts"][key].on_pick()
    state["charts"], state["downloads"] = {}, {}
    session.arrive(state["page"])
    if session.next_page:
        state["page"], session.next_page = session.next_page, ""
        st.query_params.clear()
        st.rerun()
    path = ROOT / "pages" / f"{state['page'].lower().replace('-', '_')}.py"
    exec(compile(path.read_text(encoding="utf-8"), path, "exec"), {"__name__": "__main__"})


class Tab:
    """A new tab. By default it belongs to the one visitor of a server on localhost."""

    def __init__(self, page="Solve", *, visitor=ALONE, instance=None, **address):
        self.session = Session(SERVER.workspace_for(visitor))
        if instance is not None:
            self.workspace.open(instance)
        self.app = AppTest.from_string(_SCRIPT, default_timeout=PATIENCE)
        self.app.session_state["session"] = self.session
        self.app.query_params.update(address)
        self.go(page)

    @property
    def page(self):
        return self.app.session_state["page"]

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
        """All that the page says, without markup."""
        return _words(self.app._tree)

    def part(self, key):
        """What the container with this `key` says."""
        return _words(self.app.get_by_key(key))

    def chart(self, key):
        return self.app.session_state["charts"][key]

    @property
    def downloads(self):
        return self.app.session_state["downloads"]

    def download(self, label):
        content = self.downloads[label]
        content = content() if callable(content) else content
        return content.decode("utf-8-sig") if isinstance(content, bytes) else content

    def run(self, awaits=False):
        """The Solve page starts a solve by itself only in a run that `awaits` an answer."""
        self.app.session_state["awaits"] = awaits
        self.app.run()
        assert not self.app.exception, "\n".join([self.app.exception[0].message, *self.app.exception[0].stack_trace])

    def run_until(self, condition):
        """Draws the page again and again, as its timers do in a browser."""
        eventually(lambda: self.run(awaits=True) or condition(), every=0.1)

    def go(self, page):
        self.app.session_state["page"] = page
        self.run()

    def refreshed(self):
        return Tab(self.page, visitor=self.workspace.owner, **dict(self.app.query_params))

    def restarted(self):
        """The same address, on a server that knows only what is in the notebook's file."""
        SERVER._workspaces.clear()
        return self.refreshed()

    def field(self, label):
        app = self.app
        return _named([*app.text_input, *app.selectbox, *app.text_area, *app.toggle, *app.select_slider], label)

    def enter(self, label, value):
        self.field(label).set_value(value)
        self.run()

    def choose(self, label, words):
        """Chooses the first option of a select box that has these words."""
        box = _named(self.app.selectbox, label)
        self.app.session_state[TESTING_KEY][box.id] = str  # a browser sends the option as it is shown, formatted once
        box.set_value(next(option for option in box.options if words in option))
        self.run()

    def pick(self, option):
        """Chooses a tab, or an option of a segmented control or of pills: the last that has it."""
        for group in reversed(self.app.get("button_group")):
            if option in group.options:
                group.set_value(option)
                break
        else:
            (row,) = (row for row in self.app.get("tab_container") if option in [tab.label for tab in row.tabs])
            self.app.session_state[row.key] = option
        self.run()

    def press(self, label):
        _named(self.app.button, label).click()
        self.run()

    def press_key(self, key):
        self.app.button(key=key).click()
        self.run()

    def click_on(self, key, *values):
        """Clicks the point of a chart that has this `customdata`."""
        self.app.session_state["pick"] = key, {"time": self.chart(key).data["picked"] + 1, "values": list(values)}
        self.run()

    def type_cells(self, **columns):
        """Reports cells as the What-if table does: all that has been typed into it so far."""
        rows = {}
        for column, cells in columns.items():
            for row, text in cells.items():
                rows.setdefault(row, {})[column] = text
        self.session.then(self.session.memory["table"].take, self.session, {"edited_rows": rows})
        self.run()

    def upload(self, name, content):
        """Opens an instance on the Solve page."""
        self.upload_to("A spreadsheet", name, content)

    def upload_to(self, label, name, content):
        file = (name, content.encode() if isinstance(content, str) else content, "application/octet-stream")
        uploader = _named(self.app.file_uploader, label)
        uploader.set_value([file] if uploader.accept_multiple_files else file)
        self.run()

    def solve(self):
        self.press("Solve")
        return self.answer()

    def answer(self):
        """Waits for all that the page is solving."""
        while True:
            while jobs := SERVER.pool.jobs(self.workspace.owner):
                assert all(job.wait(PATIENCE) for job in jobs)
            solving = self.workspace.solving  # one that this run starts may end before the run does
            self.run(awaits=True)
            if solving is self.workspace.solving and not SERVER.pool.jobs(self.workspace.owner):
                return self.workspace.result


def _words(block):
    texts = []
    for element in block:
        if element.type in _TEXTS:
            texts.append(element.value)
        elif element.type in ("expander", "status"):
            texts.append(element.label)
        elif element.type == "progress":
            texts.append(element.proto.text)
        elif element.type == "html":
            texts.append(html.unescape(re.sub(r"(<style>.*?</style>|<[^>]*>)+", " ", element.value, flags=re.DOTALL)))
    return " ".join(texts).replace("\\", "").replace("\u2060", "")


def _named(widgets, label):
    found = [widget for widget in widgets if widget.label.replace("\\", "").replace("*", "").startswith(label)]
    assert found, f"Nothing is called {label!r} among {[widget.label for widget in widgets]}."
    return min(found, key=lambda widget: len(widget.label))
