"""The address to which a page that is closing sends what was typed last. Streamlit's connection is gone by then."""

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from pctsp.notebook.bodies import MALFORMED
from pctsp.ui.server.request_body import RequestTooLong, read_json_object

_LONGEST_REQUEST = 65_536  # bytes; a browser sends no more from a page that is closing


async def _take_typing(request: Request) -> Response:
    from pctsp.ui.notebook.document_link import link_with_token  # Plotly is slow to import

    try:
        message = await read_json_object(request, _LONGEST_REQUEST)
        if (link := link_with_token(message["token"])) is None:
            return Response(status_code=404)
        await run_in_threadpool(link.receive_typing, message["page"], message["commands"])
    except RequestTooLong:
        return Response(status_code=413)
    except (RecursionError, *MALFORMED):
        return Response(status_code=400)
    return Response(status_code=204)


TYPING = Route("/notebook-typing", _take_typing, methods=["POST"])
