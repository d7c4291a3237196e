"""Opens the extracts and servers that the host names, before the server starts, so that no visitor waits for them."""

from collections.abc import Sequence

from pctsp.streets import basemap, sources
from pctsp.streets.addresses import Geocoder, open_geocoder
from pctsp.streets.extract import Extract
from pctsp.streets.http import is_address
from pctsp.streets.routers.router import Router


def open_sources(streets: Sequence[str], geocoder: str | None) -> tuple[list[Extract | Router], Geocoder | None]:
    """The extracts and routing servers, and the Nominatim server. An extract gives both streets and addresses.

    A routing server's key comes from the environment, since other users of a computer can read a command's arguments.
    """
    opened = [sources.open_router(source) if is_address(source) else _prepared(source) for source in streets]
    if geocoder and not is_address(geocoder):
        return [*opened, _prepared(geocoder)], None
    return opened, open_geocoder(geocoder) if geocoder else None


def _prepared(path: str) -> Extract:
    extract = sources.open_extract(path)
    print(f"Preparing {extract.name}. This takes a while the first time.", flush=True)
    if missing := sources.engine_missing():
        print(f"It can give addresses and the map, but no travel times. {missing}", flush=True)
    else:
        sources.open_router(extract)
    open_geocoder(extract)
    basemap.prepare(extract)
    return extract
