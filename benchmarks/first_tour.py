"""How long it takes from `pctsp app` to the first tour on screen, with the kernels compiled, measured in Chromium.

`python -m benchmarks.first_tour --beside FOLDER` also starts the checkout of release 6a8dfb1 in that folder. The two
take turns, so that both meet the same load on the machine. Each start has an empty notebook, and a browser with an
empty cache, which opens the page as soon as the command has printed its address. The release waits for its Solve
button, which is pressed the moment it appears.
"""

import argparse
import contextlib
import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import psutil
from playwright.sync_api import Browser, sync_playwright

from benchmarks.checkouts import RELEASE, add_arguments, compiled_checkouts, usual_environment
from tests.browser.dashboard import Server, open_chromium

_LONG = {"timeout": 300_000}
# Notes the end of the first frame whose map has a tour, and of the first that also says that the tour is optimal.
_WATCH = """(mustPress) => {
    const seen = (window.seen = {});
    const note = (what) => requestAnimationFrame(() => setTimeout(() => (seen[what] ??= Date.now() / 1000)));
    const look = () => {
        const solve = mustPress && [...document.querySelectorAll("button:enabled")].find(
            (button) => /(^|play_arrow)Solve$/.test(button.textContent));
        if (solve) [mustPress] = [false, solve.click()];
        if (document.querySelector(".st-key-map .pctsp-chart")?.ariaLabel?.includes(" is ")) {
            note("tour");
            if (document.querySelector(".st-key-result")?.textContent.includes("Proven optimal")) note("proof");
        }
    };
    new MutationObserver(look).observe(document, { subtree: true, childList: true, attributeFilter: ["aria-label"] });
}"""


class Start(NamedTuple):
    """Seconds from the command."""

    address: float
    tour: float
    proof: float


@contextlib.contextmanager
def dashboard(root: Path) -> Iterator[str]:
    """Runs the command, and gives its address once it has printed that."""
    with tempfile.TemporaryDirectory() as home:
        unstarted = Server(home)  # which has found a free port
        command = [sys.executable, "-m", "pctsp", "app", "--no-browser", "--port", str(unstarted.port)]
        environment = usual_environment() | {"PCTSP_HOME": home, "PYTHONPATH": str(root)}
        with psutil.Popen(command, cwd=root, env=environment, stdout=subprocess.PIPE, text=True) as process:
            try:
                if not any(unstarted.url in line for line in process.stdout):
                    raise RuntimeError(f"The dashboard in {root} did not start.")
                yield unstarted.url
            finally:
                workers = process.children(recursive=True)
                process.terminate()
                psutil.wait_procs([process, *workers], timeout=30)


def start(browser: Browser, root: Path, is_release: bool) -> Start:
    with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        page = context.new_page()
        page.add_init_script(f"({_WATCH})({str(is_release).lower()})")
        began = time.time()
        with dashboard(root) as url:
            printed = time.time()
            page.goto(url, wait_until="commit", **_LONG)
            seen = page.wait_for_function("window.seen?.proof && seen", polling=200, **_LONG).json_value()
    return Start(printed - began, seen["tour"] - began, seen["proof"] - began)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_arguments(parser)
    parser.add_argument("--rounds", type=int, default=7)
    options = parser.parse_args()
    roots, starts = compiled_checkouts(options), defaultdict(list)
    with sync_playwright() as playwright:
        browser = open_chromium(playwright)
        for _ in range(options.rounds):
            for name, root in roots.items():
                starts[name].append(start(browser, root, is_release=name == RELEASE))
    print(f"| from the command | checkout | median (s) | range (s) | median, as a share of {RELEASE}'s |")
    print("| --- | --- | --- | --- | --- |")
    for at, what in enumerate(("to its address", "to the first tour on screen", "to the proven tour on screen")):
        seconds = {name: [each[at] for each in measured] for name, measured in starts.items()}
        for name, values in seconds.items():
            median, spread = statistics.median(values), f"{min(values):.2f} to {max(values):.2f}"
            share = f"{median / statistics.median(seconds[RELEASE]):.2f}" if RELEASE in seconds else ""
            print(f"| {what} | {name} | {median:.2f} | {spread} | {share} |")


if __name__ == "__main__":
    main()
