#!/usr/bin/env python3
"""Sets up a virtual environment in .venv, if it is not there yet, and runs pctsp in it.

python3 run.py              start the dashboard; options such as --port 8600 are passed on
python3 run.py test [...]   run the tests
python3 run.py solve FILE   or any other pctsp command
"""

import hashlib
import os
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = str(VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))


def succeeds(*command: str) -> bool:
    try:
        return subprocess.call(command, stdout=sys.stderr, cwd=ROOT) == 0
    except OSError:
        return False


def install(requirements: str) -> None:
    """Does nothing where the same lists were installed to the end before, in this same folder."""
    lists = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", requirements))
    digest, stamp = hashlib.sha256(lists + os.fsencode(ROOT)).hexdigest(), VENV / f"{requirements}.installed"
    if os.path.exists(PYTHON) and stamp.exists() and stamp.read_text() == digest:
        return
    print(f"Installing into {VENV}. This takes a minute or two, once.", file=sys.stderr, flush=True)
    usable = os.path.exists(PYTHON) and succeeds(PYTHON, "-c", "import pip")
    if not usable and not succeeds(sys.executable, "-m", "venv", "--clear", str(VENV)):
        sys.exit("Could not make a virtual environment. On Debian and Ubuntu, install python3-venv and try again.")
    if not succeeds(PYTHON, "-m", "pip", "install", "--disable-pip-version-check", "-r", requirements, "-e", "."):
        sys.exit("The installation failed; the reason is above. It needs the internet. Run this again to go on.")
    stamp.write_text(digest)


def main(arguments: "list[str]") -> None:
    if arguments[:1] == ["test"]:
        install("requirements-dev.txt")
        os.chdir(ROOT)
        command = [PYTHON, "-m", "pytest", *arguments[1:]]
    else:
        install("requirements.txt")
        names_a_command = arguments and (arguments[0][:1] != "-" or arguments[0] in ("-h", "--help", "--version"))
        command = [PYTHON, "-m", "pctsp", *([] if names_a_command else ["app"]), *arguments]
    if os.name != "nt":
        os.execv(PYTHON, command)
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C is for the child, which shares the console
    sys.exit(subprocess.call(command))


if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"pctsp needs Python 3.11 or newer, and this is {sys.version.split()[0]}.")
    try:
        main(sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(130)
