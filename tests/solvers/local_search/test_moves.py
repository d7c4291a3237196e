"""Each move keeps its running value and prize equal to a full re-evaluation."""

from itertools import combinations

import numpy as np
import pytest

from pctsp.solvers.heuristics import paper_moves
from pctsp.solvers.heuristics.distances import edge_distance, exchange_distance
from pctsp.solvers.heuristics.operators import Operators
from pctsp.solvers.heuristics.path_relinking import relink
from pctsp.solvers.heuristics.population_training import box_crossover
from pctsp.solvers.heuristics.tabu import moves as tabu_moves
from pctsp.solvers.heuristics.tabu.search import PrizeWalk
from pctsp.solvers.heuristics.tabu.stages import Tolerances
from pctsp.solvers.heuristics.vns import NEIGHBOURHOODS, Moves, shake
from pctsp.solvers.local_search.evaluator.prices import soften
from pctsp.solvers.local_search.iterated import kick
from pctsp.solvers.local_search.lin_kernighan.descent import descend
from pctsp.solvers.local_search.tour import new_tour, nodes_of
from pctsp.solvers.normal import normalise
from pctsp.solvers.run import Run
from tests.support import middling_instance, worth


@pytest.fixture(params=range(9))
def case(request):
    """The operators on 25 nodes, its instance, and a random feasible tour."""
    instance = middling_instance(request.param, 25)
    instance = instance.replace(
        costs=np.minimum(instance.costs, 1e3 * instance.costs[np.isfinite(instance.costs)].max())
    )
    problem = normalise(instance)
    operators = Operators(problem, Run(problem, seed=request.param), Moves.STRONG)
    return operators, instance, random_tour(operators)


def random_tour(operators):
    return operators.repaired(np.r_[0, 1 + operators.run.random.permutation(24)[:12]])


def cost(tour):
    return tour.sums.travel + tour.sums.penalty


def assert_consistent(instance, tour, feasible=True):
    nodes = nodes_of(tour)
    assert not feasible or worth(instance, nodes) is not None
    assert tour.sums.travel == pytest.approx(instance.costs[nodes, np.roll(nodes, -1)].sum(), rel=1e-9)
    assert tour.sums.penalty == pytest.approx(np.delete(instance.penalties[1:], nodes[1:] - 1).sum(), abs=1e-9)
    assert tour.sums.prize == pytest.approx(instance.prizes[nodes].sum())
    assert set(np.flatnonzero(tour.position >= 0)) == set(nodes)
    assert tour.position[tour.order[: len(nodes)]].tolist() == list(range(len(nodes)))


def test_every_chain_gains_what_it_computed(case):
    operators, instance, tour = case
    while operators.state.active.counts.active:
        before = cost(tour)
        descend(operators.graph, tour, operators.state.active, operators.state.chain, 1)
        assert cost(tour) <= before
        assert_consistent(instance, tour)


@pytest.mark.parametrize("soft", [False, True])
def test_kicks(case, soft):
    operators, instance, tour = case
    if soft:
        soften(operators.graph.evaluator, 12, 0.2)
    for _ in range(100):
        kick(operators.graph, tour, operators.state)
        assert_consistent(instance, tour, feasible=not soft)


def test_construction(case):
    operators, instance, _ = case
    assert_consistent(instance, operators.construct(0.2))


@pytest.mark.parametrize("variant", ["2008", "2005"])
@pytest.mark.parametrize("moves", [Moves.PAPER, Moves.PUBLISHED])
def test_the_papers_neighbourhoods_and_descents(case, variant, moves):
    operators, instance, tour = case
    for move in NEIGHBOURHOODS[variant]:
        shake(operators.graph, tour, operators.state, move, int(moves))
        assert_consistent(instance, tour)
        before = cost(tour)
        paper_moves.paper_descent(operators.graph, tour, paper_moves.DESCENTS[variant], moves == Moves.PUBLISHED, 10**9)
        assert_consistent(instance, tour)
        assert cost(tour) <= before * (1 + 1e-12)
    nodes = nodes_of(tour).tolist()
    for node in range(1, instance.size):
        others = [[*nodes[:at], node, *nodes[at:]] for at in range(1, len(nodes) + 1)]
        for other in [[stop for stop in nodes if stop != node]] if node in nodes else others:
            assert (worth(instance, other) or np.inf) >= cost(tour) * (1 - 1e-9)
    for first, last in combinations(range(1, len(nodes) + 1), 2):
        if variant == "2005" and instance.symmetric:
            turned = [*nodes[:first], *reversed(nodes[first:last]), *nodes[last:]]
            assert worth(instance, turned) >= cost(tour) * (1 - 1e-9)


def test_relinking_arrives_at_its_guide(case):
    operators, instance, tour = case
    guide, start = nodes_of(random_tour(operators)), nodes_of(tour)
    tour, best = new_tour(operators.graph, start), new_tour(operators.graph, start)
    relink(operators.graph, tour, guide, np.isin(np.arange(25), guide), best)
    assert nodes_of(tour).tolist() == guide.tolist()
    assert_consistent(instance, tour)
    assert_consistent(instance, best)
    assert cost(best) <= min(worth(instance, guide), worth(instance, start)) * (1 + 1e-9)


def test_tabu_moves_change_what_they_promise(case):
    operators, instance, _ = case
    walk = PrizeWalk(operators, tenure=3)
    for _ in range(150):
        before = cost(walk.tour)
        walk.go(Tolerances(1, 1), np.zeros(1))
        assert_consistent(instance, walk.tour)
        if walk.choice.move.kind != tabu_moves.NONE:
            assert cost(walk.tour) == pytest.approx(before + walk.choice.move.change, rel=1e-9, abs=1e-12)


def test_edge_distance_by_hand():
    tour, turned, scratch = np.arange(5), np.array([0, 3, 2, 1, 4]), np.zeros(5, np.int64)
    assert edge_distance(tour, turned, True, scratch) == 2
    assert edge_distance(tour, turned, False, scratch) == 4
    assert edge_distance(tour, tour[:4], True, scratch) == 2


def test_exchange_distance_by_hand():
    tour, scratch = np.arange(5), np.zeros(7, np.int64)
    others = {(0, 1, 2, 3, 4): 0, (0, 3, 2, 1, 4): 1, (0, 2, 3, 1, 4): 2, (0, 1, 6, 3, 4): 1, (0, 1, 2): 2}
    for other, distance in others.items():
        assert exchange_distance(tour, np.array(other), scratch) == distance
        assert exchange_distance(np.array(other), tour, scratch) == distance


def test_box_crossover_takes_each_gene_once_from_a_parent():
    random = np.random.default_rng(1)
    for _ in range(50):
        base, guide = (random.permutation(np.arange(1, 12) * random.choice([-1, 1], 11)) for _ in range(2))
        child = box_crossover(base, guide, random)
        assert sorted(abs(child)) == list(range(1, 12))
        assert set(child) <= set(base) | set(guide)
