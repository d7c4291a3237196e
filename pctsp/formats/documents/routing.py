"""The table responses of routing services: OSRM, OpenRouteService, Valhalla, GraphHopper and Google.

All of them give one row for each origin, times in seconds, and null or a status where there is no route.
"""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pctsp.formats.completion.costs import is_no_cost, settled_costs
from pctsp.formats.completion.draft import Draft, check_size
from pctsp.formats.options import ReadOptions
from pctsp.formats.quantities import SECONDS, quantity, unit_named
from pctsp.formats.source import Remedy, Source
from pctsp.formats.tables.names import distinct
from pctsp.problem.arrays import Floats

_MEASURES = {
    **dict.fromkeys(("distance", "distances", "distanceMeters"), "distance"),
    **dict.fromkeys(("duration", "durations", "time", "times"), "duration"),
}


@dataclass
class Response:
    service: str
    tables: dict[str, list[list[Any]]]  # by measure
    distance_unit: str = "m"
    origins: list[Any] = field(default_factory=list)  # each [latitude, longitude], or an address
    destinations: list[Any] = field(default_factory=list)
    estimated: int = 0  # cells that the service filled in from a straight line


def service_of(data: Any) -> str | None:
    """Whose response this is, by the keys that tell them apart."""
    if isinstance(data, list):
        is_route = (
            bool(data)
            and isinstance(data[0], dict)
            and data[0].keys() & {"originIndex", "destinationIndex", "condition"}
        )
        return "Google's Routes API" if is_route and all(isinstance(element, dict) for element in data) else None
    if not isinstance(data, dict):
        return None
    if "sources_to_targets" in data:
        return "Valhalla"
    if data.get("rows") and data.keys() & {"origin_addresses", "originAddresses", "status"}:
        return "Google's Distance Matrix API"
    tables = [data[key] for key in ("durations", "distances", "times") if isinstance(data.get(key), list)]
    others = [key for key, value in data.items() if isinstance(value, list) and key not in _MEASURES]
    if tables and ("code" in data or set(others) <= {"sources", "destinations", "weights", "hints"}):
        return "OSRM" if "code" in data else "OpenRouteService" if "metadata" in data else "a routing service"
    return None


def reported_error(data: Any) -> str | None:
    """What a service answered in place of a table."""
    if isinstance(data, list) and len(data) == 1:
        data = data[0]
    if not isinstance(data, dict):
        return None
    for key, fine in (("code", "Ok"), ("status", "OK")):
        if isinstance(data.get(key), str) and data[key] != fine and not data.get("rows"):
            return f"{data[key]} {data.get('message') or data.get('error_message') or ''}".strip()[:200]
    error = data.get("error")
    return str(error.get("message", error) if isinstance(error, dict) else error)[:200] if error else None


def read_response(source: Source, data: Any, options: ReadOptions) -> Draft:
    service = str(service_of(data))
    try:
        response = _PARSERS.get(service, _matrices)(source, data)
        response.service = service
        measure = _measure(source, response, options)
        costs = _costs(source, response.tables[measure])
        places = _places(source, response, len(costs))
    except (AttributeError, KeyError, IndexError, TypeError, OverflowError):
        raise source.error(f"this response of {service} does not have the documented fields") from None
    unit = "s" if measure == "duration" else response.distance_unit
    draft = Draft(places, notices=[f"The costs are the {measure}s of {service}, in {unit}."])
    for other in response.tables.keys() - {measure}:
        draft.notices.append(f"Its {other}s are not used; columns={{'cost': {other!r}}} takes them instead.")
        draft.remedies.append(Remedy(f"Take the {other}s as the costs", {"columns": {"cost": other}}))
    if response.estimated:
        draft.notices.append(f"The service estimated {response.estimated:,} costs from straight lines.")
    draft.fields["costs"] = settled_costs(costs, options, draft.notices, may_be_half=False)
    draft.set_unit("distance", unit)
    return draft


def _matrices(source: Source, data: Any) -> Response:
    """OSRM and OpenRouteService write a location as [longitude, latitude]."""
    response = Response("", {_MEASURES[key]: rows for key, rows in data.items() if key in _MEASURES and rows})
    response.origins, response.destinations = (
        [point["location"][1::-1] if point else None for point in data.get(key) or []]
        for key in ("sources", "destinations")
    )
    response.distance_unit = unit_named(data.get("metadata", {}).get("query", {}).get("units", "m")) or "m"
    response.estimated = len(data.get("fallback_speed_cells") or [])
    return response


def _valhalla(source: Source, data: Any) -> Response:
    cells = data["sources_to_targets"]
    if isinstance(cells, dict):
        tables = {_MEASURES[key]: rows for key, rows in cells.items() if key in _MEASURES}
    else:
        flat = [cell for row in cells for cell in (row if isinstance(row, list) else [row])]
        tables = _by_index(source, flat, "from_index", "to_index")
    response = Response("", tables, unit_named(data.get("units", "km")) or "km")
    # Older versions wrap each list of locations in another.
    lists = [data.get(key) or [] for key in ("sources", "targets")]
    lists = [points[0] if points and isinstance(points[0], list) else points for points in lists]
    response.origins, response.destinations = ([[point["lat"], point["lon"]] for point in points] for points in lists)
    return response


