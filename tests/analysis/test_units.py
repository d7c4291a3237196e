"""A unit that is typed or chosen converts the figures. It never changes the question without saying so."""

import pytest

import pctsp
from pctsp import Edit
from pctsp.analysis.editing.history import History
from pctsp.analysis.editing.replay import replayed
from pctsp.analysis.editing.sheet import amount_edits, cell_edits
from pctsp.analysis.side_effects import side_effects
from pctsp.analysis.typed_edits import budget_edits, rate_edits, service_edits, speed_edits
from pctsp.analysis.unit_edits import distance_unit_edits, length_unit_edits
from tests.support import ROOT, all_tours, awkward_priority_trip, awkward_trip

MILE = 1.609344
DEGREE = 111.19508  # kilometres along a meridian
SHEET = b"name,latitude,longitude,prize\nA,50,4,0\nB,51,4,500\nC,52,4,700\n"
TOWNS = pctsp.read(SHEET)
DAY = TOWNS.replace(objective="prize", speed=50, budget=8, service=0.25, units={"length": "h"})
MINUTES = pctsp.Instance([[0, 9], [9, 0]], budget=60, units={"distance": "min"})
NO_UNITS = pctsp.Instance([[0, 9], [9, 0]])


def after(instance, read, text):
    return pctsp.edited(instance, read(instance, text))


@pytest.mark.parametrize(
    ("instance", "read", "text", "argument", "value"),
    [
        (DAY, speed_edits, "40 mph", "speed", 40 * MILE),
        (DAY, speed_edits, "5 m/s", "speed", 18),
        (DAY, speed_edits, "80km/h", "speed", 80),
        (TOWNS, speed_edits, "40 mph", "speed", 40 * MILE),
        (NO_UNITS, speed_edits, "40 mph", "speed", 40),
        (DAY, budget_edits, "300 km", "budget", 300),
        (DAY, budget_edits, "100 miles", "budget", 100 * MILE),
        (DAY, budget_edits, "7,5", "budget", 7.5),
        (DAY, budget_edits, "8:30", "budget", 8.5),
        (DAY, budget_edits, "17 h", "budget", 17),
        (DAY, service_edits, "20", "service", 1 / 3),
        (DAY, service_edits, "0,5", "service", 0.5),
        (DAY, service_edits, "0:45", "service", 0.75),
        (TOWNS, service_edits, "20", "service", 1 / 3),
        (TOWNS, service_edits, "20m", "service", 1 / 3),
        (MINUTES, service_edits, "2", "service", 2),
        (NO_UNITS, service_edits, "20", "service", 20),
        (DAY, rate_edits, "£0.45 per mile", "cost_per_unit", 0.45 / MILE),
        (DAY.replace(units={"money": "€"}), rate_edits, "0,3 EUR/km", "cost_per_unit", 0.3),
    ],
)
def test_a_typed_amount_keeps_its_unit(instance, read, text, argument, value):
    assert getattr(after(instance, read, text), argument) == pytest.approx(value)


@pytest.mark.parametrize(
    ("instance", "read", "text", "words"),
    [
        (DAY, budget_edits, "17:00", "time of day"),
        (TOWNS, budget_edits, "5 pm", "time of day"),
        (DAY, budget_edits, "480", "480 min or 480 h or 480 km"),
        (DAY, budget_edits, "90m", "minutes or metres"),
        (MINUTES, budget_edits, "30 km", "distances are times"),
        (DAY, service_edits, "2", "2 min or 2 h"),
        (DAY, service_edits, "20:00", "time of day"),
        (DAY, speed_edits, "", "needs a speed, and it stays 50 km/h"),
        (DAY, speed_edits, "0", "speed"),
        (DAY, speed_edits, "40 horses", "50 km/h or 30 mph"),
        (MINUTES, speed_edits, "5", "need no speed"),
        (MINUTES, speed_edits, "40 mph", "distances are in min"),
        (DAY.replace(units={"money": "£"}), rate_edits, "€0.30", "prizes are in £"),
        (DAY, distance_unit_edits, "min", "km, which cannot be converted to min"),
        (MINUTES, length_unit_edits, "km", "min, which cannot be converted to km"),
    ],
)
def test_an_amount_that_could_mean_two_things_is_refused(instance, read, text, words):
    with pytest.raises(pctsp.InputError, match=words):
        after(instance, read, text)


def test_a_stop_in_the_table_follows_the_same_rules_as_its_field():
    limited = TOWNS.replace(budget=400)
    timed = pctsp.edited(limited, cell_edits(limited, {(1, "Service"): "20", (2, "Service"): "1 h"}))
    assert (timed.service.tolist(), timed.budget, timed.speed) == ([0, 1 / 3, 1], 8, 50)
    assert pctsp.edited(DAY, amount_edits(DAY, [1], ["Service"], "Add", "-5")).service[1] == pytest.approx(1 / 6)


