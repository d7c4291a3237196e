"""The TSPPP's prizes by position, and prizes against travel."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
import plotly.graph_objects as go

from pctsp.analysis.priorities import priorities
from pctsp.analysis.questions import titled
from pctsp.plots.style import BLUE, GREEN, GREY, ORANGE, as_text, axis, figure
from pctsp.problem.evaluation import evaluate
from pctsp.problem.priority import PriorityInstance
from pctsp.problem.wording import amount

_MOST_CELLS = 120  # along each side


def position_heat_map(instance: PriorityInstance, tour: Sequence[int] | None = None) -> go.Figure:
    """What each node pays at each position, with the tour's cells outlined.

    A large instance shows the nodes that offer most, and the positions at which prizes differ most.
    """
    prizes, found, units = instance.prizes, priorities(instance, tour), instance.shown_units
    nodes = np.sort(np.argsort(-found.offered, kind="stable")[:_MOST_CELLS])
    rows = np.sort(np.argsort(-(prizes - instance.base_prizes).max(axis=1), kind="stable")[:_MOST_CELLS])
    labels, positions = [as_text(instance.labels[node]) for node in nodes], (rows + 1).tolist()
    cells = prizes[np.ix_(rows, nodes)].tolist()
    heat = {
        "type": "heatmap",
        "z": cells,
        "hovertext": [
            [
                f"<b>{label}</b> pays {as_text(units.money_text(paid))} at position {position}"
                for label, paid in zip(labels, row, strict=True)
            ]
            for position, row in zip(positions, cells, strict=True)
        ],
        "hoverinfo": "text",
        # The depot's 0 would dull the rest.
        "zmin": np.delete(prizes, instance.depot, axis=1).min(initial=prizes.max()),
        "zmax": prizes.max(),
        "colorscale": [[0, "rgba(47, 125, 225, 0.07)"], [1, BLUE]],
        "colorbar": {
            "title": {"text": as_text(titled("Prize", units.money))},
            "thickness": 12,
            "xpad": 24,
            "outlinewidth": 0,
        },
    }
    row_of = {position: row for row, position in enumerate(positions)}
    chosen = [(column, row_of[at]) for column, at in enumerate(found.positions[nodes].tolist()) if at in row_of]
    corners = np.array([(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5), (-0.5, -0.5), (np.nan, np.nan)])
    x, y = (np.reshape(chosen, (-1, 1, 2)) + corners).reshape(-1, 2).T.tolist()
    outlines = {"type": "scatter", "mode": "lines", "x": x, "y": y, "line": {"color": ORANGE, "width": 2}}
    outlines |= {"name": "Chosen by the tour", "showlegend": True, "hoverinfo": "skip"}
    outlines["meta"] = {"decoration": True}
    cut = f" ({len(nodes)} of {instance.size:,})" if len(nodes) < instance.size else ""
    return figure(
        [heat, outlines],
        xaxis=axis(f"Node{cut}", range=[-0.5, len(nodes) - 0.5], **_ticks(labels, 40)),
        yaxis=axis(f"Position{cut}", range=[len(rows) - 0.5, -0.5], **_ticks(list(map(str, positions)), 20)),
    )


def _ticks(texts: list[str], most: int) -> dict[str, object]:
    step = math.ceil(len(texts) / most)
    return {"tickvals": list(range(0, len(texts), step)), "ticktext": texts[::step], "showgrid": False}


def prizes_against_travel(instance: PriorityInstance, tours: Mapping[str, Sequence[int]]) -> go.Figure:
    """Prizes, travel and the profit that is left, for each of the named tours."""
    parts = [evaluate(instance, tour) for tour in tours.values()]
    bars = [
        {"type": "bar", "name": name, "x": list(tours), "y": values, "text": list(map(amount, values))}
        | {"marker": {"color": colour, "pattern": {"shape": pattern}}, "textposition": "outside", "cliponaxis": False}
        | {"hoverinfo": "skip"}
        for name, values, colour, pattern in (
            ("Prizes", [part.prize for part in parts], GREEN, ""),
            ("Travel", [part.travel for part in parts], GREY, "/"),
            ("Profit", [part.objective for part in parts], BLUE, "."),
        )
    ]
    return figure(bars, xaxis=axis(showgrid=False), yaxis=axis(as_text(instance.shown_units.money)))
