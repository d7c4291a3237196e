import secrets
from typing import NamedTuple

import pytest
from playwright.sync_api import sync_playwright

import pctsp
from pctsp.ui.server import server as server_module
from tests.browser.dashboard import Dashboard, Server, find_chromium, launch_options

# A test's page lives for seconds, which is too short to repay optimising its scripts or collecting garbage often.
_SHORT_LIVED = "--js-flags=--no-turbofan --no-maglev --min-semi-space-size=64"
# Without a graphics card, the frames of animations cost as much as the page's scripts, and each click waits for them.
_NO_ANIMATIONS = """
const sheet = new CSSStyleSheet();
sheet.replaceSync(`*, ::before, ::after {
    animation-duration: 0s !important; transition-duration: 0s !important; caret-animation: manual !important;
}`);
document.adoptedStyleSheets.push(sheet);
"""


class Visitor(NamedTuple):
    notebook: pctsp.Notebook
    link: str  # the part of an address's query that opens this notebook


@pytest.fixture(scope="package")
def context(tmp_path_factory):
    """One profile for all tests, and on disk: only there does Chromium keep the scripts that it has compiled."""
    if find_chromium() is None:
        pytest.skip("no Chromium is on PATH, and the variable CHROMIUM names none")
    with sync_playwright() as playwright:
        profile = playwright.chromium.launch_persistent_context(
            tmp_path_factory.mktemp("profile"),
            viewport={"width": 1366, "height": 768},
            permissions=["clipboard-read", "clipboard-write"],
            **launch_options(_SHORT_LIVED),
        )
        profile.add_init_script(f"{{{_NO_ANIMATIONS}}}")
        yield profile
        profile.close()


@pytest.fixture(scope="package")
def server(context, tmp_path_factory):
    """Served as to a class, so that each new tab is a new visitor."""
    caps = {"max_time_limit": 600, "max_nodes": 5000, "workers": 2}
    with Server(tmp_path_factory.mktemp("class") / "home", host="127.0.0.1", **caps) as server:
        yield server


@pytest.fixture(scope="package")
def visitor(server):
    """Makes a visitor's notebook with an instance open in it, so that a test can start on any page."""

    def make(instance=None):
        owner, state = secrets.token_urlsafe(24), server_module.Server()
        state.pool = None  # opening an instance solves nothing
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("PCTSP_HOME", str(server.home))
            workspace = state.workspace_for(owner)
            if instance is not None:
                workspace.open(instance)
        return Visitor(workspace.notebook, f"notebook={owner}")

    return make


@pytest.fixture
def visit(context, server):
    """Opens tabs, and fails the test if one had a script error, reached beyond the server, or made it log a fault."""
    tabs, logged = [], len(server.log.read_text())

    def open_tab(path="", server=server, prepare=None):
        tabs.append(Dashboard(context, server, path, prepare))
        return tabs[-1]

    yield open_tab
    for tab in tabs:
        if not tab.page.is_closed():
            tab.forget_and_close()
    assert [fault for tab in tabs for fault in tab.faults] == []
    for each in {server, *(tab.server for tab in tabs)}:
        assert "Traceback" not in each.log.read_text()[logged if each is server else 0 :]
