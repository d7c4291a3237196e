"""Reading a request's JSON without taking in more bytes than its route allows."""

import json
from typing import Any

from starlette.requests import ClientDisconnect, Request

from pctsp.problem.errors import InputError


class RequestTooLong(InputError):
    """The request's body is longer than its route allows."""


async def read_json_object(request: Request, longest: int) -> dict[str, Any]:
    """The JSON object that the request carries. Reading stops as soon as it is over `longest` bytes."""
    body = b""
    try:
        async for chunk in request.stream():
            body += chunk
            if len(body) > longest:
                raise RequestTooLong(f"The request is over {longest:,} bytes long.")
        message = json.loads(body)
    except RequestTooLong:
        raise
    except (ValueError, RecursionError, ClientDisconnect):
        message = None
    if not isinstance(message, dict):
        raise InputError("The request must be a JSON object.")
    return message
