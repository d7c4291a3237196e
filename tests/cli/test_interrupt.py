"""Ctrl-C while pctsp is still being imported."""

import signal
import subprocess
import sys

import pytest

from tests.cli.command import environment

SCRIPT = "import sys\nfrom pctsp.cli import main\nsys.exit(main())\n"  # as pip writes it
PROGRAM = "try:\n    import pctsp, time; pctsp.solve; time.sleep(60)\nexcept BaseException:\n    raise SystemExit(7)\n"


def interrupted(arguments, folder, module):
    """The exit code and the messages of a process that gets Ctrl-C as soon as it has imported part of a module."""
    with subprocess.Popen(
        [sys.executable, "-X", "importtime", *arguments],
        cwd=folder,
        env=environment(),
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            next(line for line in process.stderr if module in line)
            process.send_signal(signal.SIGINT)
            messages = [line for line in process.stderr if not line.startswith("import time:")]
            process.wait()
        finally:
            process.kill()
    return process.returncode, messages


@pytest.mark.parametrize(("start", "module"), [("-m pctsp", "numpy"), ("bin/pctsp", "numpy"), ("-m pctsp", "numba")])
def test_the_command_ends_quietly(tmp_path, start, module):
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin/pctsp").write_text(SCRIPT)
    assert interrupted([*start.split(), "solve", "villages"], tmp_path, module) == (130, [])


def test_a_program_that_imports_pctsp_keeps_its_own_handling(tmp_path):
    (tmp_path / "program").mkdir()
    (tmp_path / "program/__init__.py").write_text(PROGRAM)
    assert interrupted(["-m", "program", "pctsp"], tmp_path, "numpy") == (7, [])
