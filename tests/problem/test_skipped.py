"""The reasons for skipping a node, against enumeration."""

import itertools

import numpy as np
import pytest

import pctsp
from pctsp.problem.skipped import why_skipped
from tests import three_days
from tests.days import DAY, TOUR


def test_each_reason():
    assert why_skipped(DAY, TOUR) == {4: "Closed", 5: "Out of reach: it collides with Mill at 10:00", 6: "Not chosen"}
    assert why_skipped(DAY, TOUR, proven=True)[6] == "Not worth it"
    changed = DAY.replace(forbidden=[4], windows={5: [(8.5, 8.75)], 6: [(17, 18)]})
    assert why_skipped(changed, TOUR) == {
        4: "Forbidden",
        5: "Out of reach, even as the only stop",
        6: "Closed from the start of the day to its end",
    }


def test_a_quicker_way_through_another_stop_keeps_a_node_in_reach():
    instance = pctsp.Instance([[0, 1, 9], [1, 0, 1], [9, 1, 0]], prizes=1, windows={2: [(0, 3)]}, service=1)
    assert why_skipped(instance, [0])[2] == "Not chosen"
    for change in ({"service": 1.5}, {"forbidden": [1]}):
        assert why_skipped(instance.replace(**change), [0])[2].startswith("Out of reach")


def test_a_node_that_fits_beside_each_of_two_appointments_but_not_between_them():
    windows = {1: [(1, 1)], 2: [(3, 3)], 3: [(1.5, 2.5)]}
    times = np.array([[0, 1, 1, 1], [1, 0, 1, 1.5], [1, 1, 0, 1], [1, 1, 1, 0]])
    instance = pctsp.Instance(times, prizes=1, windows=windows, required=[1, 2], labels=list("ABCD"))
    assert why_skipped(instance, [0, 1, 2]) == {3: "Out of reach: it collides with B at 1 and C at 3"}


@pytest.mark.parametrize("end", [None, "any", 4])
def test_no_feasible_tour_visits_a_node_that_is_called_closed_or_out_of_reach(end):
    claims = 0
    for seed in range(12):
        random = np.random.default_rng(seed)
        opens = random.integers(0, 25, 5).tolist()
        instance = pctsp.Instance(
            np.where(random.random((5, 5)) < 0.1, np.inf, 1),
            times=random.choice([1, 2, 12, 20], (5, 5)),
            windows={node: [(opens[node], opens[node] + int(random.integers(8)))] for node in (1, 2, 3)},
            service=random.integers(0, 3, 5),
            breaks=[(8, 12, 3)][: seed % 2],
            required=[1, 2][: seed % 3],
            start_time=2,
            budget=28,
            end=end,
        )
        tours = ([0, *stops] for count in range(5) for stops in itertools.permutations(range(1, 5), count))
        visitable = {node for tour in tours if pctsp.evaluate(instance, tour).feasible for node in tour}
        ruled_out = {node for node, reason in why_skipped(instance, [0]).items() if reason != "Not chosen"}
        assert not ruled_out & visitable
        claims += len(ruled_out)
    assert claims >= 5


def test_a_reason_holds_for_all_the_days_that_are_left():
    assert why_skipped(three_days.TRIP, three_days.TOUR) == {
        4: "Closed on every day",
        5: "Out of reach on every day, even as the only stop",
        6: "Out of reach: it collides with Quay at 10:00 on Wednesday 3 March",
    }
    assert why_skipped(three_days.TRIP, [0, 0, 0, 3])[1] == "Not chosen"
    for now, reason in (
        (10.5, "Out of reach, even as the only further stop"),
        (11.6, "Closed for the rest of the trip"),
    ):
        assert why_skipped(three_days.TRIP.replace(done=[2], now=now), [0, 2, 0, 0, 3])[1] == reason


@pytest.mark.parametrize("end", [None, "any", 4])
def test_no_feasible_trip_of_two_days_visits_a_node_that_is_ruled_out(end):
    claims, last = 0, [4] if end == 4 else []
    size = 4 + len(last)
    for seed in range(12):
        random = np.random.default_rng(seed)
        done = [[], [], [3], [3, *last, 0]][seed % 4]
        instance = pctsp.Instance(
            np.ones((size, size)),
            times=random.choice([1, 2, 9], (size, size)),
            windows=[
                {node: [(opens, opens + 3)][: random.integers(4)] for node, opens in enumerate(day, 1)}
                for day in random.integers(0, 16, (2, 3)).tolist()
            ],
            service=random.integers(0, 3, size),
            breaks=[(8, 12, 2)][: seed // 6],
            required=[1][: seed % 3],
            start_time=2,
            budget=20,
            end=end,
            days=2,
            done=done,
            now=6 if done else None,
        )
        orders = (order for count in range(4) for order in itertools.permutations(range(1, 4), count))
        tours = ([0, *order[:cut], *last, 0, *order[cut:], *last] for order in orders for cut in range(len(order) + 1))
        visitable = {node for tour in tours if pctsp.evaluate(instance, tour).feasible for node in tour}
        ruled_out = {node for node, reason in why_skipped(instance, [0, *done]).items() if reason != "Not chosen"}
        assert not ruled_out & visitable
        claims += len(ruled_out) if visitable else 0
    assert claims >= 3
