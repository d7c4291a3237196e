"""An instance and a tour on a map."""

import math
from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from pctsp.analysis.change import legs_of
from pctsp.analysis.priorities import priorities
from pctsp.formats.tours.timetable import Entry, entry_lines, has_timetable, hours_texts, timetable
from pctsp.plots.maps.canvas import Canvas
from pctsp.plots.maps.places import places
from pctsp.plots.maps.ways import draw_roads, ways_taken
from pctsp.plots.style import BLUE, GREEN, GREY, ORANGE, RED, VIOLET, as_text
from pctsp.problem.arrays import Floats
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.instance import Instance
from pctsp.problem.priority import PriorityInstance
from pctsp.problem.skipped import NOT_CHOSEN, why_skipped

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
) -> go.Figure:
    """With `street`, a geographic instance is drawn over the tiles of the server that `tiles.py` names.

    `proven` says that the tour is optimal, so that the nodes which it skips are not worth a visit.
    """
    canvas = Canvas(places(instance, tour), instance.geographic, street)
    legs = ways_taken(canvas, instance, legs_of(tour or [], instance.closed))
    draw_roads(canvas, instance)
    canvas.edges(legs, BLUE, width=line_width(instance))
    canvas.arrows(legs, BLUE)
    draw_nodes(canvas, instance, tour, selected, proven)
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
) -> None:
    """Every node, marked by its part in the tour, with its label where there is room and its details on hover."""
    tour, sizes = tour or [], node_sizes(instance)
    end = instance.fixed_end
    if instance.end == "any" and len(tour) > 1 and not instance.visits_every_node:  # whose stops are numbered
        end = tour[-1]
    sizes[instance.depot] = _DEPOT_SIZE
    if end is not None:
        sizes[end] = _END_SIZE
    others = [node for node in range(instance.size) if node not in (instance.depot, end)]
    canvas.nodes(selected, "Selected", _SELECTED, sizes=sizes + 14)
    if isinstance(instance, Instance):
        has_times = instance.shown_units.length or instance.budget is not None or has_timetable(instance)
        entries = timetable(instance, tour) if tour and has_times else []
        hover = _visit_hovers(instance, tour, entries, proven)
        _draw_visits(canvas, instance, tour, others, sizes, hover)
        late = [entry.node for entry in entries if entry.lateness and instance.on_clock]
        canvas.nodes(late, "Too late", RED, "circle-x-open", sizes + (0 if canvas.street else 9))
    else:
        hover = _position_hovers(instance, tour)
        sizes = _draw_positions(canvas, instance, tour, others, sizes, hover)
    canvas.nodes([instance.depot], "Depot" if instance.closed else "Start", ORANGE, "square", _DEPOT_SIZE, hover)
    canvas.nodes([] if end is None else [end], "End", ORANGE, "star", _END_SIZE, hover)
    numbered = bool(tour) and instance.visits_every_node and all(map(str.isdigit, instance.labels))
    if instance.size <= _MOST_LABELS and not numbered:  # a number beside a number would confuse
        visited = set(tour)
        order = sorted(range(instance.size), key=lambda node: (node in others, node not in visited, -sizes[node]))
        canvas.labels(order, instance.labels, sizes=sizes + 2)


def _hover(instance: AnyInstance, node: int, lines: list[str]) -> str:
    role = {instance.fixed_end: " (end)", instance.depot: " (depot)"}.get(node, "")
    return "<br>".join([f"<b>{as_text(instance.labels[node])}</b>{role}", *map(as_text, lines)])


def _visit_hovers(instance: Instance, tour: Sequence[int], entries: list[Entry], proven: bool) -> list[str]:
    units, stops = instance.shown_units, {node: stop for stop, node in enumerate(tour)}
    rules = dict.fromkeys(instance.required, "Required") | dict.fromkeys(instance.forbidden, "Forbidden")
    reached, hours = {entry.node: entry for entry in entries[1:]}, hours_texts(instance)
    reasons = why_skipped(instance, tour, proven) if tour and has_timetable(instance) else {}
    has_penalties, hovers = instance.penalties.any(), []
    for node in range(instance.size):
        lines = [f"Prize {units.money_text(instance.prizes[node])}"]
        if node != instance.depot:
            if has_penalties:
                lines.append(f"Penalty {units.money_text(instance.penalties[node])}")
            if instance.service[node]:
                lines.append(f"Stay {units.length_text(instance.service[node])}")
            if node in hours:
                lines.append(f"Hours: {hours[node]}")
            if node in rules:
                lines.append(rules[node])
            if node in reached and instance.on_clock:
                lines += [f"Stop {stops[node]}", *entry_lines(units, reached[node])]
            elif node in reached:
                lines.append(f"Stop {stops[node]}, reached after {units.length_text(reached[node].arrival)}")
            elif node not in rules and reasons.get(node, NOT_CHOSEN) != NOT_CHOSEN:
                lines.append(f"Skipped. {reasons[node]}")
            elif tour:
                lines.append(f"Stop {stops[node]}" if node in stops else "Skipped")
        elif instance.on_clock:
            lines.append(f"Leave at {units.clock_text(instance.start_time)}")
            lines += entry_lines(units, reached[node], is_visit=False) if node in reached else []
        hovers.append(_hover(instance, node, lines))
    return hovers


def _draw_visits(
    canvas: Canvas, instance: Instance, tour: Sequence[int], nodes: list[int], sizes: Floats, hover: list[str]
) -> None:
    out = sorted(set(nodes) - {*tour, *instance.forbidden})
    if tour:
        canvas.nodes(out, "Skipped", GREY, "circle-open", sizes, hover)
    else:
        canvas.nodes(out, "Node, sized by prize", GREY, "circle", sizes, hover)
    ordinary = set(nodes)
    canvas.nodes([node for node in tour if node in ordinary], "Visited", BLUE, "circle", sizes, hover)
    canvas.nodes(instance.forbidden, "Forbidden", RED, "x", sizes, hover)
    if len(instance.required) < instance.size - 1:  # in a plain TSP the mark would say nothing
        canvas.nodes(instance.required, "Required", VIOLET, "diamond-open", sizes + 7)


def _position_hovers(instance: PriorityInstance, tour: Sequence[int]) -> list[str]:
    found, money, hovers = priorities(instance, tour), instance.shown_units.money_text, []
    for node in range(instance.size):
        lines = [f"Position {found.positions[node]}"] if tour else []
        if found.paid[node] or found.offered[node]:
            lines.append(f"Pays {money(found.paid[node])}")
        if found.offered[node]:
            lines.append(f"Offers {money(found.offered[node])} extra for position {found.best_positions[node]}")
            if tour:
                lines.append(f"Extra won: {money(found.won[node])}")
        hovers.append(_hover(instance, node, lines))
    return hovers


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
