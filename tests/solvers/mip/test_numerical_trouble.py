"""Huge and tiny amounts, and solvers that fail. Random draws of such numbers are in test_awkward_numbers.py."""

import highspy
import numpy as np
import pytest

import pctsp
from pctsp.solvers.lp.highs import LpStatus
from pctsp.solvers.lp.params import CheckedTreeParams
from pctsp.solvers.mip.params import ProofParams
from tests.awkward_numbers import draw, fault
from tests.exact_values import best_loss, loss_of
from tests.support import assert_right, middling_instance, optimum_by_subsets


def planar(size, seed):
    random = np.random.default_rng(seed)
    points = random.random((size, 2)) * 100
    return np.hypot(*(points[:, None] - points).T), random


@pytest.mark.parametrize("road", [np.inf, 99999999, 1e12])
def test_a_huge_prize_out_of_reach_changes_nothing(road):
    costs, random = planar(40, 3)
    prizes = np.round(random.random(40) * 25, 2)
    without = pctsp.solve(pctsp.Instance(costs[:-1, :-1], prizes[:-1], objective="profit"), "bc", None)
    costs[-1] = costs[:, -1] = road
    prizes[-1] = min(road, 1e12)
    result = pctsp.solve(pctsp.Instance(costs, prizes, objective="profit"), "bc", None, local_search=False)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(without.objective, abs=1e-6)


@pytest.mark.parametrize("constant", [1e10, 1e12 - 1000])
@pytest.mark.parametrize("seed", range(3))
def test_whole_numbers_are_exact_beside_a_huge_constant(constant, seed):
    costs, random = planar(11, seed)
    instance = pctsp.Instance(np.rint(costs) + constant, random.integers(1, 99, 11), random.integers(0, 40, 11), "60%")
    result = pctsp.solve(instance, "bc", None, local_search=False)
    assert (result.status, loss_of(instance, result.tour)) == ("optimal", best_loss(instance))


def test_copies_of_an_address_that_differ_in_the_last_bit():
    random = np.random.default_rng(1)
    points = (random.random((6, 2)) * 100).repeat(2, axis=0)
    rules = {"prizes": random.integers(1, 100, 12), "penalties": random.random(12) * 10, "min_prize": "60%"}
    best = optimum_by_subsets(pctsp.Instance(coordinates=points, **rules))
    points[1::2] *= 1 + 2.3e-16
    instance = pctsp.Instance(coordinates=points, **rules)
    assert_right(instance, pctsp.solve(instance, "bc", None, local_search=False), best, proven=True)


def test_ties_that_doubles_cannot_decide_end_as_feasible_with_a_reason(monkeypatch):
    monkeypatch.setattr("pctsp.solvers.lp.checked_tree.CHECKED_TREE", CheckedTreeParams(most_doubtful_nodes=5))
    costs = 9e11 + 0.001 * np.random.default_rng(1).integers(1, 3, (9, 9))
    result = pctsp.solve(pctsp.Instance(costs, required=range(9)), "bc", None)
    assert (result.status, result.stop_reason) == ("feasible", "finished")
    assert 0 < result.gap < 1e-13
    assert "floating-point" in result.message


@pytest.mark.parametrize("seed", range(12))
def test_the_proof_goes_on_when_scip_fails(seed, monkeypatch):
    def fail(_):
        raise Exception("SCIP: error in LP solver!")

    monkeypatch.setattr("pctsp.solvers.lp.scip.Scip._optimize_in_slices", fail)
    instance = middling_instance(seed, 12)
    best = optimum_by_subsets(instance)
    for method in ("bc", "rf", "gd"):
        assert_right(instance, pctsp.solve(instance, method, None, local_search=False), best, proven=method == "bc")


def test_highs_tries_again_after_a_failure(monkeypatch):
    status, calls = highspy.Highs.getModelStatus, iter(range(10**6))
    failure = highspy.HighsModelStatus.kSolveError
    instance = middling_instance(0)
    expected = pctsp.root_relaxation(instance).bound
    monkeypatch.setattr(highspy.Highs, "getModelStatus", lambda lp: status(lp) if next(calls) % 2 else failure)
    assert pctsp.root_relaxation(instance).bound == pytest.approx(expected)


