"""Instances with awkward names, and a document that has a cell of every kind."""

import plotly.graph_objects as go

import pctsp
from pctsp import Edit
from pctsp.notebook import new_cells

AWKWARD = "</script><img src=x> **bold** $x$ '''\"\"\"\\\nraise SystemExit # é"
SHOPS = pctsp.Instance(
    coordinates=[(0, 0), (3, 4), (6, 8), (0, 5), (9, 9)],
    prizes=[0, 10, 20, 30, 5],
    penalties=3,
    min_prize=30,
    labels=["A", AWKWARD, "C", "D", "E"],
    name=AWKWARD,
)
EVERY_EDIT = [
    *(Edit.prizes({1: 2.5}), Edit.penalties({2: 40}), Edit.require(1), Edit.forbid(2, 3), Edit.free(2)),
    *(Edit.depot(4), Edit.min_prize("20%"), Edit.objective("profit"), Edit.add(AWKWARD * 2, (1, 1), 8, 2)),
    *(Edit.move(0, (-1, 0.5)), Edit.remove(3)),
]
TRIP = SHOPS.replace(
    name="Trip",
    objective="prize",
    min_prize=0,
    penalties=0,
    budget=9,
    service=[0, 1, 0.5, 1, 2],
    speed=2,
    end=3,
    units={"distance": "km", "length": "h", "money": "$"},
    columns={"Phone": ["", "=1", "+2", "3", "4"]},
)
TRIP_EDITS = [
    *(Edit.budget(12), Edit.service({1: 0.25}), Edit.speed(2.5), Edit.end("any"), Edit.cost_per_unit(0.8)),
    *(Edit.units({"distance": "mi", "money": "£"}), Edit.rename(2, "Ç"), Edit.shortest_paths()),
]
QUEUE = pctsp.PriorityInstance(SHOPS.costs[:4, :4], 4, end="any", position_factors=[3, 2, 1, 0], name="Queue")
QUEUE_EDITS = [Edit.position_prizes({(1, 2): 9}), Edit.position_factors([1, 2, 1, 1])]
CHANGE = [Edit.penalties({4: 50})]
TEXT = "## Findings\n\nThe cost is $\\sum_e c_e x_e$."


def write_every_kind(notebook):
    """Into the main document, whose id is returned."""
    notebook.add_text(TEXT)
    for instance, edits in ((SHOPS, []), (TRIP, TRIP_EDITS), (QUEUE, QUEUE_EDITS)):
        notebook.add(instance, pctsp.solve(pctsp.edited(instance, edits)), edits, title=AWKWARD, note=AWKWARD)
    notebook.add(SHOPS, pctsp.what_if(SHOPS, CHANGE), CHANGE)
    notebook.add(SHOPS, [pctsp.break_even(SHOPS, node) for node in range(1, 5)])
    notebook.add(SHOPS, pctsp.break_even(SHOPS, 4))
    notebook.add(TRIP, pctsp.trade_off(TRIP, 3))
    (document,) = notebook.documents.all()
    experiment = pctsp.compare([SHOPS], ["bc", "tabu:iterations=20"], time_limit=5)
    notebook.add_experiment(experiment, "summary", "profile", title="Two methods")
    figure = go.Figure(go.Scatter(x=[0, 1], y=[2, 3]))
    for new in (
        new_cells.lesson_cell("A cut", AWKWARD, [figure], SHOPS, {"lesson": "model", "step": "2"}, [r"x \le 1"]),
        new_cells.table_cell("Challenge", [{"nickname": AWKWARD, "score": 21.5}]),
    ):
        notebook.documents.insert(document.id, new)
    return document.id
