"""Branching on regions, in SCIP's tree and ahead of it, against a recursion over subsets."""

import numpy as np
import pytest

import pctsp
from pctsp.solvers.lp.separation.clusters import clusters
from pctsp.solvers.lp.separation.separator import Separator
from pctsp.solvers.lp.separation.subtours import around_region
from pctsp.solvers.lp.support import Point
from pctsp.solvers.mip.params import ProofParams, SplitParams
from tests.exact_values import best_loss
from tests.support import assert_right


def three_villages(seed):
    """Of four houses each, with a minimum prize or a budget that falls between whole villages."""
    random = np.random.default_rng(seed)
    points = (random.random((3, 2)) * 300).repeat(4, axis=0) + random.random((12, 2)) * 20
    costs = np.rint(np.hypot(*(points[:, None] - points).T) + random.random((12, 12)) * 10 * (seed % 3 == 0))
    rules = {"min_prize": "55%"} if seed % 2 else {"objective": "prize", "budget": 2.1 * np.sort(costs[0])[-3]}
    return pctsp.Instance(costs, random.integers(10, 60, 12), end=[None, None, "any", 1][seed // 4 % 4], **rules)


@pytest.mark.parametrize("where", ["in the tree", "ahead of the tree", "ahead, with roots that take turns"])
@pytest.mark.long
def test_branching_on_regions_loses_no_tour(where, monkeypatch):
    if where != "in the tree":
        turns = {"pause_from": 0, "most_lead": 0} if where.endswith("take turns") else {}
        params = SplitParams(score=0.1, above_edges=1, **turns)
        monkeypatch.setattr("pctsp.solvers.mip.proof.PROOF", ProofParams(split_from=0))
        monkeypatch.setattr("pctsp.solvers.mip.sparse_search.SPLIT", params)
    regions, region_cuts = [], Separator.region_cuts

    def noting_regions(separator, point, entered):
        regions.extend(entered)
        return region_cuts(separator, point, entered)

    monkeypatch.setattr(Separator, "region_cuts", noting_regions)
    for seed in range(16):
        instance = three_villages(seed)
        best = float(best_loss(instance)) * (-1 if instance.maximise else 1)
        assert_right(instance, pctsp.solve(instance, "bc", None, local_search=False), best, proven=True)
    assert regions


def test_a_region_that_is_entered_gets_a_cut_on_every_thin_border_toward_the_depot():
    # On a line from the depot, the border after node 3 is crossed twice, and the three before it only once.
    point = Point(np.arange(4), np.arange(1, 5), np.array([1.0, 1.0, 1.0, 2.0]), np.ones(5))
    found = around_region(point, np.arange(5) == 4, 0.01)
    assert [np.flatnonzero(inside).tolist() for inside in found] == [[3, 4], [2, 3, 4], [1, 2, 3, 4]]


def test_clusters_are_the_groups_that_stand_apart():
    places = np.array([0, 1, 2, 50, 51, 52, 60, 61, 62])
    found = clusters(np.abs(places[:, None] - places).astype(float), *np.triu_indices(9, 1))
    assert {tuple(np.flatnonzero(inside)) for inside in found} == {(3, 4, 5), (6, 7, 8), (3, 4, 5, 6, 7, 8)}
