"""Starts the dashboard, from a checkout or an installed package."""

import contextlib

from pctsp.problem.instance import Instance
from pctsp.problem.options import Option

PORT = Option("port", 8501, "The port to listen on.", minimum=1, maximum=65535)
MAX_TIME_LIMIT = Option("max_time_limit", 30.0, "The longest time limit that a visitor may set.", 0.1, 86_400)
MAX_NODES = Option("max_nodes", 1000, "The largest instance that a visitor may open.", 100, Instance.max_nodes)
WORKERS = Option("workers", 3, "How many solves run at once.", minimum=1, maximum=64)
_UPLOAD_BYTES_A_COST = 12


def launch(
    host: str | None = None,
    port: int | None = None,
    *,
    max_time_limit: float | None = None,
    max_nodes: int | None = None,
    workers: int | None = None,
    open_browser: bool = True,
) -> None:
    """Serves until interrupted. Without `port`, it takes the first free one from 8501.

    Any `host` but localhost serves a class: each visitor has a private notebook, and the caps have their defaults.
    """
    import click
    from streamlit.web import cli

    from pctsp.ui.server.server import FOLDER, SERVER
    from pctsp.workspace.workspace import Caps

    host = host or "localhost"
    usual = Caps() if host == "localhost" else Caps(float(MAX_TIME_LIMIT.default), int(MAX_NODES.default))
    SERVER.caps = Caps(
        usual.seconds if max_time_limit is None else MAX_TIME_LIMIT.checked(max_time_limit),
        usual.nodes if max_nodes is None else MAX_NODES.checked(max_nodes),
    )
    if workers is not None:
        SERVER.workers = WORKERS.checked(workers)
    megabytes = min(300, 10 + _UPLOAD_BYTES_A_COST * SERVER.caps.nodes**2 // 10**6)
    flags = [f"--server.address={host}", f"--server.maxUploadSize={megabytes}"]
    flags += [] if port is None else [f"--server.port={PORT.checked(port)}"]
    flags += [] if open_browser else ["--server.headless=true"]
    with contextlib.suppress(click.Abort):  # Ctrl-C
        cli.main(["run", str(FOLDER / "app.py"), *flags], prog_name="streamlit", standalone_mode=False)
