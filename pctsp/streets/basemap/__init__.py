"""The streets, water and names of an extract, for the background of maps. They are read once and kept in its cache."""

import importlib.util
from functools import lru_cache
from pathlib import Path

from pctsp.problem.errors import InputError
from pctsp.streets.basemap.features import Basemap
from pctsp.streets.extract import Extract
from pctsp.streets.watch import Watch

VERSION = 1
_PART = f"basemap-{VERSION}"


def can_prepare() -> bool:
    return importlib.util.find_spec("osmium") is not None


def is_prepared(extract: Extract) -> bool:
    return extract.has(_PART)


def prepare(extract: Extract, watch: Watch | None = None) -> None:
    """Reads the extract for maps, unless that has been done.

    Raises:
        InputError: The extract cannot be read, osmium is not installed, or the work was stopped.
    """
    if is_prepared(extract):
        return
    if not can_prepare():
        raise InputError('Drawing the streets of an extract needs osmium, which comes with the extra "streets".')
    from pctsp.streets.basemap.scan import scan

    try:
        extract.built(_PART, lambda folder: scan(extract.path, watch or Watch()).save(folder), watch=watch)
    except (RuntimeError, OSError) as error:  # osmium raises the first for a damaged file
        cause = error.strerror if isinstance(error, OSError) else "the file is damaged"
        raise InputError(f"Cannot read the streets of {extract.name} for the map: {cause}.") from error


def basemap(extract: Extract) -> Basemap:
    """The extract's features. It is prepared first, if need be."""
    prepare(extract)
    try:
        return _loaded(extract.folder / _PART)
    except (OSError, ValueError, EOFError) as error:
        raise InputError(f"The map of {extract.name} in the cache is damaged.") from error


@lru_cache(maxsize=8)
def _loaded(folder: Path) -> Basemap:
    return Basemap.load(folder)
