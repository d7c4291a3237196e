"""An itinerary for maps and navigation devices: GPX 1.1, and GeoJSON (RFC 7946)."""

import datetime
import json
import math
import re
from itertools import groupby, pairwise
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring
from zoneinfo import ZoneInfo

from pctsp.formats.tours.itinerary import COORDINATE_KEYS, DATE, DAY, DONE, REASON, Itinerary
from pctsp.formats.tours.node_numbers import GPX_NAMESPACE, NODE_NUMBER
from pctsp.formats.tours.spreadsheets import LEFT_OUT, with_clock_texts
from pctsp.formats.tours.time_zones import moment, time_zone, why_no_moments
from pctsp.formats.tours.timetable import has_timetable
from pctsp.problem.streets import CREDIT, MODES
from pctsp.problem.wording import counted
from pctsp.streets.shapes import leg_shapes

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_LICENCE = "https://opendatacommons.org/licenses/odbl/"
_STRAIGHT = "straight lines, streets not known"

Line = list[list[float]]  # longitudes and latitudes


class _Way(NamedTuple):
    """A day's way, or on streets either its legs whose shapes are known or those whose shapes are not."""

    name: str
    lines: list[Line]
    follows_streets: bool = False
    description: str = ""


def itinerary_gpx(itinerary: Itinerary) -> str:
    """The stops as waypoints, and each day as a route. A day's way is also a track, on streets or roads.

    The nodes left out are not in it, since a device would lead to them. Times are in UTC, as GPX defines them.
    """
    instance = itinerary.instance
    zone = None if why_no_moments(instance) else time_zone(instance)
    gpx = Element("gpx", version="1.1", creator="pctsp", xmlns="http://www.topografix.com/GPX/1/1")
    metadata = SubElement(gpx, "metadata")
    _add_text(metadata, "name", instance.name or "Tour")
    if instance.streets is not None:
        _add_text(metadata, "desc", f"Streets: {CREDIT}")
        _add_text(SubElement(metadata, "copyright", author=CREDIT.removeprefix("© ")), "license", _LICENCE)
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
        if instance.streets is not None or len(day.places) > len(day.stops):
            for way in _ways(day, _name(day, "Tour")):
                _add_track(gpx, way)
    indent(gpx)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(gpx, encoding="unicode")}\n'


def itinerary_geojson(itinerary: Itinerary) -> str:
    """Each day's way as a line, and a point for each stop and each node left out."""
    instance = itinerary.instance
    units = {f"{quantity}_unit": unit for quantity, unit in vars(instance.shown_units).items() if unit}
    features = []
    for day in itinerary.by_day:
        when = {column.key: day.stops[0][column.key] for column in day.columns if column in (DAY, DATE)}
        for way in _ways(day, _name(day)):
            about: dict[str, Any] = {"name": way.name} | when | units
            if instance.streets is not None:
                about |= {"follows_streets": way.follows_streets, "description": way.description}
            kind, shape = ("LineString", way.lines[0]) if len(way.lines) == 1 else ("MultiLineString", way.lines)
            features.append(_feature(kind, shape, about))
    columns = itinerary.columns + itinerary.identifying_columns
    keys = [column.key for column in columns if column.key not in COORDINATE_KEYS]
    keys += ["penalty", REASON.key] if has_timetable(instance) else ["penalty"]
    keys += ["breaks"] if instance.breaks else []
    for status, rows in (("visited", itinerary.stops), (LEFT_OUT, itinerary.left_out)):
        for row in (with_clock_texts(itinerary, row) for row in rows):
            properties = {key: row[key] for key in keys if key in row} | {"status": status}
            features.append(_feature("Point", [_wrapped(row["longitude"]), row["latitude"]], properties))
    lines = ",\n".join(json.dumps(feature, ensure_ascii=False) for feature in features)
    credit = "" if instance.streets is None else f'"attribution": "{CREDIT}", '
    return f'{{"type": "FeatureCollection", {credit}"features": [\n{lines}\n]}}\n'


def _name(day: Itinerary, default: str = "") -> str:
    """The instance's name, and the day if there are several."""
    name = day.instance.name or default
    return name if day.instance.days == 1 else ", ".join(filter(None, (name, day.day_title)))


def _feature(kind: str, coordinates: list[Any], properties: dict[str, Any]) -> dict[str, Any]:
    return {"type": "Feature", "geometry": {"type": kind, "coordinates": coordinates}, "properties": properties}


def _ways(day: Itinerary, name: str) -> list[_Way]:
    """On streets, a leg whose shape is not known is kept apart, so that it cannot pass for a street."""
    line, streets = _line(day), day.instance.streets
    if streets is None or len(line) < 2:
        return [_Way(name, [line])] if len(line) > 1 else []
    shapes = leg_shapes(day.instance, list(pairwise(day.places)))
    lines: dict[bool, list[Line]] = {True: [], False: []}
    for is_known, legs in groupby(zip(shapes, pairwise(line), strict=True), lambda leg: leg[0] is not None):
        points = [point for shape, ends in legs for point in (ends if shape is None else shape.tolist())]
        points = [[_wrapped(x), y] for (x, y), _ in groupby(points)]
        lines[is_known].append(points if len(points) > 1 else points * 2)
    unknown = sum(shape is None for shape in shapes)
    along = f"The way {MODES[streets.mode]}. Streets: {CREDIT}."
    missing = f"The streets are not known for {unknown} of {counted(len(shapes), 'leg')}."
    ways = [
        _Way(name, lines[True], True, f"{along} {missing} This way has gaps there." if unknown else along),
        _Way(f"{name} ({_STRAIGHT})".strip(), lines[False], False, f"{missing} These lines only join their stops."),
    ]
    return [way for way in ways if way.lines]


def _line(itinerary: Itinerary) -> Line:
    """The longitude and latitude of each place passed, where they are known."""
    points = itinerary.instance.place_points
    assert points is not None
    return [[_wrapped(x), y] for x, y in points[itinerary.places].tolist() if not math.isnan(x + y)]


def _wrapped(longitude: float) -> float:
    """From -180 up to 180, as both formats want it."""
    return longitude if -180 <= longitude < 180 else (longitude + 180) % 360 - 180


def _add_track(gpx: Element, way: _Way) -> None:
    track = SubElement(gpx, "trk")
    _add_text(track, "name", way.name)
    if way.description:
        _add_text(track, "desc", way.description)
    for line in way.lines:
        segment = SubElement(track, "trkseg")
        for longitude, latitude in line:
            _add_point(segment, "trkpt", longitude, latitude)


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
