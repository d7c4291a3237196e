"""Instances on the streets of the invented town, whose distances follow from its grid."""

import json
import math
from pathlib import Path

import numpy as np
import pytest

import pctsp
from pctsp import Edit
from pctsp.analysis.editing.history import History
from pctsp.analysis.unit_edits import length_unit_edits
from pctsp.notebook.store import instance_key
from pctsp.streets import sources
from pctsp.streets.misplaced import misplaced
from pctsp.streets.routers.router import Router
from pctsp.streets.shapes import leg_shapes
from pctsp.streets.travel import off_streets
from tests.streets.town import FIELD, ISLAND, OFF_THE_MAP, at

# Mill is on the one-way street, so the way back from it is 200 m longer than the way there.
PLACES = {"Home": at(100, 0), "church": at(700, 400), "Far End": at(1300, 1000), "Mill": at(500, 200)}
KM_TO_HOME = [0, 1, 2.2, 0.8]
FROZEN = Path(__file__).parent / "frozen"


def sheet(**more):
    rows = (f"{name},{lat},{lon},{10 * row}\n" for row, (name, (lat, lon)) in enumerate((PLACES | more).items()))
    return "name,lat,lon,prize\n" + "".join(rows)


def near(values):
    return pytest.approx(values, rel=0.01)


class Counting(Router):
    """The town's engine as a server would be: known only while it is named. It lists the tables asked of it."""

    id, name, is_server = "counting", "OSRM at example.org", True

    def __init__(self, router):
        self.router, self.tables, self.is_down = router, [], False

    def table(self, origins, destinations, mode, watch):
        self.tables.append((len(origins), len(destinations)))
        return self.router.table(origins, destinations, mode, watch)

    def routes(self, legs, mode, watch):
        if self.is_down:
            raise pctsp.InputError("The server does not answer.")
        return self.router.routes(legs, mode, watch)


@pytest.fixture
def server(town_router):
    return Counting(town_router)


def test_costs_are_street_distances_at_the_rate_and_times_are_in_hours(town):
    straight = pctsp.Instance(coordinates=list(PLACES.values()), metric="great_circle", cost_per_unit=2)
    walk = pctsp.on_streets(straight, town, "foot")
    drive = pctsp.on_streets(straight, str(town))
    assert drive.costs[0, [1, 3]] / 2 == near([1, 0.6])
    assert drive.costs[:, 0] / 2 == near(KM_TO_HOME)
    assert walk.costs[3, 0] / 2 == near(0.6)
    assert walk.costs[0, 2] / 2 == near(2.2 - 0.4 + 0.2 * math.sqrt(2))  # by the footpath
    assert drive.units == {"distance": "km", "length": "h"}
    assert 1 / 30 <= drive.times[0, 1] <= 1 / 20  # a kilometre at 30 km/h, and the turns
    assert 1 / 6 <= walk.times[0, 1] <= 1 / 4
    assert straight.streets is None


def test_the_units_of_the_instance_stay(town):
    in_hours = pctsp.read(sheet(), streets=town, budget="20 min")
    straight = pctsp.read(sheet(), budget=20, speed="30 mph", units={"distance": "mi", "length": "min"})
    in_minutes = pctsp.on_streets(straight, town)
    assert (in_hours.budget, in_minutes.budget) == (pytest.approx(1 / 3), 20)
    assert in_minutes.times == pytest.approx(in_hours.times * 60)
    assert in_minutes.costs == pytest.approx(in_hours.costs / 1.609344)
    assert not any("great-circle" in notice or "speed" in notice for notice in in_minutes.notices + in_hours.notices)


def test_a_budget_in_kilometres_limits_the_distance_on_the_streets(town):
    """Home, Mill and church are 1.5 km round in straight lines, and 2 km on the streets."""
    straight = pctsp.read(sheet(), budget="1.6 km")
    assert pctsp.solve(straight).objective == 40
    for routed in (pctsp.on_streets(straight, town), pctsp.read(sheet(), budget="1.6 km", streets=town)):
        result = pctsp.solve(routed)
        assert (result.tour, result.length) == ([0, 3], near(1.4))


def test_a_budget_with_no_unit_is_in_hours_and_a_notice_says_so(town):
    routed = pctsp.on_streets(pctsp.read(sheet(), budget=2), town)
    assert (routed.budget, routed.units["length"]) == (2, "h")
    assert any("The budget names no unit" in notice for notice in routed.notices)


