"""A Nominatim server that the user has named, asked within the usage policy of OpenStreetMap's public one.

That policy asks for a User-Agent of our own, at most one request a second from one thread, cached results, no
autocomplete, no bulk, and credit. Nominatim does not say how sure a result is, so each result is compared with the
address just as an extract's entries are.
"""

import hashlib
import json
import os
import sqlite3
import tempfile
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import pctsp.streets.addresses.fit as fit
from pctsp.problem.errors import InputError
from pctsp.streets.addresses.entries import Entry, Locality
from pctsp.streets.addresses.geocoder import Address, Level, Match
from pctsp.streets.addresses.index import Index
from pctsp.streets.addresses.indexing import write_index
from pctsp.streets.addresses.matching import IndexGeocoder
from pctsp.streets.addresses.numbers import UNIT
from pctsp.streets.addresses.spelling import fold
from pctsp.streets.extract import cache_folder
from pctsp.streets.http import Server
from pctsp.streets.watch import Watch

PAUSE_SECONDS = 1.0  # between two requests to any server but one on this computer
MOST_PUBLIC_ADDRESSES = 250  # that one sheet may ask of the public server
PUBLIC_DOMAINS = ("openstreetmap.org", "osm.org")
_CACHE = "nominatim-1"  # with the version of its files
_CACHE_SECONDS = 30 * 86_400
_PARAMETERS = {"format": "jsonv2", "addressdetails": 1, "extratags": 1, "limit": 10}
_TOWN_KEYS = ("city", "town", "village", "municipality", "hamlet", "borough", "city_district", "suburb", "quarter")
_REGION_KEYS = ("county", "state_district", "state", "province", "region", "country", "country_code")
_STREET_KEYS = ("road", "pedestrian", "footway", "square", "place")
_FIRST_STREET_RANK, _FIRST_HOUSE_RANK = 26, 28  # of `place_rank`

_one_at_a_time = threading.Lock()
_last_reply: dict[str, float] = {}  # by host, for all geocoders of this process


class Nominatim:
    def __init__(self, address: str, watch: Watch) -> None:
        self.server, self.watch = Server(address), watch
        self.server.path = self.server.path.removesuffix("/search.php").removesuffix("/search")
        self.name = self.server.host
        self.is_public = f".{self.server.hostname.rstrip('.')}".endswith(tuple(f".{own}" for own in PUBLIC_DOMAINS))
        self.pause = self.server.pause = PAUSE_SECONDS if self.is_public or not self.server.is_local else 0

    def check_count(self, addresses: Sequence[Address]) -> None:
        count = sum(self._cached(text) is None for text in {own.text for own in addresses}) if self.is_public else 0
        if count > MOST_PUBLIC_ADDRESSES:
            raise InputError(
                f"There are {count:,} addresses to look up. The usage policy of {self.name} forbids bulk requests, so "
                f"at most {MOST_PUBLIC_ADDRESSES} are sent there. Give an extract, or a server of your own."
            )

    def find(self, address: Address) -> list[Match]:
        """A row's name is sent only in place of a missing street."""
        for text in dict.fromkeys(filter(None, _queries(address))):
            if found := self._places(text):
                return _judged(found, address, self.name)
        return []

    def search(self, name: str) -> list[Match]:
        """One request, so call it when the user has finished typing, and not at each key."""
        return _judged(self._places(name.strip()), Address(name), self.name) if name.strip() else []

    def _places(self, text: str) -> list[tuple[Entry, Locality]]:
        kept = self._cached(text)
        results = self._asked(text) if kept is None else kept
        try:
            if not isinstance(results, list):
                raise TypeError
            places = [place for result in results for place in _entries(result)]
        except (AttributeError, LookupError, TypeError, ValueError):
            raise InputError(
                f"The server at {self.name} does not answer as Nominatim does. Check the address."
            ) from None
        if kept is None:
            self._keep(text, results)
        return places

    def _asked(self, text: str) -> Any:
        while not _one_at_a_time.acquire(timeout=0.1):
            self.watch.wait(0)
        try:
            self.watch.wait(max(0.0, _last_reply.get(self.name, -self.pause) + self.pause - time.monotonic()))
            return self.server.get("/search", self.watch, params={"q": text, **_PARAMETERS})
        finally:
            _last_reply[self.name] = time.monotonic()
            _one_at_a_time.release()

    def _file(self, text: str) -> Path:
        return (
            cache_folder() / _CACHE / self.server.id / f"{hashlib.sha256(ascii(text).encode()).hexdigest()[:32]}.json"
        )

    def _cached(self, text: str) -> Any:
        with suppress(OSError, ValueError):
            if time.time() - self._file(text).stat().st_mtime < _CACHE_SECONDS:
                return json.loads(self._file(text).read_bytes())
        return None

    def _keep(self, text: str, results: Any) -> None:
        path = self._file(text)
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            with tempfile.NamedTemporaryFile("w", dir=path.parent, delete=False) as file:
                json.dump(results, file)
            os.replace(file.name, path)
        except OSError as error:
            raise InputError(
                f"The server's answers must be kept, but the cache refuses them: {error.strerror}."
            ) from None


