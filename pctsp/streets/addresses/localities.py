"""Works out the town and the postcode of each entry, since many addresses in an extract have neither.

An entry's own tags count, and so do the boundaries around it. What these leave open comes from the nearest addresses
that have such tags, and from the nearest settlements. Nothing is taken from across a municipality's boundary.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from pctsp.problem.arrays import Floats
from pctsp.streets.addresses.entries import Entry, Locality
from pctsp.streets.addresses.geocoder import METRES_A_DEGREE
from pctsp.streets.addresses.scan import PARTS_OF_TOWNS, TOWNS, Boundary, Scan
from pctsp.streets.addresses.spelling import plain_key
from pctsp.streets.watch import Watch

Indices = NDArray[np.intp]

_MUNICIPAL_LEVEL = 8
_NEIGHBOURS = 6
_NEIGHBOURHOOD_METRES = 2000
_REACH_METRES = {"city": 15_000, "town": 6000, "village": 3000, "borough": 4000, "suburb": 2500}
_SMALL_REACH_METRES = 1200
_APART_METRES = 1e6  # on a third axis, between municipalities, so that no search for neighbours crosses a boundary
_LEAST_SHARE = 0.2  # of the addresses that name a country or a state, for it to hold in the whole extract


def locate(scan: Scan, watch: Watch) -> tuple[list[Entry], list[Locality]]:
    """The scan's entries with those for towns and postcodes, and the locality of each."""
    settlements = [Entry("town", own.names[0], own.point, other_names=own.names[1:]) for own in scan.settlements]
    entries = [*settlements, *scan.entries]
    if not entries:
        return [], []
    localities = _Locator(scan, entries, watch).localities()
    for entry, locality in list(_centres(entries, localities, scan)):
        entries.append(entry)
        localities.append(locality)
    return entries, localities


class _Locator:
    """`entries` begin with the scan's settlements."""

    def __init__(self, scan: Scan, entries: list[Entry], watch: Watch) -> None:
        self.scan, self.entries, self.watch = scan, entries, watch
        self.points = np.array([entry.point for entry in entries])
        self.tagged_towns = {town: plain_key(town) for town in {entry.town for entry in entries} if town}
        self.town_keys = {plain_key(own.names[0]) for own in scan.settlements if own.kind in TOWNS}
        self.part_keys = {plain_key(own.names[0]) for own in scan.settlements} - self.town_keys
        self.town_keys.update(self.tagged_towns.values())
        self.finest_level: dict[str, int] = defaultdict(int)
        for boundary in scan.boundaries:
            if boundary.level <= _MUNICIPAL_LEVEL:
                key = plain_key(boundary.names[0])
                self.finest_level[key] = max(self.finest_level[key], boundary.level)
        self.everywhere = (*_usual(scan.countries), *_usual(scan.states))

    def localities(self) -> list[Locality]:
        zones, zone_of = self._zones()
        municipalities = np.unique([zone.municipality for zone in zones], return_inverse=True)[1][zone_of]
        east = self.points[:, 1] * np.cos(np.radians(np.median(self.points[:, 0])))
        space = np.column_stack([self.points[:, 0], east, municipalities * _APART_METRES / METRES_A_DEGREE])
        space *= METRES_A_DEGREE
        # Where the tag names a part of a town, the neighbours still have to give the town.
        towns = [own.town if self.tagged_towns.get(own.town) not in self.part_keys else "" for own in self.entries]
        self.watch.report("Finding the town of each address", 0.5)
        towns_nearby = _of_neighbours(space, towns)
        postcodes_nearby = _of_neighbours(space, [entry.postcode for entry in self.entries])
        nearest = [self._nearest_settlement(space, kinds) for kinds in (TOWNS, *zip(PARTS_OF_TOWNS))]
        known: dict[tuple[object, ...], Locality] = {}
        localities = []
        facts = zip(self.entries, zone_of.tolist(), towns_nearby, postcodes_nearby, *nearest, strict=True)
        for at, (entry, zone, towns_around, postcodes, *settlements) in enumerate(facts):
            if at % 20_000 == 0:
                self.watch.report("Finding the town of each address", 0.5 + at / len(self.entries) / 2)
            town_nearby = max(towns_around, key=towns_around.count, default="")
            codes = tuple(sorted(set(postcodes)))
            key = (entry.town, entry.suburb, entry.postcode, zone, town_nearby, codes, *settlements)
            if key not in known:
                known[key] = self._locality(entry, zones[zone], town_nearby, codes, settlements)
            localities.append(known[key])
        return localities

    def _locality(
        self, entry: Entry, zone: Locality, town_nearby: str, postcodes: tuple[str, ...], nearest: list[int]
    ) -> Locality:
        settlements = [self.scan.settlements[at] for at in nearest if at >= 0]
        is_told = entry.town and self.tagged_towns[entry.town] not in self.part_keys
        if is_told and not zone.municipality:  # the nearest town may lie across a boundary that the extract lacks
            settlements = [own for own in settlements if own.kind not in TOWNS]
        nearest_town = next((own.names[0] for own in settlements), "")
        names = (entry.town, entry.suburb, town_nearby, *zone.towns, *(n for own in settlements for n in own.names))
        postcode = entry.postcode or zone.postcode
        return Locality(
            entry.town or zone.municipality or town_nearby or nearest_town,
            zone.municipality or town_nearby or entry.town or nearest_town,
            tuple(dict.fromkeys(filter(None, names))),
            zone.regions if zone.regions else self.everywhere,
            postcode,
            () if postcode else postcodes,
        )

    def _zones(self) -> tuple[list[Locality], Indices]:
        """What the boundaries say of each set of points that the same boundaries enclose, and each point's set."""
        zones = [Locality()]
        zone_of = np.zeros(len(self.points), np.intp)
        order = np.argsort(self.points[:, 0])
        by_latitude = self.points[order]
        boundaries = sorted(self.scan.boundaries, key=lambda boundary: boundary.level)
        for count, boundary in enumerate(boundaries):
            self.watch.report("Finding the town of each address", count / len(boundaries) / 2)
            if boundary.edges is not None:
                inside = order[enclosed(by_latitude, boundary.edges)]
                before, numbers = np.unique(zone_of[inside], return_inverse=True)
                zone_of[inside] = len(zones) + numbers
                zones += [self._within(zones[zone], boundary) for zone in before.tolist()]
        return zones, zone_of

    def _within(self, zone: Locality, boundary: Boundary) -> Locality:
        name, key = boundary.names[0], plain_key(boundary.names[0])
        if boundary.level == 0:
            return zone._replace(postcode=name)
        if boundary.level > _MUNICIPAL_LEVEL:
            return zone._replace(towns=(*zone.towns, *boundary.names))
        # A large city is a county or a state too. But a county may also be named after one of its towns.
        is_city = boundary.level > 2 and key in self.town_keys and boundary.level == self.finest_level[key]
        if boundary.level == _MUNICIPAL_LEVEL or is_city:
            return zone._replace(municipality=name, towns=(*zone.towns, *boundary.names))
        return zone._replace(regions=(*(zone.regions or self.everywhere), *boundary.names))

    def _nearest_settlement(self, space: Floats, kinds: Sequence[str]) -> list[int]:
        """For each point, the nearest settlement of these kinds that reaches it, or -1."""
        own = np.array([at for at, found in enumerate(self.scan.settlements) if found.kind in kinds], np.intp)
        if not own.size:
            return [-1] * len(space)
        reach = np.array([_REACH_METRES.get(self.scan.settlements[at].kind, _SMALL_REACH_METRES) for at in own])
        distances, nearest = KDTree(space[own]).query(space)
        return list(np.where(distances <= reach[nearest], own[nearest], -1).tolist())


