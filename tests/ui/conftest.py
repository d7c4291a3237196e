import pytest

from pctsp.ui.common import charts
from pctsp.ui.server.server import SERVER
from pctsp.workers.pool import Pool


@pytest.fixture(scope="package")
def pool():
    pool = Pool(1, grace=1)
    yield pool
    pool.close()


@pytest.fixture
def server(pool, monkeypatch):
    """For `tests.ui.pages.Tab`. `AppTest` draws no component of ours, so charts are left out."""
    monkeypatch.setattr(SERVER, "pool", pool, raising=False)
    monkeypatch.setattr(SERVER, "_workspaces", {})
    monkeypatch.setattr(charts, "_component", lambda: lambda **_: None)
    yield
    pool.stop(*pool.jobs("alone"))
