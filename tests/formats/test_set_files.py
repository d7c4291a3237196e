"""Generalised TSP and set orienteering files, against an enumeration that knows nothing of limits."""

import math
import random
from itertools import combinations, pairwise, permutations, product

import pytest

import pctsp
from tests.formats.helpers import refusal, told

POINTS = (
    "DIMENSION: 6\nEDGE_WEIGHT_TYPE: CEIL_2D\nNODE_COORD_SECTION\n1 0 0\n2 30 40\n3 0 80\n4 60 0\n5 90 40\n6 5 70\n"
)
SETS = "GTSP_SET_SECTION\n1 1 5 -1\n2 2 3 -1\n3 4 6 -1\n"
GTSP = f"TYPE: GTSP\nGTSP_SETS: 3\n{POINTS}{SETS}EOF\n"
PROFITS = "GTSP_SET_SECTION: set_id set_profit id-vertex-list\n0 0 1\n1 7 2 3\n2 20 4 5\n3 9 6\n"
SOP = f"TYPE: TSP\nTMAX: 170\nSTART_SET: 0\nEND_SET: 0\nSETS: 4\n{POINTS}{PROFITS}"


def drawn(seed, sizes):
    """Costs that break the triangle inequality and are symmetric for an even seed, sets, and the matrix as text."""
    draw, size = random.Random(seed), sum(sizes)
    costs = [[draw.randint(1, 60) * (i != j) for j in range(size)] for i in range(size)]
    if seed % 2 == 0:
        costs = [[costs[min(i, j)][max(i, j)] for j in range(size)] for i in range(size)]
    nodes = draw.sample(range(size), size)
    sets = [[nodes.pop() for _ in range(count)] for count in sizes]
    rows = "\n".join(" ".join(map(str, row)) for row in costs)
    return costs, sets, f"DIMENSION: {size}\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_SECTION\n{rows}\n"


def numbers(nodes):
    return " ".join(str(node + 1) for node in nodes)


def travel(costs, walk):
    return sum(costs[i][j] for i, j in pairwise(walk))


def shortest_cycle(costs, sets):
    return min(travel(costs, [first, *order, first]) for first, *rest in product(*sets) for order in permutations(rest))


def proven(text, **options):
    result = pctsp.solve(pctsp.read(text, **options))
    assert result.status in ("optimal", "infeasible")
    return result.objective


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("sizes", [(3,), (2, 3), (3, 2, 3, 2), (3, 3, 3), (2, 1, 3, 2), (1, 1, 1)], ids=str)
def test_a_generalised_tsp_has_the_files_optimum(seed, sizes):
    costs, sets, matrix = drawn(seed, sizes)
    lines = "".join(f"{number} {numbers(nodes)} -1\n" for number, nodes in enumerate(sets, 1))
    text = f"TYPE: {'AGTSP' if seed % 2 else 'GTSP'}\n{matrix}GTSP_SET_SECTION\n{lines}"
    best, (node, *others) = shortest_cycle(costs, sets), sets[0]
    assert proven(text) == best
    assert proven(text, budget=best + 50) == best
    assert proven(text, depot=node + 1) == shortest_cycle(costs, [[node], *sets[1:]])
    assert proven(text, leave_out=[node + 1]) == shortest_cycle(costs, list(filter(None, [others, *sets[1:]])))
    if others:
        banned = pctsp.Limit({node: 1}, most=0)
        assert proven(text, limits=[banned]) == shortest_cycle(costs, [others, *sets[1:]])
    if best:
        assert proven(text, budget=best - 1) is None


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(("starts", "ends", "end_set"), [(1, 2, 0), (1, 1, 1), (2, 1, 1), (1, 2, 1), (2, 2, 1)])
def test_set_orienteering_has_the_files_optimum(seed, starts, ends, end_set):
    costs, sets, matrix = drawn(seed, (starts, ends, 2, 3, 1))
    profits = [3, 5, 10, 20, 40]
    lines = "".join(f"{number} {profits[number]} {numbers(nodes)}\n" for number, nodes in enumerate(sets))
    text = f"TMAX: 55\nSTART_SET: 0\nEND_SET: {end_set}\n{matrix}GTSP_SET_SECTION: set_id set_profit id-vertex-list\n"

    def best(budget):
        free = range(end_set + 1, 5)
        return max(
            (
                sum(profits[number] for number in {0, end_set, *order})
                for count in range(len(free) + 1)
                for chosen in combinations(free, count)
                for order in permutations(chosen)
                for walk in product(*(sets[number] for number in (0, *order, end_set)))
                if travel(costs, walk) <= budget
            ),
            default=None,
        )

    assert (proven(text + lines), proven(text + lines, budget=85)) == (best(55), best(85))
    assert "visiting a set twice" in told(pctsp.read(text + lines))