def test_what_else_a_unit_changes_is_said():
    limited = TOWNS.replace(budget=400)
    words = " ".join(side_effects(limited, after(limited, service_edits, "20 min"), "service"))
    assert "50 km/h" in words
    assert "400 km has become 8 h" in words
    assert "taken to be in mi" in side_effects(NO_UNITS, after(NO_UNITS, speed_edits, "40 mph"), "speed")[0]
    assert side_effects(DAY, after(DAY, speed_edits, "60"), "speed") == []


@pytest.mark.parametrize("draw", [awkward_trip, awkward_priority_trip])
@pytest.mark.parametrize("seed", range(25))
def test_another_unit_of_distance_allows_the_same_tours_and_ranks_them_as_before(draw, seed):
    in_km = draw(seed, largest=5).replace(units={"distance": "km"})
    in_miles = pctsp.edited(in_km, [Edit.distance_unit("miles")])
    scale = 1 if in_miles.cost_per_unit != in_km.cost_per_unit or in_km.objective_name == "prize" else MILE
    for tour in all_tours(in_km):
        before, now = pctsp.evaluate(in_km, tour), pctsp.evaluate(in_miles, tour)
        assert now.feasible == before.feasible
        if before.feasible:
            assert (now.distance * MILE, now.objective * scale) == pytest.approx((before.distance, before.objective))


@pytest.mark.parametrize("metric", ["great_circle", "euclidean", "GEO", "EUC_2D"])
def test_coordinates_of_every_kind_give_converted_distances(metric):
    in_km = TOWNS.replace(metric=metric, units={"distance": "km"}, objective="cost", budget=500)
    for unit, size in (("mi", MILE), ("m", 0.001)):
        converted = after(in_km, distance_unit_edits, unit)
        assert (converted.shown_units.length, converted.budget) == (unit, pytest.approx(500 / size))
        assert converted.distances([0, 1, 2]) * size == pytest.approx(in_km.distances([0, 1, 2]))


def test_converting_there_and_back_gives_the_same_instance():
    day = DAY.replace(speed=62.5, cost_per_unit=0.45)
    assert after(after(day, distance_unit_edits, "mi"), distance_unit_edits, "km") == day
    in_minutes = after(day, length_unit_edits, "min")
    assert (in_minutes.budget, in_minutes.service[1]) == (480, 15)
    assert after(in_minutes, length_unit_edits, "h") == day


def test_a_wrong_name_is_replaced_without_converting_once_it_has_been_emptied():
    named = after(NO_UNITS, distance_unit_edits, "km")
    renamed = after(after(named, distance_unit_edits, ""), distance_unit_edits, "miles")
    assert (renamed, renamed.shown_units.distance) == (NO_UNITS, "mi")


def test_miles_over_the_globe_are_read_as_miles():
    day = pctsp.read(SHEET, units={"distance": "mi"}, speed="40 mph", budget="4 h")
    assert (day.speed, day.distances([0, 1])[0]) == (40, pytest.approx(DEGREE / MILE))
    assert pctsp.solve(day).tour == [0, 1]
    assert pctsp.solve(pctsp.read(SHEET, units={"distance": "mi"})).objective == pytest.approx(1200 - 4 * DEGREE)


def test_kilometres_are_not_shown_under_another_name():
    relabelled = pctsp.edited(TOWNS, [Edit.units({"distance": "mi", "length": "mi"})])
    assert (relabelled.shown_units.distance, relabelled.shown_units.length) == ("km", "km")


@pytest.mark.parametrize("suffix", ["json", "csv", "pctsp"])
def test_an_instance_in_miles_is_written_and_read_back(suffix, tmp_path):
    for in_km in (DAY, TOWNS):
        in_miles = after(in_km, distance_unit_edits, "mi")
        pctsp.write(in_miles, tmp_path / f"day.{suffix}")
        read = pctsp.read(tmp_path / f"day.{suffix}")
        assert (read, read.shown_units) == (in_miles, in_miles.shown_units)


def test_the_first_json_in_miles_still_opens_and_is_written_as_it_was(tmp_path):
    frozen = ROOT / "tests" / "formats" / "frozen" / "miles-v3.json"
    instance = pctsp.read(frozen)
    assert pctsp.solve(instance).objective == pytest.approx(200 - 2 * DEGREE / MILE)
    pctsp.write(instance, tmp_path / "miles.json")
    assert (tmp_path / "miles.json").read_text() == frozen.read_text()


