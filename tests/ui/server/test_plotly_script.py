"""Plotly's script, and the first page, which loads it ahead of its charts."""

import gzip
import re
from pathlib import Path

import plotly
import pytest
import streamlit as st
from starlette.requests import Request

from pctsp.ui.server.plotly_script import PLOTLY_ROUTE, plotly_routes

SCRIPT = Path(plotly.__file__).parent / "package_data" / "plotly.min.js"


def endpoint(path):
    return next(route.endpoint for route in plotly_routes() if route.path == path)


@pytest.mark.parametrize(
    ("address", "accepted", "encoding"),
    [("localhost", b"gzip, br", "identity"), ("127.0.0.1", b"gzip, br", "gzip"), ("127.0.0.1", b"", "identity")],
)
def test_the_script_is_compressed_only_for_a_network(monkeypatch, address, accepted, encoding):
    monkeypatch.setattr(st, "get_option", {"server.address": address}.get)
    response = endpoint(PLOTLY_ROUTE)(Request({"type": "http", "headers": [(b"accept-encoding", accepted)]}))
    assert response.headers["content-encoding"] == encoding
    body = gzip.decompress(response.body) if encoding == "gzip" else response.body
    assert body.partition(b"\n")[2] == SCRIPT.read_bytes()


def test_the_first_page_names_scripts_that_exist():
    page = endpoint("/")(None).body.decode()
    assert f'src=".{PLOTLY_ROUTE}?' in page
    scripts = re.findall(r'<script type="module"[^>]* src="\./(static/[^"]+)"', page)
    assert any("BidiComponent" in script for script in scripts)
    assert all((Path(st.__file__).parent / "static" / script).is_file() for script in scripts)
