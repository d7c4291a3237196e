"""The methods of Clímaco, Simonetti and Rosseti with nothing of ours, on their instances."""

import pytest

import pctsp

OPTIMA = {"v20": 2302, "v30c": 3236, "v50a": 4328, "v100b": 6760}


def solved(shared, name, method, **options):
    instance = pctsp.read(next((shared / "chaves2005").glob(f"{name}*")), min_prize="75%")
    return pctsp.solve(instance, method, None, **options)


@pytest.mark.parametrize("name", OPTIMA)
def test_branch_and_cut_proves_with_subtour_cuts_alone(shared, name):
    result = solved(shared, name, "bc", as_published=True)
    assert (result.objective, result.status) == (OPTIMA[name], "optimal")
    assert set(result.details["cuts"]) <= {"subtour"}
    assert result.details["found_by"] == "tree search"


@pytest.mark.parametrize("name", OPTIMA)
def test_relax_and_fix_returns_the_tour_that_its_fixing_made(shared, name):
    result = solved(shared, name, "rf", as_published=True)
    assert (result.details["found_by"], result.details["passes"]) == ("fixing", [result.objective])
    assert result.bound <= OPTIMA[name] <= result.objective <= 1.01 * OPTIMA[name]


def test_guided_diving_dives_once():
    results = [
        pctsp.solve(pctsp.generate("uniform", 50, seed=seed), "gd", None, as_published=True) for seed in (1, 2, 3)
    ]
    assert all(set(result.details["cuts"]) == {"subtour"} and result.details["dives"] <= 1 for result in results)
    assert any(result.details["fixings"] for result in results)


def test_relax_and_fix_says_when_its_tour_is_not_from_the_fixing(shared):
    result = solved(shared, "v100b", "rf", local_search=False, backtracks=0)
    if result.objective in result.details["passes"]:
        assert not result.message
    else:
        assert f"came from {result.details['found_by']}" in result.message
