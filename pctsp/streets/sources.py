"""The extracts and servers that were named in this process, and those that a class server allows."""

import os
from collections.abc import Iterable

from pctsp.problem.errors import InputError
from pctsp.streets.extract import Extract
from pctsp.streets.http import is_address
from pctsp.streets.routers.embedded import EmbeddedRouter, engine_missing
from pctsp.streets.routers.router import Router
from pctsp.streets.watch import Watch

__all__ = ["KEY_VARIABLE", "allow_only", "engine_missing", "known_extract", "known_router", "open_router"]

KEY_VARIABLE = "PCTSP_STREETS_KEY"

Source = str | os.PathLike[str] | Extract | Router

_routers: dict[str, Router] = {}
_allowed: dict[str, Extract | Router] | None = None


def open_router(streets: Source, *, key: str | None = None, watch: Watch | None = None) -> Router:
    watch = watch or Watch()
    if _allowed is not None and not (isinstance(streets, Extract | Router) and streets.id in _allowed):
        raise InputError("On this server, only the host can choose where the streets come from.")
    if isinstance(streets, Router):
        router = streets
    elif is_address(streets):
        raise InputError("Servers are not supported yet.")
    else:
        if reason := engine_missing():
            raise InputError(reason)
        extract = streets if isinstance(streets, Extract) else Extract.from_path(streets)
        router = EmbeddedRouter(extract)
        router.build(watch)
    _routers[router.id] = router
    return router


def known_router(id: str) -> Router | None:
    if id in _routers:
        return _routers[id]
    extract = known_extract(id)
    return None if extract is None or engine_missing() else _routers.setdefault(id, EmbeddedRouter(extract))


def known_extract(id: str) -> Extract | None:
    return Extract.kept(id) if _allowed is None or id in _allowed else None


def allow_only(sources: Iterable[Source]) -> list[Router]:
    global _allowed
    forget_all()
    routers = [open_router(source) for source in sources]
    _allowed = {router.id: router for router in routers}
    return routers


def forget_all() -> None:
    global _allowed
    _allowed = None
    _routers.clear()
