"""Loads what the first page needs while the browser is loading its own scripts."""

import asyncio
import importlib
import logging
import sys

from starlette.types import ASGIApp, Message, Receive, Scope, Send

from pctsp.garbage import collecting_paused

_MODULES = ("pandas", "pyarrow", "PIL.Image", "pctsp.ui.solve.top", "pctsp.ui.solve.details")
# Seconds for which a thread may keep the interpreter. With Python's 5 ms, the browser's files would wait for imports.
_SWITCH_INTERVAL = 0.0002
_FILES = ("/static/", "/assets/", "/_stcore/health", "/_stcore/host-config")
_log = logging.getLogger(__name__)


class AfterWarmUp:
    """Warms up in a thread as the server starts, and until that is done answers only requests for files.

    Plotly and others use pandas if it is among the imported modules, and would fail on one that is half imported.
    """

    def __init__(self, app: ASGIApp) -> None:
        self._app = app
        self._warming: asyncio.Future[None] | None = None

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_and_warm_up(message: Message) -> None:
            await send(message)
            if message["type"] == "lifespan.startup.complete":
                self._start()

        if scope["type"] == "lifespan":
            await self._app(scope, receive, send_and_warm_up)
            return
        if scope["path"] != "/" and not scope["path"].startswith(_FILES):
            await asyncio.shield(self._start())
        await self._app(scope, receive, send)

    def _start(self) -> asyncio.Future[None]:
        if self._warming is None:
            self._warming = asyncio.get_running_loop().run_in_executor(None, _warm_up)
        return self._warming


def _warm_up() -> None:
    usual = sys.getswitchinterval()
    sys.setswitchinterval(_SWITCH_INTERVAL)
    try:
        with collecting_paused():
            for module in _MODULES:
                importlib.import_module(module)
            _draw_a_map()
    except Exception:  # the page that needs the same will show its error
        _log.exception("The server could not warm up")
    finally:
        sys.setswitchinterval(usual)


def _draw_a_map() -> None:
    """Plotly imports most of itself for its first figure."""
    from pctsp.formats.samples import list_samples
    from pctsp.plots.maps.tour_map import tour_map

    tour_map(list_samples()[0].load())
