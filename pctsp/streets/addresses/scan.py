"""Reads an extract with osmium: its addresses, streets, named places, settlements and boundaries."""

import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from pctsp.problem.arrays import Floats
from pctsp.problem.streets import Point
from pctsp.streets.addresses.entries import Entry
from pctsp.streets.watch import Watch

TOWNS = ("city", "town", "village")
PARTS_OF_TOWNS = ("borough", "suburb", "quarter", "neighbourhood", "hamlet")
_PLACE_KEYS = ["amenity", "shop", "tourism", "office", "craft", "leisure", "historic", "healthcare", "building"]
_PLACE_KEYS += ["man_made", "aeroway", "landuse", "club", "place", "natural", "addr:housenumber"]
_NO_STREETS = {"bus_stop", "platform", "proposed", "construction", "motorway", "motorway_link", "elevator"}
_OTHER_NAMES = ("alt_name", "official_name", "short_name", "name:en")
_STEPS = {"odd": 2, "even": 2, "all": 1}
_MOST_INTERPOLATED = 500
_REPORT_EVERY = 2000


class Settlement(NamedTuple):
    names: tuple[str, ...]  # the usual one first
    kind: str  # one of TOWNS or PARTS_OF_TOWNS
    point: Point


class Boundary(NamedTuple):
    names: tuple[str, ...]
    level: int  # OpenStreetMap's admin_level, from 2 for a country; 0 for a postcode's area
    edges: Floats | None  # rows of two points; None if the extract cuts the boundary


@dataclass
class Scan:
    entries: list[Entry] = field(default_factory=list)
    settlements: list[Settlement] = field(default_factory=list)
    boundaries: list[Boundary] = field(default_factory=list)
    countries: Counter[str] = field(default_factory=Counter)  # how often addresses name each
    states: Counter[str] = field(default_factory=Counter)


def scan_extract(path: Path, watch: Watch) -> Scan:
    return _Scanner(path, watch).run()


