"""Nodes ranked by how close the decision about them is."""

from collections.abc import Iterable

import plotly.graph_objects as go

from pctsp.analysis.break_even import BreakEven
from pctsp.plots.style import BLUE, GREY, as_text, axis, figure
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.wording import amount

_MOST_LABELS = 60


def break_even_chart(instance: AnyInstance, found: Iterable[BreakEven]) -> go.Figure:
    """Estimates are hatched. A decision that cannot be forced has no bar."""
    ranked = sorted((item for item in found if item.cost is not None), key=lambda item: (item.cost, item.node))
    by_position = instance.problem == "TSPPP"
    bars = []
    for chosen, name, colour in (
        (True, "Has the position" if by_position else "Visited: the cost of leaving it out", BLUE),
        (False, "What it must pay more" if by_position else "Skipped: the cost of visiting it", GREY),
    ):
        items = {rank: item for rank, item in enumerate(ranked) if item.chosen == chosen}
        if items:
            hatching = {"shape": ["" if item.exact else "/" for item in items.values()]}
            bars.append(
                {"type": "bar", "name": name, "x": list(items), "y": [item.cost for item in items.values()]}
                | {"marker": {"color": colour, "pattern": hatching}, "customdata": [i.node for i in items.values()]}
                | {"hovertext": [as_text(item.summary).replace(". ", ".<br>") for item in items.values()]}
                | {"hoverinfo": "text", "textposition": "outside" if len(ranked) <= 30 else "none"}
                | {"text": [amount(item.cost) for item in items.values()], "cliponaxis": False}
            )
    labels = [as_text(instance.labels[item.node]) for item in ranked] if len(ranked) <= _MOST_LABELS else []
    nodes = axis(
        "Nodes, the closest decision first", tickvals=list(range(len(labels))), ticktext=labels, showgrid=False
    )
    return figure(bars, xaxis=nodes, yaxis=axis("Cost of the other decision"), barmode="overlay", showlegend=True)
