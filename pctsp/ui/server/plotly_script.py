"""Serves Plotly.js, and has the first page load it at once. It takes the browser longer than all else on that page."""

import gzip
from collections.abc import Sequence
from functools import cache
from importlib.resources import files

import plotly
import streamlit as st
from starlette.requests import Request
from starlette.responses import HTMLResponse, Response
from starlette.routing import Route

from pctsp.ui.server.streamlit_internals import element_scripts, index_page

PLOTLY_ROUTE = "/assets/plotly.min.js"
# What the first page is made of. Left alone, the browser would ask for each only when the server has sent it.
_ELEMENTS = ("Html", "Button", "FileUploader", "Selectbox", "TextInput", "BidiComponent", "Metric", "Progress")
# Chromium then compiles the script in another thread while it arrives, which halves the time that it holds up the page.
_COMPILE_HINT = b"//# allFunctionsCalledOnLoad\n"
# The charts wait for `pctspPlotly`, and load the script themselves if that is not set.
_LOADING = f"""<script defer src=".{PLOTLY_ROUTE}?{plotly.__version__}"></script>
<script>
  window.pctspPlotly = new Promise((resolve, reject) => {{
    const script = document.currentScript.previousElementSibling;
    script.onload = () => resolve(window.Plotly);
    script.onerror = () => reject((window.pctspPlotly = undefined));
  }});
</script>
"""


def plotly_routes(modules: Sequence[str] = ()) -> list[Route]:
    """The script, and the first page with a tag for it and for each of its map's `modules`.

    The other pages load them when they have a chart to draw.
    """
    routes = [Route(PLOTLY_ROUTE, _script)]
    if (page := index_page()) is not None:
        early = [*element_scripts(_ELEMENTS), *modules]
        tags = "".join(f'<script type="module" src=".{module}"></script>' for module in early)
        html = page.replace("</head>", f"{_LOADING}{tags}</head>", 1)

        def first_page(request: Request) -> Response:
            return HTMLResponse(html, headers={"Cache-Control": "no-cache"})

        routes.append(Route("/", first_page))
    return routes


def _script(request: Request) -> Response:
    """A response that names its encoding is left alone by Streamlit, which would compress it anew for each visitor."""
    is_local = st.get_option("server.address") == "localhost" and "x-forwarded-for" not in request.headers
    compress = not is_local and "gzip" in request.headers.get("accept-encoding", "")
    headers = {
        "Cache-Control": "max-age=31536000",
        "Content-Encoding": "gzip" if compress else "identity",
        "Vary": "Accept-Encoding",
    }
    return Response(_compressed() if compress else _plain(), media_type="text/javascript", headers=headers)


def _plain() -> bytes:
    return _COMPILE_HINT + (files("plotly") / "package_data" / "plotly.min.js").read_bytes()


@cache
def _compressed() -> bytes:
    return gzip.compress(_plain(), compresslevel=5)