def test_lengths_change_between_distances_and_the_engines_times(town):
    timed = pctsp.read(sheet(), streets=town, margin="10%")
    by_distance = pctsp.read(sheet(), streets=town, margin="10%", budget="3 km")
    assert by_distance.times is None
    assert pctsp.edited(by_distance, length_unit_edits(by_distance, "min")).times == pytest.approx(timed.times * 60)
    again = pctsp.edited(timed, length_unit_edits(timed, "km"))
    assert again.length_of([0, 3]) == near(1.4)
    assert pctsp.edited(again, length_unit_edits(again, "h")).times == pytest.approx(timed.times)


def test_a_margin_is_added_to_the_times_alone(town):
    plain, padded = (pctsp.read(sheet(), streets=town, margin=margin) for margin in (None, "25%"))
    assert padded.times == pytest.approx(plain.times * 1.25)
    assert np.array_equal(padded.costs, plain.costs)
    history = History(padded).do(Edit.margin(0.5), Edit.add("Inn", at(900, 800)))
    assert history.instance.times == pytest.approx(pctsp.read(sheet(Inn=at(900, 800)), streets=town).times * 1.5)
    assert history.descriptions == ["margin on travel times from 25% to 50%, add Inn"]


def test_places_far_from_a_street_or_cut_off_are_named_and_never_get_a_straight_line(town):
    instance = pctsp.read(sheet(barn=FIELD, Isle=ISLAND, Paris=OFF_THE_MAP), streets=town, budget="9 h")
    assert [(each.node, each.kind) for each in misplaced(instance)] == [
        (4, "far"),
        (5, "unreachable"),
        (6, "unreachable"),
    ]
    assert any(notice.startswith("barn lies 900 m from the nearest street") for notice in instance.notices)
    assert any(notice.startswith("Isle cannot be reached by car") for notice in instance.notices)
    for table in (instance.costs, instance.times):
        assert np.isinf(table[:5, 5:]).all()
        assert np.isinf(table[5:, :5]).all()
    assert sorted(pctsp.solve(instance).tour) == [0, 1, 2, 3, 4]
    assert pctsp.solve(instance.replace(required=[5])).status == "infeasible"
    assert misplaced(pctsp.edited(instance, [Edit.move(4, at(700, 5)), Edit.remove(5, 6)])) == []


def test_a_start_that_is_cut_off_is_named_and_the_stops_are_not(town):
    assert [each.node for each in misplaced(pctsp.read(sheet(Isle=ISLAND), streets=town, depot="Isle"))] == [4]


def test_an_added_or_moved_stop_asks_for_its_row_and_column_once(town, server):
    edits = [Edit.add("Inn", at(900, 800), prize=40), Edit.move(1, at(300, 600))]
    base = pctsp.read(sheet(), streets=server, cost_per_unit=3, service="5 min")
    changed = pctsp.edited(base, edits)
    assert pctsp.edited(base, edits) == changed
    assert server.tables == [(4, 4), (1, 4), (4, 1), (1, 4), (4, 1)]
    whole = pctsp.read(sheet(church=at(300, 600), Inn=at(900, 800)), streets=town, cost_per_unit=3)
    assert changed.costs == pytest.approx(whole.costs)
    assert changed.times == pytest.approx(whole.times)


@pytest.mark.parametrize("suffix", ["json", "csv", "tsp"])
@pytest.mark.parametrize("options", [{"budget": "9 min"}, {"budget": "3 km"}, {"position_factors": "waiting"}])
def test_a_file_opens_with_no_engine_and_has_the_ways_of_its_tours(server, tmp_path, suffix, options):
    instance = pctsp.read(sheet(), streets=server, **options)
    inn = pctsp.edited(instance, [Edit.add("Inn", at(900, 800))])
    tour = pctsp.solve(instance).tour
    pctsp.write(instance, tmp_path / f"day.{suffix}")
    sources.forget_all()
    asked = len(server.tables)
    again = pctsp.read(tmp_path / f"day.{suffix}")
    assert (again, again.streets) == (instance, instance.streets)
    assert pctsp.edited(again, [Edit.add("Inn", at(900, 800))]) == inn
    starts, ends = again.arcs(tour)
    for shape, distance in zip(
        leg_shapes(again, list(zip(starts, ends, strict=True))), again.distances(tour), strict=True
    ):
        way = pctsp.Instance(coordinates=shape[:, ::-1], metric="great_circle", end="any")
        assert way.legs(range(way.size)).sum() == near(distance)
    with pytest.raises(pctsp.InputError, match=r"from OSRM at example\.org, which is not open here"):
        pctsp.edited(again, [Edit.move(1, at(300, 600))])
    assert len(server.tables) == asked