def test_the_starting_point_keeps_what_a_conversion_depends_on():
    history = History(NO_UNITS)
    for read, text in [(distance_unit_edits, "km"), (budget_edits, "20"), (distance_unit_edits, "m")] * 2:
        history = history.set_up(*read(history.instance, text))
    assert (history.instance.costs[0, 1], history.instance.budget) == (9000, 20000)


@pytest.mark.parametrize(
    ("typed", "reread", "expected"),
    [
        ("300 km", {"speed": 60, "service": 0.5, "units": {"distance": "km", "length": "h"}}, (5, 60, 0.5)),
        ("2 h", {"speed": 1.5, "service": 30, "units": {"distance": "km", "length": "min"}}, (2, 50, 0.5)),
        ("2 h", {"units": {"distance": "mi"}}, (2, 50 / MILE, 0)),
        ("300 km", {"units": {"distance": "mi"}}, (300 / MILE, 1, 0)),
    ],
)
def test_typed_amounts_keep_their_meaning_when_the_file_is_read_in_other_units(typed, reread, expected):
    history = History(NO_UNITS.replace(units={"distance": "km"}))
    history = history.set_up(*budget_edits(history.instance, typed))
    carried, dropped = replayed(history, NO_UNITS.replace(**reread))
    instance = carried.instance
    assert ((instance.budget, instance.speed, instance.service[1]), dropped) == (pytest.approx(expected), [])


def typed_in_turn(base, *entries):
    history = History(base)
    for read, text in entries:
        history = history.set_up(*read(history.instance, text))
    return history


@pytest.mark.parametrize(("unit", "speed"), [("min", 60), ("km", 50)])
def test_naming_the_distances_after_a_time_was_typed_leaves_no_speed_of_1(unit, speed):
    history = typed_in_turn(NO_UNITS, (budget_edits, "2 h"))
    named = after(history.instance, distance_unit_edits, unit)
    reread = replayed(history, NO_UNITS.replace(units={"distance": unit})).history.instance
    assert [(each.budget, each.speed) for each in (named, reread)] == [(2, speed)] * 2
    assert ("50 km/h" in " ".join(side_effects(history.instance, named, "distance"))) == (unit == "km")


def test_a_bare_stop_from_before_there_were_units_becomes_minutes():
    before = typed_in_turn(NO_UNITS, (service_edits, "20"), (speed_edits, "60")).instance
    timed = after(before, budget_edits, "8 h")
    assert (timed.service[1], timed.speed) == (1 / 3, 60)
    assert "is now 20 min" in " ".join(side_effects(before, timed, "budget"))


def test_a_table_of_minutes_takes_over_times_and_drops_distances():
    in_km, in_minutes = (NO_UNITS.replace(units={"distance": unit}) for unit in ("km", "min"))
    day = [(budget_edits, "3 h"), (service_edits, "20"), (speed_edits, "70")]
    carried, dropped = replayed(typed_in_turn(in_km, *day), in_minutes)
    assert (carried.instance.budget, carried.instance.length_of([0, 1])) == (3, pytest.approx(38 / 60))
    assert dropped == ["speed from 1 to 70 km/h"]
    back, dropped = replayed(carried, in_km)
    assert (back.instance.budget, back.instance.speed, dropped) == (3, 50, [])
    carried, dropped = replayed(typed_in_turn(in_km, *day, (budget_edits, "100 km")), in_minutes)
    assert (carried.instance.budget, dropped) == (None, ["budget of 100 km"])


def test_a_currency_of_the_file_leaves_the_rate_as_it_was_shown():
    history = typed_in_turn(DAY, (distance_unit_edits, "mi"))
    carried, _ = replayed(history, DAY.replace(units=DAY.units | {"money": "$"}))
    assert carried.instance == history.instance


def test_other_places_inherit_no_edits_and_the_same_ones_keep_those_that_were_undone():
    history = History(TOWNS).do(Edit.prizes({1: 5})).do(Edit.forbid(2)).undo()
    others = TOWNS.replace(labels=[*"PQR"], coordinates=TOWNS.coordinates + 1)
    assert replayed(history, others) == (History(others), ["prize of B from 500 to 5", "forbid C"])
    assert replayed(history, TOWNS.replace(labels=[*"PQR"])).history.redo().instance.forbidden == (2,)


def test_a_correction_is_not_hidden_by_an_edit_of_the_same_thing():
    history = History(TOWNS, setup=(Edit.depot(1), Edit.end("any")), steps=((Edit.prizes({2: 9}),),))
    carried, dropped = replayed(history, TOWNS.replace(depot=2, prizes=[0, 5, 7]))
    assert (carried.instance.depot, carried.instance.end, carried.instance.prizes.tolist()) == (2, "any", [0, 5, 9])
    assert dropped == ["make B the depot"]
