"""What can be simulated of Windows and macOS."""

import importlib.util
import subprocess
import sys

import pytest

from tests.cli.command import COMMAND, environment
from tests.support import ROOT


@pytest.fixture
def launcher():
    spec = importlib.util.spec_from_file_location("launcher", ROOT / "run.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@pytest.mark.parametrize(
    ("build", "machine", "version", "words"),
    [
        ("win-arm64", "ARM64", (3, 12), "Install the x64 Python"),
        ("win-amd64", "ARM64", (3, 12), ""),
        ("macosx-10.15-universal2", "x86_64", (3, 14), "only up to Python 3.13"),
        ("macosx-10.15-universal2", "x86_64", (3, 13), ""),
        ("macosx-10.15-universal2", "arm64", (3, 14), ""),
    ],
)
def test_a_system_without_wheels_is_told_the_cause(launcher, monkeypatch, build, machine, version, words):
    with monkeypatch.context() as patched:
        patched.setattr("sysconfig.get_platform", lambda: build)
        patched.setattr("platform.machine", lambda: machine)
        patched.setattr("sys.version_info", version)
        reason = launcher.missing_wheels()
    assert words in reason
    assert bool(reason) == bool(words)


@pytest.mark.slow
def test_on_windows_the_fortran_runtime_is_told_to_leave_ctrl_c_before_scip_loads():
    script = (
        "import importlib, os, sys, pctsp; sys.platform = 'win32'; importlib.reload(pctsp);"
        "print(os.environ['FOR_DISABLE_CONSOLE_CTRL_HANDLER'], 'pyscipopt' in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", script], env=environment(), capture_output=True, text=True)
    assert done.stdout == "1 False\n"


@pytest.mark.slow
def test_redirected_output_keeps_foreign_labels_under_a_legacy_code_page(tmp_path):
    (tmp_path / "stops.csv").write_text("name,x,y,prize\nŁódź,0,0,0\n東京,3,4,20\n", encoding="utf-8")
    (tmp_path / "tour.txt").write_text("Łódź\n東京\n", encoding="utf-8")
    legacy = environment(LC_ALL="C", PYTHONUTF8="0", PYTHONCOERCECLOCALE="0")
    del legacy["PYTHONIOENCODING"]
    done = subprocess.run(
        [*COMMAND, "evaluate", "stops.csv", "tour.txt"], cwd=tmp_path, env=legacy, capture_output=True
    )
    assert "Łódź > 東京" in done.stdout.decode("utf-8")
