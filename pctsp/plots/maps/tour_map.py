"""An instance and a tour on a map."""

import math
from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from pctsp.analysis.priorities import priorities
from pctsp.formats.tours.timetable import has_timetable, timetable
from pctsp.plots.maps.canvas import Canvas
from pctsp.plots.maps.days import draw_legs, draw_now, draw_numbered_stops, legs_by_day
from pctsp.plots.maps.hovers import position_hovers, visit_hovers
from pctsp.plots.maps.places import places
from pctsp.plots.maps.ways import draw_roads
from pctsp.plots.style import BLUE, DONE_GREY, GREEN, GREY, ORANGE, RED, VIOLET
from pctsp.problem.arrays import Floats
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.instance import Instance
from pctsp.problem.priority import PriorityInstance

_MOST_LABELS = 60
_DEPOT_SIZE = 15
_END_SIZE = 20
_NUMBERED_SIZE = 19  # of a marker that holds its position's number
_SELECTED = "rgba(148, 103, 224, 0.4)"


def tour_map(
    instance: AnyInstance,
    tour: Sequence[int] | None = None,
    *,
    street: bool = False,
    selected: Sequence[int] = (),
    proven: bool = False,
    day: int | None = None,
) -> go.Figure:
    """With `street`, a geographic instance is drawn over the tiles of the server that `tiles.py` names.

    `proven` says that the tour is optimal, so that the nodes which it skips are not worth a visit. Of several
    days, `day` is the only one to draw, from 0.
    """
    canvas = Canvas(places(instance, tour), instance.geographic, street)
    draw_legs(canvas, instance, legs_by_day(instance, tour, day), line_width(instance), day)
    draw_roads(canvas, instance)
    draw_nodes(canvas, instance, tour, selected, proven, day)
    return canvas.figure()


def line_width(instance: AnyInstance) -> float:
    return 2.2 if instance.size <= 150 else 1.4 if instance.size <= 1000 else 1


def node_sizes(instance: AnyInstance) -> Floats:
    """Diameters in pixels, so that area grows with prize; smaller where nodes are many."""
    largest = float(np.clip(130 / np.sqrt(instance.size), 4, 20))
    prizes = np.atleast_2d(instance.prizes).max(axis=0)  # of prizes by position, the best
    share = prizes / prizes.max() if np.ptp(prizes) else np.full(instance.size, 0.3)
    return np.round(largest * np.sqrt(0.15 + 0.85 * share), 1)


def draw_nodes(
    canvas: Canvas,
    instance: AnyInstance,
    tour: Sequence[int] | None,
    selected: Sequence[int] = (),
    proven: bool = False,
    day: int | None = None,
) -> None:
    """Every node, marked by its part in the tour, with its label where there is room and its details on hover."""
    tour, sizes = tour or [], node_sizes(instance)
    end = instance.fixed_end
    has_numbers = bool(tour) and (instance.visits_every_node or instance.days > 1)
    if instance.end == "any" and len(tour) > 1 and not has_numbers:
        end = tour[-1]
    sizes[instance.depot] = _DEPOT_SIZE
    if end is not None:
        sizes[end] = _END_SIZE
    others = [node for node in range(instance.size) if node not in (instance.depot, end)]
    canvas.nodes(selected, "Selected", _SELECTED, sizes=np.maximum(sizes, _DEPOT_SIZE * (instance.days > 1)) + 14)
    draw_now(canvas, instance, day, sizes)
    if isinstance(instance, Instance):
        has_times = instance.shown_units.length or instance.budget is not None or has_timetable(instance)
        entries = timetable(instance, tour) if tour and has_times else []
        hover = visit_hovers(instance, tour, entries, proven)
        _draw_visits(canvas, instance, tour, others, sizes, hover, day)
        late = [entry.node for entry in entries if entry.lateness and instance.on_clock and day in (None, entry.day)]
        canvas.nodes(late, "Too late", RED, "circle-x-open", sizes + (0 if canvas.street else 9))
    else:
        hover = position_hovers(instance, tour)
        sizes = _draw_positions(canvas, instance, tour, others, sizes, hover)
    canvas.nodes([instance.depot], "Depot" if instance.closed else "Start", ORANGE, "square", _DEPOT_SIZE, hover)
    canvas.nodes([] if end is None else [end], "End", ORANGE, "star", _END_SIZE, hover)
    named = set(instance.split(tour)[day]) if tour and day is not None else range(instance.size)
    would_confuse = has_numbers and all(map(str.isdigit, instance.labels))  # with a number beside a number
    if len(named) <= _MOST_LABELS and not would_confuse:
        visited = set(tour)
        order = sorted(named, key=lambda node: (node in others, node not in visited, -sizes[node]))
        canvas.labels(order, instance.labels, sizes=sizes + 2)


