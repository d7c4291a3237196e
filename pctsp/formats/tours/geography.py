"""An itinerary for maps and navigation devices: GPX 1.1, and GeoJSON (RFC 7946)."""

import datetime
import json
import math
import re
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring
from zoneinfo import ZoneInfo

from pctsp.formats.tours.itinerary import COORDINATE_KEYS, DATE, DAY, DONE, REASON, Itinerary
from pctsp.formats.tours.node_numbers import GPX_NAMESPACE, NODE_NUMBER
from pctsp.formats.tours.spreadsheets import LEFT_OUT, with_clock_texts
from pctsp.formats.tours.time_zones import moment, time_zone, why_no_moments
from pctsp.formats.tours.timetable import has_timetable

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def itinerary_gpx(itinerary: Itinerary) -> str:
    """The stops as waypoints, and each day as a route. A day's way is also a track where it passes other places.

    The nodes left out are not in it, since a device would lead to them. Times are in UTC, as GPX defines them.
    """
    instance = itinerary.instance
    zone = None if why_no_moments(instance) else time_zone(instance)
    gpx = Element("gpx", version="1.1", creator="pctsp", xmlns="http://www.topografix.com/GPX/1/1")
    _add_text(SubElement(gpx, "metadata"), "name", instance.name or "Tour")
    marked = set()  # the depot and a fixed end are one waypoint each, however often the tour comes to them
    for day in itinerary.by_day:
        for stop in day.stops:
            if stop["node"] not in marked:
                _add_stop(gpx, "wpt", day, stop, zone)
                marked.add(stop["node"])
    is_numbered = bool(itinerary.identifying_columns)
    for day in itinerary.by_day:
        route = SubElement(gpx, "rte")
        _add_text(route, "name", _name(day, "Tour"))
        if instance.days > 1:
            _add_text(route, "number", str(day.day + 1))
        for stop in day.stops:
            point = _add_stop(route, "rtept", day, stop, zone)
            if is_numbered:
                number = SubElement(SubElement(point, "extensions"), NODE_NUMBER, xmlns=GPX_NAMESPACE)
                number.text = str(stop[NODE_NUMBER])
    for day in itinerary.by_day:
        if len(day.places) > len(day.stops):
            track = SubElement(gpx, "trk")
            _add_text(track, "name", _name(day, "Tour"))
            segment = SubElement(track, "trkseg")
            for longitude, latitude in _line(day):
                _add_point(segment, "trkpt", longitude, latitude)
    indent(gpx)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(gpx, encoding="unicode")}\n'


def itinerary_geojson(itinerary: Itinerary) -> str:
    """Each day's way as a line, and a point for each stop and each node left out."""
    instance = itinerary.instance
    units = {f"{quantity}_unit": unit for quantity, unit in vars(instance.shown_units).items() if unit}
    features = []
    for day in itinerary.by_day:
        if len(line := _line(day)) > 1:
            when = {column.key: day.stops[0][column.key] for column in day.columns if column in (DAY, DATE)}
            features.append(_feature("LineString", line, {"name": _name(day)} | when | units))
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


def _name(day: Itinerary, default: str = "") -> str:
    """The instance's name, and the day if there are several."""
    name = day.instance.name or default
    return name if day.instance.days == 1 else ", ".join(filter(None, (name, day.day_title)))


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


def _add_stop(parent: Element, tag: str, itinerary: Itinerary, stop: dict[str, Any], zone: ZoneInfo | None) -> Element:
    """`itinerary` is that of the stop's day. Without a time zone the point gets no time."""
    point = _add_point(parent, tag, _wrapped(stop["longitude"]), stop["latitude"])
    if zone is not None and math.isfinite(stop["begin"]) and not itinerary.is_done(stop):
        begin = moment(itinerary.instance, itinerary.day, stop["begin"], zone).astimezone(datetime.UTC)
        _add_text(point, "time", begin.isoformat().replace("+00:00", "Z"))
    _add_text(point, "name", stop["name"])
    facts = [f"Stop {stop['stop']}" if itinerary.instance.days == 1 else f"{itinerary.day_title}, stop {stop['stop']}"]
    facts += ["Done"] if itinerary.is_done(stop) else []
    figures = ["arrival", "prize"]
    if itinerary.instance.on_clock:
        facts += [f"Break: {text}" for text in stop["breaks"]]
        figures += ["departure", *(["wait"] if stop["wait"] else [])]
        figures += ["begin"] if stop["begin"] > stop["arrival"] else []
    for column in itinerary.columns:
        if column.key in figures:
            facts.append(f"{column.title}: {itinerary.text(column, stop)}")
        elif column.is_text and column.key != "name" and column not in (DATE, DONE) and stop[column.key]:
            facts.append(f"{column.title}: {stop[column.key]}")
    _add_text(point, "desc", "; ".join(facts))
    return point


def _add_point(parent: Element, tag: str, longitude: float, latitude: float) -> Element:
    return SubElement(parent, tag, lat=f"{latitude:.9f}", lon=f"{longitude:.9f}")


def _add_text(parent: Element, tag: str, text: str) -> None:
    SubElement(parent, tag).text = _NOT_IN_XML.sub(" ", text)
