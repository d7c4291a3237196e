"""What the frozen samples of release 0.2.0 hold, built through the public interface alone."""

from math import inf
from pathlib import Path

import pctsp
from pctsp import Edit

FOLDER = Path(__file__).parent / "0.2.0"
VISITOR = "the-link-of-a-visitor-0123456789"  # the secret in the address of their notebook
STUDENTS = {"Ada": [1, 2, 3], "=Bo <b>": [2, 1]}  # the stops that each handed in
TEXT = "## Findings\n\nThe cost is $\\sum_e c_e x_e$, and <b>this</b> stays text."

_ROADS = "from,to,distance\nHome,Cross,2\nCross,Mill,3\nCross,Farm,4\nFarm,Lake,1.5\n"
_STOPS = "name,prize\nHome,0\nMill,9\nFarm,12\nLake,2\n"

TRIPS = {
    "sales": pctsp.Instance(
        coordinates=[(53.8, -1.55), (53.96, -1.09), (53.99, -1.54), (53.77, -0.33), (53.38, -1.47), (54.97, -1.61)],
        metric="great_circle",
        cost_per_unit=0.45,
        prizes=[0, 820, 410.5, 900, 1250, 100],
        labels=["Leeds", "York", "=Harrogate", 'Hull, "East"', "Sheffield", "Newcastle"],
        objective="prize",
        budget=6,
        speed=62.5,
        service=[0, 0.25, 0.5, 1 / 3, 1, 0],
        end=5,
        required=[1],
        units={"distance": "km", "length": "h", "money": "£"},
        columns={"Phone": ["", "01904 1", "+44 2", "=3", "4", "5"]},
        name="Sales",
    ),
    "walk": pctsp.Instance(
        [[0, 4, inf, 9], [4, 0, 3, inf], [inf, 2, 0, 1.5], [8, inf, 2, 0]],
        prizes=[0, 5, 8, 3],
        penalties=[0, 1, 0, 2],
        objective="profit",
        budget=9,
        service=0.5,
        end="any",
        shortest_paths=True,
        name="Walk",
    ),
    "roads": pctsp.read(_STOPS.encode(), costs=_ROADS.encode(), objective="profit", shortest_paths=True, name="Roads"),
    "waiting": pctsp.PriorityInstance(
        coordinates=[(0, 0), (4, 0), (4, 3), (0, 3), (2, 6)],
        position_factors=[4, 3, 2, 1, 0],
        end="any",
        units={"distance": "mi"},
        name="Waiting",
    ),
    "by-position": pctsp.PriorityInstance(
        [[0, 1, 2], [1, 0, 3], [2, 3, 0]],
        prizes=5,
        position_costs=[[[0, leg, 2], [1, 0, 3 * leg], [2, 3, 0]] for leg in (1, 2, 3)],
        name="By position",
    ),
}
RECTANGLE = pctsp.Instance(
    coordinates=[(0, 0), (3, 0), (3, 4), (0, 4), (40, 40)],
    prizes=[0, 2, 3, 4, 1],
    penalties=6,
    min_prize=5,
    labels=[*"ABCDE"],
    name="Rectangle",
)
TRIP_EDITS = [
    Edit.budget(7.5),
    Edit.service({2: 0.75}),
    Edit.speed(70),
    Edit.end("any"),
    Edit.cost_per_unit(0.5),
    Edit.units({"distance": "km", "length": "h", "money": "€"}),
    Edit.rename(2, "Knaresborough"),
]
WAITING_EDITS = [Edit.position_factors([1, 2, 1, 1, 0])]
CHANGE = [Edit.prizes({2: 3000})]
