"""What we need of Streamlit's private modules. Each function has a public way for a Streamlit that lacks the part."""

import contextlib
import runpy
import socket
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import click
import streamlit as st


def run_app(script: Path, options: Mapping[str, Any]) -> None:
    """Serves the `st.App` of a script until Ctrl-C, as `streamlit run` does. A list is an option given repeatedly."""
    with contextlib.suppress(click.Abort, KeyboardInterrupt):
        try:
            from streamlit.web.cli import main
        except ImportError:
            sys.argv = [str(script)]  # Streamlit looks for its settings beside the program
            runpy.run_path(str(script))["app"].run(config=options)
            return
        lists = {name: value if isinstance(value, list) else [value] for name, value in options.items()}
        flags = [f"--{name}={value}" for name, values in lists.items() for value in values]
        main(["run", str(script), *flags], prog_name="streamlit", standalone_mode=False)


def limit_uploads(megabytes: int) -> None:
    """Lets the browser refuse a larger file. Where that cannot be set, the readers refuse it once it has arrived."""
    with contextlib.suppress(ImportError):
        from streamlit.config import set_option

        set_option("server.maxUploadSize", min(megabytes, st.get_option("server.maxUploadSize")))


def index_page() -> str | None:
    """The HTML with which every page begins. Without it, Streamlit serves that unchanged."""
    try:
        return (Path(st.__file__).with_name("static") / "index.html").read_text(encoding="utf-8")
    except OSError:
        return None


def own_address() -> str:
    """This computer's address in its network, or else its name."""
    try:
        from streamlit.net_util import get_internal_ip
    except ImportError:
        return socket.gethostname()
    return get_internal_ip() or "localhost"  # from the routing table; nothing is sent
