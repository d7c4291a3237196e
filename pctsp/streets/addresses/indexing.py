"""Writes entries into the SQLite database that `Index` reads."""

import json
import math
import sqlite3
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from statistics import median
from typing import Any

from scipy.cluster.hierarchy import DisjointSet

from pctsp.problem.streets import Point
from pctsp.streets.addresses.entries import Entry, Locality
from pctsp.streets.addresses.geocoder import METRES_A_DEGREE
from pctsp.streets.addresses.index import VERSION, Exactness
from pctsp.streets.addresses.numbers import leading_number, number_key, numbers_within, postcode_key
from pctsp.streets.addresses.spelling import fold, name_keys, parts_of, town_keys, variant_keys, words_of
from pctsp.streets.watch import Watch

_SCHEMA = f"""
PRAGMA user_version = {VERSION};
PRAGMA journal_mode = OFF;
CREATE TABLE names (id INTEGER PRIMARY KEY, name TEXT);
CREATE TABLE keys (kind TEXT, key TEXT, name_id INT, is_variant INT, PRIMARY KEY (kind, key, name_id)) WITHOUT ROWID;
CREATE TABLE lists (id INTEGER PRIMARY KEY, json TEXT);
CREATE TABLE localities (id INTEGER PRIMARY KEY, town, municipality, towns, regions, postcode, postcodes_nearby);
CREATE TABLE sites (
    name_id INT, number_key TEXT, latitude REAL, longitude REAL, locality INT, stretch INT, number TEXT,
    exactness INT, street TEXT, hours TEXT
);
"""
_CELL_METRES = 500  # pieces of a street belong together if they lie in neighbouring cells of this size
_STEP = "Indexing the addresses"


def write_index(
    database: sqlite3.Connection, entries: Sequence[Entry], localities: Sequence[Locality], watch: Watch
) -> None:
    database.executescript(_SCHEMA)
    names = _Names()
    name_ids = [names.id_of(entry) for entry in _watched(entries, watch, 0)]
    locality_ids = _write_localities(database, localities, names)
    by_street: dict[tuple[int, str], list[int]] = defaultdict(list)
    sites = []
    for at, entry in enumerate(entries):
        if entry.kind in ("house", "street"):
            by_street[name_ids[at], localities[at].municipality].append(at)
        else:
            sites.append(_site(name_ids[at], "", entry, locality_ids[at], 0))
    insert = "INSERT INTO sites VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)"
    database.executemany(insert, sites)
    for (name_id, _), members in _watched(list(by_street.items()), watch, 0.3):
        for stretch in _stretches(entries, members):
            database.executemany(insert, _street_sites(name_id, stretch, entries, locality_ids))
    spellings = Counter(zip(name_ids, (entry.name for entry in entries), strict=True))
    commonest = dict(pair for pair, _ in reversed(spellings.most_common()))
    database.executemany("INSERT INTO names VALUES (?, ?)", commonest.items())
    database.executemany("INSERT INTO keys VALUES (?, ?, ?, ?)", ((*key, own) for key, own in names.keys.items()))
    database.execute("CREATE INDEX sites_by_name ON sites (name_id, number_key)")
    database.commit()


def _watched(items: Sequence[Any], watch: Watch, share_before: float) -> Iterator[Any]:
    span = 0.7 if share_before else 0.3
    for count, item in enumerate(items):
        if count % 200 == 0:
            watch.report(_STEP, share_before + span * count / len(items))
        yield item


class _Names:
    """Numbers the names. Two spellings of one name, such as Zollstr. and Zollstrasse, get the same number."""

    def __init__(self) -> None:
        self.keys: dict[tuple[str, str, int], bool] = {}  # whether each is a variant, by kind, key and name
        self._by_spelling: dict[tuple[str, str], int] = {}
        self._by_key: dict[tuple[str, str], int] = {}
        self._indexed: set[tuple[int, str]] = set()

    def id_of(self, entry: Entry) -> int:
        kind = "street" if entry.kind == "house" else entry.kind
        id = self._by_spelling.get((kind, entry.name))
        if id is None:
            id = self._by_spelling[kind, entry.name] = self._add(kind, entry.name)
        for name in entry.other_names:
            self._add_keys(kind, name, id, is_other=True)
        return id

    def add_area(self, kind: str, name: str) -> None:
        """A name that an address may give for where it lies. It has no number."""
        self.keys.update(((kind, key, -1), False) for key in town_keys(name))

    def _add(self, kind: str, name: str) -> int:
        keys = [postcode_key(name)] if kind == "postcode" else name_keys(name)
        id = next((self._by_key[kind, key] for key in keys if (kind, key) in self._by_key), None)
        if id is None:
            id = len(self._by_spelling)
            self._by_key[kind, keys[0]] = id
        self.keys.update(((kind, key, id), False) for key in keys if key)
        if kind != "postcode":
            self._add_keys(kind, name, id, is_other=False)
        return id

    def _add_keys(self, kind: str, name: str, id: int, *, is_other: bool) -> None:
        if (id, name) in self._indexed:
            return
        self._indexed.add((id, name))
        for key in town_keys(name) if kind == "town" else variant_keys(name) - {""}:
            self.keys.setdefault((kind, key, id), True)
        for words in map(words_of, {fold(name), fold(name, bare=True)}):
            if kind == "place":
                self.keys.update((("place word", word.text, id), is_other) for word in words)
            elif kind == "street" and not is_other and (proper := parts_of(words).proper):
                self.keys.update((("street word", key, id), False) for key in (proper[-1], "".join(proper)))


