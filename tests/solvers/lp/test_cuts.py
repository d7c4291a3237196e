"""Every cut holds for every feasible tour, and its row says the same as the cut."""

import itertools
from collections import Counter

import numpy as np
import pytest
from scipy.optimize import linprog

import pctsp
from pctsp.solvers.lp.cuts import Edges
from pctsp.solvers.lp.separation.combs import shrunk_combs
from pctsp.solvers.lp.separation.separator import Separator
from pctsp.solvers.lp.side_constraints import cover_cuts
from pctsp.solvers.lp.support import Point
from pctsp.solvers.normal import normalise
from pctsp.solvers.run import Run
from tests.support import middling_instance
from tests.sweeps import sampled

SIZE = 8
TAILS, HEADS = np.triu_indices(SIZE, 1)


@pytest.fixture(scope="module")
def tours():
    """Each cycle of three or more nodes through the depot, as its visits and then its edges."""
    column = {(i, j): SIZE + index for index, (i, j) in enumerate(zip(TAILS, HEADS, strict=True))}
    rests = [r for count in range(2, SIZE) for r in itertools.permutations(range(1, SIZE), count) if r[0] < r[-1]]
    vectors = np.zeros((len(rests), SIZE + len(TAILS)))
    for vector, rest in zip(vectors, rests, strict=True):
        vector[[0, *rest, *(column[min(pair), max(pair)] for pair in itertools.pairwise((0, *rest, 0)))]] = 1
    return vectors


def fractional_points(random):
    """Two triangles of halves joined by three paths, which violate a comb; and blends of random subtours."""
    a, b, c, d, e, f, g, h = random.permutation(SIZE)
    halves = [(a, b), (b, c), (a, c), (d, e), (e, f), (d, f)]
    for paths in ([(a, d), (b, g), (g, e), (c, h), (h, f)], [(a, d), (b, e), (c, g), (g, h), (h, f)]):
        yield Point(*np.array(halves + paths).T.copy(), np.r_[np.full(6, 0.5), np.ones(5)], np.ones(SIZE))
    for _ in range(3):
        tails, heads, x = [], [], []
        for share in random.dirichlet(np.ones(3)):
            nodes = np.r_[0, 1 + random.permutation(SIZE - 1)]
            for cycle in (nodes[:3], nodes[3 : random.choice([3, 6, 8])]):
                tails, heads, x = [*tails, *cycle], [*heads, *np.roll(cycle, 1)], x + [share] * len(cycle)
        yield Point(np.array(tails), np.array(heads), np.array(x), np.bincount(tails, x, SIZE))


def test_every_cut_is_valid_and_violated(tours):
    kinds, edges = Counter(), Edges(SIZE, TAILS, HEADS)
    for seed in sampled(range(30)):
        random = np.random.default_rng(seed)
        problem = normalise(middling_instance(seed, SIZE))
        feasible = tours[tours[:, :SIZE] @ problem.prizes >= problem.min_prize]
        for point in fractional_points(random):
            cuts = shrunk_combs(point, random, 3)
            for method in ("mincut", "lp", "shrinking"):
                separator = Separator(problem, Run(problem), method)
                cuts += separator.connectivity(point) + separator.strengthening(point, 1)
            cuts += cover_cuts(problem, point.y > 0)
            for cut in cuts:
                kinds[cut.kind] += 1
                row = edges.row(cut)
                slacks = feasible[:, row.columns] @ row.values - row.least
                assert slacks.min() >= -1e-9, cut
                assert cut.slack(point) < 0
                sample = Point(
                    TAILS, HEADS, feasible[seed % len(feasible), SIZE:], feasible[seed % len(feasible), :SIZE]
                )
                assert slacks[seed % len(feasible)] == pytest.approx(row.factor * cut.slack(sample))
    assert set(kinds) == {"subtour", "prize", "cover", "blossom", "comb"}


def whole_relaxation(instance):
    """The LP with every arc and every subtour row written out."""
    size, arcs = instance.size, np.argwhere(np.isfinite(instance.costs) & ~np.eye(instance.size, dtype=bool))
    visits, subtours = np.eye(size), []
    degrees = [np.r_[-visits[node], arcs[:, end] == node] for node in range(size) for end in (0, 1)]
    for count in range(2, size):
        for nodes in itertools.combinations(range(size), count):
            inner = np.isin(arcs, nodes).all(axis=1)
            spared = nodes if 0 not in nodes or count == 2 else ()
            subtours += [np.r_[visits[node] - visits[list(nodes)].sum(axis=0), inner] for node in spared]
    rows = [*subtours, np.r_[-instance.prizes, np.zeros(len(arcs))]]
    costs = np.r_[-instance.penalties, instance.costs[tuple(arcs.T)]]
    bounds = [(1, 1)] + [(0, 1)] * (len(costs) - 1)
    solved = linprog(costs, rows, [0] * len(subtours) + [-instance.min_prize], degrees, [0] * len(degrees), bounds)
    return solved.fun + instance.penalties.sum()


@pytest.mark.parametrize("seed", range(6))
def test_the_sparse_root_equals_the_relaxation_written_out(seed):
    instance = pctsp.generate("clustered" if seed % 2 else "chaves2008", 12, seed=seed, min_prize=300)
    if seed > 3:
        instance = instance.replace(costs=instance.costs + np.random.default_rng(seed).integers(0, 200, (12, 12)))
    truth = whole_relaxation(instance)
    assert pctsp.root_relaxation(instance, "mincut").bound == pytest.approx(truth, rel=1e-5)
    assert pctsp.root_relaxation(instance, "lp").bound == pytest.approx(truth, rel=1e-5)
    assert pctsp.root_relaxation(instance, "shrinking").bound <= truth * (1 + 1e-9)


def test_the_exact_separations_agree_and_combs_add_to_them():
    instance = pctsp.generate("uniform", 60, seed=4, min_prize="95%")
    by_cut, by_lp = (pctsp.root_relaxation(instance, method) for method in ("mincut", "lp"))
    assert by_cut.finished
    assert by_cut.cuts["subtour"] > 0
    assert by_cut.bound == pytest.approx(by_lp.bound, rel=1e-5)
    with_combs = pctsp.root_relaxation(instance, combs=True)
    assert with_combs.cuts["blossom"] > 0
    assert by_cut.bound < with_combs.bound <= pctsp.solve(instance, "bc", time_limit=None).objective
