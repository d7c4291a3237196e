"""The extracts and servers that a visitor may use. On a class server they are the host's, and no others."""

import copy
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from pctsp.problem.errors import InputError
from pctsp.streets import basemap, sources
from pctsp.streets.addresses import Geocoder, open_geocoder
from pctsp.streets.extract import Extract
from pctsp.streets.http import is_address
from pctsp.streets.routers.router import Router
from pctsp.streets.watch import Watch
from pctsp.ui.server.server import SERVER

RouterSource = Extract | Router
GeocoderSource = Extract | Geocoder

HOST_ONLY = "On this server, only the host can choose extracts and servers."

# The servers that the one user of a dashboard has named. They hold their keys, so they are kept in memory only.
_routers: dict[str, Router] = {}
_geocoders: dict[str, Geocoder] = {}


def is_hosts_choice() -> bool:
    return SERVER.shared


def engine_missing() -> str:
    """What is needed to route on an extract, or "" if it is there."""
    return sources.engine_missing()


def reader_missing() -> str:
    """What is needed to find addresses in an extract, or "" if it is there. They need no routing engine."""
    return "" if basemap.can_prepare() else sources.engine_missing()


def router_sources() -> dict[str, RouterSource]:
    """By their ids, the host's first."""
    found: list[RouterSource] = list(SERVER.streets)
    if not SERVER.shared:
        found += [*_routers.values(), *Extract.all_kept()]
    has_engine = not sources.engine_missing()
    return {source.id: source for source in found if has_engine or not isinstance(source, Extract)}


def geocoder_sources() -> dict[str, GeocoderSource]:
    """By their ids, the host's first."""
    found: list[GeocoderSource] = [] if SERVER.geocoder is None else [SERVER.geocoder]
    found += [source for source in SERVER.streets if isinstance(source, Extract)]
    if not SERVER.shared:
        found += [*_geocoders.values(), *([] if reader_missing() else Extract.all_kept())]
    return {geocoder_id(source): source for source in found}


def geocoder_id(source: GeocoderSource) -> str:
    return source.id if isinstance(source, Extract) else source.name


def ready_router(source: RouterSource, watch: Watch) -> Router:
    """For an extract, this builds the street graph and the map, unless they are kept."""
    router = sources.open_router(source, watch=watch)
    if isinstance(source, Extract):
        basemap.prepare(source, watch)
    return router


def ready_geocoder(source: GeocoderSource, watch: Watch) -> Geocoder:
    """For an extract, this builds the index of addresses and the map, unless they are kept."""
    if not isinstance(source, Extract):
        server: Any = copy.copy(source)
        server.watch = watch  # so that Stop reaches the requests of this job, and of no other
        return server
    geocoder = open_geocoder(source, watch)
    basemap.prepare(source, watch)
    return geocoder


def uploaded_extract(name: str, content: bytes) -> Callable[[Watch], Extract]:
    _check_own_dashboard()

    def keep(watch: Watch) -> Extract:
        watch.report(f"Keeping {name}")
        return Extract.from_bytes(content, name, watch)

    return keep


def extract_at(path: str) -> Callable[[Watch], Extract]:
    _check_own_dashboard()
    path = path.strip().strip("\"'")  # a file manager copies a path with quotes
    if not path or is_address(path):
        raise InputError("Give the path of an .osm.pbf file on this computer. pctsp downloads no extract itself.")

    def keep(watch: Watch) -> Extract:
        watch.report(f"Reading {Path(path).name}")
        return sources.open_extract(os.path.expanduser(path), watch)

    return keep


def remove_extract(extract: Extract) -> None:
    """Frees its room in the cache. Work that was measured on it keeps its tables."""
    _check_own_dashboard()
    extract.remove()


def routing_server(address: str, key: str) -> Callable[[Watch], Router]:
    _check_address(address, "http://localhost:5000")

    def connect(watch: Watch) -> Router:
        watch.report("Calling the server")
        router = sources.open_router(address.strip(), key=key.strip() or None, watch=watch)
        _routers[router.id] = router
        return router

    return connect


def address_server(address: str) -> Callable[[Watch], Geocoder]:
    _check_address(address, "https://nominatim.example.org")

    def connect(watch: Watch) -> Geocoder:
        geocoder = open_geocoder(address.strip())
        _geocoders[geocoder.name] = geocoder
        return geocoder

    return connect


def _check_address(address: str, example: str) -> None:
    _check_own_dashboard()
    if not is_address(address):
        raise InputError(f"Give the server's address, which begins with http:// or https://, as in {example}.")


def _check_own_dashboard() -> None:
    if SERVER.shared:
        raise InputError(HOST_ONLY)
