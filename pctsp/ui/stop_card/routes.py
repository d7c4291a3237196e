"""What the browser asks of the server about the answer's map: the card's scripts, and the answers solved ahead."""

import asyncio
from collections.abc import Awaitable, Callable
from pathlib import Path
from typing import Any

import msgspec
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import FileResponse, Response
from starlette.routing import Route

from pctsp.problem.errors import InputError
from pctsp.ui.common.chart_parts import PARTS_ROUTE
from pctsp.ui.server.request_body import RequestTooLong, read_json_object
from pctsp.ui.stop_card.links import view_for
from pctsp.ui.stop_card.messages import Query, TourQuery

FOLDER = "/assets/stop-card"
MODULE = f"{FOLDER}/map_controls.js"
ANSWERS = "/map-answers"
FIRST_TOURS = "/first-tours"
_FILES = {path.name: path for path in Path(__file__).with_name("web").iterdir()}
_TYPES = {".js": "text/javascript", ".css": "text/css"}
_LONGEST_REQUEST = 65_536  # bytes
_PAUSE, _PAUSES = 0.01, 70  # the seconds between two looks for a first tour, and their number for one request


async def _file(request: Request) -> Response:
    if (path := _FILES.get(request.path_params["name"])) is None:
        return Response(status_code=404)
    return FileResponse(path, media_type=_TYPES.get(path.suffix), headers={"Cache-Control": "no-cache"})


async def _answers(message: dict[str, Any]) -> object:
    query = msgspec.convert(message, Query)
    view = view_for(query.token, query.state)
    return view and await run_in_threadpool(view.reply, query)


async def _first_tours(message: dict[str, Any]) -> object:
    """Waits a little for one."""
    query = msgspec.convert(message, TourQuery)
    if (view := view_for(query.token, query.state, or_before_edit=True)) is None:
        return None
    for _ in range(_PAUSES):
        if (tour := view.first_tour(query.last)) is not None:
            break
        await asyncio.sleep(_PAUSE)
    return {"tour": tour}


def _json_route(path: str, reply_to: Callable[[dict[str, Any]], Awaitable[object]]) -> Route:
    """An empty response says that the page has been drawn again, and will ask about its new state."""

    async def respond(request: Request) -> Response:
        try:
            reply = await reply_to(await read_json_object(request, _LONGEST_REQUEST))
        except RequestTooLong:
            return Response(status_code=413)
        except (InputError, msgspec.ValidationError):
            return Response(status_code=400)
        if reply is None:
            return Response(status_code=204)
        return Response(
            msgspec.json.encode(reply, enc_hook=lambda number: number.item()), media_type="application/json"
        )

    return Route(path, respond, methods=["POST"])


STOP_CARD = [
    Route(f"{FOLDER}/{{name}}", _file),
    _json_route(ANSWERS, _answers),
    _json_route(FIRST_TOURS, _first_tours),
    PARTS_ROUTE,
]
