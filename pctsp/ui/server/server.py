"""What one server shares between its visitors: the pool, the host's caps, and each visitor's last workspace."""

import contextlib
import hashlib
import logging
import os
import threading
import webbrowser
from collections.abc import AsyncIterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

import streamlit as st
from starlette.middleware import Middleware
from starlette.routing import BaseRoute

from pctsp.formats.size_caps import SIZE_CAPS
from pctsp.notebook.notebook import Notebook
from pctsp.notebook.store import home
from pctsp.problem.errors import InputError
from pctsp.streets import sources
from pctsp.streets.addresses.geocoder import Geocoder
from pctsp.streets.extract import Extract
from pctsp.streets.routers.router import Router
from pctsp.ui.common.words import as_markdown
from pctsp.ui.server.hosts import BrowserCookie, HostCheck
from pctsp.ui.server.launch import MAX_NODES, MAX_TIME_LIMIT
from pctsp.ui.server.plotly_script import plotly_routes
from pctsp.ui.server.scripts import MODULE_ROUTE
from pctsp.ui.server.streamlit_internals import limit_uploads, own_address, skip_needless_searches
from pctsp.ui.server.warm_up import AfterWarmUp
from pctsp.ui.stop_card.routes import MODULE as MAP_MODULE
from pctsp.workers.caps import Caps
from pctsp.workers.pool import Pool
from pctsp.workers.scheduling import Sharing
from pctsp.workers.solving import load_all, load_default
from pctsp.workers.worker import Worker
from pctsp.workspace.workspace import Workspace

# A wheel carries app.py, the pages and the theme inside the package; a checkout has them beside it.
_PACKAGE = Path(__file__).resolve().parents[2]
FOLDER = _PACKAGE / "dashboard" if (_PACKAGE / "dashboard").is_dir() else _PACKAGE.parent
ALONE = "alone"  # the owner of everything on a server that only this computer can reach
PATIENCE = 120  # seconds without a sign from a visitor's page, after which their work is stopped
_MOST_WORKSPACES = 100  # kept in memory; others are read from their notebooks again
_MOST_DEFAULT_WORKERS = 5  # each takes some 250 MB
_log = logging.getLogger(__name__)


class Page(NamedTuple):
    path: str
    title: str
    icon: str  # the name of a Material Symbol
    help: str


def default_workers() -> int:
    """One more than the cores, so that long runs on all of them leave room for a quick one."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores + 1, _MOST_DEFAULT_WORKERS)


@dataclass
class Server:
    pages: Sequence[Page] = ()
    chosen_caps: dict[str, Any] = field(default_factory=dict)  # the fields of `Caps` that the host has set
    allowed_hosts: Sequence[str] = ()  # names that it is served under, beside its own
    public_url: str = ""  # the address of a proxy, if the host has given one
    streets: Sequence[Extract | Router] = ()  # those that the host offers; on a shared server there are no others
    geocoder: Geocoder | None = None  # the host's Nominatim server
    caps: Caps = field(default_factory=Caps)  # from when the server starts
    workers: int = field(default_factory=default_workers)
    first_worker: Worker | None = None  # if the command has started one ahead of the pool
    pool: Pool = field(init=False)  # from when the server starts
    _workspaces: dict[str, Workspace] = field(default_factory=dict)
    _lock: threading.Lock = field(default_factory=threading.Lock)

    @property
    def shared(self) -> bool:
        return st.get_option("server.address") != "localhost"

    @property
    def url(self) -> str:
        """The address that visitors can reach, as far as this computer knows it."""
        if self.public_url:
            return self.public_url
        host, port = st.get_option("server.address") or "0.0.0.0", st.get_option("server.port")
        if host in ("0.0.0.0", "::"):
            host = own_address()
        return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"

    def start(self) -> None:
        """Sets the caps, in the one place that every way of starting the server passes, and starts the pool."""
        usual, sharing = Caps(), Sharing()
        if self.shared:
            usual = Caps(float(MAX_TIME_LIMIT.default), int(MAX_NODES.default))
            # A visitor leaves a worker to the others, and their experiment leaves one for their own solves.
            sharing = Sharing(max(1, self.workers - 1), max(1, self.workers - 2), PATIENCE)
            sources.allow_only(self.streets)  # whatever a visitor's page, file, link or notebook names
        self.caps = replace(usual, **self.chosen_caps)
        SIZE_CAPS.bytes = self.caps.bytes
        if self.caps.nodes < Caps.nodes:
            SIZE_CAPS.nodes = self.caps.nodes
        limit_uploads(self.caps.megabytes)
        # Streamlit's download would write a label such as =1+1 as a formula; `show_table` has a button of its own.
        st.set_option("client.disableDataExport", True)
        self.pool = Pool(
            self.workers,
            warm_up=load_default,
            warm_up_later=load_all,
            sharing=sharing,
            caps=self.caps,
            first_worker=self.first_worker,
        )

    def workspace_for(self, owner: str) -> Workspace:
        """A workspace for a new browser session, laid out as the owner's last one."""
        with self._lock:
            last = self._workspaces.get(owner)
        if last is not None:
            return last.fork()
        # The file's name does not give the link away.
        name = f"{hashlib.sha256(owner.encode()).hexdigest()[:40]}.sqlite"
        return Workspace(self.pool, owner, Notebook(None if owner == ALONE else home() / "visitors" / name), self.caps)

    def note_use(self, workspace: Workspace, browser: str = "") -> None:
        """Notes that a workspace is in use."""
        self.pool.touch(workspace.owner, browser)
        with self._lock:
            self._workspaces.pop(workspace.owner, None)
            self._workspaces[workspace.owner] = workspace
            if len(self._workspaces) > _MOST_WORKSPACES:
                del self._workspaces[next(iter(self._workspaces))]


SERVER = Server()


def serving(pages: Sequence[Page], routes: Sequence[BaseRoute] = ()) -> dict[str, Any]:
    """The arguments of `st.App`."""
    SERVER.pages = pages
    skip_needless_searches()
    return {
        "script_path": Path(__file__).with_name("shell.py"),
        "lifespan": _lifespan,
        "routes": [*plotly_routes([MAP_MODULE]), MODULE_ROUTE, *routes],
        "middleware": [
            Middleware(HostCheck, allowed=SERVER.allowed_hosts),
            Middleware(BrowserCookie),
            Middleware(AfterWarmUp),
        ],
        "on_script_error": _show_error,
    }


@contextlib.asynccontextmanager
async def _lifespan(app: object) -> AsyncIterator[None]:
    SERVER.start()
    _announce()
    try:
        yield
    finally:
        SERVER.pool.close()


def _announce() -> None:
    url = SERVER.url
    print(f"pctsp is at {url}. Ctrl-C stops it.", flush=True)
    if SERVER.shared:
        caps = f"{SERVER.caps.nodes:,} nodes and {SERVER.caps.seconds:,g} s a solve"
        print(f"Give the class that address. Each visitor has a private notebook, and up to {caps}.", flush=True)
    if not st.get_option("server.headless"):
        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()


def _show_error(error: Exception) -> bool:
    if isinstance(error, InputError):
        st.error(as_markdown(str(error)), icon=":material/error:")
        return True
    _log.error("A page failed", exc_info=error)
    st.error(
        "Something went wrong while drawing this page. Your notebook is intact, and the server's log has the details.",
        icon=":material/error:",
    )
    return True
