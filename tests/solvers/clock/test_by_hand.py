"""Days that were worked by hand: schedules, verdicts, and what a message says collides."""

import math

import numpy as np
import pytest

import pctsp
from pctsp.methods import methods_for
from pctsp.solvers.clock.params import LABELLING
from pctsp.solvers.params import ExplanationParams

LUNCH = (720, 810, 30)


def village(**rules):
    """Three stops, each 30 min from home and 40 min from the others, on a day from 08:30 to 17:00."""
    costs = np.full((4, 4), 40.0)
    costs[0] = costs[:, 0] = 30
    day = {"service": 20, "start_time": 510, "budget": 510, "objective": "prize", "units": {"length": "min"}}
    return pctsp.Instance(costs, [0, 5, 6, 7], labels=["Home", "Mill", "Farm", "Inn"], **day | rules)


@pytest.fixture(autouse=True)
def patient_explanations(monkeypatch):
    """On a busy machine, a search that is cut short would name more rules than it must."""
    patient = ExplanationParams(search_seconds=60, feasibility_seconds=60)
    monkeypatch.setattr("pctsp.solvers.clock.collisions.EXPLANATION", patient)


def test_a_break_is_taken_while_waiting_where_that_ends_the_day_soonest():
    day = village(windows={1: [(700, 700)], 2: [(820, 900)]}, breaks=[LUNCH])
    schedule = day.schedule_of([0, 1, 2])
    assert [(stop.arrival, stop.begin, stop.departure) for stop in schedule.stops[1:]] == [
        (540, 700, 720),
        (760, 820, 840),
    ]
    assert [(each.leg, each.begin, each.end) for each in schedule.breaks] == [(1, 760, 790)]
    assert (schedule.end, schedule.length) == (870, 360)
    assert [stop.slack for stop in schedule.stops] == [160, 90, 150]


def test_a_break_is_taken_on_the_way_if_the_arrival_would_be_too_late():
    schedule = village(windows={1: [(780, 780)]}, breaks=[(800, 810, 30)]).schedule_of([0, 1, 2])
    assert [(each.begin, each.end) for each in schedule.breaks] == [(800, 830)]
    assert schedule.stops[2].arrival == 870


@pytest.mark.parametrize("start", [510, 811])
def test_a_day_that_is_over_before_a_break_or_starts_after_it_has_none(start):
    result = pctsp.solve(village(start_time=start, budget=200, breaks=[LUNCH]))
    assert (result.prize, result.length, result.schedule.breaks) == (18, 200, ())


def test_a_tour_that_is_late_says_where_and_by_how_much():
    day = village(windows={2: [(500, 590)], 3: []}, budget=150)
    assert pctsp.evaluate(day, [0, 1, 2, 3]).violations == (
        "The tour ends at 11:50, which is 50 min after the day's end, 11:00.",
        "The visit to Farm begins at 10:00, which is 10 min after its latest time, 09:50.",
        "The tour visits Inn, which is closed.",
    )


@pytest.mark.parametrize("method", ["bc", "rr"])
def test_only_one_direction_of_a_symmetric_tour_is_on_time(method):
    for order in ([1, 2, 3], [3, 2, 1]):
        windows = {node: [(0, 540 + 60 * place)] for place, node in enumerate(order)}
        assert pctsp.solve(village(windows=windows), method).tour == [0, *order]


def test_a_stop_is_reached_through_another_where_the_direct_leg_is_too_slow():
    times = np.full((4, 4), 10.0)
    times[0, 3] = 100
    result = pctsp.solve(village(times=times, windows={3: [(0, 550)]}, required=[3], forbidden=[2]))
    assert (result.tour, result.status) == ([0, 1, 3], "optimal")


def test_with_shortest_paths_a_leg_takes_the_times_of_the_cheapest_way():
    costs = [[0, 1, 9, 9], [1, 0, 1, 9], [9, 1, 0, 1], [9, 9, 1, 0]]
    times = [[0, 3, 1, 1], [2, 0, 4, 1], [1, 5, 0, 6], [1, 1, 7, 0]]
    instance = pctsp.Instance(costs, times=times, shortest_paths=True)
    assert pctsp.evaluate(instance, [0, 3]).length == (3 + 4 + 6) + (7 + 5 + 2)


