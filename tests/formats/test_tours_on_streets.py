"""Tour files of an instance on the streets of an invented town."""

import json
import re

import gpxpy
import pytest

import pctsp
from pctsp.formats.tours.navigation import Navigation
from pctsp.problem.streets import CREDIT
from tests.formats.test_tours_of_several_days import result_of
from tests.plots.test_street_maps import TOUR, keeps_to_streets, town_trip, with_no_engine


def written(trip, tour, path):
    pctsp.write_tour(trip, result_of(trip, tour), path)
    return path.read_text(encoding="utf-8")


def test_the_track_and_the_line_follow_the_streets_with_their_credit(town, tmp_path):
    trip = town_trip(town)
    gpx = gpxpy.parse(written(trip, TOUR, tmp_path / "a.gpx"))
    ((segment,),) = (track.segments for track in gpx.tracks)
    assert keeps_to_streets([(point.longitude, point.latitude) for point in segment.points])
    assert segment.length_2d() == pytest.approx(4800, rel=0.01)
    assert gpx.copyright_author == "OpenStreetMap contributors"
    assert CREDIT in gpx.tracks[0].description
    collection = json.loads(written(trip, TOUR, tmp_path / "a.geojson"))
    way = collection["features"][0]
    assert keeps_to_streets(way["geometry"]["coordinates"])
    assert way["properties"]["follows_streets"]
    assert collection["attribution"] == CREDIT
    assert [pctsp.read_tour(trip, tmp_path / name) for name in ("a.gpx", "a.geojson")] == [TOUR, TOUR]
    sheet = written(trip, TOUR, tmp_path / "a.html")
    assert CREDIT in sheet
    assert "not known" not in sheet
    assert all(len(points.split()) > 2 for points in re.findall(r'<polyline[^>]*points="([^"]*)"', sheet))


def test_legs_with_no_shape_are_kept_apart_and_named(town, tmp_path):
    trip, tour = with_no_engine(town_trip(town), [0, 1]), [0, 1, 2]
    streets, straight = gpxpy.parse(written(trip, tour, tmp_path / "a.gpx")).tracks
    assert "not known for 2 of 3 legs" in streets.description
    assert "straight lines" in straight.name
    assert streets.length_2d() == pytest.approx(1200, rel=0.01)
    assert straight.get_points_no() == 3
    features = json.loads(written(trip, tour, tmp_path / "a.geojson"))["features"]
    assert [feature["properties"].get("follows_streets") for feature in features[:3]] == [True, False, None]
    sheet = written(trip, tour, tmp_path / "a.html")
    assert sheet.count('class="straight"') == 2
    assert "its streets are not known" in sheet


def test_each_day_with_stops_has_a_track(town, tmp_path):
    gpx = gpxpy.parse(written(town_trip(town, days=3), [0, 1, 0, 0, 2], tmp_path / "a.gpx"))
    assert [track.name for track in gpx.tracks] == ["Tour, Day 1", "Tour, Day 3"]


@pytest.mark.parametrize(("mode", "word"), [("car", "driving"), ("bicycle", "bicycling"), ("foot", "walking")])
def test_the_link_takes_the_mode_of_the_streets(town, mode, word):
    assert Navigation(town_trip(town, mode), TOUR).route(0)[0].link.endswith(f"&travelmode={word}")
