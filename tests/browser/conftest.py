import os

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.dashboard import Dashboard, Server, find_chromium, launch_options
from tests.experiments import own_methods
from tests.support import ROOT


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
            **launch_options(),
        )
        yield profile
        profile.close()


@pytest.fixture(scope="package")
def server(context, tmp_path_factory):
    """Served as to a class, so that each new tab is a new visitor. A researcher's methods are installed."""
    caps = {"max_time_limit": 600, "max_nodes": 5000, "workers": 2}
    folder = tmp_path_factory.mktemp("class")
    path = os.pathsep.join([str(own_methods.install(folder / "site")), os.environ.get("PYTHONPATH", str(ROOT))])
    with Server(folder / "home", {"PYTHONPATH": path}, host="127.0.0.1", **caps) as server:
        yield server


@pytest.fixture
def visit(context, server):
    """Opens tabs, and fails the test if one had a script error, reached beyond the server, or made it log a fault."""
    tabs, logged = [], len(server.log.read_text())

    def open_tab(path="", server=server):
        tabs.append(Dashboard(context, server, path))
        return tabs[-1]

    yield open_tab
    for tab in tabs:
        if not tab.page.is_closed():
            tab.forget_and_close()
    assert [fault for tab in tabs for fault in tab.faults] == []
    for each in {tab.server for tab in tabs}:
        assert "Traceback" not in each.log.read_text()[logged if each is server else 0 :]


@pytest.fixture
def app(visit):
    """A new visitor on the Solve page."""
    return visit()
