"""How soon the What-if page follows a typed edit and a dragged slider, at 100 nodes, measured inside Chromium.

`python -m benchmarks.what_if --beside FOLDER` also runs the checkout of release 6a8dfb1 in that folder. The two get the
same edits in turn, and each server is suspended during the other's edit.
"""

import argparse
import contextlib
import re
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from unittest import mock

import psutil
from playwright.sync_api import BrowserContext, expect, sync_playwright

import pctsp
from pctsp.formats.json_format import write_json
from tests.browser import dashboard
from tests.browser.dashboard import Dashboard, Server, open_chromium
from tests.support import ROOT

_PENALTY_COLUMN = 2
_LONG = {"timeout": 300_000}
_ENDED = re.compile("Proven optimal|Solve again")
_SETTLING = 15_000  # milliseconds in which a new server starts its other workers
_COMPILE = "import pctsp\nfor method in pctsp.METHODS: method.load()"

# Notes when Enter is pressed, and each frame after which the map has another tour or cost.
_WATCH_MAP = """() => {
    const seen = (window.seen = []);
    addEventListener("keydown", (event) => (window.pressed = event.timeStamp), { capture: true, once: true });
    const label = () => {
        const figure = document.querySelector(".st-key-what-if-map .pctsp-chart")?.ariaLabel;
        const isCovered = document.querySelector(".pctsp-tried .way");
        const cost = isCovered && document.querySelector(".st-key-parts .pctsp-figures dd")?.textContent.trim();
        return cost ? `A tour over the map, whose cost is ${cost}` : figure;
    };
    let last = label();
    const look = () => {
        if (window.seen !== seen) return;
        const now = label();
        if (now !== last) setTimeout(() => seen.push([now, performance.now() - window.pressed]));
        last = now;
        requestAnimationFrame(look);
    };
    look();
}"""
# For each move of a slider that changes the tour: the milliseconds until the end of the frame that paints it.
_WATCH_DRAG = """() => {
    const waits = (window.waits = []);
    const tour = () => document.querySelector(".pctsp-tried .way")?.dataset.nodes;
    let moved;
    addEventListener("pointermove", (event) => (moved = event.timeStamp), true);
    addEventListener("input", () => {
        const [before, since] = [tour(), moved];
        requestAnimationFrame(() => {
            if (before && tour() !== before) setTimeout(() => waits.push(performance.now() - since));
        });
    }, true);
}"""


def open_what_if(context: BrowserContext, server: Server, instance: pctsp.Instance, is_release: bool) -> Dashboard:
    app = Dashboard(context, server)
    if is_release:
        app.pick("File")
    app.upload(f"{instance.name}.json", write_json(instance), "upload" if is_release else "dropped-file")
    expect(app.page.get_by_role("heading", name=instance.name)).to_be_visible(**_LONG)
    app.go("What-if")
    expect(app.part("answer")).to_contain_text(_ENDED, **_LONG)
    app.page.wait_for_timeout(_SETTLING)
    return app


def edits_of(instance: pctsp.Instance, count: int) -> list[tuple[int, float, float]]:
    """Penalties that each change the best tour's cost, with their nodes and that cost. They build on each other."""
    edits, best, dear = [], pctsp.solve(instance), int(20 * instance.penalties.max())
    for attempt in range(10 * count):
        if len(edits) == count:
            break
        node = 1 + attempt % 9  # the rows that are in view
        penalty = 0 if node in best.tour else dear
        changed = pctsp.edited(instance, [pctsp.Edit.penalties({node: penalty})])
        if (after := pctsp.solve(changed, start=best.tour)).objective != best.objective:
            edits.append((node, penalty, after.objective))
            instance, best = changed, after
    return edits


def typed_edit(app: Dashboard, node: int, penalty: float, cost: float) -> tuple[float, float]:
    """Seconds from Enter until the map shows a first tour of the edited instance, and until it shows the best."""
    app.start_typing(node, _PENALTY_COLUMN, penalty)
    app.page.evaluate(_WATCH_MAP)
    app.page.keyboard.press("Enter")
    shown = f"seen.find(([label]) => label?.endsWith(' is {cost:,}'))?.[1]"
    best = app.page.wait_for_function(shown, polling=100, **_LONG).json_value()
    expect(app.part("what-if-map").locator(".pctsp-chart")).to_have_attribute(
        "aria-label", re.compile(f" is {cost:,}$"), **_LONG
    )
    expect(app.part("answer")).to_contain_text(_ENDED, **_LONG)
    app.settle()
    first = app.page.evaluate("seen.find(([label]) => label?.includes(' is '))[1]")
    return first / 1000, best / 1000


