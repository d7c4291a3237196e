"""What is read alike from a routing service's reply, whether it comes from the server or from a saved file."""

import math
from typing import Any, NamedTuple

_LONGEST_MESSAGE = 300


class Place(NamedTuple):
    """An origin or a destination, as far as the response describes it."""

    latitude: float = math.nan
    longitude: float = math.nan
    snap: float = math.nan  # the metres by which the service moved it onto a road
    address: str = ""


def reported_error(data: Any) -> str | None:
    """What a service answered in place of a table, in its own words."""
    if isinstance(data, list) and len(data) == 1:
        data = data[0]
    if not isinstance(data, dict):
        return None
    if any(value and isinstance(value, list) for key, value in data.items() if key not in ("hints", "details")):
        return None
    error = data.get("error")
    if isinstance(error, dict):
        data = error
    texts = [data.get(key) for key in ("error", "message", "error_message", "errorMessage")]
    message = next((text for text in texts if text and isinstance(text, str)), "")
    codes = [data[key] for key in ("code", "status") if isinstance(data.get(key), str)]
    # Valhalla's status only repeats that of HTTP.
    failure = "" if "status_code" in data and message else next((code for code in codes if code.upper() != "OK"), "")
    # A document with a title or a status of its own, and with tables inside it, is no error.
    if not error and any(isinstance(value, dict) for value in data.values()):
        return None
    return " ".join(f"{failure} {message}".split())[:_LONGEST_MESSAGE] or None


def waypoint(point: Any) -> Place:
    """The location is [longitude, latitude]. OpenRouteService gives null for a place with no road near it."""
    if not point or not point["location"]:
        return Place()
    snap = point.get("distance", point.get("snapped_distance"))
    return Place(float(point["location"][1]), float(point["location"][0]), math.nan if snap is None else float(snap))


def valhalla_places(points: list[Any]) -> list[Place]:
    if points and isinstance(points[0], list):  # older versions wrap the list in another
        points = points[0]
    return [Place(float(point["lat"]), float(point["lon"])) if point else Place() for point in points]