def test_the_proof_goes_on_when_highs_fails_for_good(monkeypatch):
    monkeypatch.setattr("pctsp.solvers.lp.relaxation.solve_lp", lambda *_: (LpStatus.FAILED, 0))
    instance = middling_instance(1, 10)
    result = pctsp.solve(instance, "bc", None, local_search=False)
    assert_right(instance, result, optimum_by_subsets(instance), proven=True)


@pytest.mark.parametrize("end", [None, "any"])
def test_a_budget_is_kept_to_the_unit_beside_a_huge_constant(end):
    costs, random = planar(12, 5)
    rules = {"objective": "prize", "budget": 6e10 + 170, "end": end}
    instance = pctsp.Instance(np.rint(costs) + 1e10, random.integers(1, 99, 12), **rules)
    result = pctsp.solve(instance, "bc", None, local_search=False)
    assert (result.status, loss_of(instance, result.tour)) == ("optimal", best_loss(instance))
    assert "enumerated" in result.message


@pytest.mark.parametrize("method", ["bc", "rf", "gd"])
def test_scip_bounds_nothing_where_the_budget_is_ill_conditioned(method, monkeypatch):
    monkeypatch.setattr("pctsp.solvers.mip.proof.PROOF", ProofParams(enumerate_up_to=0))
    case = draw("PCTSP", 6019, 9, rules=True)
    assert fault(case, pctsp.solve(case.instance, method, 2, as_published=method == "rf", local_search=False)) is None


@pytest.mark.parametrize("method", ["bc", "rf", "gd"])
def test_scip_bounds_nothing_where_it_lacks_the_digits(method):
    case = draw("PCTSP", 10138, 9, rules=True)  # every tour takes two legs of 1e10, and the best differ by tens
    assert fault(case, pctsp.solve(case.instance, method, 60, local_search=False)) is None


@pytest.mark.parametrize("method", ["auto", "bc", "rf", "gd"])
def test_an_open_tour_stays_at_the_depot_rather_than_go_to_its_copy(method):
    case = draw("PCTSP", 20437, 8, rules=True)  # the copy is 1e-11 away, and nothing is gained there
    assert pctsp.solve(case.instance, method, 60).tour == [case.instance.depot]


@pytest.mark.parametrize("iterations", [3, 10, 20])
def test_an_lp_that_is_broken_off_still_gives_a_valid_bound(iterations, monkeypatch):
    def broken_off(lp, run):
        lp.setOptionValue("simplex_iteration_limit", iterations)
        lp.run()
        run.end(pctsp.StopReason.TIME_LIMIT)
        return LpStatus.INTERRUPTED, 1000

    monkeypatch.setattr("pctsp.solvers.lp.relaxation.solve_lp", broken_off)
    instance = middling_instance(1, 12)
    result = pctsp.solve(instance, "bc", None, local_search=False)
    assert result.bound <= optimum_by_subsets(instance)
    assert result.bound > 0 or iterations < 20


@pytest.mark.parametrize("method", ["flow-chaves", "flow-torres"])
def test_a_known_tour_does_not_hide_a_better_one_among_costs_that_agree_to_nine_digits(method):
    costs = 1e11 + np.array([[0, 10, 14, 12], [10, 0, 9, 15], [14, 9, 0, 11], [12, 15, 11, 0]])
    result = pctsp.solve(pctsp.Instance(costs, required=range(4)), method, None, start=[0, 2, 1, 3])
    assert (result.status, result.objective) == ("optimal", 4e11 + 42)


@pytest.mark.parametrize("method", ["auto", "bc", "kb-dfj", "tfr"])
def test_small_prizes_count_where_most_legs_are_huge(method):
    case = draw("TSPPP", 150018, 6)
    result = pctsp.solve(case.instance, method, None)
    assert (result.status, loss_of(case.instance, result.tour)) == ("optimal", case.best)