def test_sets_become_named_limits_and_a_column():
    instance = pctsp.read(SOP)
    assert [(limit.name, limit.least, limit.most) for limit in instance.limits] == [
        (f"Set: {number}", None, 1) for number in (1, 2, 3)
    ]
    assert (instance.columns, instance.prizes.tolist()) == ({"Set": tuple("011223")}, [0, 7, 7, 20, 20, 9])
    assert (instance.budget, instance.objective, instance.closed) == (170, "prize", True)
    assert "twice" not in told(instance)
    assert (proven(SOP), proven(SOP, limits="at most 1 stop"), proven(SOP, leave_out="4")) == (27, 20, 16)


@pytest.mark.parametrize("head", ["1 1 2\n2 3\n3 4 5\n", "Symmetric: false\nTriangle: false\n2 1 2\n1 3\n2 4 5\n"])
def test_the_short_layout_numbers_its_sets_or_counts_their_nodes(head):
    costs, _, matrix = drawn(1, [5])
    text = f"N: 5\nM: 3\n{head}{matrix.partition('SECTION')[2]}"
    assert proven(text) == shortest_cycle(costs, [[0, 1], [2], [3, 4]])
    assert f"line {2 + head.count(chr(10))}: there is no node 6" in refusal(text.replace(" 4 5\n", " 4 6\n", 1))


def test_a_mandatory_set_is_visited():
    marked = "GTSP_SET_SECTION: set_id set_profit mandatory id-vertex-list\n0 0 0 1\n1 7 0 2 3\n2 20 0 4 5\n3 9 1 6\n"
    assert proven(SOP.replace(PROFITS, marked)) == 16


def test_added_nodes_follow_the_files_own_and_have_places():
    instance = pctsp.read(GTSP)
    assert instance.labels == (*"123456", "1 (copy)", "5 (copy)", "Dummy depot")
    assert instance.coordinates[6:].tolist() == [[0, 0], [90, 40], [45, 20]]
    assert (instance.required, instance.symmetric, "depot='1'" in told(instance)) == ((8,), True, True)
    fixed = pctsp.read(GTSP, depot="5")
    assert (fixed.size, fixed.required, fixed.forbidden, "forbidden: '1'" in told(fixed)) == (6, (4,), (0,), True)
    assert pctsp.read(GTSP.replace("EOF", "DEPOT_SECTION\n5\n-1")) == fixed
    assert pctsp.read(GTSP, limits=[]).required == tuple(range(6))


def test_the_metric_and_the_rate_hold_with_added_nodes():
    points = pctsp.read(POINTS).coordinates
    best = shortest_cycle([[math.dist(a, b) for b in points] for a in points], [[0, 4], [1, 2], [3, 5]])
    assert proven(GTSP, metric="euclidean", cost_per_unit=2) == pytest.approx(2 * best)
    assert "choose it, as with depot='1'" in refusal(GTSP, shortest_paths=True)


