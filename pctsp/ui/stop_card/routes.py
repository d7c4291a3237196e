"""What the browser asks of the server about the answer's map: the card's scripts, and the answers solved ahead."""

from pathlib import Path

import msgspec
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import FileResponse, Response
from starlette.routing import Route

from pctsp.problem.errors import InputError
from pctsp.ui.common.chart_parts import PARTS_ROUTE
from pctsp.ui.server.request_body import RequestTooLong, read_json_object
from pctsp.ui.stop_card.links import view_for
from pctsp.ui.stop_card.messages import Query

FOLDER = "/assets/stop-card"
ANSWERS = "/map-answers"
_FILES = {path.name: path for path in Path(__file__).with_name("web").iterdir()}
_TYPES = {".js": "text/javascript", ".css": "text/css"}
_LONGEST_REQUEST = 65_536  # bytes


async def _file(request: Request) -> Response:
    if (path := _FILES.get(request.path_params["name"])) is None:
        return Response(status_code=404)
    return FileResponse(path, media_type=_TYPES.get(path.suffix), headers={"Cache-Control": "no-cache"})


async def _answers(request: Request) -> Response:
    """An empty reply says that the page has been drawn again, and will ask about its new state."""
    try:
        query = msgspec.convert(await read_json_object(request, _LONGEST_REQUEST), Query)
        if (view := view_for(query.token, query.state)) is None:
            return Response(status_code=204)
        reply = await run_in_threadpool(view.reply, query)
    except RequestTooLong:
        return Response(status_code=413)
    except (InputError, msgspec.ValidationError):
        return Response(status_code=400)
    return Response(msgspec.json.encode(reply, enc_hook=lambda number: number.item()), media_type="application/json")


STOP_CARD = [Route(f"{FOLDER}/{{name}}", _file), Route(ANSWERS, _answers, methods=["POST"]), PARTS_ROUTE]
