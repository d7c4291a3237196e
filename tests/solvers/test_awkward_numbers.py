"""No method gives a wrong verdict on awkward numbers. `python -m benchmarks.verdicts` tries many more."""

from functools import cache

import pytest

import pctsp
from pctsp.methods import find_method
from tests import awkward_numbers
from tests.awkward_numbers import KINDS, METHODS, break_even_fault, fault, largest_for
from tests.exact_values import best_loss
from tests.support import awkward_priority_trip, awkward_trip, optimum

LARGEST = 8
LARGEST_FOR_FLOW = 6  # some cases of 8 nodes take those models seconds
ROWS = [(problem, method, options) for problem, rows in METHODS.items() for method, options in rows]

draw = cache(awkward_numbers.draw)


@pytest.mark.parametrize("rules", [False, True], ids=["classic", "rules"])
@pytest.mark.parametrize(("problem", "method", "options"), ROWS, ids=str)
def test_verdicts_are_true(problem, method, options, rules):
    entry, share = find_method(method, problem), 1 if (method, options) == ("bc", {}) else 8
    first = ROWS.index((problem, method, options)) % share
    largest = LARGEST_FOR_FLOW if method.startswith("flow") else min(LARGEST, largest_for(method))
    for seed in range(first * KINDS // share, (first + 1) * KINDS // share):
        case = draw(problem, seed, largest, rules)
        if entry.takes(case.instance):
            result = awkward_numbers.solve(case, seed, method, 60, **options)
            assert fault(case, result) is None, case.name
            if entry.exact and result.status not in ("optimal", "infeasible"):
                assert "floating-point" in result.message, case.name


@pytest.mark.parametrize("rules", [False, True], ids=["classic", "rules"])
@pytest.mark.parametrize("problem", METHODS)
def test_an_exact_break_even_is_true(problem, rules):
    for seed in range(rules, KINDS, 3):
        case = draw(problem, seed, LARGEST, rules)
        assert break_even_fault(case, seed, threads=1, time_limit=60) is None, case.name


def test_every_method_is_covered():
    assert {row[:2] for row in ROWS} == {(method.problem, method.name) for method in pctsp.METHODS}


@pytest.mark.parametrize("make", [awkward_trip, awkward_priority_trip])
def test_the_recursion_over_subsets_agrees_with_enumeration(make):
    for seed in range(40):
        instance = make(seed, 5)
        loss, best = best_loss(instance), optimum(instance)
        assert (None if loss is None else float(-loss if instance.maximise else loss)) == pytest.approx(best), seed
