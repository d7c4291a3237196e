"""This checkout and one of the last release, for benchmarks that measure both in one run."""

import argparse
import os
import subprocess
import sys
from pathlib import Path

from tests.support import ROOT

RELEASE = "6a8dfb1"
_COMPILE = "import pctsp\nfor method in pctsp.METHODS: getattr(method, 'load_all', method.load)()"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--beside", type=Path, help=f"a checkout of release {RELEASE}")
    parser.add_argument("--compiled", action="store_true", help="do not compile every method first")


def compiled_checkouts(options: argparse.Namespace) -> dict[str, Path]:
    """The folders by name. Each has its bytecode and its kernels, as an installed package has after its first use."""
    roots = {"this": ROOT} | ({RELEASE: options.beside.resolve()} if options.beside else {})
    for root in roots.values():
        subprocess.run([sys.executable, "-m", "compileall", "-q", "pctsp"], cwd=root, check=True)
        if not options.compiled:
            subprocess.run([sys.executable, "-c", _COMPILE], cwd=root, check=True)
    return roots


def usual_environment() -> dict[str, str]:
    """This process's, but with Python's cache of bytecode on."""
    return {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
