"""The tree of branch-and-cut: a box for each node, with its bound and why it was closed."""

from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

from pctsp.lessons.slides import NodeState, Tree, TreeNode
from pctsp.plots.style import BLUE, GREEN, GREY, RED, Trace, as_text, figure
from pctsp.problem.wording import amount

# Each state has its words, so that its colour is only a help.
_LOOKS: dict[NodeState, tuple[str, str]] = {
    "open": ("open", BLUE),
    "branched": ("", BLUE),
    "tour": ("✓ a tour", GREEN),
    "bound": ("✗ no better", RED),
    "infeasible": ("✗ no solution", RED),
}
_LONGEST_FIXING = 16  # characters
_LEVELS_IN_LARGE_TYPE = 4


def tree_chart(tree: Tree) -> go.Figure:
    places = _places(tree.whole)
    links: list[tuple[float | None, float | None]] = []
    for node in tree.nodes:
        if node.parent is not None:
            links += [places[node.parent], places[node.number], (None, None)]
    lines: Trace = {"type": "scatter", "mode": "lines", "line": {"color": GREY, "width": 2}, "hoverinfo": "skip"}
    lines |= {"x": [x for x, _ in links], "y": [y for _, y in links]}
    right, depth = (max(values) for values in zip(*places.values(), strict=True))
    size = 15 if depth < _LEVELS_IN_LARGE_TYPE else 12
    boxes = [_box(node, places[node.number], node.number in tree.current, size) for node in tree.nodes]
    if tree.best is not None:
        corner = {"xref": "paper", "yref": "paper", "x": 0, "y": 1, "xanchor": "left", "yanchor": "bottom"}
        boxes.append({"text": f"Best tour {amount(tree.best)}", "showarrow": False, "font": {"size": 16}} | corner)
    across = {"visible": False, "fixedrange": True, "range": [-0.65, right + 0.65]}
    down = {"visible": False, "fixedrange": True, "range": [depth + 0.5, -0.35]}
    margin = {"l": 8, "r": 8, "t": 26, "b": 8}
    return figure([lines], xaxis=across, yaxis=down, annotations=boxes, showlegend=False, margin=margin)


def tree_in_words(tree: Tree) -> str:
    def told(node: TreeNode) -> str:
        bound = "" if node.bound is None else f"bound {amount(node.bound)}"
        state = _LOOKS[node.state][0].lstrip("✓✗ ") or "branched"
        return ", ".join(filter(None, [f"{node.number} {node.fixing or 'root'}", bound, state]))

    return f"The tree, with {len(tree.nodes)} nodes: {'; '.join(map(told, tree.nodes))}"


def _places(nodes: Sequence[TreeNode]) -> dict[int, tuple[float, float]]:
    """Each node's column and depth. The leaves take a column each, and a parent stands between its children."""
    places: dict[int, tuple[float, float]] = {}
    leaves: list[int] = []

    def place(number: int, depth: int) -> float:
        columns = [place(child.number, depth + 1) for child in nodes if child.parent == number]
        if not columns:
            columns = [len(leaves)]
            leaves.append(number)
        places[number] = (sum(columns) / len(columns), depth)
        return places[number][0]

    place(nodes[0].number, 0)
    return places


def _box(node: TreeNode, place: tuple[float, float], current: bool, size: int) -> dict[str, Any]:
    """Dark on light in either theme."""
    words, colour = _LOOKS[node.state]
    fixing = node.fixing if len(node.fixing) <= _LONGEST_FIXING else f"{node.fixing[: _LONGEST_FIXING - 1]}…"
    bound = "" if node.bound is None else f"<b>{amount(node.bound)}</b>"
    lines = [f"{node.number}. {as_text(fixing) or 'root'}", bound, words]
    return {
        "x": place[0],
        "y": place[1],
        "text": "<br>".join(filter(None, lines)),
        "showarrow": False,
        "font": {"size": size, "color": "#1c2330"},
        "bgcolor": "#fdeeb8" if current else "#f4f6f9",
        "bordercolor": colour,
        "borderwidth": 4 if current else 1.5,
        "borderpad": 2,
    }
