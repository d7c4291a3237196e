"""Groups are recognised from limits, their cuts hold for every feasible tour, and proofs with them are right."""

import itertools
from collections import Counter

import numpy as np
import pytest

import pctsp
from pctsp.solvers.lp.groups import find_groups
from pctsp.solvers.lp.separation.separator import Separator
from pctsp.solvers.lp.support import Point
from pctsp.solvers.mip.params import PROOF
from pctsp.solvers.normal import normalise
from pctsp.solvers.run import Run
from tests.solvers.lp import grouped
from tests.support import all_tours, assert_right


def groups_of(*limits, required=()):
    problem = normalise(pctsp.Instance(np.ones((10, 10)), limits=limits, required=required))
    return [(group.members.tolist(), group.at_most_one, group.at_least_one) for group in find_groups(problem)]


def test_groups_are_recognised_whatever_the_amounts():
    assert groups_of(pctsp.Limit({1: 0.1, 2: 0.1}, most=0.1, least=0.1)) == [([1, 2], True, True)]
    assert groups_of(pctsp.Limit({1: 3, 2: 3}, most=5), pctsp.Limit({1: 9, 2: 8}, least=1)) == [([1, 2], True, True)]
    assert groups_of(pctsp.Limit({1: 1, 2: 5, 3: 6, 4: 9}, most=10)) == [([2, 3, 4], True, False)]
    assert groups_of(pctsp.Limit({1: 1, 2: 5, 3: 6}, least=2)) == [([2, 3], False, True)]
    assert groups_of(pctsp.Limit({1: 1, 2: 1, 3: 1}, most=2, least=1), required=[1]) == [([2, 3], True, False)]
    assert groups_of(pctsp.Limit({1: 0.1, 2: 0.2}, most=0.3), pctsp.Limit(1, least=3, most=5)) == []


def blend_of_subtours(random, size):
    tails, heads, x = [], [], []
    for share in random.dirichlet(np.ones(3)):
        nodes = np.r_[0, 1 + random.permutation(size - 1)]
        for cycle in (nodes[:3], nodes[3 : random.choice([3, 6])]):
            tails, heads, x = [*tails, *cycle], [*heads, *np.roll(cycle, 1)], x + [share] * len(cycle)
    return Point(np.array(tails), np.array(heads), np.array(x), np.bincount(tails, x, size))


def cut_kinds_after_checking(instance, points):
    """Asserts that each cut is violated by its point, and by no feasible tour of three or more nodes."""
    problem, kinds = normalise(instance), Counter()
    tours = [
        tour
        for tour in all_tours(instance)
        if len(tour) > 2 and grouped.keeps_limits(instance, tour) and instance.prizes[tour].sum() >= instance.min_prize
    ]
    legs = np.zeros((len(tours), instance.size, instance.size))
    for row, tour in zip(legs, tours, strict=True):
        row[tour, np.roll(tour, -1)] = 1
    for point in points:
        separator = Separator(problem, Run(problem))
        for cut in separator.connectivity(point) + separator.strengthening(point, 1):
            kinds[cut.kind] += 1
            sides = [np.isin(range(instance.size), members) for members in cut.sets]
            crossings = sum(legs[:, side[:, None] != side].sum(axis=1) for side in sides)
            assert (crossings + cut.weight * legs[:, cut.nodes].sum(axis=(1, 2)) >= cut.least - 1e-9).all(), cut
            assert cut.slack(point) < 0
    return kinds


def test_every_cut_is_valid_and_violated():
    kinds = Counter()
    for seed in range(12):
        random = np.random.default_rng(seed)
        rules = {"prizes": random.integers(0, 9, 7), "min_prize": "35%", "limits": grouped.draw_limits(seed, 7)}
        points = [blend_of_subtours(random, 7) for _ in range(4)]
        kinds += cut_kinds_after_checking(pctsp.Instance(np.ones((7, 7)), **rules), points)
    assert {"fan", "group", "prize"} <= set(kinds)


def test_a_comb_is_found_with_a_group_for_a_node():
    """Two triangles of halves are joined by three edges. Nodes 5 and 6 each take half of one corner."""
    edges = [(0, 1), (1, 2), (0, 2), (3, 4), (0, 3), (1, 4), *itertools.product((3, 4, 2), (5, 6))]
    x = np.array([0.5] * 4 + [1, 1] + [0.25] * 4 + [0.5] * 2)
    point = Point(*np.array(edges).T.copy(), x, np.array([1, 1, 1, 1, 1, 0.5, 0.5]))
    instance = pctsp.Instance(np.ones((7, 7)), limits=[pctsp.Limit({5: 1, 6: 1}, most=1)])
    assert cut_kinds_after_checking(instance, [point])["blossom"]


@pytest.mark.parametrize("seed", range(16))
def test_proofs_agree_with_enumeration(seed):
    instance = grouped.tiny_instance(seed, 7)
    result = pctsp.solve(instance, "bc", None, local_search=False)
    assert_right(instance, result, grouped.optimum_by_enumeration(instance), proven=True)


@pytest.mark.parametrize("checked", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_proofs_agree_with_a_recursion_over_groups(seed, checked, monkeypatch):
    if checked:
        monkeypatch.setattr("pctsp.solvers.mip.proof._exhausted_by_scip", lambda *_: False)
    instance = grouped.partitioned_instance(seed, 8)
    result = pctsp.solve(instance, "bc", None, local_search=False)
    assert_right(instance, result, grouped.optimum_by_recursion(instance), proven=True)
    assert result.details["cuts"]["group"]


def test_a_tour_of_a_generalised_tsp_ends_where_it_began(tmp_path, monkeypatch):
    """No set of the file has a single node, so the search splits on the first stop."""
    monkeypatch.setattr("pctsp.solvers.mip.proof.PROOF", PROOF._replace(split_from=0))
    for seed in range(4):
        points = np.random.default_rng(seed).integers(0, 100, (15, 2))
        lines = ["TYPE: GTSP", "DIMENSION: 15", "GTSP_SETS: 5", "EDGE_WEIGHT_TYPE: MAN_2D", "NODE_COORD_SECTION"]
        lines += [f"{node} {x} {y}" for node, (x, y) in enumerate(points, 1)]
        lines += ["GTSP_SET_SECTION", *(f"{first} {first} {first + 5} {first + 10} -1" for first in range(1, 6))]
        (tmp_path / "sets.gtsp").write_text("\n".join(lines))
        orders = np.array([(0, *rest) for rest in itertools.permutations(range(1, 5))])
        tours = orders[:, None] + np.array(list(itertools.product((0, 5, 10), repeat=5)))
        best = np.abs(points[tours] - points[np.roll(tours, 1, axis=2)]).sum(axis=(2, 3)).min()
        result = pctsp.solve(pctsp.read(tmp_path / "sets.gtsp"), "bc", None, local_search=False)
        assert (result.status, result.objective) == ("optimal", best)
