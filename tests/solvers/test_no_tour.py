"""A result with no tour says which rules collide. The amounts are worked by hand."""

import numpy as np
import pytest

import pctsp
from pctsp.solvers.params import ExplanationParams
from tests.solvers.mip.further_rules import in_force, load

# The corners of a rectangle of 120 by 90 km, whose diagonal is 150 km.
DAY = {
    "coordinates": [[0, 0], [120, 0], [120, 90], [0, 90]],
    "labels": ["Home", "Ash", "Elm", "Oak"],
    "prizes": [0, 10, 20, 40],
    "objective": "prize",
    "speed": 60,
    "service": 0.5,
    "units": {"distance": "km", "length": "h"},
}


def tree(size):
    """Roads with no cycle."""
    costs, nodes = np.full((size, size), np.inf), np.arange(1, size)
    costs[nodes, (nodes - 1) // 2] = costs[(nodes - 1) // 2, nodes] = 5
    return costs


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        ({"required": [1, 2, 3], "budget": 8}, "the required stops need 8 h 30 min of the 8 h"),
        ({"required": [2], "budget": 5}, "the required stops need 5 h 30 min of the 5 h"),
        ({"end": 2, "budget": 2}, "Elm needs 3 h of the 2 h"),
        ({"min_prize": 60, "budget": 6}, "the minimum prize of 60 needs 7 h of the 6 h"),
        ({"min_prize": 50, "required": [1], "budget": 6}, "the required stops and the minimum prize of 50 need 7 h"),
    ],
)
def test_a_budget_that_is_too_small_is_set_against_what_the_rules_need(rules, words):
    result = pctsp.solve(pctsp.Instance(**DAY | rules), time_limit=None)
    assert result.status == "infeasible"
    assert words in result.message


ONE_STOP = load("A", [0, 1, 1, 1], most=1)
HARMLESS = [load(label, [0, 1, 1, 0], most=1.5) for label in range(9)]


@pytest.mark.parametrize(
    ("rules", "loads", "words"),
    [
        ({}, [load("A", [0, 1, 1, 1], least=4)], "load A comes to 3 at best with []"),
        ({"required": [1, 2], "end": 3}, [load("A", [0, 2, 3, 0], most=4)], "5 at best with [the required stops]"),
        ({}, [load("A", [0, 3, 3, 3], least=4, most=4)], "load A: a tour has either at most 3 or at least 6"),
        ({"min_prize": 50}, [*HARMLESS, ONE_STOP], "load A comes to 2 with [the minimum prize of 50]"),
        ({"required": [1]}, [ONE_STOP, load("B", [0, 0, 1, 1], least=1)], "0 with [the required stops, load A]"),
        ({"required": [1]}, [ONE_STOP, load("B", [0, 2, 3, 4], least=5), *HARMLESS], "B comes to 4 with [load A]"),
        ({"budget": 6}, [load("B", [0, 1, 1, 1], least=2), *HARMLESS], "load B needs 7 h of the 6 h"),
    ],
)
def test_a_new_rule_is_named_with_only_the_rules_that_it_collides_with(rules, loads, words, monkeypatch):
    monkeypatch.setattr(
        "pctsp.solvers.no_tour.EXPLANATION", ExplanationParams(search_seconds=60, feasibility_seconds=60)
    )
    with in_force(loads):
        result = pctsp.solve(pctsp.Instance(**DAY | rules), time_limit=None)
    assert result.status == "infeasible"
    assert words in result.message


def test_a_heuristic_that_ends_with_no_tour_gets_the_same_reason():
    result = pctsp.solve(pctsp.Instance(**DAY, required=[1, 2, 3], budget=8), "grasp", None, iterations=2)
    assert result.status == "infeasible"
    assert "need 8 h 30 min of the 8 h" in result.message


def test_a_stop_at_a_dead_end_is_named_and_shortest_paths_are_offered():
    instance = pctsp.Instance(tree(7), required=[5], labels=list("ABCDEFG"))
    result = pctsp.solve(instance, "cs")
    assert result.status == "infeasible"
    assert "must visit F" in result.message
    assert "shortest_paths=True" in result.message
    assert pctsp.solve(instance.replace(shortest_paths=True)).objective == 20


def test_shortest_paths_are_offered_only_where_they_give_a_tour():
    apart = tree(7)
    apart[2, 5] = apart[5, 2] = np.inf
    assert "shortest_paths" not in pctsp.solve(pctsp.Instance(apart, required=[5])).message
    for budget in (19, 20):
        result = pctsp.solve(pctsp.Instance(tree(7), required=[5], budget=budget), time_limit=None)
        assert ("shortest_paths" in result.message) == (budget == 20)


def test_a_large_tree_has_no_tour_without_any_search():
    result = pctsp.solve(pctsp.Instance(tree(600), 1, 1, "60%"), time_limit=0)
    assert result.status == "infeasible"
    assert "pay only 3 together" in result.message


def test_a_network_with_cycles_but_no_tour_is_proven_so():
    """The Petersen graph has no cycle through all its nodes, though its relaxation has a solution."""
    costs, five = np.full((10, 10), np.inf), np.arange(5)
    for tails, heads in ((five, (five + 1) % 5), (five, five + 5), (five + 5, (five + 2) % 5 + 5)):
        costs[tails, heads] = costs[heads, tails] = 1
    assert pctsp.solve(pctsp.Instance(costs, 1, min_prize=10), time_limit=None).status == "infeasible"
    assert pctsp.solve(pctsp.Instance(costs, 1, min_prize=9), time_limit=None).objective == 9
