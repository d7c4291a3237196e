"""A tour stop by stop, with running totals and the nodes left out. Every export and the page show this."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np

from pctsp.formats.tours.node_numbers import NODE_NUMBER, NODE_NUMBER_TITLE, needs_node_numbers
from pctsp.problem.arrays import int_if_whole
from pctsp.problem.evaluation import AnyInstance

Quantity = Literal["distance", "length", "money", "travel"]


class Column(NamedTuple):
    key: str  # in a row, and as the header for other programs
    title: str  # as the header for people
    quantity: Quantity | None = None  # names a field of `Units`
    is_text: bool = False


def shown_decimals(column: Column, values: Sequence[float]) -> int:
    """Two for amounts, but more for coordinates and for a column with nothing above 1."""
    return 2 if column.quantity and max(map(abs, values)) > 1 else 6


@dataclass(frozen=True)
class Itinerary:
    instance: AnyInstance
    columns: list[Column]  # those that say something about this instance
    stops: list[dict[str, Any]]  # from the depot, and for a closed tour back to it
    left_out: list[dict[str, Any]]  # without the keys that only a stop has
    places: list[int]  # all that the tour passes, in the numbering of `instance.way`

    def unit(self, column: Column) -> str:
        return getattr(self.instance.shown_units, column.quantity) if column.quantity else ""

    def heading(self, column: Column) -> str:
        """The column's title with its unit."""
        return f"{column.title} ({self.unit(column)})" if self.unit(column) else column.title

    @property
    def identifying_columns(self) -> list[Column]:
        """What a file needs beside the names for the tour to be read back from it."""
        return [Column(NODE_NUMBER, NODE_NUMBER_TITLE)] if needs_node_numbers(self.instance.labels) else []

    @property
    def left_out_columns(self) -> list[Column]:
        columns = [column for column in self.columns if self.left_out and column.key in self.left_out[0]]
        if any(row["penalty"] for row in self.left_out):
            columns.insert(2, PENALTY)
        return columns


PENALTY = Column("penalty", "Penalty", "money")
_PLACE = [Column("stop", "Stop"), Column("name", "Name", is_text=True)]
_VIA = [Column("via", "Via", is_text=True)]
_DISTANCES = [Column("distance", "Distance", "distance"), Column("total_distance", "Distance so far", "distance")]
_ARRIVAL = [Column("arrival", "Arrival", "length")]
_SERVICE = [Column("service", "At the stop", "length"), Column("departure", "Departure", "length")]
_TRAVEL = [Column("leg", "Leg", "travel"), Column("travel", "Travel so far", "travel")]
_PRIZES = [Column("prize", "Prize", "money"), Column("collected", "Collected", "money")]
_DEGREES = [Column("latitude", "Latitude"), Column("longitude", "Longitude")]
_PLANE = [Column("x", "x"), Column("y", "y")]
COORDINATE_KEYS = frozenset(column.key for column in (*_DEGREES, *_PLANE))
_OWN_KEYS = {column.key for column in (*_PLACE, *_VIA, *_DISTANCES, *_ARRIVAL, *_SERVICE, *_TRAVEL, *_PRIZES)}
_OWN_KEYS |= COORDINATE_KEYS | {"node", NODE_NUMBER, "penalty", "status", "currency"}


def is_trip(instance: AnyInstance) -> bool:
    """Whether the instance says more about its travel than what that costs."""
    has_times = instance.speed != 1 or bool(instance.service.any())
    return bool(instance.special_rules) or has_times or instance.shortest_paths


def build_itinerary(instance: AnyInstance, tour: Sequence[int]) -> Itinerary:
    """In the TSPPP, a stop's number is its position."""
    starts, ends = instance.arcs(tour)
    nodes = [tour[0], *ends.tolist()]
    ways = [instance.way(start, end) for start, end in zip(starts.tolist(), ends.tolist(), strict=True)]
    labels = instance.place_labels
    vias = ["", *(", ".join(labels[place] for place in way[1:-1]) for way in ways)]
    amounts = _amounts(instance, tour, nodes)
    facts = _node_facts(instance)
    stops = [
        {"stop": stop, "via": vias[stop]}
        | facts[node]
        | {key: int_if_whole(values[stop]) for key, values in amounts.items()}
        for stop, node in enumerate(nodes)
    ]
    left_out = []
    if not instance.visits_every_node:
        prizes, penalties = instance.prizes, instance.arguments()["penalties"]
        for node in np.setdiff1d(np.arange(instance.size), tour).tolist():
            left_out.append(
                facts[node] | {"prize": int_if_whole(prizes[node]), "penalty": int_if_whole(penalties[node])}
            )
    places = [tour[0], *(place for way in ways for place in way[1:])]
    return Itinerary(instance, _columns(instance, has_vias=any(vias)), stops, left_out, places)


def _amounts(instance: AnyInstance, tour: Sequence[int], nodes: list[int]) -> dict[str, Any]:
    """Each figure at each row of the itinerary."""
    legs = np.append(0, instance.legs(tour))
    distances = np.append(0, instance.distances(tour))
    service = np.where(np.array(nodes) == instance.depot, 0, instance.service[nodes])
    departures = np.cumsum(distances) / instance.speed + np.cumsum(service)
    prizes = np.zeros(len(nodes))
    prizes[: len(tour)] = instance.prizes_along(tour)
    if instance.visits_every_node and instance.closed:  # the depot's position is the last
        prizes[0], prizes[-1] = 0, prizes[0]
    return {
        "distance": distances,
        "total_distance": np.cumsum(distances),
        "arrival": np.append(0, departures[:-1]) + distances / instance.speed,
        "service": service,
        "departure": departures,
        "leg": legs,
        "travel": np.cumsum(legs),
        "prize": prizes,
        "collected": np.cumsum(prizes),
    }


def _node_facts(instance: AnyInstance) -> list[dict[str, Any]]:
    """What holds of each node wherever it is in a tour."""
    facts: list[dict[str, Any]] = [
        {"node": node, NODE_NUMBER: node + 1, "name": label} for node, label in enumerate(instance.labels)
    ]
    if (points := instance.map_points) is not None:
        x_key, y_key = ("longitude", "latitude") if instance.geographic else ("x", "y")
        for row, (x, y) in zip(facts, points.tolist(), strict=True):
            row |= {x_key: int_if_whole(x), y_key: int_if_whole(y)}
    for header, texts in instance.columns.items():
        for row, text in zip(facts, texts, strict=True):
            row[_carried_key(header)] = text
    return facts


def _carried_key(header: str) -> str:
    return f"{header} (from the file)" if header.lower() in _OWN_KEYS else header


def _columns(instance: AnyInstance, has_vias: bool) -> list[Column]:
    units = instance.shown_units
    has_service = bool(instance.service.any())
    has_times = has_service or instance.speed != 1 or units.length != units.distance
    by_position = any(rule.startswith("position") for rule in instance.special_rules)
    has_costs = by_position or not math.isclose(instance.cost_per_unit, 1) or units.travel != units.distance
    columns = list(_PLACE)
    if has_vias:
        columns += _VIA
    columns += _DISTANCES
    if has_times:
        columns += _ARRIVAL
    if has_service:
        columns += _SERVICE
    if has_costs and instance.objective_name != "prize":
        columns += _TRAVEL
    columns += _PRIZES
    columns += [Column(_carried_key(header), header, is_text=True) for header in instance.columns]
    if instance.coordinates is not None:
        columns += _DEGREES if instance.geographic else _PLANE
    return columns
