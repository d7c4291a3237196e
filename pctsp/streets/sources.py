"""The extracts and servers that were named in this process, and those that a class server allows."""

import os
from collections.abc import Iterable

from pctsp.problem.errors import InputError
from pctsp.streets.extract import Extract
from pctsp.streets.http import is_address
from pctsp.streets.routers.embedded import EmbeddedRouter
from pctsp.streets.routers.graph import engine_missing as engine_missing
from pctsp.streets.routers.router import Router
from pctsp.streets.routers.servers import KEY_VARIABLE as KEY_VARIABLE
from pctsp.streets.routers.servers import connect
from pctsp.streets.watch import Watch

Source = str | os.PathLike[str] | Extract | Router

_named: dict[str, Router] = {}
_allowed: dict[str, Extract | Router] | None = None  # by id, on a class server


def open_router(streets: Source, *, key: str | None = None, watch: Watch | None = None) -> Router:
    """Asks a server what it is, or builds an extract's graph unless that is kept. `key` is OpenRouteService's."""
    watch = watch or Watch()
    streets = _permitted(streets)
    router: Router
    if isinstance(streets, Router):
        router = streets
    elif is_address(streets):
        router = connect(str(streets), key, watch)
    elif reason := engine_missing():
        raise InputError(reason)
    else:
        router = embedded = EmbeddedRouter(open_extract(streets, watch))
        embedded.build(watch)
    _named[router.id] = router
    return router


def open_extract(source: str | os.PathLike[str] | Extract, watch: Watch | None = None) -> Extract:
    """As `Extract.from_path`, but a class server refuses any extract that its host has not named."""
    _permitted(source)
    if is_address(source):
        raise InputError("An extract is a file on this computer. Download it first, and then give its path.")
    return source if isinstance(source, Extract) else Extract.from_path(source, watch)


def named_router(id: str) -> Router | None:
    """A router that `open_router` has returned in this process."""
    router = _named.get(id)
    return None if isinstance(router, EmbeddedRouter) and Extract.kept(id) is None else router


def known_router(id: str) -> Router | None:
    """A router that was named, or one for an extract that is in the cache. This calls nothing and builds nothing."""
    if router := named_router(id):
        return router
    extract = known_extract(id)
    return None if extract is None or engine_missing() else EmbeddedRouter(extract)


def known_extract(id: str) -> Extract | None:
    return Extract.kept(id) if _allowed is None or id in _allowed else None


def allow_only(sources: Iterable[Source], watch: Watch | None = None) -> list[Router]:
    """Opens the host's sources. From then on only they are known, and only as objects: no path or address is taken.

    Where the engine is missing, an extract gives no router, but serves for addresses and the map.
    """
    global _allowed
    forget_all()
    opened: list[Extract | Router] = []
    try:
        for source in sources:
            if isinstance(source, Router) or is_address(source) or not engine_missing():
                opened.append(open_router(source, watch=watch))
            else:
                opened.append(open_extract(source, watch))
    finally:
        _allowed = {each.id: each for each in opened}
    return [each for each in opened if isinstance(each, Router)]


def is_restricted() -> bool:
    return _allowed is not None


def forget_all() -> None:
    global _allowed
    _allowed = None
    _named.clear()


def _permitted(source: Source) -> Source:
    if not isinstance(source, str | os.PathLike | Extract | Router) or (isinstance(source, str) and not source.strip()):
        raise InputError("Streets come from the path of an OpenStreetMap extract, or from a server's address.")
    if _allowed is None:
        return source
    if isinstance(source, Extract | Router) and source.id in _allowed:
        return _allowed[source.id]
    raise InputError("On this server, only the host can choose where the streets come from.")
