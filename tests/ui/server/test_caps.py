"""A server on an open address has the caps of a class, however it was started."""

import gzip

import pytest
import streamlit as st

from pctsp.formats.size_caps import SIZE_CAPS
from pctsp.ui.server import server as server_module
from pctsp.ui.server.server import SERVER
from tests.browser.dashboard import Server
from tests.ui.pages import Tab
from tests.waiting import eventually


@pytest.mark.slow
def test_started_by_streamlit_it_announces_them(tmp_path):
    with Server(tmp_path / "home", flags=["--server.address=127.0.0.1"]) as server:
        announcement = eventually(lambda: server.log.read_text().partition("Give the class")[2])
    assert "up to 1,000 nodes and 30 s a solve" in announcement


@pytest.fixture
def class_server(server, pool, monkeypatch):
    """Starts the server's state as for a class, and restores all that this changes in the process."""
    for owner, name in ((SERVER, "caps"), (SIZE_CAPS, "bytes"), (SIZE_CAPS, "nodes")):
        monkeypatch.setattr(owner, name, getattr(owner, name))
    monkeypatch.setattr(server_module, "Pool", lambda *_, **__: pool)
    monkeypatch.setattr(server_module, "limit_uploads", lambda _: None)
    monkeypatch.setattr(st, "set_option", lambda *_: None)
    with monkeypatch.context() as starting:
        starting.setattr(st, "get_option", {"server.address": "127.0.0.1"}.get)
        SERVER.start()
    assert SERVER.caps.nodes == 1000


@pytest.mark.usefixtures("class_server")
def test_the_pages_refuse_what_is_over_them():
    tab, packed = Tab(), gzip.compress(b'{"costs": [' + b"0," * 12_000_000 + b"0]}", 1)
    tab.upload("small.json.gz", packed)
    assert "over the limit of 22 MB" in tab.words
    tab.upload("many.csv", "x,y\n" + "".join(f"{node},{node % 7}\n" for node in range(1001)))
    assert "this server takes at most 1,000" in tab.words
    tab.go("Notebook")
    tab.upload_to("A notebook", "notebook.json.gz", packed)
    assert "over the limit of 22 MB" in tab.errors
