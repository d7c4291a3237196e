"""The client of a Valhalla server."""

from typing import Any

from pctsp.streets.http import Reply, Server
from pctsp.streets.routers.client import Client, field
from pctsp.streets.routers.valhalla import ValhallaRouter, failure
from pctsp.streets.watch import Watch

_SIDE = 50  # a server takes 2,500 pairs by default


def is_valhalla(status: Reply) -> bool:
    """By its reply to /status, which is an error where that action is turned off."""
    fields = status.data.keys() if isinstance(status.data, dict) else set()
    return "tileset_last_modified" in fields or "available_actions" in fields or {"error_code", "status_code"} <= fields


class ValhallaServer(Client, ValhallaRouter):
    def __init__(self, server: Server) -> None:
        super().__init__(server, "Valhalla", _SIDE)

    def _ask(self, action: str, request: dict[str, Any], watch: Watch) -> Any:
        reply = self._server.ask(f"/{action}", watch, body=request)
        if reply.status != 200 or reply.data is None:
            raise failure(field(reply.data, "error_code"), self._refusal(reply))
        return reply.data