def _google_matrix(source: Source, data: Any) -> Response:
    """Values are metres and seconds, whatever units their texts are in."""
    rows = [row["elements"] for row in data["rows"]]
    keys = dict.fromkeys(key for row in rows for element in row for key in element if key in _MEASURES)
    tables = {_MEASURES[key]: [[element.get(key, {}).get("value") for element in row] for row in rows] for key in keys}
    origins = data.get("origin_addresses") or data.get("originAddresses") or []
    destinations = data.get("destination_addresses") or data.get("destinationAddresses") or []
    return Response("", tables, "m", origins, destinations)


def _google_routes(source: Source, data: Any) -> Response:
    """Elements come in any order, and leave out a field that is 0."""
    keys = dict.fromkeys(key for element in data for key in element if key in _MEASURES)
    cells = []
    for element in data:
        exists = element.get("condition", "ROUTE_EXISTS") == "ROUTE_EXISTS" and not element.get("status", {}).get(
            "code"
        )
        values = {key: str(element.get(key, 0)).removesuffix("s") if exists else None for key in keys}
        cells.append(values | {key: element.get(key, 0) for key in ("originIndex", "destinationIndex")})
    return Response("", _by_index(source, cells, "originIndex", "destinationIndex"))


_PARSERS = {
    "Valhalla": _valhalla,
    "Google's Distance Matrix API": _google_matrix,
    "Google's Routes API": _google_routes,
}


def _by_index(source: Source, cells: list[Any], origin: str, destination: str) -> dict[str, list[list[Any]]]:
    height, width = (1 + max((cell[key] for cell in cells), default=0) for key in (origin, destination))
    check_size(source, max(height, width))
    if height * width > 2 * len(cells) + 2 or any(cell[origin] < 0 or cell[destination] < 0 for cell in cells):
        raise source.error(f"the response has {len(cells):,} elements for {height} by {width} places")
    tables: dict[str, list[list[Any]]] = {}
    for cell in cells:
        for key in filter(_MEASURES.__contains__, cell):
            if _MEASURES[key] not in tables:
                tables[_MEASURES[key]] = [[None] * width for _ in range(height)]
            tables[_MEASURES[key]][cell[origin]][cell[destination]] = cell[key]
    return tables


def _measure(source: Source, response: Response, options: ReadOptions) -> str:
    """The one that is asked for, or the one that the budget or the speed implies, or else the service's usual one."""
    if not response.tables:
        raise source.error("the response holds neither durations nor distances")
    chosen = (options.columns or {}).get("cost")
    if chosen is not None:
        if _MEASURES.get(str(chosen)) not in response.tables:
            raise source.error(f"there is no {chosen!r} for the cost, only {' and '.join(response.tables)}")
        return _MEASURES[str(chosen)]
    budget = quantity(options.budget) if isinstance(options.budget, str) else None
    implied = (
        "distance" if options.speed is not None else budget and ("duration" if budget.unit in SECONDS else "distance")
    )
    usual = "distance" if response.service in _PARSERS else "duration"
    return next(measure for measure in (implied, usual, *response.tables) if measure in response.tables)


def _costs(source: Source, rows: list[list[Any]]) -> Floats:
    check_size(source, len(rows))
    if any(len(row) != len(rows) for row in rows):
        fault = f"the table is from {len(rows)} origins to {len(rows[0])} destinations"
        raise source.error(f"{fault}; ask the service for the same places as both")
    try:
        costs = np.array(rows, dtype=np.float64).reshape(len(rows), len(rows))
    except ValueError:
        raise source.error("the table holds something that is neither a number nor null") from None
    for start, end in np.argwhere(is_no_cost(costs)).tolist():
        raise source.error(f"the cost from {start + 1} to {end + 1} is {costs[start, end]:g}, which no route has")
    return costs


def _places(source: Source, response: Response, size: int) -> dict[str, Any]:
    origins, destinations = response.origins, response.destinations
    if len(origins) != size or not all(origins):
        return {}
    fault = "the origins are not the destinations, in the same order; ask the service for the same places as both"
    if all(isinstance(origin, str) for origin in origins):
        if destinations and destinations != origins:
            raise source.error(fault)
        return {"labels": distinct(origins)}
    try:
        points, ends = (
            np.array(places, dtype=np.float64).reshape(-1, 2) for places in (origins, destinations or origins)
        )
    except ValueError:
        return {}
    if points.shape != ends.shape or not np.allclose(points, ends, atol=0.01):
        raise source.error(fault)
    return {"coordinates": points, "metric": "great_circle"}