def drags(app: Dashboard, node: int) -> list[float]:
    """Milliseconds from each move of the pointer across a node's threshold until the other tour is painted."""
    app.page.get_by_role("combobox", name="Open a node").select_option(str(node))
    card = app.page.locator(".pctsp-card")
    mark = card.locator(".pctsp-marks i")
    mark.wait_for(**_LONG)
    at = mark.bounding_box()
    app.page.evaluate(_WATCH_DRAG)
    mouse = app.page.mouse
    mouse.move(at["x"] + 12, at["y"] + 6)
    mouse.down()
    for side in (-12, 12) * 15:
        app.page.wait_for_timeout(150)
        mouse.move(at["x"] + side, at["y"] + 6)
    app.page.keyboard.press("Escape")
    mouse.up()
    return app.page.evaluate("waits")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--beside", type=Path, help="a checkout of release 6a8dfb1")
    parser.add_argument("--edits", type=int, default=9, help="how many to type")
    parser.add_argument("--compiled", action="store_true", help="do not compile every method first")
    options = parser.parse_args()
    roots = {"this": ROOT} | ({"6a8dfb1": options.beside.resolve()} if options.beside else {})
    for root in () if options.compiled else roots.values():
        subprocess.run([sys.executable, "-c", _COMPILE], cwd=root, check=True)
    instance = pctsp.generate("uniform", 100)
    edits = edits_of(instance, options.edits)
    with contextlib.ExitStack() as stack:
        folder, apps, servers = Path(stack.enter_context(tempfile.TemporaryDirectory())), {}, {}
        browser = open_chromium(stack.enter_context(sync_playwright()))
        for name, root in roots.items():
            with mock.patch.object(dashboard, "ROOT", root):
                server = servers[name] = stack.enter_context(Server(folder / name, {"PYTHONPATH": str(root)}))
            context = browser.new_context(viewport={"width": 1366, "height": 768})
            apps[name] = open_what_if(context, server, instance, is_release=root != ROOT)
        seconds: dict[str, list[tuple[float, float]]] = {name: [] for name in apps}
        for edit in edits:
            for name, app in apps.items():
                with suspended(server for other, server in servers.items() if other != name):
                    seconds[name].append(typed_edit(app, *edit))
        apps["this"].page.bring_to_front()
        skipped = apps["this"].traces("what-if-map")["Skipped"]
        waits = drags(apps["this"], skipped[len(skipped) // 2])
    print("| a typed edit | checkout | median (s) | slowest (s) | median, as a share of 6a8dfb1's |")
    print("| --- | --- | --- | --- | --- |")
    for at, what in enumerate(("to its first tour", "to its best tour")):
        medians = {name: statistics.median(pair[at] for pair in pairs) for name, pairs in seconds.items()}
        for name, pairs in seconds.items():
            share = f"{medians[name] / medians['6a8dfb1']:.2f}" if options.beside else ""
            print(f"| {what} | {name} | {medians[name]:.2f} | {max(pair[at] for pair in pairs):.2f} | {share} |")
    print(
        f"\nA drag across a threshold to the new tour, {len(waits)} times: median {statistics.median(waits):.0f} ms, "
        f"slowest {max(waits):.0f} ms. The target is 3 frames, or 50 ms."
    )


@contextlib.contextmanager
def suspended(servers: Iterable[Server]) -> Iterator[None]:
    """Or one server's work ahead would take the processor from the other's edit."""
    parents = [psutil.Process(server.process.pid) for server in servers]
    processes = [*parents, *(child for parent in parents for child in parent.children(recursive=True))]
    for process in processes:
        process.suspend()
    try:
        yield
    finally:
        for process in processes:
            process.resume()


if __name__ == "__main__":
    main()
