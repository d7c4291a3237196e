"""What is read from an extract for maps: water, the sea, simplified lines, and the bound on their points."""

import numpy as np
import pytest

from pctsp.problem.errors import InputError
from pctsp.streets.basemap import basemap, is_prepared, prepare, surroundings
from pctsp.streets.basemap.features import STEPS_PER_DEGREE, Kind
from pctsp.streets.basemap.sea import sea_rings
from pctsp.streets.basemap.simplification import tolerances
from pctsp.streets.basemap.surroundings import Surroundings
from pctsp.streets.extract import Extract
from pctsp.streets.watch import Stopped, Watch
from tests.streets.town import at, write_town

osmium = pytest.importorskip("osmium")
BOX = np.array([0.0, 0, 10, 10])


def is_inside(point, rings):
    """By the number of times that the rings turn around the point."""
    turns = 0
    for ring in rings:
        spokes = (np.array(ring) - point) @ (1, 1j)
        turns += round(np.angle(spokes[1:] / spokes[:-1]).sum() / (2 * np.pi))
    return turns % 2 == 1


def lines_of(features, kind):
    lines = np.split(features.points / STEPS_PER_DEGREE, features.starts[1:-1])
    return [line for line, each in zip(lines, features.kinds, strict=True) if each == kind]


@pytest.mark.parametrize(
    ("coasts", "land", "sea"),
    [
        ([[(-1, 4), (11, 6)]], [(5, 8), (1, 9)], [(5, 2), (9.9, 0.1)]),
        ([[(0.2, 4), (4, 5)], [(4.1, 5), (9.9, 4)]], [(5, 8)], [(5, 2), (0.1, 1)]),
        ([[(3, 3), (7, 3), (7, 7), (3, 7), (3, 3)]], [(5, 5)], [(1, 1), (9, 5)]),
        ([[(3, -1), (3, 11)], [(7, 11), (7, -1)]], [(1, 5), (9, 5)], [(5, 5)]),
        ([[(3, -1), (5, 5), (7, -1)]], [(1, 5), (5, 9)], [(5, 1)]),
        ([[(-1, 7), (3, 11)], [(5, 4), (6, 4), (6, 6), (4, 6), (5, 4)]], [(0.5, 9.8), (5, 5)], [(8, 8)]),
    ],
    ids=["a shore", "a gap", "an island", "a strait", "a bay", "a corner and an island"],
)
def test_the_sea_is_on_the_side_of_a_cut_coast_that_has_no_streets(coasts, land, sea):
    rings = sea_rings([np.array(coast, dtype=float) for coast in coasts], BOX, np.array(land))
    assert [is_inside(point, rings) for point in [*land, *sea]] == [False] * len(land) + [True] * len(sea)


def test_no_sea_is_drawn_where_streets_lie_on_both_sides():
    assert sea_rings([np.array([(-1.0, 4), (11, 6)])], BOX, np.array([(5, 8), (5, 2)])) is None


def test_a_simplified_line_stays_within_its_tolerance():
    walks = np.random.default_rng(0).normal(size=(2, 80, 2)).cumsum(axis=1)
    kept_at = tolerances(walks.reshape(-1, 2), np.array([0, 80, 160]), 0.5).reshape(2, 80)
    for walk, kept in zip(walks, kept_at > 2, strict=True):
        corners = walk[kept]
        drawn = np.linspace(corners[:-1], corners[1:], 200).reshape(-1, 2)
        assert len(corners) < 30
        assert np.linalg.norm(walk[:, None] - drawn, axis=2).min(axis=1).max() < 2.01


def test_a_lake_with_an_island_a_coast_in_pieces_and_a_cut_street(tmp_path):
    outer, inner = [(0, 0), (900, 0), (900, 900), (0, 900)], [(300, 300), (600, 300), (600, 600), (300, 600)]
    places = [*outer, *inner, (-3000, -100), (500, -150), (4000, -100), (0, 1000), (900, 1000)]
    coast = {"natural": "coastline"}
    ways = [([1, 2, 3], {}), ([3, 4, 1], {}), ([5, 6, 7, 8, 5], {}), ([10, 11], coast), ([9, 10], coast)]
    ways += [([12, 13, 99], {"highway": "primary"}), ([1, 4], {"highway": "residential"})]
    members = [("w", 1, "outer"), ("w", 2, "outer"), ("w", 3, "inner")]
    new = osmium.osm.mutable
    with osmium.SimpleWriter(str(tmp_path / "lake.osm.pbf")) as writer:
        for number, place in enumerate(places, 1):
            writer.add_node(new.Node(id=number, location=at(*place)[::-1]))
        for number, (nodes, tags) in enumerate(ways, 1):
            writer.add_way(new.Way(id=number, nodes=nodes, tags=tags))
        writer.add_relation(new.Relation(id=1, members=members, tags={"type": "multipolygon", "natural": "water"}))
    features = basemap(Extract.from_path(tmp_path / "lake.osm.pbf"))
    lake = lines_of(features, Kind.WATER)
    assert [is_inside(at(*place)[::-1], lake) for place in [(100, 100), (450, 450), (950, 100)]] == [True, False, False]
    (street,) = lines_of(features, Kind.MAIN_ROAD)
    assert street[:, ::-1] == pytest.approx(np.array([at(0, 1000), at(900, 1000)]))
    sea = lines_of(features, Kind.SEA)
    assert [is_inside(at(*place)[::-1], sea) for place in [(450, -200), (450, -100)]] == [True, False]


def test_a_stopped_scan_leaves_nothing_and_can_be_begun_again(tmp_path):
    extract = Extract.from_path(write_town(tmp_path / "t.osm.pbf", [((1, 1), {"place": "hamlet", "name": "Stop"})]))
    watch = Watch()
    watch.stop()
    with pytest.raises(Stopped):
        prepare(extract, watch)
    assert not is_prepared(extract)
    prepare(extract)
    next(extract.folder.glob("basemap-*/points.npy")).write_bytes(b"damaged")
    with pytest.raises(InputError, match="damaged"):
        basemap(extract)


def test_the_streets_nearest_to_the_places_are_taken_where_not_all_fit(town_file, monkeypatch):
    monkeypatch.setattr(surroundings, "_ALLOWANCES", {Kind.STREET: (6, np.inf)})
    around = Surroundings(basemap(Extract.from_path(town_file)), np.array([at(2400, 500)[::-1]]))
    streets = around.lines()[Kind.STREET]
    assert 2 <= len(streets.points) <= 6
    assert streets.points[:, 0] == pytest.approx(at(2400, 0)[1])


def test_monacos_harbour_is_sea_and_its_palace_is_not(shared):
    features = basemap(Extract.from_path(shared.parent / "streets" / "monaco.osm.pbf"))
    sea = Surroundings(features, np.array([(7.41, 43.725), (7.44, 43.75)])).lines()[Kind.SEA]
    rings = np.split(sea.points, np.cumsum(sea.counts)[:-1])
    places = [(7.4265, 43.7357), (7.45, 43.73), (7.4200, 43.7312), (7.40, 43.745)]
    assert [is_inside(place, rings) for place in places] == [True, True, False, False]
