"""The JavaScript modules that every page loads. They are the files in `web/`."""

from pathlib import Path

import streamlit as st
from starlette.requests import Request
from starlette.responses import FileResponse, PlainTextResponse, Response
from starlette.routing import Route

_MODULES = {path.name: path for path in sorted(Path(__file__).with_name("web").glob("*.js"))}
_FOLDER = "/assets/modules"


def load_modules() -> None:
    """The browser runs each module once, however often the page is drawn."""
    tags = "".join(f'<script type="module" src=".{_FOLDER}/{name}"></script>' for name in _MODULES)
    st.html(tags, unsafe_allow_javascript=True)


async def _module(request: Request) -> Response:
    path = _MODULES.get(request.path_params["name"])
    if path is None:
        return PlainTextResponse("There is no such module.", 404)
    return FileResponse(path, media_type="text/javascript", headers={"Cache-Control": "no-cache"})


MODULE_ROUTE = Route(f"{_FOLDER}/{{name}}", _module)
