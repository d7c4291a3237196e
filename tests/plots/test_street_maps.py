"""Maps of an invented town: its streets and water, the tour along them, and what is said where they are not known."""

import json
import re
from dataclasses import replace
from urllib.parse import unquote
from xml.etree import ElementTree

import numpy as np
import plotly.graph_objects as go
import pytest

import pctsp
from pctsp.analysis.change import compare
from pctsp.plots.maps import background
from pctsp.plots.maps.change_map import change_map
from pctsp.plots.maps.picking_map import picking_map, point_at
from pctsp.plots.maps.tour_map import tour_map
from pctsp.plots.maps.ways import UNKNOWN_WAY
from pctsp.plots.style import BLUE, figure_json
from pctsp.problem.streets import CREDIT, KnownWays
from pctsp.streets.extract import Extract
from pctsp.streets.shapes import fetch_shapes
from tests.formats.test_tours_of_several_days import result_of
from tests.streets.town import FIELD, ISLAND, at, write_town

PLACES = {"Home": at(100, 0), "Mill": at(600, 700), "Oak": at(1400, 1100), "Field": FIELD, "Isle <b>": ISLAND}
TOUR = [0, 1, 2]


def town_trip(town, mode="car", **more):
    straight = pctsp.Instance(coordinates=list(PLACES.values()), labels=list(PLACES), metric="great_circle", **more)
    return pctsp.on_streets(straight, town, mode)


def with_no_engine(trip, tour=None):
    """As on another computer, with the shapes of one tour."""
    fetch_shapes(trip, tour)
    legs = [] if tour is None else zip(tour, [*tour[1:], 0], strict=True)
    places, known = list(PLACES.values()), trip.streets.known
    shapes = {(places[a], places[b]): known.shapes[places[a], places[b]] for a, b in legs}
    return trip.replace(streets=replace(trip.streets, source_id="0" * 32, known=KnownWays(known.joins, shapes)))


def in_metres(points):
    """East and north of the town's corner, from longitudes and latitudes."""
    corner, far = np.array(at(0, 0)[::-1]), np.array(at(1000, 1000)[::-1])
    return (np.array(points, dtype=float) - corner) / (far - corner) * 1000


def keeps_to_streets(points):
    """The town's streets run due east or north, every 200 m."""
    points = in_metres(points)
    middles = (points[1:] + points[:-1]) / 2
    return bool((np.abs((middles[np.isfinite(middles[:, 0])] + 100) % 200 - 100).min(axis=1) < 2).all())


def checked(figure):
    return go.Figure(json.loads(figure_json(figure)))


def lines(figure, colour=BLUE):
    traces = [trace for trace in checked(figure).data if trace.mode == "lines" and trace.line.color == colour]
    return [(trace, np.array([trace.x, trace.y], dtype=float).T) for trace in traces]


def pictured(image):
    """The lines of each path of a picture, in longitudes and latitudes, with that path's attributes."""
    svg = ElementTree.fromstring(unquote(image.source.partition(",")[2]))
    size = np.array(svg.get("viewBox").split()[2:], dtype=float)
    for path in svg.iter("{http://www.w3.org/2000/svg}path"):
        moves = [np.array(re.findall(r"-?\d+", part), float).reshape(-1, 2) for part in path.get("d").split("m")[1:]]
        points = np.cumsum(np.vstack(moves), axis=0) / size * (image.sizex, -image.sizey) + (image.x, image.y)
        yield path.attrib, np.split(points, np.cumsum(list(map(len, moves)))[:-1])


@pytest.fixture
def trip(town):
    return town_trip(town)


def test_plot_draws_the_tour_along_the_streets_and_over_them(trip):
    figure = pctsp.plot(trip, result_of(trip, TOUR))
    ((_, way),) = lines(figure)
    assert keeps_to_streets(way)
    assert np.nansum(np.hypot(*np.diff(in_metres(way), axis=0).T)) == pytest.approx(4800, rel=0.01)
    (image,) = figure.layout.images
    lake = next(rings for look, rings in pictured(image) if look["fill"] != "none")
    assert np.ptp(in_metres(lake[0]), axis=0) == pytest.approx([700, 1400], abs=2)
    streets = max((parts for _, parts in pictured(image)), key=len)
    assert len(streets) > 8
    assert all(map(keeps_to_streets, streets))
    assert "Exampleton" in next(trace.text for trace in figure.data if trace.meta and trace.meta.get("background"))
    assert [note.text for note in figure.layout.annotations] == [CREDIT]
    assert [shape.name for shape in figure.layout.shapes] == ["Scale"]


def test_arrows_point_the_way_that_the_streets_are_driven(trip):
    fetch_shapes(trip, [0, 1])
    arrows = next(trace for trace in tour_map(trip.replace(end=1), [0, 1]).data if trace.marker.angle)
    assert len(arrows.x) > 1
    assert all(-1 < angle < 91 for angle in arrows.marker.angle)


