import pytest

from pctsp.ui.solve import starting
from pctsp.ui.streets import sources
from pctsp.workspace import street_jobs


@pytest.fixture(autouse=True)
def no_earlier_sources(server, monkeypatch):
    for module, name in ((sources, "_routers"), (sources, "_geocoders"), (street_jobs, "_jobs")):
        monkeypatch.setattr(module, name, {})
    monkeypatch.setattr(starting, "solve_unasked", lambda *_: None)  # most of these tests need no tour
