"""An instance and a tour on a map."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from pctsp.analysis.change import legs_of
from pctsp.analysis.priorities import priorities
from pctsp.plots.maps.canvas import Canvas
from pctsp.plots.maps.places import places
from pctsp.plots.style import BLUE, GREEN, GREY, ORANGE, RED, VIOLET, as_text
from pctsp.problem.arrays import Floats
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.instance import Instance
from pctsp.problem.priority import PriorityInstance
from pctsp.problem.wording import amount

_MOST_LABELS = 60


def tour_map(
    instance: AnyInstance, tour: Sequence[int] | None = None, *, street: bool = False, selected: Sequence[int] = ()
) -> go.Figure:
    """With `street`, a geographic instance is drawn over OpenStreetMap, whose tiles come from the internet."""
    canvas = Canvas(places(instance, tour), instance.geographic, street)
    legs = legs_of(tour or [])
    canvas.edges(legs, BLUE, width=line_width(instance))
    canvas.arrows(legs, BLUE)
    draw_nodes(canvas, instance, tour, selected)
    return canvas.figure()


def line_width(instance: AnyInstance) -> float:
    return 2.2 if instance.size <= 150 else 1.4 if instance.size <= 1000 else 1


def node_sizes(instance: AnyInstance) -> Floats:
    """Diameters in pixels, so that area grows with prize; smaller where nodes are many."""
    largest = float(np.clip(130 / np.sqrt(instance.size), 4, 20))
    prizes = instance.prizes if isinstance(instance, Instance) else instance.prizes.max(axis=0)
    share = prizes / prizes.max() if np.ptp(prizes) else np.full(instance.size, 0.3)
    return np.round(largest * np.sqrt(0.15 + 0.85 * share), 1)


def draw_nodes(canvas: Canvas, instance: AnyInstance, tour: Sequence[int] | None, selected: Sequence[int] = ()) -> None:
    """Every node, marked by its part in the tour, with its label where there is room and its details on hover."""
    sizes = node_sizes(instance)
    canvas.nodes(selected, "Selected", "rgba(148, 103, 224, 0.4)", sizes=sizes + 14)
    if isinstance(instance, Instance):
        hover = _draw_visits(canvas, instance, tour or [], sizes)
    else:
        hover = _draw_positions(canvas, instance, tour or [], sizes)
    canvas.nodes([instance.depot], "Depot", ORANGE, "square", 15, hover)
    numbered = bool(tour) and isinstance(instance, PriorityInstance) and all(map(str.isdigit, instance.labels))
    if instance.size <= _MOST_LABELS and not numbered:  # a number beside a number would confuse
        visited = {instance.depot, *(tour or ())}
        canvas.labels(sorted(range(instance.size), key=lambda n: (n not in visited, -sizes[n])), instance.labels)


def _heading(instance: AnyInstance, node: int) -> str:
    return f"<b>{as_text(instance.labels[node])}</b>{' (depot)' * (node == instance.depot)}"


def _draw_visits(canvas: Canvas, instance: Instance, tour: Sequence[int], sizes: Floats) -> list[str]:
    stops = {node: stop for stop, node in enumerate(tour)}
    rules = dict.fromkeys(instance.required, "<br>Required") | dict.fromkeys(instance.forbidden, "<br>Forbidden")
    hover = []
    for node, (prize, penalty) in enumerate(zip(instance.prizes.tolist(), instance.penalties.tolist(), strict=True)):
        text = f"{_heading(instance, node)}<br>Prize {amount(prize)}"
        if node != instance.depot:
            text += f"<br>Penalty {amount(penalty)}{rules.get(node, '')}"
            text += f"<br>Stop {stops[node]}" if node in stops else "<br>Skipped" * bool(tour)
        hover.append(text)
    out = sorted(set(range(instance.size)) - {instance.depot, *tour, *instance.forbidden})
    if tour:
        canvas.nodes(out, "Skipped", GREY, "circle-open", sizes, hover)
    else:
        canvas.nodes(out, "Node, sized by prize", GREY, "circle", sizes, hover)
    canvas.nodes(tour[1:], "Visited", BLUE, "circle", sizes, hover)
    canvas.nodes(instance.forbidden, "Forbidden", RED, "x", sizes, hover)
    if len(instance.required) < instance.size - 1:  # in a plain TSP the mark would say nothing
        canvas.nodes(instance.required, "Required", VIOLET, "diamond-open", sizes + 7)
    return hover


def _draw_positions(canvas: Canvas, instance: PriorityInstance, tour: Sequence[int], sizes: Floats) -> list[str]:
    positions, paid, won, offered, best = priorities(instance, tour)
    hover = []
    for node in range(instance.size):
        text = _heading(instance, node)
        text += (
            f"<br>Position {positions[node]}, pays {amount(paid[node])}" if tour else f"<br>Pays {amount(paid[node])}"
        )
        if offered[node]:
            text += f"<br>Offers {amount(offered[node])} extra for position {best[node]}"
            text += f"<br>Extra won: {amount(won[node])}" * bool(tour)
        hover.append(text)
    customers, keen = np.arange(instance.size) != instance.depot, offered > 0
    if not tour:
        canvas.nodes(np.flatnonzero(customers & ~keen).tolist(), "Node", GREY, "circle", sizes, hover)
        canvas.nodes(np.flatnonzero(keen).tolist(), "Pays for priority", GREEN, "diamond", sizes + 3, hover)
        return hover
    # Where all the numbers would not fit, the first, the round ones and those of a few priority customers do.
    step = 1 if instance.size <= _MOST_LABELS else 5 * -(-instance.size // 150)
    numbered = customers & ((positions % step == 0) | (keen & (keen.sum() <= _MOST_LABELS // 2)) | (positions <= 3))
    sizes = np.where(numbered, 19, sizes)
    for members, name, colour, symbol, growth in (
        (customers & ~keen, "No priority", BLUE, "circle", 1),
        (keen & (won == 0), "Priority missed", RED, "x", 1.15),
        (keen & (won > 0) & (won < offered), "Won in part", VIOLET, "hexagon", 1.15),
        (keen & (won == offered), "Priority won", GREEN, "diamond", 1.1),
    ):
        canvas.nodes(np.flatnonzero(members).tolist(), name, colour, symbol, sizes * growth, hover)
    canvas.labels(np.flatnonzero(numbered).tolist(), list(map(str, positions)), inside=True)
    return hover
