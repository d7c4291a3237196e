"""Two worked documents to start from. Their results are not stored here: the solvers compute them."""

from collections.abc import Callable
from typing import NamedTuple

from msgspec.structs import replace

from pctsp.analysis.editing.edits import Edit, edited
from pctsp.formats.samples import load_sample
from pctsp.notebook.cell import NewCell
from pctsp.notebook.kinds.change import changed_budget
from pctsp.notebook.kinds.question import DEFAULT_SETTINGS
from pctsp.notebook.new_cells import instance_cell, question_cell, text_cell

_LAB_NODES = 20  # few enough to read on a phone, and for a whole class to rank at once


class Example(NamedTuple):
    title: str
    about: str
    cells: Callable[[], list[NewCell]]


def _recommendation() -> list[NewCell]:
    trip = load_sample("one-way-trip").replace(name="Amsterdam to Brussels")
    source = instance_cell(trip)
    return [
        text_cell(_QUESTION),
        source,
        text_cell("## The plan\n\nThis is the best route for the day as it stands."),
        question_cell("solve", source.cell),
        text_cell(_OVERTIME),
        question_cell("change", source.cell, **changed_budget(trip, 1)),
        question_cell("trade-off", source.cell, over="budget", points=8, up_to=14),
        text_cell(_LEFT_OUT),
        question_cell("break-even", source.cell, node=trip.labels.index("Eindhoven"), position=None),
        text_cell(_RECOMMENDATION),
    ]


def _lab_sheet() -> list[NewCell]:
    villages = load_sample("villages").replace(name="The villages")
    fewer = [Edit.remove(*range(_LAB_NODES, villages.size)), Edit.min_prize("70%")]
    source = instance_cell(edited(villages, fewer))
    one_construction = replace(DEFAULT_SETTINGS, method="grasp", options={"moves": "paper", "iterations": 1})
    return [
        text_cell(_MODEL),
        source,
        text_cell(_PROOF),
        question_cell("solve", source.cell, settings=replace(DEFAULT_SETTINGS, method="bc")),
        question_cell("solve", source.cell, settings=one_construction),
        text_cell(_CURVE),
        question_cell("trade-off", source.cell, over="min_prize", points=11, up_to=None),
        text_cell(_RANKING),
        question_cell("ranking", source.cell, position=None),
        text_cell(_HAND_IN),
    ]


EXAMPLES = (
    Example(
        "A planner's recommendation",
        "Which customers to call on between Amsterdam and Brussels, and whether an hour of overtime pays.",
        _recommendation,
    ),
    Example("A lab sheet", "The model, a proof beside a heuristic, and three exercises to hand in.", _lab_sheet),
)

_QUESTION = """\
## The question

A representative drives from Amsterdam to Brussels, with the hours for the day and for each call that the next cell \
gives. Which customers should get a call, and would a longer day pay?

*Try it: open **Change prizes** in the next cell, and change **Time available**. The results below are then marked \
out of date, and **Run all** computes them again. The text is yours to revise.*"""

_OVERTIME = """\
## Would overtime pay?

First, one hour more than the time available above. The curve then shows what each length of day can bring."""

_LEFT_OUT = """\
## What about Eindhoven?

It lies far off the way. How large must its order be to be worth the detour?"""

_RECOMMENDATION = """\
## Recommendation

1. **Drive the plan above.** Where it is marked as proven, no route in that time collects more.
2. **Allow an hour of overtime** if it costs less than the rise shown for it.
3. **Confirm Eindhoven's order before leaving.** On the other side of its break-even, another route is better.

Distances are straight lines, so keep some time in hand."""

_MODEL = (
    "## The model\n\n"
    "A tour starts and ends at the depot. Let $y_i = 1$ if it visits village $i$, and $x_e = 1$ if it uses road $e$. "
    "It pays for its roads, and a penalty for each village that it leaves out:\n\n"
    "$$\\min \\sum_{e \\in E} c_e x_e + \\sum_{i \\in V} \\gamma_i (1 - y_i)$$\n\n"
    "It must collect at least $Q$ of the prizes, and each village that it visits has two of its roads:\n\n"
    "$$\\sum_{i \\in V} p_i y_i \\ge Q \\qquad \\sum_{e \\in \\delta(i)} x_e = 2 y_i$$\n\n"
    "No set $S$ of villages may form a loop of its own, away from the depot:\n\n"
    "$$\\sum_{e \\in \\delta(S)} x_e \\ge 2 y_k \\quad (k \\in S)$$"
)

_PROOF = """\
## 1. A proof and a guess

Branch-and-cut solves the model exactly. Below it, GRASP builds one tour and improves it.

**Exercise.** Give GRASP three other seeds, under **Settings**. How far is it from the optimum? Why can it not say \
"proven", even when it finds the best tour?

> Your answer:"""

_CURVE = """\
## 2. What the minimum costs

The curve shows the best cost for each minimum $Q$.

**Exercise.** Where does more prize cost the most, and why there? Predict the cost for a minimum of 90%. \
Then type that minimum under **Change prizes** in the instance, and press **Run all**.

> Your answer:"""

_RANKING = """\
## 3. Close decisions

Each bar is what it costs to force one village in, or out.

**Exercise.** Take the skipped village with the lowest bar. Raise its penalty by just less than the bar, and then by \
just more. What happens to the tour?

> Your answer:"""

_HAND_IN = """\
## Handing in

Double-click a text to write in it. When all is up to date, choose **Export**, and print the HTML report or send it."""
