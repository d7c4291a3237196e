import pytest
import streamlit as st
from streamlit.components.v2.component_manager import BidiComponentManager

from pctsp.ui.classroom.state import store
from pctsp.ui.common import charts, menu
from pctsp.ui.compare import experiments, state
from pctsp.ui.server.server import SERVER
from pctsp.ui.solve import starting
from pctsp.workers.pool import Pool
from tests.ui import pages


@pytest.fixture(autouse=True)
def no_search_for_components(monkeypatch):
    """Each `AppTest` would search all installed packages for components, and ours are in none of them."""
    monkeypatch.setattr(BidiComponentManager, "discover_and_register_components", lambda *_, **__: None)


@pytest.fixture(scope="package")
def pool():
    pool = Pool(1, grace=1)
    yield pool
    pool.close()


@pytest.fixture
def server(pool, monkeypatch):
    """For `tests.ui.pages.Tab`, which reads the charts and downloads that are recorded here. Menus are open."""
    monkeypatch.setattr(SERVER, "pool", pool, raising=False)
    monkeypatch.setattr(SERVER, "_workspaces", {})
    monkeypatch.setattr(state, "_last_used", {})
    monkeypatch.setattr(experiments, "_begun", {})
    monkeypatch.setattr(charts, "_component", lambda: pages.record_chart)
    monkeypatch.setattr(menu, "_is_open", lambda _: True)
    monkeypatch.setattr(starting, "solve_unasked", pages.solve_if_awaited)
    monkeypatch.setattr(st, "download_button", pages.record_download)
    store.cache_clear()
    yield
    store.cache_clear()
    for owner in SERVER._workspaces:
        pool.stop(*pool.jobs(owner))
