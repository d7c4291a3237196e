"""Finds the row of each node in a service's response, by its location or by its address."""

import re
from collections.abc import Sequence

import numpy as np

from pctsp.formats.drafts.draft import Draft
from pctsp.formats.source import Source, shortened
from pctsp.formats.tables.names import loose_key
from pctsp.problem.arrays import Floats, Ints
from pctsp.problem.metrics import METRICS
from pctsp.problem.streets import FAR_METRES
from pctsp.streets.replies import Place

# In metres. A service moves ("snaps") each place onto the nearest road, however far away that is.
SAME_PLACE = 25
_ANOTHER_AREA = 2000
_SNAP_PRECISION = 0.01  # the services' formulas for a distance differ from ours by less than this share
_TIE_BREAK = 1e-6  # in favour of the order of the nodes
_MOST_NAMED = 5
_ASK_AGAIN = "ask the service again for the places of this table"


def points_of(places: Sequence[Place]) -> Floats:
    """The latitude and longitude of each place, or NaN."""
    points = np.array([(place.latitude, place.longitude) for place in places], dtype=np.float64).reshape(-1, 2)
    return np.where(np.isfinite(points), points, np.nan)


def metres_between(first: Floats, second: Floats) -> Floats:
    """The last axis holds latitude and longitude, and the others broadcast."""
    return 1000 * METRICS["great_circle"].between(np.moveaxis(first, -1, 0), np.moveaxis(second, -1, 0))


def snap_notices(places: Sequence[Place], labels: Sequence[str]) -> list[str]:
    """Names the places that the service says it moved far."""
    far = _far_places(np.array([place.snap for place in places]), labels)
    if not far:
        return []
    return [f"The service moved places to the nearest road that it knows, so their costs may be wrong: {far}."]


def rows_of_nodes(places: list[Place], nodes: Draft, source: Source) -> tuple[list[int] | None, list[str]]:
    """The response's row for each node, and the notices. None where nothing but the order connects the two."""
    if len(places) < nodes.size:
        return None, []
    if nodes.fields.get("metric") == "great_circle" and np.isfinite(points_of(places)).any():
        return _rows_by_location(places, nodes, source)
    if any(place.address for place in places):
        return _rows_by_address([place.address for place in places], nodes, source), []
    return None, []


def _rows_by_location(places: list[Place], nodes: Draft, source: Source) -> tuple[list[int], list[str]]:
    """A node's own place is the nearest one in the response, or lies as far from it as the service says it moved it."""
    labels, every_node = nodes.labels, np.arange(nodes.size)
    points = np.asarray(nodes.fields["coordinates"], dtype=np.float64)
    distances = metres_between(points[:, None], points_of(places)[None, :])
    snaps = np.nan_to_num([place.snap for place in places], posinf=0)
    errors = np.maximum(0, np.abs(distances - snaps) - _SNAP_PRECISION * snaps)
    # A node or a place with no location fits every other equally, so it gets one that is left over.
    rows = _cheapest_assignment(np.nan_to_num(errors))
    distance, error = distances[every_node, rows], errors[every_node, rows]
    is_doubtful = (error > SAME_PLACE) & (distance > np.fmin.reduce(distances, axis=1) + SAME_PLACE)
    is_in_order = len(places) == nodes.size and np.array_equal(rows, every_node)
    is_elsewhere = 2 * np.count_nonzero(error > _ANOTHER_AREA) > nodes.size
    if is_doubtful.any() and (is_elsewhere or not is_in_order):
        node = int(np.nanargmax(np.fmin.reduce(errors, axis=1)))
        fault = f"the response has no place of its own for {shortened(labels[node])}"
        raise source.error(f"{fault} (the best match is {_distance_text(distance[node])} away); {_ASK_AGAIN}")
    if not is_in_order and len(unlocated := np.flatnonzero(np.isnan(distance))) > 1:
        fault = f"the response is in another order, and {shortened(labels[unlocated[0]])} has no location to find it by"
        raise source.error(f"{fault}; {_ASK_AGAIN}")
    notices = snap_notices([places[row] for row in rows], labels)
    has_snap = np.isfinite([places[row].snap for row in rows])
    is_misplaced = is_doubtful | (error > np.where(has_snap, 2 * SAME_PLACE, FAR_METRES))
    if far := _far_places(np.where(is_misplaced, distance, 0), labels, beyond=0):
        notices.append(f"The response has these nodes in other places than the table, so check their costs: {far}.")
    return rows.tolist(), notices


def _rows_by_address(addresses: list[str], nodes: Draft, source: Source) -> list[int] | None:
    """Google rewrites what it was given, as "Bonn" to "53111 Bonn, Germany", so an address need only contain a name."""
    columns = [nodes.labels, *nodes.fields.get("columns", {}).values()]
    first_parts = [_words(address.partition(",")[0]) for address in addresses]
    rows_with: dict[str, set[int]] = {}
    for row, address in enumerate(addresses):
        for word in _words(address):
            rows_with.setdefault(word, set()).add(row)
    scores = np.zeros((nodes.size, len(addresses)))
    for column in columns:
        for node, text in enumerate(column):
            words = _words(text)
            if not all(map(str.isdecimal, words)):  # an id would match a house number
                fitting = set.intersection(*(rows_with.get(word, set()) for word in words))
                for row in fitting:
                    scores[node, row] += (1 + (words == first_parts[row])) / len(fitting)
    rows, every_node = _cheapest_assignment(-scores), np.arange(nodes.size)
    is_found = scores[every_node, rows] > 0
    missing = np.flatnonzero(~is_found)
    is_square = len(addresses) == nodes.size
    if len(missing) <= is_square and is_found.any():
        return rows.tolist()
    # One name in another's address may be chance, as a shop called Mill is to one in Mill Road.
    if is_square and np.count_nonzero(is_found & (rows != every_node)) > max(1, np.count_nonzero(is_found) / 2):
        name = shortened(nodes.labels[missing[0]])
        fault = f"the response has its addresses in another order, and none is that of {name}"
        raise source.error(f"{fault}; ask the service for the places in the order of the table")
    return None


def _words(text: str) -> frozenset[str]:
    return frozenset(map(loose_key, re.findall(r"\w+", text)))


def _cheapest_assignment(costs: Floats) -> Ints:
    from scipy.optimize import linear_sum_assignment

    costs = costs - _TIE_BREAK * np.eye(*costs.shape)
    return np.asarray(linear_sum_assignment(costs)[1], dtype=np.int64)


def _far_places(metres: Floats, labels: Sequence[str], beyond: float = FAR_METRES) -> str:
    """The furthest first, each with its distance."""
    far = sorted(np.flatnonzero(metres > beyond).tolist(), key=lambda node: -metres[node])
    named = [f"{shortened(labels[node])} by {_distance_text(metres[node])}" for node in far[:_MOST_NAMED]]
    return ", ".join(named) + (f" and {len(far) - _MOST_NAMED:,} more" if len(far) > _MOST_NAMED else "")


def _distance_text(metres: float) -> str:
    if metres < 1000:
        return f"{metres:.0f} m"
    return f"{metres / 1000:,.{1 if metres < 10_000 else 0}f} km"
