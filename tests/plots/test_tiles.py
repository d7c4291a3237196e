import copy
import json

import pytest

import pctsp
from pctsp.plots.maps.tour_map import tour_map
from pctsp.ui.server.launch import launch

PORTS = pctsp.Instance(coordinates=[[51.9, 4.5], [51.2, 4.4], [51.1, 1.3]], metric="great_circle", prizes=1)
OWN = "http://127.0.0.1:9/tiles/{z}/{x}/{y}.png"


@pytest.fixture(autouse=True)
def no_settings(monkeypatch):
    for name in ("PCTSP_TILE_URL", "PCTSP_TILE_ATTRIBUTION"):
        monkeypatch.setenv(name, "")


def tiles(figure):
    (source,) = json.loads(figure.to_json())["layout"]["map"]["style"]["sources"].values()
    return source["tiles"], source["attribution"]


def test_the_dashboards_map_has_openstreetmaps_tiles_and_credits_them():
    urls, attribution = tiles(tour_map(PORTS, street=True))
    assert urls == ["https://tile.openstreetmap.org/{z}/{x}/{y}.png"]
    assert "https://www.openstreetmap.org/copyright" in attribution


def test_another_server_is_used_everywhere_and_its_credit_stays_text(monkeypatch):
    monkeypatch.setenv("PCTSP_TILE_URL", OWN)
    monkeypatch.setenv("PCTSP_TILE_ATTRIBUTION", "<b>Maps & Co")
    for figure in (tour_map(PORTS, street=True), pctsp.plot(PORTS, street=True)):
        assert tiles(figure) == ([OWN], "&lt;b&gt;Maps &amp; Co")


@pytest.mark.parametrize("url", ["", "https://a.tile.OpenStreetMap.org/{z}/{x}/{y}.png"])
def test_a_saved_figure_has_outlines_in_place_of_openstreetmaps_tiles(monkeypatch, tmp_path, url):
    monkeypatch.setenv("PCTSP_TILE_URL", url)
    figure = pctsp.plot(PORTS, street=True).update_layout(title="Our ports")
    assert "openstreetmap" in tiles(figure)[0][0].lower()
    options = {"include_plotlyjs": False, "div_id": "map"}
    with pytest.warns(UserWarning, match="PCTSP_TILE_URL"):
        figure.write_html(tmp_path / "map.html", **options)
    assert (tmp_path / "map.html").read_text() == pctsp.plot(PORTS).update_layout(title="Our ports").to_html(**options)
    for each in (figure, copy.deepcopy(figure)):
        with pytest.warns(UserWarning, match="PCTSP_TILE_URL"):
            assert "streetmap" not in each.to_html(**options).lower().replace("-", "")


@pytest.mark.parametrize("url", ["tiles/{z}/{x}/{y}", "http://127.0.0.1/{z}/{x}", "http://[/{z}/{x}/{y}"])
def test_a_bad_address_is_refused_by_its_settings_name(monkeypatch, url):
    with pytest.raises(pctsp.InputError, match="--tile-url is"):
        launch(tile_url=url)
    monkeypatch.setenv("PCTSP_TILE_URL", url)
    with pytest.raises(pctsp.InputError, match="PCTSP_TILE_URL is"):
        launch()
