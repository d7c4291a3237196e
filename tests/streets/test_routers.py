"""The embedded engine and real servers, against distances that are worked out by hand."""

import itertools
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from pctsp.problem.errors import InputError
from pctsp.streets import polyline, sources
from pctsp.streets.places import metres_between
from pctsp.streets.routers import answers
from pctsp.streets.routers.embedded import EmbeddedRouter
from pctsp.streets.watch import Stopped, Watch
from tests.streets.servers import osrm_server, valhalla_server
from tests.streets.town import FIELD, ISLAND, OFF_THE_MAP, at

# Crossings north of the one-way street and away from the footpath.
CROSSINGS = [(0, 800), (200, 1400), (600, 1000), (800, 800), (1400, 1200), (1000, 600), (1200, 1400), (1400, 600)]
PLACES = [at(*crossing) for crossing in CROSSINGS]
METRES = np.abs(np.array(CROSSINGS)[:, None] - CROSSINGS).sum(axis=2)


@pytest.fixture(scope="module")
def osrm(town_file, tmp_path_factory):
    with osrm_server(town_file, tmp_path_factory.mktemp("osrm"), "car", most_places=3) as address:
        yield address


@pytest.fixture(scope="module")
def valhalla(town_router, tmp_path_factory):
    with valhalla_server(
        town_router.build(Watch()), tmp_path_factory.mktemp("valhalla"), most_pairs=10, longest_walk=2000
    ) as address:
        yield address


@pytest.fixture(params=["town", "osrm", "valhalla"])
def router(request):
    return sources.open_router(request.getfixturevalue(request.param))


@pytest.fixture
def counted(town_router, tmp_path, monkeypatch):
    """Makes embedded routers that share a new file of answers, and lists the engine's calls."""
    calls, call = [], EmbeddedRouter._call
    monkeypatch.setattr(EmbeddedRouter, "_call", lambda self, *args: calls.append(args[:2]) or call(self, *args))

    def new_router():
        router = EmbeddedRouter(town_router.extract)
        router._answers = answers.Answers(tmp_path / "answers.sqlite")
        return router

    return new_router, calls


def shapes_asked(calls):
    return [(len(request["sources"]), len(request["targets"])) for method, request in calls if method == "matrix"]


def test_a_table_over_the_limit_has_the_distances_of_the_grid(router):
    table = router.table(PLACES, [*PLACES, PLACES[0]], "car", Watch())
    assert table.metres == pytest.approx(np.c_[METRES, METRES[:, 0]], rel=0.01, abs=1)
    assert ((table.seconds > 0) == (table.metres > 0)).all()
    assert max(map(metres_between, PLACES, table.origins)) < 1


def test_a_one_way_street_is_driven_one_way(router):
    ends = [at(300, 200), at(500, 200)]
    metres = router.table(ends, ends, "car", Watch()).metres
    assert metres == pytest.approx(np.array([[0, 200], [1000, 0]]), rel=0.01)


def test_places_that_cannot_be_reached_leave_the_rest_of_the_table(router):
    places = [at(100, 0), FIELD, ISLAND, OFF_THE_MAP]
    table = router.table(places, places, "car", Watch())
    assert table.metres[0, 1] == pytest.approx(600, rel=0.01)
    assert metres_between(FIELD, table.origins[1]) == pytest.approx(900, rel=0.01)
    assert table.origins[3] is None or metres_between(OFF_THE_MAP, table.origins[3]) > 100_000
    if router.name.startswith("OSRM"):  # it counts the island's road as one street, and passes over it
        assert metres_between(ISLAND, table.origins[2]) == pytest.approx(1000, rel=0.01)
        return
    assert np.isinf([table.metres[0, 2], table.metres[2, 0], table.seconds[1, 2]]).all()
    assert router.routes([(places[0], ISLAND)], "car", Watch()) == [None]


def test_a_place_by_a_scrap_of_street_joins_where_its_travel_begins(router):
    table = router.table([at(100, 862)], [at(600, 800)], "car", Watch())
    assert metres_between(table.origins[0], at(100, 800)) < 1
    assert table.metres[0, 0] == pytest.approx(500, rel=0.01)


def test_routes_follow_the_streets_and_agree_with_the_table(router):
    places = [at(100, 800), at(200, 1350), at(650, 1000)]  # from a crossing, several ways would tie
    for mode in router.modes:
        table = router.table(places, places, mode, Watch())
        routes = router.routes(list(itertools.pairwise(places)), mode, Watch())
        for leg, route in enumerate(routes):
            assert route.seconds == pytest.approx(table.seconds[leg, leg + 1], rel=0.01)
            drawn = sum(itertools.starmap(metres_between, itertools.pairwise(route.points)))
            assert drawn == pytest.approx([650, 800][leg], rel=0.01)
            assert metres_between(route.points[-1], places[leg + 1]) < 1


@pytest.mark.parametrize("source", ["town", "valhalla"])
def test_on_foot_the_path_is_taken_and_one_way_streets_are_not_heeded(source, request):
    router = sources.open_router(request.getfixturevalue(source))
    table = router.table([at(400, 400), at(500, 200)], [at(600, 600), at(300, 200)], "foot", Watch())
    assert table.metres.diagonal() == pytest.approx([200 * 2**0.5, 200], rel=0.01)
    assert table.seconds[1, 1] == pytest.approx(200 / (5.1 / 3.6), rel=0.02)


def test_a_place_beyond_a_servers_longest_distance_is_named(valhalla):
    places = [at(0, 0), ISLAND, at(200, 0)]
    with pytest.raises(InputError, match=f"max distance limit.*The place at {ISLAND[0]:.5f}, {ISLAND[1]:.5f}"):
        sources.open_router(valhalla).table(places, places, "foot", Watch())


