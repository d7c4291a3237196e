"""The local search on instances whose best tour is known by construction."""

import numpy as np
import pytest

import pctsp
from pctsp.solvers.local_search.improver import Improver
from pctsp.solvers.normal import normalise
from pctsp.solvers.run import Run


def searched(instance, effort):
    problem = normalise(instance)
    run = Run(problem)
    Improver(problem, run).work(effort)
    return pctsp.evaluate(instance, run.shown_tour(run.tour))


def town_and_villages():
    """The depot lies among 550 scattered villages. Far off, 550 houses stand in a ring so small that only they pay."""
    random = np.random.default_rng(1)
    angles = np.linspace(0, 2 * np.pi, 550, endpoint=False)
    town = np.column_stack((np.cos(angles), np.sin(angles))) * 100 + (4000, 0)
    points = np.vstack(([0, 0], random.uniform(-500, 500, (550, 2)), town))
    return np.hypot(*(points[:, None] - points).T), np.r_[0, np.ones(1100)]


ROUND_THE_TOWN = 2 * 3900 + 2 * np.pi * 100 + 2


@pytest.mark.parametrize("rule", [{"min_prize": 550}, {"objective": "prize", "budget": ROUND_THE_TOWN}], ids=str)
def test_a_far_cluster_is_preferred_to_near_nodes(rule):
    costs, prizes = town_and_villages()
    found = searched(pctsp.Instance(costs, prizes, **rule), 1_500_000)
    assert found.prize >= 550
    assert found.travel <= ROUND_THE_TOWN


def street_grid(side, no_road, min_prize):
    """A square of streets, some closed, but none on one round of all its corners."""
    random = np.random.default_rng(2)
    corners = np.arange(side * side).reshape(side, side)
    lanes = [row[1:] if number % 2 == 0 else row[:0:-1] for number, row in enumerate(corners)]
    witness = np.concatenate((*lanes, corners[::-1, 0]))
    is_open = np.zeros((side * side,) * 2, dtype=bool)
    is_open[corners[:-1], corners[1:]] = random.random((side - 1, side)) < 0.5
    is_open[witness, np.roll(witness, -1)] = True
    lengths = np.triu(random.integers(5, 15, is_open.shape), 1)
    return pctsp.Instance(np.where(is_open | is_open.T, lengths + lengths.T, no_road), 1, 0, min_prize)


@pytest.mark.parametrize("no_road", [np.inf, 99_999_999])
@pytest.mark.parametrize("min_prize", ["60%", "100%"])
def test_sparse_roads_get_a_tour(no_road, min_prize):
    assert searched(street_grid(20, no_road, min_prize), 600_000).travel < 15 * 400


@pytest.mark.parametrize(("method", "iterations"), [("grasp", 5), ("tabu", 500)])
def test_the_heuristics_find_tours_on_sparse_roads(method, iterations):
    assert pctsp.solve(street_grid(20, np.inf, "60%"), method, None, iterations=iterations).tour is not None


def test_a_huge_prize_does_not_hide_small_gains():
    angles = np.random.default_rng(3).permutation(60) * 2 * np.pi / 60
    points = np.column_stack((np.cos(angles), np.sin(angles)))
    prizes = np.r_[0, 1e12, np.ones(58)]
    instance = pctsp.Instance(np.hypot(*(points[:, None] - points).T), prizes, objective="profit")
    assert searched(instance, 20_000).travel == pytest.approx(120 * np.sin(np.pi / 60))
