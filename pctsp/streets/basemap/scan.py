"""Reads an extract's streets, water and names with osmium.

Until they are packed, lines are the bytes of their longitudes and latitudes as doubles. osmium makes those without a
Python object for each point.
"""

from collections import defaultdict, deque
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from struct import pack, unpack_from
from typing import Any

import numpy as np
import osmium

from pctsp.problem.arrays import Floats
from pctsp.streets.basemap.features import STEPS_PER_DEGREE, Basemap, Kind, Rank
from pctsp.streets.basemap.sea import sea_rings
from pctsp.streets.basemap.simplification import metres_per_degree, tolerances
from pctsp.streets.watch import Watch

_POINT = 16  # bytes
_FINEST = 0.5  # metres; smaller bends are not kept
_MOST_JOINED = 12  # ways in one line, so that a line stays in one neighbourhood
_LINES_AT_ONCE = 20_000
_STREETS_SAMPLED = 200
_CELLS_PER_DEGREE = 100  # a street is named once in each cell

_HIGHWAYS = {
    name: kind
    for kind, names in {
        Kind.MAIN_ROAD: "motorway trunk primary",
        Kind.SECONDARY_ROAD: "secondary tertiary motorway_link trunk_link primary_link",
        Kind.STREET: "residential unclassified living_street pedestrian road secondary_link tertiary_link",
        Kind.SERVICE_ROAD: "service track",
        Kind.PATH: "footway path cycleway steps bridleway",
    }.items()
    for name in names.split()
}
_OTHER_LINES = {
    ("natural", "coastline"): Kind.COAST,
    ("waterway", "river"): Kind.RIVER,
    ("waterway", "canal"): Kind.STREAM,
    ("waterway", "stream"): Kind.STREAM,
    ("railway", "rail"): Kind.RAILWAY,
    ("admin_level", "2"): Kind.BORDER,
}
_AREAS = {
    ("natural", "water"): Kind.WATER,
    ("waterway", "riverbank"): Kind.WATER,
    ("waterway", "dock"): Kind.WATER,
    ("landuse", "reservoir"): Kind.WATER,
    ("natural", "wood"): Kind.GREEN,
    ("landuse", "forest"): Kind.GREEN,
    ("leisure", "park"): Kind.GREEN,
}
_PLACES = {"city": Rank.CITY, "town": Rank.TOWN, "village": Rank.VILLAGE, "suburb": Rank.VILLAGE}
_PLACES |= dict.fromkeys(("hamlet", "quarter", "neighbourhood"), Rank.NEIGHBOURHOOD)


def scan(path: Path, watch: Watch) -> Basemap:
    step = "Reading the streets for the map"
    watch.report(step)
    wanted = [*(("highway", name) for name in _HIGHWAYS), *_OTHER_LINES, *_AREAS, *(("place", p) for p in _PLACES)]
    objects = osmium.FileProcessor(str(path)).with_areas(osmium.filter.TagFilter(*_AREAS))
    found = _Features()
    for count, each in enumerate(objects.with_filter(osmium.filter.TagFilter(*wanted))):
        if count % 1000 == 0:
            watch.report(step)
        if isinstance(each, osmium.osm.Way):
            found.add_way(each)
        elif isinstance(each, osmium.osm.Area):
            found.add_area(each)
        elif isinstance(each, osmium.osm.Node):
            found.add_place(each)
    return found.packed(objects.header.box(), watch)


