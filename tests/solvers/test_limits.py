"""Every method keeps limits, and names those that leave no tour. `benchmarks.verdicts --limits` runs thousands."""

from functools import cache

import numpy as np
import pytest

import pctsp
from pctsp.methods import find_method
from pctsp.solvers.params import ExplanationParams
from tests.awkward_numbers import METHODS
from tests.support import assert_right, limited_trip, optimum

_PUBLISHED = {"as_published": True, "iterations": 5}
ROWS = [
    *METHODS["PCTSP"],
    ("cs", _PUBLISHED),
    ("ecs", _PUBLISHED | {"population": 5}),
    ("grasp", _PUBLISHED),
    ("tabu", {"iterations": 300, "moves": "paper"}),
]


@cache
def case(seed):
    instance = limited_trip(seed)
    return instance, optimum(instance)


@cache
def check_message(seed, message):
    """The rules that the message names leave no tour by themselves, and each limit among them is needed for that."""
    instance = case(seed)[0]
    named = [limit for limit in instance.limits if limit.name in message]
    rules = instance.replace(
        limits=named,
        budget=instance.budget if "budget" in message or "fits" in message else None,
        min_prize=instance.min_prize if "minimum prize" in message else 0,
        required=instance.required if "required" in message or "must visit" in message else (),
    )
    if named or optimum(instance.replace(limits=())) is not None:
        assert optimum(rules) is None, f"the rules that are named allow a tour: {message}"
    for limit in named:
        others = [other for other in named if other is not limit]
        assert optimum(rules.replace(limits=others)) is not None, f"{limit.name} plays no part: {message}"


def check(seed, method, options, time_limit=60):
    """One seed in three begins from a random tour, which mostly breaks a rule."""
    instance, best = case(seed)
    others = [node for node in np.random.default_rng(seed).permutation(instance.size) if node != instance.depot]
    start = [instance.depot, *others[seed % 4 :]] if seed % 3 == 0 else None
    result = pctsp.solve(instance, method, time_limit, start=start, **options)
    assert best is None or result.tour is not None, f"no tour was found: {result.message}"
    assert_right(instance, result, best, proven=best is None or find_method(method, "PCTSP").exact)
    if best is None:
        check_message(seed, result.message)
    return result


def check_break_even(seed):
    instance, best = case(seed)
    nodes = [node for node in range(instance.size) if node not in (instance.depot, instance.end)]
    if best is None or not nodes:
        return
    node = nodes[seed % len(nodes)]
    found = pctsp.break_even(instance, node, time_limit=60)
    required, forbidden = set(instance.required) - {node}, set(instance.forbidden) - {node}
    (forbidden if found.chosen else required).add(node)
    other = optimum(instance.replace(required=required, forbidden=forbidden))
    loss = None if other is None else pytest.approx(best - other if instance.maximise else other - best, abs=1e-6)
    assert found.exact
    assert found.cost == loss


@pytest.fixture(autouse=True)
def patient_explanations(monkeypatch):
    """On a busy machine, a search that is cut short would name more limits than it must."""
    patient = ExplanationParams(search_seconds=60, feasibility_seconds=60)
    monkeypatch.setattr("pctsp.solvers.no_tour.EXPLANATION", patient)


@pytest.mark.parametrize("row", range(len(ROWS)), ids=lambda row: str(ROWS[row]))
def test_a_method_agrees_with_enumeration(row):
    for seed in range(row % 10, 40, 10):
        print("instance", seed)
        check(seed, *ROWS[row])


def test_break_even_agrees_with_enumeration():
    for seed in range(12):
        check_break_even(seed)


def towns(size, **rules):
    points = np.random.default_rng(size).random((size, 2)) * 100
    return pctsp.Instance(coordinates=points, prizes=50, objective="profit", **rules)


def one_of(*nodes):
    return pctsp.Limit(dict.fromkeys(nodes, 1), least=1, most=1)


@pytest.mark.parametrize("method", ["bc", "cs", "tabu"])
def test_decimal_amounts_meet_a_bound_exactly(method):
    fees = pctsp.Limit([5, 0.1, 0.7, 0.3, 0.4], least=0.8, most=0.8)  # the depot's amount does not count
    instance = towns(5, limits=[fees, pctsp.Limit(1, most=2)])
    assert sorted(pctsp.solve(instance, method, **({} if method == "bc" else {"iterations": 20})).tour) == [0, 1, 2]


@pytest.mark.parametrize(
    ("size", "rules", "words"),
    [
        (6, {"limits": [pctsp.Limit(1, least=1.2, most=1.8)]}, "either at most 1 or at least 2."),
        (12, {"limits": [pctsp.Limit(2, least=7, most=7)]}, "either at most 6 or at least 8."),
        (12, {"limits": [pctsp.Limit(1, least=9)], "budget": 150}, "(at least 9) needs"),
        (150, {"limits": [pctsp.Limit(1, most=10)], "min_prize": 1020}, "of 1,020, a tour has at least 20."),
        (150, {"limits": [one_of(8, 9), one_of(1, 2), one_of(2, 3), one_of(1, 3)]}, "2 and 4 (exactly 1) together."),
        (150, {"limits": [*map(one_of, range(1, 31)), pctsp.Limit(1, most=29)]}, "and 28 other limits together."),
    ],
)
def test_a_heuristic_with_no_end_of_its_own_says_why_there_is_no_tour(size, rules, words):
    result = pctsp.solve(towns(size, **rules), "tabu", time_limit=None, patience=0)
    assert result.status == "infeasible"
    assert words in result.message


def test_limits_that_no_tour_can_break_leave_the_search_as_it_was():
    harmless = [pctsp.Limit({node: 1}, most=1) for node in range(40)] + [pctsp.Limit(0, most=0), pctsp.Limit(1, 39)]
    plain, limited = (pctsp.solve(towns(40, limits=limits), "tabu", None, iterations=30) for limits in ([], harmless))
    assert limited.tour == plain.tour


@pytest.mark.parametrize(("method", "iterations"), [("grasp", 1), ("tabu", 300)])
def test_a_long_tour_exchanges_its_stops_for_better_ones(method, iterations):
    """Travel is free, so the best 80 stops are those with the greatest prizes."""
    limits = [pctsp.Limit(1, most=80)]
    instance = towns(200, limits=limits).replace(prizes=np.arange(200), objective="prize")
    assert pctsp.solve(instance, method, None, start=range(81), iterations=iterations).prize == sum(range(120, 200))
