"""What one server shares between its visitors: the pool, the host's caps, and each visitor's last workspace."""

import contextlib
import hashlib
import importlib
import logging
import os
import threading
import webbrowser
from collections.abc import AsyncIterator, Sequence
from dataclasses import dataclass, field
from importlib.resources import files
from pathlib import Path
from typing import Any, NamedTuple

import streamlit as st
from starlette.requests import Request
from starlette.responses import FileResponse
from starlette.routing import Route
from streamlit import net_util

from pctsp.notebook.notebook import Notebook
from pctsp.notebook.store import home
from pctsp.problem.errors import InputError
from pctsp.ui.common.words import as_markdown
from pctsp.workers.pool import Pool
from pctsp.workers.solving import load_all, load_default
from pctsp.workspace.workspace import Caps, Workspace

# A wheel carries app.py, the pages and the theme inside the package; a checkout has them beside it.
_PACKAGE = Path(__file__).resolve().parents[2]
FOLDER = _PACKAGE / "dashboard" if (_PACKAGE / "dashboard").is_dir() else _PACKAGE.parent
PLOTLY_ROUTE = "/assets/plotly.min.js"
ALONE = "alone"  # the owner of everything on a server that only this computer can reach
PATIENCE = 120  # seconds without a sign from a visitor's page, after which their work is stopped
_MOST_WORKSPACES = 100
_log = logging.getLogger(__name__)


class Page(NamedTuple):
    path: str
    title: str
    icon: str  # the name of a Material Symbol
    help: str


def default_workers() -> int:
    """One more than the cores, so that long runs on all of them leave room for a quick one."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores + 1, 5)


@dataclass
class Server:
    pages: Sequence[Page] = ()
    caps: Caps = field(default_factory=Caps)
    workers: int = field(default_factory=default_workers)
    pool: Pool = field(init=False)  # from when the server starts
    _workspaces: dict[str, Workspace] = field(default_factory=dict)
    _lock: threading.Lock = field(default_factory=threading.Lock)

    @property
    def shared(self) -> bool:
        return st.get_option("server.address") != "localhost"

    def workspace_for(self, owner: str) -> Workspace:
        """A workspace for a new browser session, laid out as the owner's last one."""
        with self._lock:
            last = self._workspaces.get(owner)
        if last is not None:
            return last.fork()
        # The file's name does not give the link away.
        name = f"{hashlib.sha256(owner.encode()).hexdigest()[:40]}.sqlite"
        return Workspace(self.pool, owner, Notebook(None if owner == ALONE else home() / "visitors" / name), self.caps)

    def attend(self, workspace: Workspace) -> None:
        """Notes that a workspace is in use."""
        self.pool.touch(workspace.owner)
        with self._lock:
            self._workspaces.pop(workspace.owner, None)
            self._workspaces[workspace.owner] = workspace
            if len(self._workspaces) > _MOST_WORKSPACES:
                del self._workspaces[next(iter(self._workspaces))]


SERVER = Server()


def serving(pages: Sequence[Page]) -> dict[str, Any]:
    """The arguments of `st.App`."""
    SERVER.pages = pages
    script, routes = Path(__file__).with_name("shell.py"), [Route(PLOTLY_ROUTE, _plotly_script)]
    return {"script_path": script, "lifespan": _lifespan, "routes": routes, "on_script_error": _apologise}


@contextlib.asynccontextmanager
async def _lifespan(app: object) -> AsyncIterator[None]:
    # In a class, one visitor's experiment and solve together still leave a worker to the others.
    manners: dict[str, Any] = {"patience": PATIENCE, "share": max(1, SERVER.workers - 2)} if SERVER.shared else {}
    SERVER.pool = Pool(SERVER.workers, warm_up=load_default, warm_up_later=load_all, **manners)
    # Streamlit would import these for its first table, and so hold up the first result.
    for module in ("pandas", "pyarrow"):
        importlib.import_module(module)
    _greet()
    try:
        yield
    finally:
        SERVER.pool.close()


def _greet() -> None:
    host, port = st.get_option("server.address") or "0.0.0.0", st.get_option("server.port")
    if host in ("0.0.0.0", "::"):
        host = net_util.get_internal_ip() or "localhost"  # from the routing table; nothing is sent
    url = f"http://{f'[{host}]' if ':' in host else host}:{port}"
    print(f"pctsp is at {url}. Ctrl-C stops it.", flush=True)
    if SERVER.shared:
        caps = f"{SERVER.caps.nodes:,} nodes and {SERVER.caps.seconds:,g} s a solve"
        print(f"Give the class that address. Each visitor has a private notebook, and up to {caps}.", flush=True)
    if not st.get_option("server.headless"):
        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()


async def _plotly_script(request: Request) -> FileResponse:
    path = str(files("plotly") / "package_data" / "plotly.min.js")
    return FileResponse(path, media_type="text/javascript", headers={"Cache-Control": "max-age=31536000"})


def _apologise(error: Exception) -> bool:
    if isinstance(error, InputError):
        st.error(as_markdown(str(error)), icon=":material/error:")
        return True
    _log.error("A page failed", exc_info=error)
    st.error(
        "Something went wrong while drawing this page. Your notebook is intact, and the server's log has the details.",
        icon=":material/error:",
    )
    return True
