import itertools
import math

import numpy as np
import pytest
from scipy import stats

from pctsp.experiments.exports import as_latex
from pctsp.experiments.significance import holm, signed_rank_test
from tests.experiments.records import results_of, row


@pytest.mark.parametrize(("size", "method"), [(1, "exact"), (6, "exact"), (25, "exact"), (150, "asymptotic")])
def test_the_p_value_is_scipys(size, method):
    differences = np.random.default_rng(size).normal(0.2, 1, size)
    assert signed_rank_test(differences.tolist())[0] == pytest.approx(stats.wilcoxon(differences, method=method).pvalue)


def test_with_shared_ranks_and_zeros_it_is_that_of_every_choice_of_signs():
    differences = [1, 1, -1, 2, 2, 3, -3, 5, math.inf]
    ranks = stats.rankdata(np.abs(differences))
    observed = ranks @ np.sign(differences)
    as_extreme = [abs(ranks @ signs) >= observed for signs in itertools.product((-1, 1), repeat=len(ranks))]
    assert signed_rank_test([0, *differences, 0]) == (pytest.approx(np.mean(as_extreme)), observed)
    assert signed_rank_test([0, 0]) == (1, 0)


def test_holms_correction_by_hand():
    assert holm([0.01, 0.04, 0.03, 0.005, 0.9]) == pytest.approx([0.04, 0.09, 0.09, 0.025, 0.9])


@pytest.mark.parametrize("maximise", [False, True])
def test_instances_are_paired_by_their_means_and_the_better_method_comes_first(maximise):
    sign, rows = -1 if maximise else 1, []
    for number, seed in itertools.product(range(1, 9), (1, 2)):
        values = {"weak_1": 100 + number * seed, "good": 100, "mixed": 100 + (-1) ** number * number / 4}
        rows += [row(f"i{number}", name, seed, (1, sign * value), maximise=maximise) for name, value in values.items()]
    results = results_of(rows)
    tests = results.differences.select("method", "against", "wins", "ties", "losses", "p_holm", "significant").rows()
    assert tests[0] == ("good", "weak_1", 8, 0, 0, pytest.approx(3 * 2 / 2**8), True)
    assert (tests[2][2:5], tests[2][6]) == ((4, 0, 4), False)
    assert results.findings[0] == (
        "good has better tours than weak_1 on 8 of 8 instances, ties on 0 and loses on 0: "
        "a real difference (p = 0.023)."
    )
    assert r"\textbf{good against weak\_1, objective by instance: 8/0/0, $p = 0.023$}" in as_latex(results).decode()


def test_no_tour_loses_and_a_failed_run_is_left_out():
    rows = [row("a", "sure", seed, (1, 100)) for seed in (1, 2, 3)]
    rows += [row("a", "unsure", 1, status="unknown"), row("a", "unsure", 2), row("a", "unsure", 3, (1, 100))]
    results = results_of(rows)
    assert results.differences.select("method", "wins", "ties", "losses").rows() == [("sure", 1, 1, 0)]
    assert "too few to tell" in results.findings[0]


def test_a_long_sweep_is_compared_with_its_best_value():
    rows = [row("a", f"m{number}", 1, (1, 100 + abs(number - 7))) for number in range(40)]
    assert results_of(rows).differences["method"].to_list() == ["m7"] * 39


def test_methods_that_always_tie_are_compared_by_time():
    rows = [
        row("a", name, seed, (0.1, 100), status="optimal", seconds=seconds * seed)
        for seed in range(1, 7)
        for name, seconds in (("slow", 3), ("fast", 1))
    ]
    assert results_of(rows).findings == [
        "fast and slow tie in value; in time, the first wins on 6 of 6 runs, ties on 0 and loses on 0: "
        "a real difference on these instances (p = 0.031)."
    ]
