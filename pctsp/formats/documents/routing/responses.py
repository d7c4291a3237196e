"""Tells the services' responses apart, and brings each into one form.

All of them give one row for each origin, times in seconds, and null or a status where there is no route.
"""

from dataclasses import dataclass, field
from typing import Any

from pctsp.formats.drafts.draft import check_size
from pctsp.formats.quantities import unit_named
from pctsp.formats.source import Source, refusing_malformed
from pctsp.streets.replies import Place, reported_error, valhalla_places, waypoint

MEASURES = {
    **dict.fromkeys(("distance", "distances", "distanceMeters"), "distance"),
    **dict.fromkeys(("duration", "durations", "time", "times"), "duration"),
}
_GOOGLE_ROUTE_EXISTS = ("ROUTE_EXISTS", 1)  # by name, and as the number that some clients save

Table = list[list[Any]]


@dataclass
class Response:
    tables: dict[str, Table]  # by measure
    distance_unit: str = "m"
    usual_measure: str = "distance"
    origins: list[Place] = field(default_factory=list)
    destinations: list[Place] = field(default_factory=list)
    estimated: int = 0  # cells that the service filled in from a straight line
    failures: list[str] = field(default_factory=list)  # what the service says of each pair that has no route


def service_of(data: Any) -> str | None:
    """Whose response this is, by the keys that tell them apart."""
    if isinstance(data, list):
        are_elements = all(isinstance(element, dict) for element in data) and any(map(_is_route_element, data))
        return "Google's Routes API" if are_elements else None
    if not isinstance(data, dict):
        return None
    if "sources_to_targets" in data:
        return "Valhalla"
    if data.get("rows") and data.keys() & {"origin_addresses", "originAddresses", "status"}:
        return "Google's Distance Matrix API"
    tables = [data[key] for key in ("durations", "distances", "times") if isinstance(data.get(key), list)]
    others = [key for key, value in data.items() if isinstance(value, list) and key not in MEASURES]
    if tables and ("code" in data or set(others) <= {"sources", "destinations", "weights", "hints"}):
        return "OSRM" if "code" in data else "OpenRouteService" if "metadata" in data else "a routing service"
    return None


def parse_response(source: Source, data: Any) -> Response:
    service = service_of(data)
    parsers = {
        "Valhalla": _valhalla,
        "Google's Distance Matrix API": _google_matrix,
        "Google's Routes API": _google_routes,
    }
    fault = f"this response of {service} does not have the documented fields"
    with refusing_malformed(lambda missing: source.error(fault + missing)):
        return parsers.get(str(service), _matrices)(source, data)


def _is_route_element(element: dict[str, Any]) -> bool:
    return "originIndex" in element or "destinationIndex" in element or str(element.get("condition"))[:6] == "ROUTE_"


def _matrices(source: Source, data: Any) -> Response:
    """OSRM, OpenRouteService, and others that give a matrix for each measure."""
    query = data.get("metadata", {}).get("query", {})
    return Response(
        {MEASURES[key]: rows for key, rows in data.items() if key in MEASURES and rows},
        distance_unit=unit_named(query.get("units", "m")) or "m",
        usual_measure="duration",
        origins=list(map(waypoint, data.get("sources") or [])),
        destinations=list(map(waypoint, data.get("destinations") or [])),
        estimated=len(data.get("fallback_speed_cells") or []),
    )


def _valhalla(source: Source, data: Any) -> Response:
    cells = data["sources_to_targets"]
    if isinstance(cells, dict):
        tables = {MEASURES[key]: rows for key, rows in cells.items() if key in MEASURES}
    else:
        flat = [cell for row in cells for cell in (row if isinstance(row, list) else [row])]
        tables = _by_index(source, flat, "from_index", "to_index")
    origins, destinations = (valhalla_places(data.get(key) or []) for key in ("sources", "targets"))
    return Response(tables, unit_named(data.get("units", "km")) or "km", origins=origins, destinations=destinations)


def _google_matrix(source: Source, data: Any) -> Response:
    """Values are metres and seconds, whatever units their texts are in. Only an element that is OK has a route."""
    rows = [row["elements"] for row in data["rows"]]
    routes: Table = [[element if element.get("status", "OK") == "OK" else {} for element in row] for row in rows]
    keys = dict.fromkeys(key for row in routes for route in row for key in route if key in MEASURES)
    origins = data.get("origin_addresses") or data.get("originAddresses") or []
    destinations = data.get("destination_addresses") or data.get("destinationAddresses") or []
    return Response(
        {MEASURES[key]: [[(route.get(key) or {}).get("value") for route in row] for row in routes] for key in keys},
        origins=[Place(address=str(address or "")) for address in origins],
        destinations=[Place(address=str(address or "")) for address in destinations],
        failures=[str(element["status"]) for row in rows for element in row if element.get("status", "OK") != "OK"],
    )


def _google_routes(source: Source, data: Any) -> Response:
    """Elements come in any order, and leave out a field that is 0."""
    cells, failures = [], []
    measures: set[str] = set()
    for element in data:
        if "error" in element:
            raise source.error(f"the response breaks off with the service's error message: {reported_error(element)}")
        given = {
            "distance": element.get("distanceMeters"),
            "duration": element.get("duration", element.get("staticDuration")),
        }
        values = {key: float(str(value).removesuffix("s")) for key, value in given.items() if value is not None}
        measures |= values.keys()
        status, condition = element.get("status") or {}, element.get("condition")
        if status.get("code") or condition not in (None, *_GOOGLE_ROUTE_EXISTS):
            failures.append(str(status.get("message") or condition or f"status {status['code']}"))
            values = {}
        elif not any(values.values()):
            # A pair with no route has no values either, so only the condition can say that two places coincide.
            values = dict.fromkeys(given, 0) if condition else {}
        cells.append(values | {key: element.get(key, 0) for key in ("originIndex", "destinationIndex")})
    tables = _by_index(source, cells, "originIndex", "destinationIndex")
    return Response({key: table for key, table in tables.items() if key in measures}, failures=failures)


def _by_index(source: Source, cells: list[Any], origin: str, destination: str) -> dict[str, Table]:
    height, width = (1 + max((cell[key] for cell in cells), default=0) for key in (origin, destination))
    check_size(source, max(height, width))
    if height * width > 2 * len(cells) + 2 or any(cell[origin] < 0 or cell[destination] < 0 for cell in cells):
        raise source.error(f"the response has {len(cells):,} elements for {height} by {width} places")
    if len({(cell[origin], cell[destination]) for cell in cells}) < len(cells):
        raise source.error(f"several elements have the same {origin} and {destination}; ask for both fields")
    tables: dict[str, Table] = {}
    for cell in cells:
        for key in filter(MEASURES.__contains__, cell):
            if MEASURES[key] not in tables:
                tables[MEASURES[key]] = [[None] * width for _ in range(height)]
            tables[MEASURES[key]][cell[origin]][cell[destination]] = cell[key]
    return tables