def test_a_leg_with_no_shape_does_not_pass_for_a_street(trip):
    figure = tour_map(with_no_engine(trip, [0, 1]), TOUR)
    (along, way), (straight, ends) = lines(figure)
    assert keeps_to_streets(way)
    assert along.line.dash == "solid" != straight.line.dash
    assert in_metres(ends[[0, 1, 3, 4]]).round(-1).tolist() == [[600, 700], [1400, 1100], [1400, 1100], [100, 0]]
    assert UNKNOWN_WAY in [trace.name for trace in figure.data]
    assert not figure.layout.images
    assert figure.layout.annotations[0].text == CREDIT
    assert UNKNOWN_WAY in [trace.name for trace in checked(tour_map(with_no_engine(trip), TOUR, street=True)).data]


def test_changes_days_and_tiles_follow_the_streets_over_the_same_picture(trip):
    days = trip.replace(days=2)
    for tour in (TOUR, [0, 2]):
        fetch_shapes(trip, tour)
    fetch_shapes(days, [0, 1, 0, 2])
    change = change_map(compare(trip, result_of(trip, TOUR), trip, result_of(trip, [0, 2]), list(range(5))))
    for figure in (change, tour_map(days, [0, 1, 0, 2])):
        ways = [trace for trace in checked(figure).data if trace.mode == "lines" and trace.line.color and trace.x[0]]
        assert len(ways) >= 2
        assert all(keeps_to_streets(np.array([way.x, way.y]).T) for way in ways)
        assert figure.layout.images[0].name == tour_map(trip).layout.images[0].name
    on_tiles = checked(tour_map(trip, TOUR, street=True)).data[0]
    assert keeps_to_streets(np.array([on_tiles.lon, on_tiles.lat]).T)
    assert UNKNOWN_WAY not in [trace.name for trace in checked(tour_map(days, [0, 1, 0, 2], street=True)).data]


def test_misplaced_stops_are_marked_and_say_why(trip):
    named = {trace.name: trace for trace in checked(tour_map(trip, TOUR)).data}
    assert (named["Far from a street"].y, named["Cannot be reached"].y) == ((FIELD[0],), (ISLAND[0],))
    field, isle = (text.replace("<br>", " ") for text in named["Skipped"].hovertext)
    assert "900 m from the nearest street" in field
    assert "Isle &lt;b&gt; cannot be reached by car" in isle


def test_a_wide_view_has_the_coarse_outlines_only_outside_the_extract(town):
    wide = pctsp.Instance(coordinates=[at(0, 0), (43.7, 7.4)], metric="great_circle")
    figure = tour_map(pctsp.on_streets(wide, town))
    coarse, streets = figure.layout.images
    hole = re.search(r"ZM([\d.]+),([\d.]+)H([\d.]+)V([\d.]+)H", coarse.source).groups()
    box = (streets.x, streets.y - streets.sizey, streets.x + streets.sizex, streets.y)
    assert list(map(float, hole)) == pytest.approx(box)
    assert figure.layout.annotations[0].text == f"{CREDIT} · Natural Earth"


def test_a_place_is_picked_among_candidates_and_named_streets(town_file):
    extract = Extract.from_path(town_file)
    candidates = [("<i>A</i>", at(100, 210)), ("B", at(100, 410))]
    figure = checked(picking_map(extract, places=[("Far", at(1400, 1400))], candidates=candidates, chosen=at(0, 300)))
    named = {trace.name: trace for trace in figure.data}
    matches = named["Possible matches"]
    assert (matches.customdata, matches.hovertext[0]) == ((0, 1), "&lt;i&gt;A&lt;/i&gt;")
    assert point_at(named["Chosen"].x[0], named["Chosen"].y[0]) == at(0, 300)
    assert named["Chosen"].customdata[0] < 0
    assert named["Other places"].hovertext == ("Far",)
    assert figure.layout.yaxis.autorangeoptions.maxallowed < at(0, 1000)[0]
    assert "Mill Street" in figure_json(figure)
    assert picking_map(extract).layout.images
    assert not picking_map(None).layout.images


def test_a_map_does_not_wait_for_a_large_extract_and_says_so(tmp_path, monkeypatch):
    pytest.importorskip("osmium")
    extract = Extract.from_path(write_town(tmp_path / "large.osm.pbf", [((5, 5), {"place": "city", "name": "Big"})]))
    threads = []
    monkeypatch.setattr(background, "_MOST_BYTES_AT_ONCE", 0)
    monkeypatch.setattr(background.threading.Thread, "start", lambda thread: threads.append(thread))
    for _ in range(2):
        assert "still being read" in picking_map(extract, chosen=at(0, 0)).layout.annotations[-1].text
    (thread,) = threads
    thread.run()
    assert picking_map(extract, chosen=at(0, 0)).layout.images
