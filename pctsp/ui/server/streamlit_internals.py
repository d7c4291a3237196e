"""What we need of Streamlit's private modules. Each function has a public way for a Streamlit that lacks the part."""

import contextlib
import runpy
import socket
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import click
import streamlit as st

_STATIC = Path(st.__file__).with_name("static")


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


def skip_needless_searches() -> None:
    """Spares the start two slow searches: of all packages for components, and of all modules for signs of a REPL.

    Our components are registered by the pages themselves. Where these parts are missing, the start is only slower.
    """
    with contextlib.suppress(ImportError):
        from streamlit import delta_generator
        from streamlit.components.v2 import manifest_scanner

        vars(delta_generator).update(_use_warning_has_been_displayed=True)
        vars(manifest_scanner).update(scan_component_manifests=lambda *_, **__: [])


def limit_uploads(megabytes: int) -> None:
    """Lets the browser refuse a larger file. Where that cannot be set, the readers refuse it once it has arrived."""
    with contextlib.suppress(ImportError):
        from streamlit.config import set_option

        set_option("server.maxUploadSize", min(megabytes, st.get_option("server.maxUploadSize")))


def index_page() -> str | None:
    """The HTML with which every page begins. Without it, Streamlit serves that unchanged."""
    try:
        return (_STATIC / "index.html").read_text(encoding="utf-8")
    except OSError:
        return None


def element_scripts(elements: Iterable[str]) -> list[str]:
    """The addresses of the modules that Streamlit's page fetches for its first element of each kind, where known."""
    return [f"/static/js/{path.name}" for name in elements for path in (_STATIC / "static/js").glob(f"{name}.*.js")]


def own_address() -> str:
    """This computer's address in its network, or else its name."""
    try:
        from streamlit.net_util import get_internal_ip
    except ImportError:
        return socket.gethostname()
    return get_internal_ip() or "localhost"  # from the routing table; nothing is sent