def _queries(address: Address) -> Iterator[str]:
    """Nominatim finds nothing if a word is unknown to it. So the address is tried without a flat, and then its town."""
    yield address.text
    if UNIT.search(street := fold(address.street)):
        yield replace(address, street=" ".join(UNIT.sub(" ", street).split()).strip(" ,")).text
    yield Address(postcode=address.postcode, town=address.town).text


def _entries(result: Any) -> Iterator[tuple[Entry, Locality]]:
    """A shop with an address is both a place and a house."""
    point = float(result["lat"]), float(result["lon"])
    if not (abs(point[0]) <= 90 and abs(point[1]) <= 180):
        raise ValueError
    parts = {key: str(value) for key, value in (result.get("address") or {}).items()}
    towns = tuple(parts[key] for key in (*_TOWN_KEYS, "neighbourhood") if key in parts)
    codes = (value.rpartition("-")[2] for key, value in parts.items() if key.startswith("ISO3166"))
    regions = (*(parts[key] for key in _REGION_KEYS if key in parts), *codes)
    town = towns[0] if towns else ""
    locality = Locality(town, town, towns, regions, parts.get("postcode", ""))
    street, number = next((parts[key] for key in _STREET_KEYS if key in parts), ""), parts.get("house_number", "")
    first_words = str(result["display_name"]).partition(",")[0]
    name, rank = str(result.get("name") or ""), int(result.get("place_rank", _FIRST_HOUSE_RANK))
    if rank < _FIRST_STREET_RANK and result.get("category") in ("place", "boundary"):
        name = name or first_words
        if result.get("type") in ("postcode", "postal_code"):
            yield Entry("postcode", name, point), locality
        else:
            yield Entry("town", name, point), locality._replace(towns=(name, *towns))
    elif rank < _FIRST_HOUSE_RANK and result.get("category") == "highway":
        yield Entry("street", name or street or first_words, point), locality
    else:
        if number and (street or town):
            # Nominatim gives an interpolated house as a way, or with no object at all.
            is_estimated = result.get("type") == "house" and result.get("category") == "place"
            is_estimated = is_estimated and result.get("osm_type") != "node"
            yield Entry("house", street or town, point, number, is_estimated=is_estimated), locality
        if name or not (number and (street or town)):
            hours = (result.get("extratags") or {}).get("opening_hours")
            yield (
                Entry("place", name or first_words, point, number, hours=hours and str(hours), street=street),
                locality,
            )


def _judged(found: list[tuple[Entry, Locality]], address: Address, host: str) -> list[Match]:
    """Results that our own comparison cannot explain come last, in the server's order, each with a doubt."""
    if not found:
        return []
    database = sqlite3.connect(":memory:", check_same_thread=False)
    write_index(database, [entry for entry, _ in found], [locality for _, locality in found], Watch())
    matches = IndexGeocoder(Index(database), host).find(address)
    for at, (entry, locality) in enumerate(found):
        if not any(abs(own.point[0] - entry.point[0]) + abs(own.point[1] - entry.point[1]) < 1e-3 for own in matches):
            level: Level = (
                "house" if entry.kind in ("house", "place") else "street" if entry.kind == "street" else "town"
            )
            lines = (f"{entry.name} {entry.number if entry.kind == 'house' else ''}".strip(), locality.town)
            text, name = ", ".join(dict.fromkeys(filter(None, lines))), entry.name if entry.kind == "place" else ""
            sentence = "The server offers this, but it differs from what was asked for."
            matches.append(Match(entry.point, text, level, sentence, entry.hours, name, fit.NO_MATCH + at))
    return matches