@pytest.mark.parametrize(
    ("text", "old", "new"),
    [
        *((GTSP, "TYPE: GTSP\n", kind) for kind in ("", "TYPE : TSP\n", "type: agtsp\n")),
        (GTSP, "GTSP_SETS: 3\n", ""),
        (GTSP, "SET_SECTION", "SET_SECTION :"),
        (GTSP, "-1\n2 2 3 -1", "-1 2\n 2\n\n 3\n-1"),
        (GTSP, "EOF\n", "-1"),
        (GTSP, "GTSP_SET_SECTION", "EOF\nGTSP_SET_SECTION"),
        (GTSP, SETS, SETS.replace(" -1", "")),
        (SOP, ": set_id set_profit id-vertex-list", ""),
        (SOP, "TYPE: TSP", "TYPE: SOP\nNEIGHBORHOOD_RADIUS: 0"),
        (SOP, "GTSP_SET", "SOP_SET"),
        (SOP, "START_SET: 0\nEND_SET: 0\n", ""),
        (SOP, "3 9 6\n", "3 9 6\n-1\nEOF"),
        (SOP, "3 9 6\n", "3 9 6\nGTSP_SET_CENTER_COORD_SECTION: set_id x y\n0 0.0 0.0\n1 15.0 60.0\n"),
    ],
    ids=range(15),
)
def test_other_spellings_are_the_same_instance(text, old, new):
    assert old in text
    assert pctsp.read(text.replace(old, new)) == pctsp.read(text)


@pytest.mark.parametrize(
    ("text", "old", "new", "words"),
    [
        (GTSP, "4 6 -1", "4 -1", "line 15: node 6 is in no set"),
        (GTSP, "4 6 -1", "4 7 -1", "line 15: there is no node 7"),
        (GTSP, "2 3 -1", "2 3 5 -1", "line 14: node 5 is in set 1 and in set 2, and sets that overlap"),
        (GTSP, "2 2 3", "1 2 3", "line 14: set 1 is in GTSP_SET_SECTION twice"),
        (GTSP, "3 4 6 -1\nEOF\n", "", "line 14: GTSP_SETS is 3, but GTSP_SET_SECTION has 2 sets"),
        (GTSP, " 6 -1\nEOF\n", "", "line 15: set 3 does not end with -1"),
        (GTSP, SETS, "", "there is no GTSP_SET_SECTION"),
        (GTSP, "TYPE: GTSP", "TYPE: CTSP", "clustered TSP"),
        (GTSP, "TYPE: GTSP", "COMMENT: a clustered TSP", "clustered TSP"),
        (GTSP, "TYPE: GTSP", "TYPE: PCGTSP", "precedence-constrained"),
        (GTSP, "EOF", "GTSP_SET_ORDERING\n1 2 -1", "line 16: this is a precedence-constrained"),
        (GTSP, "TYPE: GTSP", "TYPE: CVRP", "GVRP"),
        (GTSP, "GTSP_SET_", "GVRP_SET_", "GVRP"),
        (GTSP, "EOF", "FORBIDDEN_SECTION\n2", "line 16: a file with sets of nodes cannot also give"),
        (POINTS, "DIMENSION", "TYPE: SOP\nDIMENSION", "sequential ordering"),
        (SOP, "TMAX: 170\n", "", "there is no TMAX"),
        (SOP, "END_SET: 0", "END_SET: 9", "line 4: END_SET is 9, but there is no such set"),
        (SOP, "0\nEND_SET: 0", "1\nEND_SET: 1", "line 3: the tour starts and ends in set 1, which has several nodes"),
        (SOP, "1 7 2", "1 -7 2", "line 17: the profit of set 1 is -7"),
        (SOP, "set_profit", "set_profit deadline", "the column 'deadline'"),
    ],
    ids=range(20),
)
def test_a_refusal_names_the_cause_and_the_line(text, old, new, words):
    assert words in refusal(text.replace(old, new))


@pytest.mark.parametrize("text", [GTSP.removesuffix("EOF\n"), SOP], ids=["GTSP", "SOP"])
def test_a_file_that_is_cut_short_in_its_sets_never_opens(text):
    for end in range(text.index("GTSP_SET_SECTION"), len(text) - 1):
        assert ", line " in refusal(text[:end])
