"""How long a click takes in a small and in a large notebook, in Chromium: `python -m benchmarks.notebook`."""

import argparse
import shutil
import statistics
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from playwright.sync_api import sync_playwright

import pctsp
from pctsp.notebook.cell import new_id
from pctsp.notebook.new_cells import text_cell
from tests.browser.dashboard import Dashboard, Server, open_chromium

SIZES = {"small": (6, 5), "large": (200, 5000)}  # cells, and runs in the history
PARAGRAPH = "## Step {}\n\nThe tour costs $\\sum_e c_e x_e$, and **that** is as low as it gets."
# Milliseconds from an action until a frame is painted in which the server's answer shows.
TIMED = """async ([action, condition]) => {
  const find = (selector) => document.querySelector(selector);
  const started = performance.now();
  eval(action);
  do await new Promise(requestAnimationFrame); while (!eval(condition));
  return performance.now() - started;
}"""
SAVED = "find('.nb-saved')?.textContent === 'Saved'"
TAB = "[...document.querySelectorAll('[role=radio]')].find((tab) => tab.textContent === '%s').click()"
MINIMUM = "{ const box = find('.nb-fields input'); box.value = %d; box.dispatchEvent(new Event('change')); }"


def write_notebook(path: Path, cells: int, runs: int) -> None:
    """Text, an instance, and then solves and text in turn."""
    notebook, villages = pctsp.Notebook(path), pctsp.load_sample("villages")
    entry = notebook.record(villages, pctsp.solve(villages))
    notebook.store.add((replace(entry, id=new_id()) for _ in range(runs - 1)), [])
    solve = notebook.cell_of(entry)
    listed = [solve.with_id(new_id()) if at % 2 else text_cell(PARAGRAPH.format(at)) for at in range(cells - 1)]
    notebook.documents.create("Measured", listed)


def clicks(app: Dashboard, repeats: int) -> Iterator[tuple[str, float]]:
    page = app.page

    def timed(action: str, condition: str) -> float:
        page.wait_for_timeout(300)
        return page.evaluate(TIMED, [action, condition])

    page.locator(".nb-cell .js-plotly-plot").first.wait_for()
    page.get_by_text("Change prizes").click()
    page.locator(".nb-cell").first.focus()
    for repeat in range(repeats):
        for direction in ("down", "up"):
            yield "Move a cell", timed(f"find('[data-kind=text] [aria-label=\"Move {direction}\"]').click()", SAVED)
        yield "Change the minimum", timed(MINIMUM % (1000 + repeat), f"{SAVED} && find('.nb-out-of-date')")
        yield "Undo", timed("find('[data-part=undo]').click()", f"{SAVED} && !find('.nb-out-of-date')")
    for _ in range(2):
        yield "Show the history", timed(TAB % "History", "find('.st-key-result .js-plotly-plot') && !find('.nb-page')")
        yield "Show the document", timed(TAB % "Documents", "find('.nb-cell .js-plotly-plot')")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3, help="how often each notebook is opened, in turn")
    rounds = parser.parse_args().rounds
    times: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    with tempfile.TemporaryDirectory() as name, sync_playwright() as playwright:
        folder = Path(name)
        for size, counts in SIZES.items():
            write_notebook(folder / size, *counts)
        (folder / "home").mkdir()
        with Server(folder / "home", host="localhost", workers=1) as server:
            context = open_chromium(playwright).new_context(viewport={"width": 1366, "height": 768})
            for size in list(SIZES) * rounds:
                shutil.copy(folder / size, server.home / "notebook.sqlite")
                app = Dashboard(context, server, "notebook")
                for click, milliseconds in clicks(app, repeats=3):
                    times[click][size].append(milliseconds)
                app.page.close()
    print("| Click | Small (ms) | Large (ms) | Ratio |\n| --- | --- | --- | --- |")
    for click, measured in times.items():
        small, large = (statistics.median(measured[size]) for size in SIZES)
        print(f"| {click} | {small:.0f} | {large:.0f} | {large / small:.2f} |")


if __name__ == "__main__":
    main()