def test_stops_at_one_address_with_no_service_do_not_circle_for_ever():
    instance = pctsp.Instance(np.zeros((12, 12)), range(12), objective="prize", windows={1: [(0, 5)]})
    result = pctsp.solve(instance.replace(limits=[pctsp.Limit(1, most=9)]), "bc", local_search=False)
    assert (result.objective, result.status) == (sum(range(3, 12)), "optimal")


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        (
            {"required": [1, 2], "windows": {1: [(600, 600)], 2: [(615, 615)]}, "service": 0},
            "No tour visits both: Mill at 10:00 and Farm at 10:15 are 40 min apart.",
        ),
        ({"required": [3], "windows": {3: []}}, "A tour must visit Inn, which is closed."),
        (
            {"required": [1], "windows": {1: [(0, 530)]}},
            "No tour keeps the visit to Mill by 08:50: one that sets out at 08:30 arrives at 09:00 at the earliest.",
        ),
        (
            {"required": [1], "windows": {1: [(990, math.inf)]}},
            "No tour keeps the visit to Mill from 16:30 on and the day's end at 17:00 together: "
            "that visit begins at 16:30 at the earliest, and the day is then not over before 17:20.",
        ),
        (
            {"required": [1, 2], "windows": {1: [(715, 715)]}, "breaks": [LUNCH], "service": 100},
            "No tour keeps the visit to Mill at 11:55 and a break of 30 min begun between 12:00 and 13:30 together.",
        ),
        (
            {"required": [1, 2, 3], "windows": {1: [(0, 900)]}, "budget": 190},
            "No tour fits: the required stops need 3 h 20 min of the 3 h 10 min, which is 10 min too much.",
        ),
        (
            {
                "required": [1, 2],
                "days": 2,
                "windows": [{1: [], 2: []}, {1: [(600, 600)], 2: [(615, 615)]}],
                "service": 0,
            },
            "On day 2, no tour visits both: Mill at 10:00 and Farm at 10:15 are 40 min apart.",
        ),
        (
            {"done": [1], "now": 1000},
            "No tour keeps the day's end at 17:00: from Mill at 16:40, the day is not over before 17:10.",
        ),
    ],
)
@pytest.mark.parametrize("method", ["auto", "rr"])
def test_a_day_with_no_tour_names_what_collides(rules, message, method):
    result = pctsp.solve(village(**rules), method, time_limit=60)
    assert (result.status, result.message) == ("infeasible", message)


@pytest.mark.parametrize("rule", [{"windows": {1: []}}, {"breaks": [LUNCH]}, {"times": np.ones((4, 4))}, {"days": 2}])
def test_other_methods_refuse_by_name(rule):
    for method in methods_for("PCTSP"):
        if method.function and method.name not in ("auto", "bc", "rr"):
            with pytest.raises(pctsp.InputError, match=f"does not take {next(iter(rule))}; choose from auto, bc, rr"):
                pctsp.solve(village(**rule), method.name)


def test_a_proof_says_so_where_opening_hours_could_not_be_applied(tmp_path):
    sheet = tmp_path / "shops.csv"
    sheet.write_text("Name,Lat,Lon,Prize,Opening hours\nHome,51.5,7.4,0,\nMill,51.6,7.5,5,Mo 09:00-12:00\n")
    day = {"start_time": "08:30", "budget": "8 h", "speed": 40}
    assert "opening hours of 1 stop are not applied" in pctsp.solve(pctsp.read(sheet, **day)).message
    assert pctsp.solve(pctsp.read(sheet, date="2027-03-01", **day)).message == ""


def test_a_start_time_alone_is_no_rule():
    result = pctsp.solve(village(), "tabu", iterations=10)
    assert (result.prize, result.schedule.end) == (18, 710)


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        ({"windows": {0: [(0, 5)]}}, "Home is the depot, which has no window"),
        ({"windows": {1: [(9, 5)]}}, "window of node Mill is 5, which is before its earliest, 9"),
        ({"windows": {1: "9-5"}}, "windows of node Mill must be a list of"),
        ({"windows": {7: []}}, "node index from 0 to 3"),
        ({"windows": [{}, {}, {}], "days": 2}, "windows for 3 days, but days is 2"),
        ({"breaks": [(1, 2)]}, "must be a list of .earliest, latest, duration."),
        ({"breaks": [(1, 2, math.nan)]}, "duration of break 1"),
        ({"times": [[0, 1], [1, 0]]}, "times must be a square matrix"),
        ({"days": 1.5}, "whole number from 1 to 31"),
        ({"done": [1, 1]}, "Mill is among the stops made more than once"),
        ({"done": [1], "now": 500}, "go on at 08:20, which is before the day starts at 08:30"),
    ],
)
def test_bad_input_names_the_cause_and_the_place(rules, words):
    with pytest.raises(pctsp.InputError, match=words):
        village(**rules)


def test_a_fixed_end_is_reached_on_every_day_and_pays_once():
    result = pctsp.solve(village(days=3, end=3, budget=110))
    assert sorted(result.tours) == [[0, 1, 3], [0, 2, 3], [0, 3]]
    assert (result.prize, result.travel, result.status) == (18, 170, "optimal")


@pytest.mark.parametrize(("now", "has_lunch_to_come"), [(730, True), (790, False)])
def test_a_break_counts_as_taken_once_it_fits_among_the_stops_made(now, has_lunch_to_come):
    day = village(breaks=[LUNCH], done=[1], now=now, required=[2, 3])
    result = pctsp.solve(day)
    assert result.tour[:2] == [0, 1]
    assert result.schedule.end == now + 150 + 30 * has_lunch_to_come


def test_a_search_that_runs_out_of_room_ends_with_its_bound(monkeypatch):
    day = pctsp.generate("customers", 40, seed=3)
    best = pctsp.solve(day, "bc", time_limit=60)
    monkeypatch.setattr(
        "pctsp.solvers.clock.labelling.passes.LABELLING", LABELLING._replace(most_bytes=0, first_capacity=0)
    )
    monkeypatch.setattr("pctsp.solvers.clock.recreate.search.RuinAndRecreate.until_stagnant", lambda *_: None)
    result = pctsp.solve(day, "bc", time_limit=60)
    assert (best.status, result.status) == ("optimal", "feasible")
    assert result.objective <= best.objective <= result.bound
    assert "ran out of room" in result.message


def test_a_seed_repeats_ruin_and_recreate():
    trip = pctsp.generate("customers", 50, seed=1, days=2)
    first, second = (pctsp.solve(trip, "rr", None, seed=4, iterations=2000) for _ in range(2))
    assert first.tour == second.tour
