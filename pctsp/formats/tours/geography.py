"""An itinerary for maps and navigation devices: GPX 1.1, and GeoJSON (RFC 7946)."""

import json
import math
import re
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from pctsp.formats.tours.itinerary import COORDINATE_KEYS, REASON, Itinerary
from pctsp.formats.tours.node_numbers import GPX_NAMESPACE, NODE_NUMBER
from pctsp.formats.tours.spreadsheets import LEFT_OUT, with_clock_texts
from pctsp.formats.tours.timetable import has_timetable

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def itinerary_gpx(itinerary: Itinerary) -> str:
    """The stops as waypoints and as a route, and the way between them as a track where it passes other places.

    The nodes left out are not in it, since a device would lead to them.
    """
    name = itinerary.instance.name or "Tour"
    gpx = Element("gpx", version="1.1", creator="pctsp", xmlns="http://www.topografix.com/GPX/1/1")
    _add_text(SubElement(gpx, "metadata"), "name", name)
    for stop in itinerary.stops[:-1] if itinerary.instance.closed else itinerary.stops:
        _add_stop(gpx, "wpt", itinerary, stop)
    route = SubElement(gpx, "rte")
    _add_text(route, "name", name)
    is_numbered = bool(itinerary.identifying_columns)
    for stop in itinerary.stops:
        point = _add_stop(route, "rtept", itinerary, stop)
        if is_numbered:
            SubElement(SubElement(point, "extensions"), NODE_NUMBER, xmlns=GPX_NAMESPACE).text = str(stop[NODE_NUMBER])
    if len(itinerary.places) > len(itinerary.stops):
        track = SubElement(gpx, "trk")
        _add_text(track, "name", name)
        segment = SubElement(track, "trkseg")
        for longitude, latitude in _line(itinerary):
            _add_point(segment, "trkpt", longitude, latitude)
    indent(gpx)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(gpx, encoding="unicode")}\n'


def itinerary_geojson(itinerary: Itinerary) -> str:
    """The way as a line, and a point for each stop and each node left out."""
    instance = itinerary.instance
    features = []
    if len(line := _line(itinerary)) > 1:
        units = {f"{quantity}_unit": unit for quantity, unit in vars(instance.shown_units).items() if unit}
        features.append(_feature("LineString", line, {"name": instance.name} | units))
    columns = itinerary.columns + itinerary.identifying_columns
    keys = [column.key for column in columns if column.key not in COORDINATE_KEYS]
    keys += ["penalty", REASON.key] if has_timetable(instance) else ["penalty"]
    keys += ["breaks"] if instance.breaks else []
    for status, rows in (("visited", itinerary.stops), (LEFT_OUT, itinerary.left_out)):
        for row in (with_clock_texts(itinerary, row) for row in rows):
            properties = {key: row[key] for key in keys if key in row} | {"status": status}
            features.append(_feature("Point", [_wrapped(row["longitude"]), row["latitude"]], properties))
    lines = ",\n".join(json.dumps(feature, ensure_ascii=False) for feature in features)
    return f'{{"type": "FeatureCollection", "features": [\n{lines}\n]}}\n'


def _feature(kind: str, coordinates: list[Any], properties: dict[str, Any]) -> dict[str, Any]:
    return {"type": "Feature", "geometry": {"type": kind, "coordinates": coordinates}, "properties": properties}


def _line(itinerary: Itinerary) -> list[list[float]]:
    """The longitude and latitude of each place passed, where they are known."""
    points = itinerary.instance.place_points
    assert points is not None
    return [[_wrapped(x), y] for x, y in points[itinerary.places].tolist() if not math.isnan(x + y)]


def _wrapped(longitude: float) -> float:
    """From -180 up to 180, as both formats want it."""
    return longitude if -180 <= longitude < 180 else (longitude + 180) % 360 - 180


def _add_stop(parent: Element, tag: str, itinerary: Itinerary, stop: dict[str, Any]) -> Element:
    point = _add_point(parent, tag, _wrapped(stop["longitude"]), stop["latitude"])
    _add_text(point, "name", stop["name"])
    facts = [f"Stop {stop['stop']}"]
    figures = ["arrival", "prize"]
    if itinerary.instance.on_clock:
        facts += [f"Break: {text}" for text in stop["breaks"]]
        figures += ["departure", *(["wait"] if stop["wait"] else [])]
        figures += ["begin"] if stop["begin"] > stop["arrival"] else []
    for column in itinerary.columns:
        if column.key in figures:
            facts.append(f"{column.title}: {itinerary.text(column, stop)}")
        elif column.is_text and column.key != "name" and stop[column.key]:
            facts.append(f"{column.title}: {stop[column.key]}")
    _add_text(point, "desc", "; ".join(facts))
    return point


def _add_point(parent: Element, tag: str, longitude: float, latitude: float) -> Element:
    return SubElement(parent, tag, lat=f"{latitude:.9f}", lon=f"{longitude:.9f}")


def _add_text(parent: Element, tag: str, text: str) -> None:
    SubElement(parent, tag).text = _NOT_IN_XML.sub(" ", text)