class _Scanner:
    def __init__(self, path: Path, watch: Watch) -> None:
        import osmium

        self.osmium, self.path, self.watch = osmium, str(path), watch
        self.scan = Scan()
        self.locations: Any = osmium.index.create_map("flex_mem")
        self.outlines: list[tuple[dict[str, str], list[int]]] = []  # relations, each with its ways
        self.street_of: dict[tuple[str, int], str] = {}  # by the type and the id of a member of an associatedStreet
        self.house_at: dict[int, Entry] = {}  # by the id of a node, for interpolations

    def run(self) -> Scan:
        osm, filters = self.osmium.osm, self.osmium.filter
        relations = self.osmium.FileProcessor(self.path, osm.RELATION).with_filter(filters.KeyFilter("type"))
        for relation in self._watched(relations, "Reading the boundaries"):
            self._take_relation(relation)
        wanted = filters.KeyFilter("name", "addr:housenumber", "addr:housename", "addr:interpolation")
        objects = self.osmium.FileProcessor(self.path, osm.NODE | osm.WAY).with_locations(self.locations)
        for found in self._watched(objects.with_filter(wanted), "Reading the addresses"):
            if not found.is_node():
                self._take_way(found)
            elif found.location.valid():
                self._take(found.tags, (found.lat, found.lon), "n", found.id)
        self._take_outlines()
        return self.scan

    def _watched(self, objects: Any, step: str) -> Iterator[Any]:
        for count, found in enumerate(objects):
            if count % _REPORT_EVERY == 0:
                self.watch.report(f"{step}: {count:,} so far" if count else step)
            yield found

    def _take_relation(self, relation: Any) -> None:
        tags, kind = relation.tags, relation.tags["type"]
        if kind in ("associatedStreet", "street") and (name := tags.get("name")):
            houses = (member for member in relation.members if member.role in ("house", "address"))
            self.street_of.update(((member.type, member.ref), name) for member in houses)
        elif kind in ("boundary", "multipolygon") and any(
            key in tags for key in ("name", "postal_code", "addr:street")
        ):
            ways = [own.ref for own in relation.members if own.type == "w" and own.role in ("outer", "inner", "")]
            self.outlines.append((dict(tags), ways))

    def _take_way(self, way: Any) -> None:
        tags, nodes, count = way.tags, way.nodes, len(way.nodes)
        if "addr:interpolation" in tags:
            self._interpolate(way)
            return
        # The first and the middle node of a building are opposite corners, and reading all nodes takes much longer.
        points = _points(nodes[at] for at in (0, count // 2, count - 1)) if count else []
        if len(points) < 3 and not (points := _points(nodes)):
            return
        middle = points[len(points) // 2]
        if "name" in tags and (tags.get("highway", "proposed") not in _NO_STREETS or tags.get("place") == "square"):
            names = _names(tags)
            self.scan.entries.append(Entry("street", names[0], middle, "", names[1:], ends=(points[0], points[-1])))
            return
        if points[0] == points[-1]:
            middle = ((points[0][0] + middle[0]) / 2, (points[0][1] + middle[1]) / 2)
            if "name" in tags and _level(tags) is not None:
                self._take_boundary(dict(tags), [line] if len(line := _points(nodes)) == count else [])
        self._take(tags, middle, "w", way.id)

    def _take(self, tags: Any, point: Point, type: str, id: int) -> None:
        number, street, town, suburb, postcode = (
            sys.intern(tags.get(key, "").strip())
            for key in ("addr:housenumber", "addr:street", "addr:city", "addr:suburb", "addr:postcode")
        )
        street = street or self.street_of.get((type, id)) or tags.get("addr:place", "")
        entry = Entry("house", street, point, number, town=town, suburb=suburb, postcode=postcode)
        if number:
            if type == "n":
                self.house_at[id] = entry
            if street:
                self.scan.entries.append(entry)
                if "/" in number:  # a Czech or Slovak house has two numbers, and either may be given alone
                    parts = filter(None, map(tags.get, ("addr:streetnumber", "addr:conscriptionnumber")))
                    self.scan.entries += [entry._replace(number=part) for part in parts]
            self.scan.countries[tags.get("addr:country", "")] += 1
            self.scan.states[tags.get("addr:state") or tags.get("addr:province", "")] += 1
        elif street:
            self.scan.entries.append(entry._replace(kind="street"))
        if "name" in tags and tags.get("place") in (*TOWNS, *PARTS_OF_TOWNS):
            self.scan.settlements.append(Settlement(_names(tags, in_all_languages=True), tags["place"], point))
        elif (names := _names(tags)) and _is_destination(tags):
            hours = tags.get("opening_hours")
            place = entry._replace(kind="place", name=names[0], other_names=names[1:], hours=hours, street=street)
            self.scan.entries.append(place)

    def _interpolate(self, way: Any) -> None:
        """Adds the houses between each two numbered nodes of the way."""
        step = _STEPS.get(way.tags["addr:interpolation"])
        nodes = [node for node in way.nodes if node.location.valid()]
        houses = {at: self.house_at[node.ref] for at, node in enumerate(nodes) if node.ref in self.house_at}
        ends = [at for at, house in houses.items() if house.number.isdecimal()]
        for start, stop in pairwise(ends):
            first, last = int(houses[start].number), int(houses[stop].number)
            street = houses[start].name or way.tags.get("addr:street")
            if not (step and street and 0 < abs(last - first) <= _MOST_INTERPOLATED):
                continue
            line = np.array(_points(nodes[start : stop + 1]))
            along = np.append(0, np.cumsum(np.hypot(*np.diff(line, axis=0).T)))
            for number in range(min(first, last) + step, max(first, last), step):
                reach = along[-1] * (number - first) / (last - first)
                point = (float(np.interp(reach, along, line[:, 0])), float(np.interp(reach, along, line[:, 1])))
                house = houses[start]._replace(name=street, point=point, number=str(number), is_estimated=True)
                self.scan.entries.append(house)

    def _take_outlines(self) -> None:
        """The ways of a relation seldom have tags, so they need a pass of their own."""
        members = self.osmium.filter.IdFilter({way for _, ways in self.outlines for way in ways if way > 0})
        ways = self.osmium.FileProcessor(self.path, self.osmium.osm.WAY).with_filter(members)
        lines: dict[int, list[Point]] = {}
        for way in self._watched(ways, "Reading the outlines"):
            try:
                lines[way.id] = [(at.lat, at.lon) for at in (self.locations.get(node.ref) for node in way.nodes)]
            except KeyError:
                continue  # the extract cuts this way
        for tags, ids in self.outlines:
            own = [lines[id] for id in ids if lines.get(id)]
            if _level(tags) is not None:
                self._take_boundary(tags, own if len(own) == len(ids) else [])
            elif own and tags["type"] == "multipolygon":
                latitude, longitude = np.mean(max(own, key=len), axis=0).tolist()
                self._take(tags, (latitude, longitude), "r", 0)

    def _take_boundary(self, tags: dict[str, str], lines: list[list[Point]]) -> None:
        level = _level(tags) or 0
        names = _names(tags, in_all_languages=True) if level else (tags["postal_code"],)
        codes = (tags.get(key, "").rpartition("-")[2] for key in ("ISO3166-1", "ISO3166-2"))
        ends = Counter(point for line in lines for point in (line[0], line[-1]))
        is_closed = sum(map(len, lines)) > 3 and all(count % 2 == 0 for count in ends.values())
        edges = np.vstack([np.hstack([line[:-1], line[1:]]).reshape(-1, 4) for line in lines]) if is_closed else None
        if names:
            self.scan.boundaries.append(Boundary((*names, *filter(None, codes)), level, edges))


def _points(nodes: Any) -> list[Point]:
    return [(at.lat, at.lon) for node in nodes if (at := node.location).valid()]


def _level(tags: Any) -> int | None:
    """None for what is no boundary."""
    if tags.get("boundary") == "postal_code" and "postal_code" in tags:
        return 0
    level = tags.get("admin_level", "")
    return int(level) if tags.get("boundary") == "administrative" and level.isdecimal() and int(level) else None


def _names(tags: Any, *, in_all_languages: bool = False) -> tuple[str, ...]:
    """The usual name first. A name in two languages also gives each of them."""
    name = (tags.get("name") or tags.get("addr:housename", "")).strip()
    if not name:
        return ()
    others = [tags.get(key, "") for key in _OTHER_NAMES]
    if in_all_languages:
        others += [value for key, value in dict(tags).items() if key.startswith("name:") and len(key) == len("name:xx")]
    if in_all_languages or "highway" in tags:
        others += name.replace(" / ", " - ").split(" - ")
    return tuple(dict.fromkeys([name, *(own.strip() for other in others for own in other.split(";") if own.strip())]))


def _is_destination(tags: Any) -> bool:
    """A bus stop or a signpost is named after something else."""
    if tags.get("highway") or tags.get("information") in ("guidepost", "board", "map") or "boundary" in tags:
        return False
    is_station = tags.get("railway") in ("station", "halt") or tags.get("aerialway") == "station"
    return is_station or "addr:housename" in tags or any(key in tags for key in _PLACE_KEYS)
