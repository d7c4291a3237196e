"""Files with rules that no method keeps are refused by name, and open only where those rules cannot bind."""

import itertools

import numpy as np
import pytest

import pctsp
from pctsp.formats.account import account_of
from tests.formats.helpers import refusal, told

MATRIX = [[0, 3, 4, 5, 6], [3, 0, 5, 4, 7], [4, 5, 0, 3, 2], [5, 4, 3, 0, 8], [6, 7, 2, 8, 0]]
TIGHT = [[0, 100], [10, 14], [0, 30], [5, 60], [20, 90]]
WIDE = [[0, 100], [10, 80], [0, 70], [5, 60], [20, 90]]


def lines(*blocks):
    return "".join(" ".join(map(str, row)) + "\n" for block in blocks for row in block)


def one_line(*blocks):
    return " ".join(lines(*blocks).split()) + "\n"


TSPTW = {
    "matrix first": lambda windows: lines([[5]], MATRIX, windows),
    "windows first": lambda windows: lines([[5]], windows, MATRIX),
    "no count": lambda windows: lines(MATRIX, windows),
    "no count, windows first": lambda windows: lines(windows, MATRIX),
    "service on the diagonal": lambda windows: lines([[5]], MATRIX + np.diag([0, 2, 2, 2, 2]), windows),
    "a last remark": lambda windows: lines([[5]], MATRIX, windows) + "# Sum of service times: 522\n",
    "captions": lambda windows: f"5\nTravel times\n{lines(MATRIX)}Time windows\n{lines(windows)}",
    "tabs and blank lines": lambda windows: lines([[5]], MATRIX, [[]], windows).replace(" ", "\t"),
    "one line": lambda windows: one_line([[5]], MATRIX, windows),
    "one line, windows first": lambda windows: one_line([[5]], windows, MATRIX),
}


@pytest.mark.parametrize("text", TSPTW.values(), ids=TSPTW)
def test_a_tsptw_file_is_never_read_as_prizes_and_penalties(text):
    assert "TSPTW layout" in refusal(text(TIGHT))
    assert "time windows are not supported (node '2' has 10 to 14)" in refusal(text(TIGHT))
    instance = pctsp.read(text(WIDE))
    assert instance == pctsp.Instance(MATRIX, required=range(5))
    assert "No tour can break the file's time windows" in told(instance)


def test_the_windows_can_be_left_out_on_request():
    text = TSPTW["matrix first"](TIGHT)
    (remedy,) = account_of(text).remedies
    instance = pctsp.read(text, **remedy.arguments)
    assert (instance.costs.tolist(), "time windows are ignored" in told(instance)) == (MATRIX, True)


def test_pairs_that_are_no_windows_are_no_prizes_either():
    assert "those of node 2 are no time window" in refusal(lines([[5]], [[0, 9], [7, 2], *TIGHT[2:]], MATRIX))


def optw(points, service, windows):
    rows = [
        [node, *point, service * bool(node), 10 * node, *([1, 2, 4, 8] if node else [0, 0]), *windows[node]]
        for node, point in enumerate(points)
    ]
    return lines([[4, 1, len(points) - 1, 1], [0, 200]], rows)


def test_an_optw_file_whose_windows_are_the_whole_day_is_orienteering():
    points = [[0, 0], [3, 4], [0, 8]]
    instance = pctsp.read(optw(points, 2, [[0, 20]] * 3))
    assert (instance.budget, instance.objective, instance.service.tolist()) == (20, "prize", [0, 2, 2])
    assert (instance.prizes.tolist(), instance.costs[0, 1]) == ([0, 10, 20], 5)
    assert "OPTW layout" in refusal(optw(points, 2, [[0, 20], [6, 20], [0, 20]]))
    assert "OPTW layout" in refusal(optw(points, 2, [[0, 20]] * 3), budget=30)
    assert "counts 2 customers, but there are 1" in refusal(optw(points, 2, [[0, 20]] * 3).rsplit("\n", 2)[0] + "\n")


def keeps_windows(instance, windows, tour):
    clock = 0
    for here, there in itertools.pairwise([*tour, 0]):
        clock = max(windows[there][0], clock + instance.service[here] + instance.costs[here, there])
        if clock > windows[there][1] + 1e-9:
            return False
    return True


@pytest.mark.slow
def test_a_file_opens_only_if_every_tour_keeps_its_windows():
    opened = 0
    for seed in range(100):
        random = np.random.default_rng(seed)
        day = int(random.integers(20, 70))
        windows = [[0, day], *([int(random.integers(4)), day - int(random.integers(10))] for _ in range(3))]
        if seed % 2:
            text = optw(random.integers(12, size=(4, 2)), 3, windows)
        else:
            text = lines([[4]], random.integers(1, 15, (4, 4)), windows)
        if instance := account_of(text, separator="space").instance:
            opened += 1
            tours = [[0, *stops] for count in range(4) for stops in itertools.permutations([1, 2, 3], count)]
            feasible = [tour for tour in tours if pctsp.evaluate(instance, tour).feasible]
            assert all(keeps_windows(instance, windows, tour) for tour in feasible), seed
    assert 20 < opened < 80


