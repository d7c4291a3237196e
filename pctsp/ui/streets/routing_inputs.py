"""The choice of the streets' source: an extract, or a routing server."""

from pctsp.ui.common.session import Session
from pctsp.ui.streets import sources
from pctsp.ui.streets.source_inputs import Purpose, Use, source_inputs

_SENT = (
    "The server is sent the latitude and longitude of your {count:,} places and of any that you add or move, the "
    "mode, the legs of each solved tour, and its key. It is sent no names, prizes or hours."
)


def routing_inputs(session: Session, key: str, count: int, use: Use, *, first: str = "", in_use: str = "") -> None:
    """`count` is the number of places. `first` and `in_use` are those of `source_inputs`."""
    purpose = Purpose(
        key,
        "Streets from",
        "Use these streets",
        "A server: OSRM, Valhalla or OpenRouteService…",
        "http://localhost:5000",
        _SENT.format(count=count),
        sources.routing_server,
        has_key=True,
    )
    known = sources.router_sources()
    source_inputs(session, purpose, known, use, first=first, in_use=in_use, no_extracts=sources.engine_missing())
