"""A class on one server, on loopback: `python -m benchmarks.classroom`.

Each student is a client of Streamlit's websocket that does what a browser does: it opens the page, generates an
instance of its own, presses Solve with all the others, and refreshes when the page asks. Real browsers would take
the cores that are being measured. Meanwhile one more visitor keeps a long trade-off sweep running.
"""

import argparse
import asyncio
import contextlib
import re
import statistics
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.asyncio.client import ClientConnection, connect

import pctsp
from tests.browser.dashboard import Server

NODES, MOST_SECONDS, MOST_BYTES = 50, 30, 4e9


class Visitor:
    def __init__(self, socket: ClientConnection) -> None:
        self.socket, self.query, self.page = socket, "", ""
        self.widgets: dict[str, str] = {}  # each label's id
        self.values: dict[str, WidgetState] = {}
        self.texts: list[str] = []  # of the last run
        self.timer: tuple[float, str] | None = None
        self.places: list[int] = []  # in the queue, as the page told them

    async def run(self, *events: WidgetState, fragment: str = "") -> None:
        """Has the page run, and reads it to its end."""
        message = BackMsg()
        state = message.rerun_script
        state.query_string, state.page_name, state.fragment_id = self.query, self.page, fragment
        state.is_auto_rerun = bool(fragment)
        state.widget_states.widgets.extend([*self.values.values(), *events])
        await self.socket.send(message.SerializeToString())
        async for data in self.socket:
            reply = ForwardMsg.FromString(data)
            kind = reply.WhichOneof("type")
            if kind == "new_session":
                self.texts = []
            elif kind == "navigation":  # only a run of the whole page has one, and it ends all timers
                self.timer = None
            elif kind == "page_info_changed":
                self.query = reply.page_info_changed.query_string
            elif kind == "auto_rerun" and reply.auto_rerun.interval < 10:
                self.timer = reply.auto_rerun.interval, reply.auto_rerun.fragment_id
            elif kind == "delta":
                self._note(reply.delta)
            elif kind == "script_finished" and reply.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN:
                return

    def _note(self, delta: Any) -> None:
        if delta.add_block.HasField("tab_container"):
            self.widgets["tabs"] = delta.add_block.tab_container.id
        if kind := delta.new_element.WhichOneof("type"):
            element = getattr(delta.new_element, kind)
            label, body = getattr(element, "label", ""), getattr(element, "body", getattr(element, "text", ""))
            self.widgets[label] = getattr(element, "id", "")
            self.texts.append(f"{label}={body}")
            self.places += map(int, re.findall(r"number (\d+) in the queue", str(body)))

    async def enter(self, label: str, **value: Any) -> None:
        self.values[label] = WidgetState(id=self.widgets[label], **value)
        await self.run()

    async def press(self, label: str) -> None:
        await self.run(WidgetState(id=self.widgets[label], trigger_value=True))

    async def follow(self) -> None:
        while self.timer is not None:
            interval, fragment = self.timer
            await asyncio.sleep(interval)
            await self.run(fragment=fragment)

    async def generate(self, nodes: int, seed: int) -> None:
        await self.run()
        await self.enter("Instance", string_array_value={"data": ["Generate"]})
        await self.enter("Nodes", double_value=nodes)
        await self.enter("Instance seed", double_value=seed)
        await self.press("Generate")


async def solve(student: Visitor, optimum: float) -> tuple[float, bool]:
    started = time.perf_counter()
    await student.press("Solve")
    await student.follow()
    right = f"Cost={optimum:,}" in student.texts and any("Proven optimal" in text for text in student.texts)
    return time.perf_counter() - started, right


async def watch_memory(server: psutil.Process, peaks: list[int]) -> None:
    while True:
        with contextlib.suppress(psutil.NoSuchProcess):
            peaks.append(sum(process.memory_info().rss for process in [server, *server.children()]))
        await asyncio.sleep(0.2)


async def lesson(server: Server, optima: list[float]) -> bool:
    peaks: list[int] = []
    watcher = asyncio.create_task(watch_memory(psutil.Process(server.process.pid), peaks))
    async with contextlib.AsyncExitStack() as stack:
        address = f"{server.url.replace('http', 'ws')}/_stcore/stream"
        sockets = [connect(address, max_size=None, proxy=None, ping_interval=None) for _ in range(len(optima) + 1)]
        hog, *students = [Visitor(await stack.enter_async_context(socket)) for socket in sockets]
        await hog.generate(800, 0)
        await hog.follow()
        started = time.perf_counter()
        await asyncio.gather(*(student.generate(NODES, seed) for seed, student in enumerate(students, 1)))
        set_up = time.perf_counter() - started

        hog.page, hog.values = "what-if", {}
        await hog.run()
        await hog.enter("tabs", string_value="Trade-off curve")
        sweep = asyncio.create_task(hog.follow())
        outcomes = await asyncio.gather(*map(solve, students, optima))
        still_sweeping = not sweep.done()
        sweep.cancel()
    watcher.cancel()
    waits, right = [seconds for seconds, _ in outcomes], sum(right for _, right in outcomes)
    print("| figure | measured |\n| --- | --- |")
    print(f"| all open the page and generate an instance, five interactions each | {set_up:.1f} s |")
    print(f"| own right answers, proven | {right} of {len(students)} |")
    print(f"| click to answer, median | {statistics.median(waits):.1f} s |")
    print(f"| click to answer, slowest | {max(waits):.1f} s |")
    print(f"| students shown a place in the queue | {sum(bool(student.places) for student in students)} |")
    print(f"| the long sweep ran throughout | {'yes' if still_sweeping else 'no'} |")
    print(f"| peak memory, server and workers | {max(peaks) / 1e9:.2f} GB |")
    return right == len(students) and max(waits) <= MOST_SECONDS and max(peaks) <= MOST_BYTES


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=30)
    seeds = range(1, parser.parse_args().students + 1)
    for method in pctsp.METHODS:
        method.load()
    optima = [pctsp.solve(pctsp.generate("uniform", NODES, seed), time_limit=None).objective for seed in seeds]
    with tempfile.TemporaryDirectory() as folder, Server(Path(folder) / "home", host="127.0.0.1") as server:
        sys.exit(0 if asyncio.run(lesson(server, optima)) else 1)


if __name__ == "__main__":
    main()