def enclosed(points: Floats, edges: Floats) -> Indices:
    """The points from which a ray to the east crosses an odd number of edges. They must be sorted by latitude."""
    latitudes, longitudes = edges[:, ::2], edges[:, 1::2]
    low, high = np.searchsorted(points[:, 0], [latitudes.min(), latitudes.max()])
    band = points[low:high, 1]
    near = low + np.flatnonzero((band >= longitudes.min()) & (band <= longitudes.max()))
    first, last = np.searchsorted(points[near, 0], [latitudes.min(axis=1), latitudes.max(axis=1)])
    counts = last - first
    edge = np.repeat(np.arange(len(edges)), counts)
    at = np.arange(counts.sum()) + np.repeat(first - (np.cumsum(counts) - counts), counts)
    y0, x0, y1, x1 = edges[edge].T
    crosses = points[near[at], 1] < x0 + (points[near[at], 0] - y0) * (x1 - x0) / (y1 - y0)
    return np.asarray(near[np.bincount(at[crosses], minlength=len(near)) % 2 == 1], np.intp)


def _of_neighbours(space: Floats, values: list[str]) -> list[tuple[str, ...]]:
    """For each point without a value, those of its nearest neighbours that have one, the nearest first."""
    has_value = np.array([bool(value) for value in values])
    givers, takers = np.flatnonzero(has_value), np.flatnonzero(~has_value)
    found: list[tuple[str, ...]] = [()] * len(values)
    if givers.size and takers.size:
        given = [values[at] for at in givers.tolist()]
        nearest = KDTree(space[givers]).query(space[takers], _NEIGHBOURS, distance_upper_bound=_NEIGHBOURHOOD_METRES)[1]
        for at, neighbours in zip(takers.tolist(), nearest, strict=True):
            found[at] = tuple(given[own] for own in neighbours.tolist() if own < len(given))
    return found


def _usual(counts: Counter[str]) -> list[str]:
    named = counts.total() - counts[""]
    return [name for name, count in counts.items() if name and count >= _LEAST_SHARE * named]


def _centres(entries: list[Entry], localities: list[Locality], scan: Scan) -> Iterator[tuple[Entry, Locality]]:
    """An entry in the middle of each postcode, and of each town that has no point of its own."""
    members: dict[tuple[bool, str], list[int]] = defaultdict(list)
    for at, locality in enumerate(localities):
        members[False, locality.postcode].append(at)
        for town in {locality.town, locality.municipality}:
            members[True, town].append(at)
    has_point = {plain_key(name) for settlement in scan.settlements for name in settlement.names}
    for (is_town, name), own in members.items():
        if name and not (is_town and plain_key(name) in has_point):
            points = np.array([entries[at].point for at in own])
            middle = own[int(np.abs(points - np.median(points, axis=0)).sum(axis=1).argmin())]
            if is_town:
                has_point.add(plain_key(name))
            yield Entry("town" if is_town else "postcode", name, entries[middle].point), localities[middle]
