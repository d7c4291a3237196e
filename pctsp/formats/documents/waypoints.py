"""The places in GPX, KML and KMZ files, as a table."""

from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element, ParseError

from pctsp.formats.documents.records import place_record, record_grid
from pctsp.formats.source import Source, listed
from pctsp.formats.tables.archive import member_bytes, opened_archive
from pctsp.formats.tables.grid import Grid

_GPX_TITLES = {"desc": "description", "cmt": "comment", "ele": "elevation", "sym": "symbol"}
_KML_FIELDS = ("name", "description", "address", "phoneNumber")


def kml_in(source: Source) -> Source | None:
    """The main document of a KMZ file, which is its first. None for any other archive."""
    with opened_archive(source) as archive:
        names = [name for name in archive.namelist() if name.lower().endswith(".kml")]
        return Source(source.name, member_bytes(archive, names[0]), faults=source.faults) if names else None


def xml_grid(source: Source) -> tuple[str, Grid]:
    """The format's name, and its places."""
    root = _parsed(source)
    kind = _tag(root).upper()
    if kind not in ("GPX", "KML"):
        raise source.error("this is XML or a web page, not an instance, a table, GPX or KML")
    notices: list[str] = []
    records = _gpx_points(root, notices) if kind == "GPX" else _placemarks(root, notices)
    if not records:
        raise source.error(
            f"this {kind} file holds no waypoints or placed points{', only a track or shapes' if notices else ''}"
        )
    return kind, record_grid(source, records, "point", notices=notices)


def _parsed(source: Source) -> Element:
    from defusedxml import DefusedXmlException, ElementTree

    if source.text[:1000].lstrip().lower().startswith(("<!doctype html", "<html")):
        raise source.error("this is a web page, not an instance or a table")
    try:
        return ElementTree.fromstring(source.text.lstrip())
    except DefusedXmlException:
        raise source.error("this XML declares entities, which are not expanded") from None
    except ParseError as error:
        reason = str(error).partition(":")[0]
        raise source.error(f"this is not valid XML ({reason}); it may be cut short", error.position[0]) from None


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _all(element: Element, tag: str) -> Iterator[Element]:
    """In the document's order. A match is not searched further, so nesting costs no extra time."""
    waiting = list(reversed(element))
    while waiting:
        inner = waiting.pop()
        if _tag(inner) == tag:
            yield inner
        else:
            waiting += reversed(inner)


def _text(element: Element) -> str:
    return " ".join((element.text or "").split())


def _gpx_points(root: Element, notices: list[str]) -> list[dict[str, Any]]:
    """The points of routes in their order, then the other waypoints. A place that is both counts once."""
    routes, waypoints = (list(map(_gpx_point, _all(root, tag))) for tag in ("rtept", "wpt"))
    places: dict[tuple[str, str], dict[str, Any]] = {}
    for point in routes:
        places.setdefault((point["latitude"], point["longitude"]), point)
    records = list(places.values())
    for point in waypoints:
        if same := places.get((point["latitude"], point["longitude"])):
            same |= point
        else:
            records.append(point)
    if len(places) < len(routes):
        notices.append(f"Route points that repeat a place were left out: {len(routes) - len(places):,}.")
    if tracks := sum(1 for _ in _all(root, "trkpt")):
        notices.append(f"The {tracks:,} points of recorded tracks are no stops, and were left out.")
    return records


def _gpx_point(point: Element) -> dict[str, Any]:
    leaves = {_GPX_TITLES.get(_tag(leaf), _tag(leaf)): _text(leaf) for leaf in point.iter() if _text(leaf)}
    return place_record({"latitude": point.get("lat", ""), "longitude": point.get("lon", "")}, leaves)


def _placemarks(root: Element, notices: list[str]) -> list[dict[str, Any]]:
    """KML writes longitude,latitude[,altitude]."""
    records, shapes = [], []
    for placemark in _all(root, "Placemark"):
        fields: dict[str, Any] = {_tag(child): _text(child) for child in placemark if _tag(child) in _KML_FIELDS}
        for entry in _all(placemark, "Data"):
            fields.setdefault(entry.get("name", ""), next(map(_text, _all(entry, "value")), ""))
        for entry in _all(placemark, "SimpleData"):
            fields.setdefault(entry.get("name", ""), _text(entry))
        points = [_text(place) for point in _all(placemark, "Point") for place in _all(point, "coordinates")]
        if not points and any(_tag(inner) in ("coordinates", "coord", "Model") for inner in placemark.iter()):
            shapes.append(fields.get("name") or "unnamed")
            continue
        for point in points or [""]:
            longitude, latitude, altitude, *_ = [*point.split(","), "", ""]
            height = {"elevation": altitude} if altitude.strip("0. ") else {}
            records.append(place_record({"latitude": latitude, "longitude": longitude}, fields | height))
    if shapes:
        notices.append(f"Placemarks that are lines or shapes were left out: {listed(shapes)}.")
    return records