def _write_localities(database: sqlite3.Connection, localities: Sequence[Locality], names: _Names) -> list[int]:
    """Returns the id of each. They are told apart by identity, since comparing their long lists takes time."""
    distinct = {id(locality): locality for locality in localities}
    ids: dict[Locality, int] = {}
    id_of = {identity: ids.setdefault(locality, len(ids)) for identity, locality in distinct.items()}
    lists: dict[tuple[str, ...], int] = {}
    rows = [
        (number, *(lists.setdefault(part, len(lists)) if isinstance(part, tuple) else part for part in locality))
        for locality, number in ids.items()
    ]
    database.executemany("INSERT INTO localities VALUES (?, ?, ?, ?, ?, ?, ?)", rows)
    database.executemany("INSERT INTO lists VALUES (?, ?)", ((at, json.dumps(own)) for own, at in lists.items()))
    for kind, groups in (("town name", {own.towns for own in ids}), ("region", {own.regions for own in ids})):
        for name in set().union(*groups):
            names.add_area(kind, name)
    return [id_of[id(locality)] for locality in localities]


def _stretches(entries: Sequence[Entry], members: list[int]) -> list[list[int]]:
    """Parts the houses and pieces of one name in one town into those that hang together."""
    if len(members) == 1:
        return [members]
    north = METRES_A_DEGREE / _CELL_METRES
    east = north * math.cos(math.radians(entries[members[0]].point[0]))

    def cell(point: Point) -> tuple[int, int]:
        return math.floor(point[0] * north), math.floor(point[1] * east)

    cells = [cell(entries[at].point) for at in members]
    joined = DisjointSet(set(cells))
    for at, own in zip(members, cells, strict=True):
        for end in map(cell, entries[at].ends):
            joined.add(end)
            joined.merge(own, end)
    for row, column in list(joined):
        for other in ((row, column + 1), (row + 1, column - 1), (row + 1, column), (row + 1, column + 1)):
            if other in joined:
                joined.merge((row, column), other)
    roots = {own: joined[own] for own in set(cells)}
    stretches = defaultdict(list)
    for at, own in zip(members, cells, strict=True):
        stretches[roots[own]].append(at)
    return list(stretches.values())


def _street_sites(
    name_id: int, stretch: list[int], entries: Sequence[Entry], locality_ids: list[int]
) -> Iterator[tuple[Any, ...]]:
    """Each house, and for each locality that the stretch passes, its point that is nearest to the stretch's middle."""
    pieces = [entries[at].point for at in stretch if entries[at].ends] or [entries[at].point for at in stretch]
    latitude, longitude = map(median, zip(*pieces, strict=True))

    def remoteness(at: int) -> tuple[bool, float]:
        return not entries[at].ends, math.dist(entries[at].point, (latitude, longitude))

    seen = set()
    for at in sorted(stretch, key=remoteness):
        entry, locality = entries[at], locality_ids[at]
        if locality not in seen:
            seen.add(locality)
            yield _site(name_id, "", Entry("street", "", entry.point), locality, stretch[0])
        for key, exactness in _number_keys(entry.number) if entry.kind == "house" else ():
            own = Exactness.ESTIMATED if entry.is_estimated else exactness
            yield _site(name_id, key, entry, locality, stretch[0], own)


@cache
def _number_keys(number: str) -> list[tuple[str, Exactness]]:
    key = number_key(number)
    if not key or (leading_number(key) is None and len(key) > len("abc123")):
        return []
    parts = [(part, Exactness.LISTED if is_written else Exactness.IN_RANGE) for part, is_written in numbers_within(key)]
    return [(key, Exactness.EXACT), *parts]


def _site(
    name_id: int, key: str, entry: Entry, locality: int, stretch: int, exactness: Exactness = Exactness.EXACT
) -> tuple[Any, ...]:
    latitude, longitude = (round(degrees, 7) for degrees in entry.point)
    return name_id, key, latitude, longitude, locality, stretch, entry.number, int(exactness), entry.street, entry.hours
