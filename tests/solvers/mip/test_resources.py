"""The exact methods under additive rules that they do not know by name, against enumeration."""

import itertools

import numpy as np
import pytest

import pctsp
from pctsp.solvers.lp.side_constraints import cover_cuts, side_constraints
from pctsp.solvers.normal import normalise
from tests.awkward_numbers import METHODS
from tests.solvers.mip.further_rules import draw_loads, in_force, load, optimum_under
from tests.support import assert_right, awkward_trip, middling_instance

EXACT = ("auto", "bc", "flow-chaves", "flow-torres")
SEARCHES = [(method, options) for method, options in METHODS["PCTSP"] if method in (*EXACT, "rf", "gd")]


def check(instance, loads, searches):
    best = optimum_under(instance, loads)
    with in_force(loads):
        instance = instance.replace()
        for method, options in searches:
            result = pctsp.solve(instance, method, None, **options)
            if result.tour is not None or method in EXACT or result.status != "unknown":
                assert_right(instance, result, best, proven=method in EXACT)
            assert result.tour is None or all(each.admits(result.tour) for each in loads)


@pytest.mark.parametrize("seed", range(2 * len(SEARCHES)))
def test_every_search_keeps_further_rules(seed):
    instance = awkward_trip(seed, 8)
    check(instance, draw_loads(seed, instance.size), [SEARCHES[seed % len(SEARCHES)]])


@pytest.mark.parametrize("seed", range(6))
def test_the_checked_tree_keeps_further_rules(seed, monkeypatch):
    monkeypatch.setattr("pctsp.solvers.mip.proof._exhausted_by_scip", lambda *_: False)
    monkeypatch.setattr("pctsp.solvers.mip.proof.has_ill_conditioned_rows", lambda _: False)
    check(middling_instance(seed, 8), draw_loads(seed, 8), [("bc", {"local_search": False})])


def test_no_row_or_cover_cut_removes_a_feasible_set_and_every_other_set_is_cut_off():
    sets = np.array([(True, *rest) for rest in itertools.product((False, True), repeat=5)])
    for seed in range(40):
        loads = draw_loads(seed, 6)
        with in_force(loads):
            problem = normalise(pctsp.Instance(np.ones((6, 6))))
        keeps = np.array([all(each.admits(np.flatnonzero(visited)) for each in loads) for visited in sets])
        for row in side_constraints(problem):
            assert (sets[keeps] @ row.visits >= row.least - 1e-14 * np.abs(row.visits).sum()).all()
        for visited, feasible in zip(sets, keeps, strict=True):
            cuts = cover_cuts(problem, visited)
            assert bool(cuts) != feasible
            for cut in cuts:
                assert cut.weight * visited[cut.nodes].sum() < cut.least
                assert (cut.weight * sets[keeps][:, cut.nodes].sum(axis=1) >= cut.least).all()


@pytest.mark.parametrize(("bounds", "stops"), [({"least": 1}, 4), ({"most": 1.3333331}, 3)])
def test_equal_amounts_that_just_miss_a_bound_need_few_cuts(bounds, stops):
    costs = np.ones((30, 30))
    with in_force([load("A", [0] + [0.3333333] * 29, **bounds)]):
        instance = pctsp.Instance(costs, penalties=2 if "most" in bounds else 0)
        result = pctsp.solve(instance, "bc", None, local_search=False)
    assert (result.status, len(result.tour) - 1) == ("optimal", stops)


def test_the_shortest_of_the_best_tours_keeps_the_minimum_prize():
    """Nodes 1 to 3 are each worth 5 and one stop is allowed. The nearest pays no prize, and the next is the answer."""
    points = [[0, 0], [1, 0], [0, 2], [-3, 0]]
    with in_force([load("A", [0, 1, 1, 1], most=1)]):
        instance = pctsp.Instance(
            coordinates=points, prizes=[0, 0, 2, 2], penalties=[0, 5, 3, 3], min_prize=2, objective="prize"
        )
        assert pctsp.solve(instance, "bc", None, start=[0, 3]).tour == [0, 2]
