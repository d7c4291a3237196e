"""The package as it is installed from a git URL, in a clean environment outside the checkout.

It needs the internet and a minute or two, so it runs only when named, and alone:
`python3 run.py test tests/installed_wheel.py`. It installs what is committed, with the extra `streets`, for the Python
that the variable WHEEL_PYTHON names, or else for this one.
"""

import json
import os
import socket
import subprocess
import sys
import zipfile
from types import SimpleNamespace

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.dashboard import Dashboard, open_chromium
from tests.streets.town import at
from tests.support import ROOT
from tests.waiting import eventually

pytestmark = pytest.mark.timeout(900)  # the wheel is built and installed, and its kernels may have to compile


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("installed")
    subprocess.run(
        [os.environ.get("WHEEL_PYTHON", sys.executable), "-m", "venv", "--without-pip", folder / "venv"], check=True
    )
    python, pip = folder / "venv/bin/python", [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
    subprocess.run([*pip, "wheel", "--no-deps", "--wheel-dir", folder, f"git+{ROOT.as_uri()}"], check=True)
    (wheel,) = folder.glob("*.whl")
    pins = ["--constraint", ROOT / "requirements.txt"]
    subprocess.run([*pip, "--python", python, "install", "--no-compile", *pins, f"{wheel}[streets]"], check=True)
    (package,) = folder.glob("venv/lib/*/site-packages/pctsp")
    before = {path: path.stat().st_mtime_ns for path in package.rglob("*")}
    subprocess.run(["chmod", "-R", "a-w", package], check=True)
    yield SimpleNamespace(folder=folder, wheel=wheel, command=folder / "venv/bin/pctsp", package=package)
    subprocess.run(["chmod", "-R", "u+w", package], check=True)
    # Root may write whatever the modes say, so the proof is that nothing but Python's own bytecode was written.
    written = [path for path in package.rglob("*") if path.is_file() and before.get(path) != path.stat().st_mtime_ns]
    assert [path for path in written if path.suffix != ".pyc"] == []


@pytest.fixture
def outside(installed):
    return {"cwd": installed.folder, "env": {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}}


def test_the_wheel_holds_only_the_package(installed):
    names = zipfile.ZipFile(installed.wheel).namelist()
    assert "pctsp/py.typed" in names
    assert all(name.startswith(("pctsp/", "pctsp-")) for name in names)


def test_an_extract_is_routed_on_or_the_missing_engine_is_named(installed, outside, town_file):
    rows = [f"{name},{place[0]},{place[1]},5" for name, place in (("A", at(100, 0)), ("B", at(500, 0)))]
    (installed.folder / "stops.csv").write_text("\n".join(["name,latitude,longitude,prize", *rows]))
    script = "import pctsp, sys; print(pctsp.on_streets(pctsp.read('stops.csv'), sys.argv[1]).costs[0, 1])"
    command = [installed.command.with_name("python"), "-c", script, town_file]
    done = subprocess.run(command, capture_output=True, text=True, **outside)
    if "python3.11" in installed.package.parts:
        assert "needs Python 3.12 or later" in done.stderr
    else:
        assert float(done.stdout) == pytest.approx(0.4, abs=0.002)


def test_the_dashboard_has_its_pages_samples_and_settings(installed, outside):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]

    def listening():
        assert process.poll() is None
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    command = [installed.command, "app", "--port", str(port), "--no-browser"]
    with sync_playwright() as playwright, subprocess.Popen(command, **outside) as process:
        try:
            eventually(listening)
            app = Dashboard(
                open_chromium(playwright).new_context(), SimpleNamespace(url=f"http://localhost:{port}", port=port)
            )
            app.solve()
            for link in app.shown("[data-testid=stTopNavLink]").all():
                link.click()
                app.settle()
                assert not app.text("Something went wrong").is_visible()
            # Without its settings, Streamlit would offer to deploy, and send usage statistics.
            assert not app.button("Deploy").is_visible()
            assert app.faults == []
        finally:
            process.kill()


def test_solve(installed, outside):
    """It comes last, since it leaves a process compiling, which would slow the dashboard down."""
    printed = subprocess.check_output([installed.command, "solve", "brazil", "--json"], **outside)
    assert json.loads(printed)["status"] == "optimal"