def _draw_visits(
    canvas: Canvas,
    instance: Instance,
    tour: Sequence[int],
    nodes: list[int],
    sizes: Floats,
    hover: list[str],
    day: int | None,
) -> None:
    """Updates `sizes` for the stops that get a number."""
    out = sorted(set(nodes) - {*tour, *instance.forbidden, *instance.done})
    if tour:
        canvas.nodes(out, "Skipped", GREY, "circle-open", sizes, hover)
    else:
        canvas.nodes(out, "Node, sized by prize", GREY, "circle", sizes, hover)
    ordinary = set(nodes)
    # In a plain TSP the mark would say nothing.
    required = instance.required if len(instance.required) < instance.size - 1 else ()
    if canvas.street and tour and instance.days > 1:  # there the mark is a disc, which would cover the number
        canvas.nodes(required, "Required", VIOLET, sizes=_NUMBERED_SIZE + 7)
        required = ()
    if tour and instance.days > 1:
        draw_numbered_stops(canvas, instance, tour, day, sizes, hover)
        made = set(instance.done) - set(tour)
    else:
        made = set(instance.done)
        ahead = [node for node in tour if node in ordinary and node not in made]
        canvas.nodes(ahead, "Still to come" if instance.is_under_way else "Visited", BLUE, "circle", sizes, hover)
    canvas.nodes(sorted(made & ordinary), "Done", DONE_GREY, "circle", sizes, hover)
    canvas.nodes(instance.forbidden, "Forbidden", RED, "x", sizes, hover)
    canvas.nodes(required, "Required", VIOLET, "diamond-open", sizes + 7)


def _draw_positions(
    canvas: Canvas, instance: PriorityInstance, tour: Sequence[int], nodes: list[int], sizes: Floats, hover: list[str]
) -> Floats:
    """Returns the sizes that the markers were given."""
    positions, _, won, offered, _ = priorities(instance, tour)
    customers = np.isin(np.arange(instance.size), nodes)
    bidders = customers & (offered > 0)
    if not tour:
        canvas.nodes(np.flatnonzero(customers & ~bidders).tolist(), "Node", GREY, "circle", sizes, hover)
        canvas.nodes(np.flatnonzero(bidders).tolist(), "Pays for priority", GREEN, "diamond", sizes + 3, hover)
        return sizes
    # Where all the numbers would not fit, the first, the round ones and those of a few priority customers do.
    step = 1 if instance.size <= _MOST_LABELS else 5 * math.ceil(instance.size / 150)
    numbered = customers & ((positions % step == 0) | (positions <= 3))
    if bidders.sum() <= _MOST_LABELS // 2:
        numbered |= bidders
    sizes = np.where(numbered, _NUMBERED_SIZE, sizes)
    for members, name, colour, symbol, growth in (
        (customers & ~bidders, "No priority" if bidders.any() else "Stop, with its position", BLUE, "circle", 1),
        (bidders & (won == 0), "Priority missed", RED, "x", 1.15),
        (bidders & (won > 0) & (won < offered), "Won in part", VIOLET, "hexagon", 1.15),
        (bidders & (won == offered), "Priority won", GREEN, "diamond", 1.1),
    ):
        canvas.nodes(np.flatnonzero(members).tolist(), name, colour, symbol, sizes * growth, hover)
    canvas.labels(np.flatnonzero(numbered).tolist(), list(map(str, positions)), inside=True)
    return sizes * np.where(bidders, 1.15, 1)
