"""What the frozen samples of release 0.1.0 hold, built through the public interface alone."""

from math import inf
from pathlib import Path

import pctsp
from pctsp import Edit

FOLDER = Path(__file__).parent / "0.1.0"
LONG_TITLE = "A title of more than 200 characters. " * 6
LONG_NOTE = "## A note stays *plain* text, <b>whatever</b> it holds: $5, é.\n" * 330

INSTANCES = {
    "plane": pctsp.Instance(
        coordinates=[(0, 0), (3, 4), (6, 8), (0, 5), (9, 9.5), (-2, 7)],
        prizes=[0, 10, 20, 30, 5, 12.5],
        penalties=[0, 3, 3, 4, 1, 9],
        min_prize=40,
        labels=["Depot", "=1+1", 'The "Bell", East', "São João", "E", "F"],
        name="Plane",
    ),
    "one-way": pctsp.Instance(
        [[0, 1.5, inf, 7], [2, 0, 3, 4], [4, 5, 0, 1], [3, inf, 2, 0]],
        prizes=[1, 5, 7, 9],
        penalties=[1, 0, 2.5, 0],
        min_prize=6,
        depot=1,
        objective="profit",
        required=[0],
        forbidden=[3],
        name="One way",
    ),
    "globe": pctsp.Instance(
        coordinates=[(48.86, 2.35), (45.76, 4.84), (43.3, 5.37), (44.84, -0.58), (47.22, -1.55)],
        metric="great_circle",
        cost_per_unit=0.8,
        prizes=[0, 500, 900, 400, 300],
        min_prize="50%",
        labels=["Paris", "Lyon", "Marseille", "Bordeaux", "Nantes"],
        name="Globe",
    ),
    "rounded": pctsp.Instance(
        coordinates=[(0, 0), (10, 3), (7, 12), (1, 9)], metric="EUC_2D", prizes=4, penalties=6, name="Rounded"
    ),
    "priority": pctsp.PriorityInstance(
        coordinates=[(0, 0), (4, 0), (4, 3), (0, 3), (2, 6)],
        prizes=10,
        priority_prizes={(1, 3): 8, (2, 4): 2.5},
        labels=[*"ABCDE"],
        name="Priority",
    ),
}
PCTSP_EDITS = [
    Edit.prizes({1: 2.5}),
    Edit.penalties({2: 40}),
    Edit.require(1),
    Edit.forbid(2, 3),
    Edit.free(2),
    Edit.depot(4),
    Edit.min_prize("20%"),
    Edit.objective("profit"),
    Edit.add("New", (1, 1), 8, 2),
    Edit.move(0, (-1, 0.5)),
    Edit.remove(3),
]
TSPPP_EDITS = [Edit.position_prizes({(1, 1): 30})]
