"""The index of addresses: an SQLite database, of which only the rows that a search needs are read."""

import json
import sqlite3
import threading
import weakref
from collections.abc import Iterable
from enum import IntEnum
from typing import Any, NamedTuple

from pctsp.problem.errors import InputError
from pctsp.problem.streets import Point
from pctsp.streets.addresses.entries import Locality
from pctsp.streets.addresses.spelling import town_keys

VERSION = 1  # raise it when the tables or the keys change
_MOST_PARAMETERS = 900


class Exactness(IntEnum):
    """How a house has its number."""

    EXACT = 0
    LISTED = 1  # as 76a in "76, 76a", or 7 in 3-7
    IN_RANGE = 2  # as 5 in 3-7
    ESTIMATED = 3  # between two houses, by an interpolation in the map


class Site(NamedTuple):
    """A house, a point of a street, a named place, or the middle of a town or a postcode."""

    name_id: int
    number_key: str
    point: Point
    locality: int
    stretch: int  # the same for the parts of a street that hang together within one town
    number: str
    exactness: int
    street: str  # of a named place
    hours: str | None


class Index:
    """The kinds of key are street, place, town and postcode; street word and place word; and town name and region."""

    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database
        self._lock = threading.Lock()
        self._localities: dict[int, Locality] = {}
        self._lists: dict[int, tuple[str, ...]] = {}
        self._area_keys: dict[tuple[str, ...], frozenset[str]] = {}
        self._keys: dict[str, list[str]] = {}
        weakref.finalize(self, database.close)

    def _rows(self, query: str, *parameters: object) -> list[Any]:
        try:
            with self._lock:
                return self._database.execute(query, parameters).fetchall()
        except sqlite3.DatabaseError as error:
            raise InputError(f"The index of addresses cannot be read ({error}). Remove the extract's cache.") from None

    def named(self, kind: str, keys: Iterable[str]) -> dict[int, bool]:
        """The ids of the names that have one of these keys, each with whether that is only a variant."""
        own = list(dict.fromkeys(keys))[:_MOST_PARAMETERS]
        query = f"SELECT name_id, is_variant FROM keys WHERE kind = ? AND key IN ({','.join('?' * len(own))})"
        return {id: bool(is_variant) for id, is_variant in sorted(self._rows(query, kind, *own), reverse=True)}

    def beginning_with(self, kind: str, start: str) -> set[int]:
        query = "SELECT name_id FROM keys WHERE kind = ? AND key >= ? AND key < ?"
        return {id for (id,) in self._rows(query, kind, start, start + "\U0010ffff")}

    def keys(self, kind: str) -> list[str]:
        if kind not in self._keys:
            self._keys[kind] = [key for (key,) in self._rows("SELECT DISTINCT key FROM keys WHERE kind = ?", kind)]
        return self._keys[kind]

    def name(self, name_id: int) -> str:
        return str(self._rows("SELECT name FROM names WHERE id = ?", name_id)[0][0])

    def sites(self, name_id: int, number_key: str = "") -> list[Site]:
        """Without a number, the points of the street, place or town itself."""
        return self._sites("name_id = ? AND number_key = ?", name_id, number_key)

    def houses(self, name_id: int, stretch: int) -> list[Site]:
        return self._sites("name_id = ? AND number_key > '' AND stretch = ?", name_id, stretch)

    def _sites(self, condition: str, *parameters: object) -> list[Site]:
        rows = self._rows(f"SELECT * FROM sites WHERE {condition} ORDER BY rowid", *parameters)
        return [Site(row[0], row[1], row[2:4], *row[4:]) for row in rows]

    def locality(self, id: int) -> Locality:
        if id not in self._localities:
            _, town, municipality, towns, regions, postcode, nearby = self._rows(
                "SELECT * FROM localities WHERE id = ?", id
            )[0]
            lists = self._list(towns), self._list(regions)
            self._localities[id] = Locality(town, municipality, *lists, postcode, self._list(nearby))
        return self._localities[id]

    def area_keys(self, names: tuple[str, ...]) -> frozenset[str]:
        """Of a locality's towns or regions."""
        if names not in self._area_keys:
            self._area_keys[names] = frozenset().union(*map(town_keys, names))
        return self._area_keys[names]

    def _list(self, id: int) -> tuple[str, ...]:
        if id not in self._lists:
            self._lists[id] = tuple(json.loads(self._rows("SELECT json FROM lists WHERE id = ?", id)[0][0]))
        return self._lists[id]
