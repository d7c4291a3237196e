"""The large parts of a figure that stay the same from one drawing to the next, such as a map's background.

The figure names each by a digest. The browser fetches it once, and puts it back.
"""

import hashlib
import threading

import msgspec
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

FOLDER = "/assets/chart-parts"
_SMALLEST = 4000  # bytes of a part that is worth a request of its own
_MOST_KEPT = 200
_parts: dict[str, bytes] = {}  # the latest last
_lock = threading.Lock()


class _Figure(msgspec.Struct):
    data: msgspec.Raw
    layout: dict[str, msgspec.Raw]


def set_aside(figure: str) -> tuple[str, dict[str, str]]:
    """A figure's JSON without its large parts, and their addresses by their names in its layout."""
    parsed, addresses = msgspec.json.decode(figure, type=_Figure), {}
    layout = parsed.layout
    for name in ("images", "shapes"):
        if len(text := bytes(layout.get(name, b""))) >= _SMALLEST:
            digest = hashlib.blake2b(text, digest_size=16).hexdigest()
            with _lock:
                _parts[digest] = _parts.pop(digest, text)
                if len(_parts) > _MOST_KEPT:
                    del _parts[next(iter(_parts))]
            del layout[name]
            addresses[name] = f".{FOLDER}/{digest}"
    return msgspec.json.encode(parsed).decode() if addresses else figure, addresses


async def _part(request: Request) -> Response:
    if (text := _parts.get(request.path_params["digest"])) is None:
        return Response(status_code=404)
    return Response(text, media_type="application/json", headers={"Cache-Control": "private, max-age=86400"})


PARTS_ROUTE = Route(f"{FOLDER}/{{digest}}", _part)
