"""A real server on loopback, and a page of it in Chromium. The tests and the benchmarks drive both."""

import contextlib
import json
import os
import re
import shutil
import socket
import subprocess
import sys
from pathlib import Path
from urllib.parse import urlsplit

from playwright.sync_api import TimeoutError as PlaywrightTimeout
from playwright.sync_api import expect

from pctsp.ui.server.hosts import BROWSER_COOKIE
from tests.support import ROOT
from tests.waiting import PATIENCE, eventually

expect.set_options(timeout=PATIENCE * 1000 / 4)
_TRIES = 4
SOLVED = {"timeout": PATIENCE * 1000}


def find_chromium():
    names = (os.environ.get("CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


def launch_options():
    return {"executable_path": find_chromium(), "args": ["--disable-gpu"]}


def open_chromium(playwright):
    return playwright.chromium.launch(**launch_options())


class Server:
    """`pctsp app` with `launch`'s arguments, or `streamlit run app.py` with none. Any host but localhost is a class."""

    def __init__(self, home, environment=None, flags=(), **arguments):
        self._flags = flags  # for `streamlit run`
        self.home, self._environment, self._arguments = Path(home), environment or {}, arguments
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        self.url = f"http://{arguments.get('host', 'localhost')}:{self.port}"
        self.log = self.home.with_name(f"{self.home.name}.log")

    def __enter__(self):
        command = ["-m", "streamlit", "run", "app.py", f"--server.port={self.port}", "--server.headless=true"]
        command += self._flags
        if self._arguments:
            arguments = self._arguments | {"port": self.port, "open_browser": False}
            command = ["-c", f"from pctsp.ui.server.launch import launch; launch(**{arguments!r})"]
        environment = os.environ | {"PCTSP_HOME": str(self.home)} | self._environment
        with self.log.open("ab") as log:
            self.process = subprocess.Popen(
                [sys.executable, *command], cwd=ROOT, env=environment, stdout=log, stderr=log
            )
        eventually(self._listening)
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()

    def restart(self):
        """As after a power cut: the server gets no chance to tidy up."""
        self.__exit__()
        self.__enter__()

    def _listening(self):
        assert self.process.poll() is None, self.log.read_text()
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0


class Dashboard:
    """One tab. `page` is Playwright's; `faults` collects script errors and requests that leave the server."""

    def __init__(self, context, server, path=""):
        context.clear_cookies(name=BROWSER_COOKIE)  # or all tabs would share one visitor's workers
        self.page, self.server, self.faults = context.new_page(), server, []
        self.page.set_default_timeout(PATIENCE * 1000 / 4)
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.on("request", self._note_request)
        self.page.goto(f"{server.url}/{path}")
        self.settle()

    def _note_request(self, request):
        if request.url.startswith("http") and urlsplit(request.url).port != self.server.port:
            self.faults.append(f"fetched {request.url}")

    def settle(self):
        """Waits until the page has been drawn, and no run of it is under way."""
        self.page.locator("[data-testid=stMain] h2").first.wait_for()
        self.page.locator("[data-testid=stApp][data-test-script-state=notRunning]").wait_for()

    def go(self, title):
        self.page.get_by_test_id("stTopNavLink").filter(has_text=title).first.click()
        expect(self.page).to_have_title(f"{title} · pctsp")
        self.settle()

    def refresh(self):
        self.page.reload()
        self.settle()

    def forget_and_close(self):
        """All tests share one profile, in which Streamlit would remember a closed sidebar."""
        self.page.evaluate("location.protocol === 'http:' && localStorage.clear()")
        self.page.close()

    def part(self, key):
        """The container or widget with this `key`."""
        return self.page.locator(f".st-key-{key}")

    def shown(self, selector):
        """For a widget whose key changes: Streamlit keeps the old one in the page, hidden, until the run ends."""
        return self.page.locator(selector).filter(visible=True)

    def text(self, words):
        return self.page.get_by_text(words).first

    def button(self, name):
        return self.page.get_by_role("button", name=re.compile(rf"^(\w+ )?(icon )?{re.escape(name)}( \w+_\w+)?$")).first

    def press(self, name):
        self.button(name).click()

    def pick(self, name):
        """Clicks a tab, or an option of a segmented control."""
        self.page.get_by_role("tab", name=name).or_(self.page.get_by_role("radio", name=name, exact=True)).click()

    def choose(self, label, option):
        """Chooses the first option of a select box that has these words."""
        box = self.page.get_by_role("combobox", name=label, exact=True)
        for tries_left in reversed(range(_TRIES)):
            box.click()
            box.fill(option)
            try:
                self.page.get_by_role("option", name=option).first.click(timeout=PATIENCE * 1000 / 4 / _TRIES)
                return
            except PlaywrightTimeout:  # the list closes when the page scrolls, or is redrawn beneath it
                if not tries_left:
                    raise

    def enter(self, label, value):
        box = self.page.locator(f"input[aria-label^={json.dumps(label)}]").first
        box.fill(str(value))
        box.press("Enter")

    def upload(self, name, content, within="upload"):
        content = content.encode() if isinstance(content, str) else content
        file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
        self.page.locator(f"[class*='st-key-{within}'] input[type=file]").set_input_files(file)

    def open_file(self, name, content):
        """Opens an instance on the Solve page."""
        self.pick("File")
        self.upload(name, content)
        expect(self.page.get_by_role("heading", name=Path(name).stem)).to_be_visible()

    def solve(self):
        self.press("Solve")
        expect(self.part("result")).to_contain_text("Proven optimal", **SOLVED)

    def download(self, name):
        with self.page.expect_download() as started:
            self.press(name)
        return Path(started.value.path()).read_text(encoding="utf-8-sig")

    def chart(self, key):
        """A chart, once it has been drawn. Its `aria-label` says what it shows."""
        chart = self.part(key).locator(".pctsp-chart[aria-label]")
        chart.wait_for()
        return chart

    def traces(self, key):
        """The `customdata` of each named trace of a chart."""
        script = "chart => chart.data.filter(trace => trace.name).map(trace => [trace.name, trace.customdata ?? []])"
        return dict(self.chart(key).evaluate(script))

    def spot(self, key, x, y):
        """Where a point of a chart's data is on the screen."""
        chart = self.chart(key)
        chart.scroll_into_view_if_needed()
        box = chart.locator(".nsewdrag").bounding_box()
        (left, right), (low, high) = chart.evaluate("chart => [chart.layout.xaxis.range, chart.layout.yaxis.range]")
        return box["x"] + box["width"] * (x - left) / (right - left), box["y"] + box["height"] * (high - y) / (
            high - low
        )

    def click_at(self, key, x, y):
        spot = self.spot(key, x, y)
        self.page.mouse.move(*spot, steps=3)
        self.page.wait_for_timeout(120)  # Plotly looks for the point under the mouse only every so often
        self.page.mouse.click(*spot)

    def lasso(self, key, corners):
        first, *others = [self.spot(key, *corner) for corner in corners]
        self.page.mouse.move(*first)
        self.page.mouse.down()
        for spot in [*others, first]:
            self.page.mouse.move(*spot, steps=4)
        self.page.mouse.up()

    def click_cell(self, row, column):
        """Selects a cell of the What-if table, which is a canvas. Column 0 holds the names."""
        self.page.bring_to_front()  # the grid takes the keyboard only in the tab that has the focus
        grid = self.page.get_by_test_id("stDataFrame").first
        cell = grid.locator(f"#glide-cell-{column}-{row}")
        self.page.wait_for_timeout(250)  # the grid tells of its selection only after a delay of its own
        if cell.get_attribute("aria-selected") != "true":  # a second click would open the cell
            grid.click(position={"x": 120 + 76 * (column - 0.5), "y": 35 + 30 * (row + 0.5)})
        expect(cell).to_have_attribute("aria-selected", "true")

    def start_typing(self, row, column, value):
        """Opens a cell and types in it, without confirming."""
        box = self.page.locator(".gdg-input")

        def opened():
            # The grid moves its focus on timers of its own, and drops a key that comes between them.
            self.page.keyboard.press("Escape")
            self.click_cell(row, column)
            self.page.keyboard.press("Enter")
            with contextlib.suppress(PlaywrightTimeout):
                box.wait_for(timeout=3000)
            return box.count()

        eventually(opened)
        box.fill(str(value))

    def type_in_cell(self, row, column, value):
        self.start_typing(row, column, value)
        self.page.keyboard.press("Enter")
        self.page.locator(".gdg-input").wait_for(state="detached")