SOLOMON = "CUST NO.  XCOORD.  YCOORD.  DEMAND  READY TIME  DUE DATE  SERVICE TIME\n"
POINTS = "DIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n3 0 8\n"
WINDOWS = "TIME_WINDOW_SECTION\n1 0 99\n2 0 6\n3 20 30\n"
REFUSED = [
    (
        f"!! n2w20\n\n{SOLOMON}1 0 0 0 0 99 0\n2 3 4 0 0 6 0\n3 0 8 0 20 30 0\n999 0 0 0 0 0 0\n",
        "TSPTW",
        "time windows",
    ),
    (f"VEHICLE\nNUMBER CAPACITY\n1 50\n{SOLOMON}0 0 0 0 0 99 0\n1 3 4 9 0 6 0\n", "one vehicle", "time windows"),
    (f"TYPE: TSPTW\n{POINTS}{WINDOWS}", "type TSPTW", "time windows"),
    (f"TYPE: TSP\n{POINTS}{WINDOWS}", "TIME_WINDOW_SECTION", "time windows"),
    (f"TYPE: VRPTW\nVEHICLES: 1\n{POINTS}DEMAND_SECTION\n1 0\n2 4\n3 4\n{WINDOWS}", "type VRPTW", "time windows"),
    (f"{POINTS}TIME_WINDOWS_SECTION\n0 99\n0 99\n0 99\n", "TIME_WINDOWS_SECTION", "time windows"),
    (f"SERVICE_TIME: 60\n{POINTS}TIME_WINDOW_SECTION\n1 0 999\n2 0 50\n3 0 50\n", "TSPLIB", "time windows"),
    (f"TYPE: PCVRP\n{POINTS}MUTUALLY_EXCLUSIVE_GROUP_SECTION\n1 2 3\n", "groups of nodes", "rules on clusters"),
    (f"TYPE: TSP\n{POINTS}PICKUP_AND_DELIVERY_SECTION\n1 0 0 9 0 0 0\n", "pickups", "rules on the order"),
    (
        lines([[1, 2, 40, 1, 1], [0, 0, 0, 0, 0, 0, 99]], [[n, 3, n, 5, 9, 1, 2, 3, 4, 5, 1, 7, 0, 1] for n in (1, 2)]),
        "MCTOPMTW",
        "time windows and limits",
    ),
    (
        lines([[2, 4, 2, 2], [0, 80], [0, 80]], [[n, 3, n, 0, 7, 1, 2, 1, 2] for n in (1, 2)]),
        "Cordeau's layout",
        "several depots",
    ),
    (lines([[5]], MATRIX, [[*window, 2] for window in TIGHT]), "TSPTW", "time windows"),
    (lines([[4]], [[*window, 2] for window in TIGHT[1:]], MATRIX), "TSPTW", "time windows"),
    (lines([[4]], MATRIX, TIGHT), "TSPTW", "time windows"),
    (lines([[at, 3 * at, at * at, 0, *window, 0] for at, window in enumerate(TIGHT)]), "Solomon's", "time windows"),
    ("5 200 1\n0 0 0 0 0 99 0 0 0\n1 3 4 5 0 9 1 0 2\n2 0 8 -5 0 30 1 1 0\n", "Li and Lim", "time windows"),
]


@pytest.mark.parametrize(("text", "layout", "rule"), REFUSED, ids=range(len(REFUSED)))
def test_a_refusal_names_the_layout_and_the_rule(text, layout, rule):
    message = refusal(text)
    assert (layout in message, f"and {rule}" in message, "not supported" in message) == (True, True, True), message


def test_a_file_for_a_fleet_lends_its_places_and_prizes_and_says_what_is_not_applied():
    instance = pctsp.read(f"TYPE: PCVRPTW\nVEHICLES: 4\n{POINTS}PRIZE_SECTION\n1 0\n2 40\n3 40\n{WINDOWS}")
    assert pctsp.solve(instance).objective == 80 - 18
    assert "TIME_WINDOW_SECTION" in " ".join(instance.notices)


def test_windows_that_cannot_bind_leave_the_plain_tsp():
    rows = "1 0 0 0 0 99 0\n2 3 4 0 0 60 0\n3 0 8 0 20 70 0\n"
    for text in (SOLOMON + rows, f"TYPE: TSPTW\n{POINTS}TIME_WINDOW_SECTION\n1 0 99\n2 0 60\n3 20 70\n"):
        instance = pctsp.read(text)
        assert (instance.required, pctsp.evaluate(instance, [0, 1, 2]).objective) == ((0, 1, 2), 18)
