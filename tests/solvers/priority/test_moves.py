import itertools

import numpy as np
import pytest

import pctsp
from pctsp.solvers.heuristics.tabu.stages import Tolerances, Trajectory, tenures, trajectory
from pctsp.solvers.normal import normalise
from pctsp.solvers.priority.heuristics.insertion import insert_best
from pctsp.solvers.priority.heuristics.tabu import PaperWalk, StrongWalk
from pctsp.solvers.priority.leg_costs import new_leg_costs
from pctsp.solvers.run import Run
from tests.support import worth

TRAVEL = ["plain", "even factors", "uneven factors", "in full"]


def one_way_instance(seed, size, travel="plain"):
    random = np.random.default_rng(seed)
    costs, prizes = random.random((size, size)) * 50, random.random((size, size)) * 30
    by_position = {
        "even factors": {"position_factors": np.arange(size, 0, -1)},
        "uneven factors": {"position_factors": random.random(size) * 3},
        "in full": {"position_costs": random.random((size, size, size)) * 50},
    }
    return pctsp.PriorityInstance(costs, prizes, **by_position.get(travel, {}))


def neighbours(tour, blocks):
    for i, j in itertools.combinations(range(1, len(tour)), 2):
        yield tour[:i] + tour[i : j + 1][::-1] + tour[j + 1 :]
        yield [*tour[:i], tour[j], *tour[i + 1 : j], tour[i], *tour[j + 1 :]]
        for middle in range(i + 1, j + 1) if blocks else ():
            one, two = tour[i:middle], tour[middle : j + 1]
            for swapped in (two + one, two + one[::-1], two[::-1] + one):
                yield tour[:i] + swapped + tour[j + 1 :]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("travel", TRAVEL)
@pytest.mark.parametrize(("strong", "size"), [(False, 12), (True, 6)])
def test_with_nothing_tabu_a_step_takes_the_best_neighbour(seed, travel, strong, size):
    instance = one_way_instance(seed, size, travel)
    problem = normalise(instance)
    run = Run(problem, seed=seed)
    walk, values = StrongWalk(problem, run) if strong else PaperWalk(problem, run, tenures(size, 0)), np.zeros(1)
    for _ in range(10):
        tour = [0, *(1 + run.random.permutation(size - 1))]
        walk.restart(np.array(tour))
        walk.go(Tolerances(8, 8), values)
        best = max(worth(instance, other) for other in neighbours(tour, strong))
        assert worth(instance, walk.snapshot().tour) == pytest.approx(best)
        assert run.shown(values[0]) == pytest.approx(best)


def test_a_tabu_move_is_not_undone():
    problem = normalise(one_way_instance(1, 12))
    walk, seen = PaperWalk(problem, Run(problem), tenures(12, 3)), []
    for _ in range(60):
        walk.go(Tolerances(1, 1), np.zeros(1))
        if walk.snapshot().move != "none":
            seen.append(walk.snapshot().tour.tolist())
    assert len(seen) > 30
    assert all(earlier != later for earlier, later in zip(seen, seen[2:], strict=False))


@pytest.mark.parametrize("as_published", [False, True])
def test_as_published_an_arc_is_tabu_only_against_undoing_its_last_change(as_published):
    problem = normalise(one_way_instance(1, 12))
    walk = PaperWalk(problem, Run(problem), tenures(12, 3), as_published)
    tour = walk.snapshot().tour
    # Every arc is tabu, as if those of the tour had just been removed and all others added: no move undoes that.
    walk.tabu.until[:] = 1000
    walk.memory.added[:] = True
    walk.memory.added[tour, np.roll(tour, -1)] = False
    walk.best_value = -np.inf
    walk.go(Tolerances(0, 0), np.zeros(1))
    assert (walk.snapshot().move != "none") == as_published


@pytest.mark.parametrize("factors", [None, np.arange(8.0, 0, -1)])
def test_construction_makes_the_insertion_of_greatest_profit(factors):
    instance, order = one_way_instance(2, 8), np.arange(8)
    legs = new_leg_costs(instance.costs, factors, None)

    def profit(part):
        travel = instance.costs[part, np.roll(part, -1)] * (1 if factors is None else factors[: len(part)])
        return instance.prizes[range(len(part) - 1), part[1:]].sum() - travel.sum()

    for length in range(2, 8):
        part = order[:length].tolist()
        best = max(profit([*part[:at], node, *part[at:]]) for node in order[length:] for at in range(1, length + 1))
        insert_best(legs, np.roll(instance.prizes, 1, axis=0).T.copy(), order, length, np.zeros(9))
        assert profit(order[: length + 1]) == pytest.approx(best)


@pytest.mark.parametrize(
    ("earlier", "later", "pattern"),
    [
        ([100, 101], [103, 104], Trajectory.STAGNATION),
        ([100, 101], [110, 111], Trajectory.ASCENT),
        ([-100, -101], [-110, -111], Trajectory.DESCENT),
        ([50, 150], [51, 151], Trajectory.ASCENT),
        ([-0.1, 0.1], [0.0, 0.1], Trajectory.STAGNATION),
    ],
)
def test_trajectory_patterns(earlier, later, pattern):
    assert trajectory(np.array(earlier), np.array(later), floor=10) == pattern
