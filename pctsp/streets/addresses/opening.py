"""Opens a source of addresses: an extract, whose index is built once and kept, or a Nominatim server."""

import importlib.util
import os
import sqlite3
from contextlib import closing, suppress
from pathlib import Path

from pctsp.problem.errors import InputError
from pctsp.streets import sources
from pctsp.streets.addresses.geocoder import Geocoder
from pctsp.streets.extract import Extract
from pctsp.streets.http import is_address
from pctsp.streets.watch import Watch

_LIBRARIES = ("osmium", "rapidfuzz")  # of the extra, so the modules that need them are imported only when they are used


def open_geocoder(source: str | os.PathLike[str] | Extract | Geocoder, watch: Watch | None = None) -> Geocoder:
    """From an extract, its path, or a Nominatim server's address. A class server opens only its own extracts."""
    watch = watch or Watch()
    if isinstance(source, Geocoder):
        return source
    if not isinstance(source, str | os.PathLike | Extract):
        raise InputError("The geocoder must be the path of an OpenStreetMap extract, or a Nominatim server's address.")
    if sources.is_restricted() and not (isinstance(source, Extract) and sources.known_extract(source.id)):
        raise InputError("On this server, only the host can choose where addresses are looked up.")
    if is_address(source):
        _require("rapidfuzz")
        from pctsp.streets.addresses.nominatim import Nominatim

        return Nominatim(str(source), watch)
    _require(*_LIBRARIES)
    return _of_extract(sources.open_extract(source, watch), watch)


def _require(*libraries: str) -> None:
    if missing := [name for name in libraries if importlib.util.find_spec(name) is None]:
        raise InputError(f"Looking up addresses needs {' and '.join(missing)}: pip install {' '.join(missing)}")


def _of_extract(extract: Extract, watch: Watch) -> Geocoder:
    from pctsp.streets.addresses.index import VERSION, Index
    from pctsp.streets.addresses.matching import IndexGeocoder

    part = f"addresses-{VERSION}.sqlite"
    if extract.has(part) and _version_of(extract.folder / part) != VERSION:
        (extract.folder / part).unlink(missing_ok=True)  # it is damaged
    path = extract.built(part, lambda target: _build(extract, target, watch), watch=watch)
    return IndexGeocoder(Index(_connect(path)), extract.name)


def _connect(path: Path) -> sqlite3.Connection:
    return sqlite3.connect(f"{path.resolve().as_uri()}?immutable=1", uri=True, check_same_thread=False)


def _version_of(path: Path) -> int | None:
    with suppress(sqlite3.DatabaseError), closing(_connect(path)) as database:
        database.execute("SELECT * FROM sites ORDER BY rowid DESC LIMIT 1")
        return int(database.execute("PRAGMA user_version").fetchone()[0])
    return None


def _build(extract: Extract, target: Path, watch: Watch) -> None:
    from pctsp.streets.addresses.indexing import write_index
    from pctsp.streets.addresses.localities import locate
    from pctsp.streets.addresses.scan import scan_extract

    try:
        scan = scan_extract(extract.path, watch)
    except RuntimeError as error:  # osmium has no class of its own for these
        raise InputError(f"Cannot read the addresses of {extract.name}: {error}.") from None
    try:
        with closing(sqlite3.connect(target)) as database:
            write_index(database, *locate(scan, watch), watch)
    except sqlite3.OperationalError as error:
        raise InputError(f"Cannot keep the addresses of {extract.name} in the cache: {error}.") from None