class _Features:
    def __init__(self) -> None:
        self._geometry = osmium.geom.WKBFactory()
        self._lines: dict[Kind, list[bytes]] = defaultdict(list)
        self._polygons: list[tuple[Kind, list[bytes]]] = []  # the outer ring and its holes
        self._names: list[tuple[str, Rank, float, float]] = []
        self._street_names: dict[tuple[str, int, int], tuple[int, float, float]] = {}  # on the way with most points

    def add_way(self, way: Any) -> None:
        tags = way.tags
        kind = _HIGHWAYS.get(tags.get("highway"))
        if kind is None:
            kind = _first_kind(tags, _OTHER_LINES)
            if kind is None or (kind == Kind.BORDER and tags.get("maritime") == "yes"):
                return
            if kind != Kind.BORDER and (tags.get("tunnel", "no") != "no" or "service" in tags):
                return
        for line in self._pieces(way):
            self._lines[kind].append(line)
            if kind >= Kind.STREET and (name := tags.get("name")):
                count = len(line) // _POINT
                x0, y0, x1, y1 = unpack_from("4d", line, (count // 2 - 1) * _POINT)
                key = (name, round(x0 * _CELLS_PER_DEGREE), round(y0 * _CELLS_PER_DEGREE))
                here = (count, (x0 + x1) / 2, (y0 + y1) / 2)
                self._street_names[key] = max(here, self._street_names.get(key, here))

    def _pieces(self, way: Any) -> list[bytes]:
        """A way falls into pieces where the extract lacks some of its nodes."""
        try:
            return [bytes.fromhex(self._geometry.create_linestring(way))[9:]]
        except (osmium.InvalidLocationError, RuntimeError):
            runs = groupby(way.nodes, lambda node: node.location.valid())
            lines = (b"".join(pack("2d", node.lon, node.lat) for node in run) for is_known, run in runs if is_known)
            return [line for line in lines if len(line) > _POINT]

    def add_area(self, area: Any) -> None:
        kind = _first_kind(area.tags, _AREAS)
        if kind is not None and area.num_rings()[0]:  # one that the extract cuts open has no rings
            shape = bytes.fromhex(self._geometry.create_multipolygon(area))
            self._polygons += [(kind, rings) for rings in _polygons(shape)]

    def add_place(self, node: Any) -> None:
        rank, name = _PLACES.get(node.tags.get("place")), node.tags.get("name")
        if rank is not None and name and node.location.valid():
            self._names.append((name, rank, node.lon, node.lat))

    def packed(self, stated_box: Any, watch: Watch) -> Basemap:
        streets = [line[:_POINT] + line[-_POINT:] for kind in Kind if kind >= Kind.PATH for line in self._lines[kind]]
        on_streets = _points(b"".join(streets))
        box = _box(stated_box, on_streets)
        coasts = _joined(self._lines.pop(Kind.COAST, []), most=None)
        on_streets = on_streets[((on_streets > box[:2]) & (on_streets < box[2:])).all(axis=1)]
        sea = sea_rings(list(map(_points, coasts)), box, on_streets[:: len(on_streets) // _STREETS_SAMPLED + 1])
        lines = [(Kind.COAST, coast) for coast in coasts] if sea is None else [(Kind.SEA, r.tobytes()) for r in sea]
        for kind in list(self._lines):
            watch.report("Joining the streets for the map")
            lines += [(kind, line) for line in _joined(self._lines.pop(kind), _MOST_JOINED)]
        outer_rings = list(range(len(lines)))
        for kind, rings in self._polygons:
            outer_rings += [len(lines)] * len(rings)
            lines += [(kind, ring) for ring in rings]
        points, kept_at, counts, boxes = _simplified([line for _, line in lines], float(box[1::2].mean()), watch)
        names = self._names + [(key[0], Rank.STREET, x, y) for key, (_, x, y) in self._street_names.items()]
        texts = [" ".join(name[0].split()).encode() for name in names]
        return Basemap(
            box=box,
            points=points,
            tolerances=kept_at,
            starts=np.concatenate([[0], np.cumsum(counts)]),
            kinds=np.array([kind for kind, _ in lines], dtype=np.uint8),
            boxes=boxes[outer_rings],
            name_points=np.array([name[2:] for name in names], dtype=float).reshape(-1, 2),
            name_ranks=np.array([name[1] for name in names], dtype=np.uint8),
            name_starts=np.cumsum([0, *map(len, texts)]),
            name_bytes=np.frombuffer(b"".join(texts), dtype=np.uint8),
        )


def _first_kind(tags: Any, kinds: dict[tuple[str, str], Kind]) -> Kind | None:
    return next((kind for (key, value), kind in kinds.items() if tags.get(key) == value), None)


def _points(line: bytes) -> Floats:
    return np.frombuffer(line, dtype=float).reshape(-1, 2)


def _polygons(shape: bytes) -> Iterator[list[bytes]]:
    """The rings of each polygon of a multipolygon in the well-known binary format."""
    at = 9
    while at < len(shape):
        (count,), at, rings = unpack_from("I", shape, at + 5), at + 9, []
        for _ in range(count):
            end = at + 4 + unpack_from("I", shape, at)[0] * _POINT
            rings.append(shape[at + 4 : end])
            at = end
        yield rings


def _box(stated: Any, on_streets: Floats) -> Floats:
    """The box that the file states, but no farther from the streets than they reach themselves."""
    box = np.array([-180.0, -90, 180, 90])
    if stated.valid():
        box = np.array([stated.bottom_left.lon, stated.bottom_left.lat, stated.top_right.lon, stated.top_right.lat])
    if len(on_streets):
        low, high = on_streets.min(axis=0), on_streets.max(axis=0)
        room = max((high - low).max(), 0.01) * (1 if stated.valid() else 0.25)
        box = np.concatenate([np.maximum(box[:2], low - room), np.minimum(box[2:], high + room)])
    return box


def _joined(lines: list[bytes], most: int | None) -> list[bytes]:
    """Joins lines where one begins at another's end. Long lines can be simplified further than their pieces."""
    beginning_at = {line[:_POINT]: index for index, line in enumerate(lines)}
    ending_at = {line[-_POINT:]: index for index, line in enumerate(lines)}
    used, joined = bytearray(len(lines)), []
    for index, line in enumerate(lines):
        if used[index]:
            continue
        used[index], chain = True, deque([line])
        while len(chain) != most and not used[after := beginning_at.get(chain[-1][-_POINT:], index)]:
            used[after] = True
            chain.append(lines[after])
        while len(chain) != most and not used[before := ending_at.get(chain[0][:_POINT], index)]:
            used[before] = True
            chain.appendleft(lines[before])
        joined.append(chain.popleft() + b"".join(piece[_POINT:] for piece in chain))
    return joined


def _simplified(lines: list[bytes], latitude: float, watch: Watch) -> list[np.ndarray]:
    """The points that matter, their tolerances, their number in each line, and each line's box."""
    parts = [(np.empty((0, 2), np.int32), np.empty(0, np.float32), np.empty(0, np.int64), np.empty((0, 4), np.int32))]
    for first in range(0, len(lines), _LINES_AT_ONCE):
        watch.report("Simplifying the streets for the map", first / len(lines))
        some = lines[first : first + _LINES_AT_ONCE]
        points, starts = _points(b"".join(some)), np.cumsum([0, *(len(line) // _POINT for line in some)])
        kept_at = tolerances(points * metres_per_degree(latitude), starts, _FINEST)
        steps, kept = np.rint(points * STEPS_PER_DEGREE).astype(np.int32), kept_at > 0
        boxes = np.hstack([np.minimum.reduceat(steps, starts[:-1]), np.maximum.reduceat(steps, starts[:-1])])
        counts = np.add.reduceat(kept.astype(np.int64), starts[:-1])
        parts.append((steps[kept], kept_at[kept].astype(np.float32), counts, boxes))
    return [np.concatenate(arrays) for arrays in zip(*parts, strict=True)]