def test_servers_are_told_apart_also_by_the_address_of_a_request(osrm, valhalla):
    names = [sources.open_router(each).name for each in (f"{osrm}/table/v1/driving/", f"{valhalla}/route")]
    assert names == [f"OSRM at {osrm[7:]}", f"Valhalla at {valhalla[7:]}"]


def test_osrm_gives_only_the_mode_of_its_profile(osrm, town_file, tmp_path):
    with pytest.raises(InputError, match="by car only, and none on foot"):
        sources.open_router(f"{osrm}/route/v1/foot").table(PLACES, PLACES, "foot", Watch())
    with osrm_server(town_file, tmp_path, "foot") as address:
        router = sources.open_router(address)
        assert router.modes == ("foot",)
        assert router.table([at(400, 400)], [at(600, 600)], "foot", Watch()).metres[0, 0] == pytest.approx(283, abs=2)
        with pytest.raises(InputError, match="on foot only, and none by car"):
            router.routes([(PLACES[0], PLACES[1])], "car", Watch())


def test_the_engine_is_asked_only_for_what_is_not_kept(counted):
    new_router, calls = counted
    legs = [(PLACES[0], PLACES[1]), (PLACES[0], ISLAND)]
    first = new_router().table(PLACES[:7], PLACES[:7], "car", Watch())
    routes = new_router().routes(legs, "car", Watch())
    calls.clear()
    again = new_router().table(PLACES[6::-1], PLACES[:3], "car", Watch())
    assert new_router().routes(legs, "car", Watch()) == routes
    assert calls == []
    assert (again.seconds == first.seconds[::-1, :3]).all()
    assert again.origins == first.origins[::-1]
    assert new_router().table(PLACES, PLACES, "car", Watch()).metres == pytest.approx(METRES, abs=2)
    assert sorted(shapes_asked(calls)) == [(1, 8), (7, 1)]


def test_the_oldest_tables_make_room_and_a_damaged_file_is_replaced(counted, tmp_path, monkeypatch):
    new_router, calls = counted
    monkeypatch.setattr(answers, "MOST_BYTES", 2 * 8 * 16)
    (tmp_path / "answers.sqlite").write_text("no database " * 100)
    for row in (0, 1, 2, 2, 1, 0):
        assert new_router().table([PLACES[row]], PLACES, "car", Watch()).metres[0] == pytest.approx(METRES[row], abs=2)
    assert len(shapes_asked(calls)) == 4


def test_a_stopped_table_does_not_wait_for_the_engine_and_goes_on_later(counted, monkeypatch):
    new_router, calls = counted
    router, watch, call, released = new_router(), Watch(), EmbeddedRouter._call, threading.Event()
    router._side = 4

    def hanging(self, method, *arguments):
        if method == "matrix" and len(shapes_asked(calls)) == 3 and not released.is_set():
            watch.stop()
            return released.wait()
        return call(self, method, *arguments)

    monkeypatch.setattr(EmbeddedRouter, "_call", hanging)
    try:
        with pytest.raises(Stopped):
            router.table(PLACES, PLACES, "car", watch)
    finally:
        released.set()
    assert watch.share == 0.75
    assert router.table(PLACES, PLACES, "car", Watch()).metres == pytest.approx(METRES, abs=2)
    assert shapes_asked(calls) == [(4, 4)] * 4


def test_threads_share_a_router_and_it_prints_nothing(counted, capfd):
    router = counted[0]()

    def row(origin):
        route = router.routes([(origin, PLACES[0])], "bicycle", Watch())[0]
        return [route.metres, *router.table([origin], PLACES[1:], "bicycle", Watch()).metres[0]]

    with ThreadPoolExecutor(4) as pool:
        assert np.array(list(pool.map(row, PLACES))) == pytest.approx(METRES, abs=3)
    assert capfd.readouterr() == ("", "")


def test_a_polyline_is_written_and_read_as_its_specification_shows():
    points, text = [(38.5, -120.2), (40.7, -120.95), (43.252, -126.453)], "_p~iF~ps|U_ulLnnqC_mqNvxq`@"
    assert polyline.encode(points, precision=5) == text
    assert polyline.decode(text, precision=5) == points
    assert polyline.decode(polyline.encode([(-90, 180), (90, -180)])) == [(-90, 180), (90, -180)]
    for bad in (text[:-1], text[:5], "a b", "~" * 50 + "??", "~~~~~~^?", None):
        with pytest.raises(InputError):
            polyline.decode(bad)


@pytest.mark.long
def test_real_streets_give_tours_that_routes_confirm(shared, town_router, tmp_path):
    """Monaco has many private and one-way streets, on which a table of Valhalla's default settings lacks pairs."""
    import osmium

    path = shared.parent / "streets/monaco.osm.pbf"
    amenities = osmium.FileProcessor(path, osmium.osm.NODE).with_filter(osmium.filter.KeyFilter("amenity"))
    places = [(node.lat, node.lon) for node in amenities][::40][:12]
    embedded = sources.open_router(path)
    legs = list(itertools.pairwise(places))
    with valhalla_server(embedded.build(Watch()), tmp_path) as address:
        for router, mode in ((embedded, "car"), (embedded, "foot"), (sources.open_router(address), "car")):
            seconds = router.table(places, places, mode, Watch()).seconds
            assert np.isfinite(seconds).all()
            driven = sum(route.seconds for route in router.routes(legs, mode, Watch()))
            assert driven == pytest.approx(seconds.diagonal(1).sum(), rel=0.01)
