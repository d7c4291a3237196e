"""The dashboard starts with a Streamlit that lacks the private parts that we use."""

import sys
import tomllib
from importlib.metadata import version

import pytest
import streamlit as st
from packaging.requirements import Requirement
from packaging.version import Version

from pctsp.ui.server.launch import launch
from pctsp.ui.server.server import SERVER
from pctsp.ui.server.streamlit_internals import limit_uploads, own_address
from tests.support import ROOT


def test_without_its_command_line_module_the_app_is_run_directly(monkeypatch):
    started = []
    monkeypatch.setitem(sys.modules, "streamlit.web.cli", None)
    monkeypatch.setattr(sys, "argv", ["pctsp", "app"])
    monkeypatch.setattr(SERVER, "allowed_hosts", ())
    monkeypatch.setattr(st.App, "run", lambda app, config: started.append(config))
    launch(port=8600, open_browser=False)
    assert started == [{"server.address": "localhost", "server.port": 8600, "server.headless": True}]


def test_without_its_network_module_the_computers_name_is_given(monkeypatch):
    monkeypatch.setitem(sys.modules, "streamlit.net_util", None)
    monkeypatch.setattr("socket.gethostname", lambda: "lectern")
    assert own_address() == "lectern"


def test_without_its_setter_the_limit_on_uploads_stays(monkeypatch):
    before = st.get_option("server.maxUploadSize")
    monkeypatch.delattr("streamlit.config.set_option")
    limit_uploads(1)
    assert st.get_option("server.maxUploadSize") == before > 1


@pytest.mark.parametrize("name", ["numba", "streamlit"])
def test_a_library_whose_private_parts_we_use_is_capped_at_the_tested_version(name):
    listed = map(Requirement, tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"])
    (allowed,) = (
        each.specifier for each in listed if each.name == name and (not each.marker or each.marker.evaluate())
    )
    tested = Version(version(name))
    assert tested in allowed
    assert f"{tested.major}.{tested.minor + 1}" not in allowed