def test_the_notebook_keeps_the_ways_of_later_tours_too(server):
    notebook, instance = pctsp.Notebook(), pctsp.read(sheet(), streets=server, budget="9 min")
    notebook.store.set_workspace(instance, {})
    other_tab = notebook.store.instance(instance_key(instance))
    for copy, budget in ((instance, 0.06), (other_tab, 1)):
        edits = [Edit.budget(budget)]
        notebook.record(copy, pctsp.solve(pctsp.edited(copy, edits)), edits)
    sources.forget_all()
    stored = notebook.store.instance(instance_key(instance))
    assert all(shape is not None for shape in leg_shapes(stored, [(0, 3), (3, 0)]))
    assert len(stored.streets.known.shapes) >= 5


def test_a_file_says_nothing_of_a_stop_that_was_removed(server, tmp_path):
    instance = pctsp.read(sheet(), streets=server, budget="9 h")
    pctsp.solve(instance)
    pctsp.write(pctsp.edited(instance, [Edit.remove(2)]), tmp_path / "day.json")
    assert str(PLACES["Far End"][0]) not in (tmp_path / "day.json").read_text()


def test_a_solve_does_not_fail_with_its_server(server):
    instance, server.is_down = pctsp.read(sheet(), streets=server, budget="9 h"), True
    assert pctsp.solve(instance).status == "optimal"
    assert leg_shapes(instance, [(0, 3)]) == [None]


def test_back_on_straight_lines_nothing_of_the_streets_is_left(town):
    straight = pctsp.read(sheet(), budget="1 h", speed="40 km/h")
    again = off_streets(pctsp.on_streets(straight, town, margin=0.2))
    assert (again, again.streets, again.units) == (straight, None, straight.units)


def test_a_csv_keeps_its_streets_when_its_rows_are_sorted_and_says_when_one_is_gone():
    lines = (FROZEN / "town-3.csv").read_text().splitlines()
    first = next(at for at, line in enumerate(lines) if line.startswith("Home,"))
    above, rows, below = lines[:first], lines[first : first + 4], lines[first + 4 :]
    assert pctsp.read("\n".join(above + sorted(rows) + below)) == pctsp.read(FROZEN / "town-3.csv")
    with pytest.raises(pctsp.InputError, match="the columns of costs do not match the rows"):
        pctsp.read("\n".join(above + rows[:1] + rows[2:] + below))


def test_coordinates_that_were_changed_in_a_file_are_pointed_out(town, tmp_path):
    pctsp.write(pctsp.read(sheet(), streets=town), path := tmp_path / "day.csv")
    path.write_text(path.read_text().replace(f"Mill,{PLACES['Mill'][0]}", "Mill,46.2"))
    assert pctsp.read(path).notices[0].startswith("Mill has other coordinates than those from which its travel")


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        ("x,y\n0,0\n3,4\n", {}, "streets need latitudes and longitudes"),
        (sheet(), {"mode": "boat"}, "must be one of car, bicycle, foot"),
        (sheet(), {"margin": 15}, "such as 15% or 0.15"),
        (sheet(), {"margin": "-5%"}, "margin is '-5%'"),
        (sheet(), {"times": np.ones((4, 4))}, "give no costs or times beside them"),
        (sheet(), {"streets": None, "mode": "foot"}, "give streets too"),
        (sheet(), {"streets": "nowhere.osm.pbf"}, r"nowhere\.osm\.pbf"),
    ],
)
def test_bad_input_is_refused_with_its_cause(town, source, options, message):
    with pytest.raises(pctsp.InputError, match=message):
        pctsp.read(source, **{"streets": town} | options)


@pytest.mark.parametrize("name", ["town-3.json", "town-3.csv", "town-3.pctsp"])
def test_the_frozen_samples_open(name):
    instance = pctsp.read(FROZEN / name)
    assert (instance.streets.mode, instance.streets.margin) == ("car", 0.1)
    assert instance.costs[:, 0] == near(KM_TO_HOME)
    assert pctsp.solve(instance).objective == 40
    assert len(leg_shapes(instance, [(0, 3)])[0]) > 2
    assert pctsp.edited(instance, [Edit.add("Inn", at(900, 800))]).costs[4, 0] == near(1.6)


@pytest.mark.parametrize(
    "damage",
    [
        lambda entries: entries[1:],
        lambda entries: [entries[0] | {"mode": "boat"}],
        lambda entries: [*entries, {"kind": "join", "place": [91, 0], "street": None}],
        lambda entries: [*entries, {"kind": "leg", "start": [1, 1], "end": [2, 2], "metres": -1, "seconds": 1}],
        lambda entries: [*entries, {"kind": "row", "seconds": [0]}],
        lambda entries: "http://127.0.0.1:9",
    ],
)
def test_damaged_streets_are_refused(damage):
    data = json.loads((FROZEN / "town-3.json").read_text())
    with pytest.raises(pctsp.InputError, match=r"streets|mode"):
        pctsp.read(json.dumps(data | {"streets": damage(data["streets"])}).encode())
