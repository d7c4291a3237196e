"""Runs the command as a user does, in a process of its own."""

import os
import subprocess
import sys

from tests.support import ROOT
from tests.waiting import PATIENCE

COMMAND = [sys.executable, "-m", "pctsp"]


def environment(**more):
    path = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
    return os.environ | {"PYTHONPATH": path, "PYTHONIOENCODING": "utf-8"} | more


def start(*arguments, cwd=None):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"}
    return subprocess.Popen([*COMMAND, *map(str, arguments)], cwd=cwd, env=environment(), **pipes)


def run(*arguments, cwd=None, input=""):
    command = [*COMMAND, *map(str, arguments)]
    options = {"capture_output": True, "encoding": "utf-8", "timeout": PATIENCE}
    done = subprocess.run(command, cwd=cwd, env=environment(), input=input, **options)
    assert "Traceback" not in done.stderr
    return done
