"""A class on one server, on loopback: `python -m benchmarks.classroom`.

Each student is a client of Streamlit's websocket that does what a browser does, and refreshes when the page asks.
Thirty real browsers would take the cores that are being measured. All generate an instance of their own at once, and
wait for its answer; then all press Solve at once. Meanwhile one more visitor keeps a long trade-off sweep running. With
`--beside FOLDER`, the checkout of release 6a8dfb1 in that folder takes turns with this one.

Then a teacher, who is such a client too, opens a challenge. Each student does what a phone does: it fetches the page,
has every tap scored, and asks for its standing every three seconds. All hand in at the same moment, and the clock runs
until the teacher's page has been sent a leaderboard with every nickname.
"""

import argparse
import asyncio
import contextlib
import http.client
import json
import random
import re
import statistics
import sys
import tempfile
import threading
import time
from collections.abc import Awaitable, Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple
from unittest import mock

import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.asyncio.client import ClientConnection, connect

import pctsp
from benchmarks.checkouts import RELEASE, add_arguments, compiled_checkouts
from pctsp.classroom.challenge import Challenge
from pctsp.classroom.store import ClassroomStore
from pctsp.problem.wording import amount
from pctsp.ui.common.words import as_markdown
from tests.browser import dashboard
from tests.browser.dashboard import Server

NODES = 50  # of each student's instance
MOST_SECONDS = 30  # from a click on Solve to its answer
MOST_BYTES = 4e9  # of the server and its workers
CLASS = 30  # students, for whom the board must keep its time
MOST_BOARD_SECONDS = 3
POLL_SECONDS = 3  # between a phone's questions about its standing
GIVE_UP_SECONDS = 60
STARTING_SECONDS = 15  # in which a new server starts all its workers


class Visitor:
    def __init__(self, socket: ClientConnection, is_release: bool = False) -> None:
        self.socket = socket
        self.is_release = is_release  # whose generator is in a sidebar, and which solves only when asked
        self.query = ""
        self.page = ""  # the name of a page to go to
        self.page_hash = ""  # of the page that is open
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
        state.page_script_hash = "" if self.page else self.page_hash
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
                self.page, self.page_hash = "", reply.navigation.page_script_hash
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
        if delta.add_block.HasField("popover"):
            self.widgets[delta.add_block.popover.label] = delta.add_block.popover.id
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

    async def refresh(self) -> None:
        """Waits for the page's timer, and does as it asks."""
        assert self.timer is not None, "the page waits for nothing"
        interval, fragment = self.timer
        await asyncio.sleep(interval)
        await self.run(fragment=fragment)

    async def follow(self) -> None:
        while self.timer is not None:
            await self.refresh()

    async def fill_in_generator(self, nodes: int, seed: int) -> None:
        await self.run()
        await self.follow()
        if self.is_release:
            await self.enter("Instance", string_array_value={"data": ["Generate"]})
        else:
            await self.enter("A generated instance", bool_value=True)
        await self.enter("Nodes", string_value=str(nodes))
        await self.enter("Instance seed", string_value=str(seed))

    async def generate(self) -> None:
        await self.press("Generate")
        if not self.is_release:
            self.values.clear()  # the menu has closed

    async def generate_and_solve(self) -> None:
        await self.generate()
        await (self.solve() if self.is_release else self.follow())

    async def solve(self) -> None:
        await self.press("Solve")
        await self.follow()

    def shows_optimum(self, optimum: float) -> bool:
        is_proven = any("Proven optimal" in text for text in self.texts)
        return is_proven and f"Cost={as_markdown(amount(optimum))}" in self.texts


def open_socket(server: Server) -> connect:
    return connect(f"{server.url.replace('http', 'ws')}/_stcore/stream", max_size=None, proxy=None, ping_interval=None)


class Round(NamedTuple):
    generating: list[float]  # each student's seconds from the click on Generate to the answer
    solving: list[float]  # and from the click on Solve
    right: int  # the students who had their own proven optimum, both times
    queued: int  # those who were shown a place in the queue
    swept: bool  # whether the long sweep ran throughout
    peak_bytes: int


async def all_at_once(students: list[Visitor], action: Callable[[Visitor], Awaitable[None]]) -> list[float]:
    """The seconds until each has their answer."""
    started = time.perf_counter()

    async def seconds(student: Visitor) -> float:
        await action(student)
        return time.perf_counter() - started

    return await asyncio.gather(*map(seconds, students))


async def watch_memory(server: psutil.Process, peaks: list[int]) -> None:
    while True:
        with contextlib.suppress(psutil.NoSuchProcess):
            peaks.append(sum(process.memory_info().rss for process in [server, *server.children()]))
        await asyncio.sleep(0.2)


async def solves(server: Server, optima: list[float], is_release: bool) -> Round:
    peaks: list[int] = []
    watcher = asyncio.create_task(watch_memory(psutil.Process(server.process.pid), peaks))
    await asyncio.sleep(STARTING_SECONDS)
    async with contextlib.AsyncExitStack() as stack:
        sockets = [open_socket(server) for _ in range(len(optima) + 1)]
        hog, *students = [Visitor(await stack.enter_async_context(socket), is_release) for socket in sockets]
        await asyncio.gather(*(student.fill_in_generator(NODES, seed) for seed, student in enumerate(students, 1)))
        await hog.fill_in_generator(800, 0)
        await hog.generate()
        if not is_release:
            await hog.press("Stop")
        await hog.follow()
        hog.page, hog.values = "what-if", {}
        await hog.run()
        await hog.enter("tabs", string_value="Trade-off curve")
        sweep = asyncio.create_task(hog.follow())

        waits, right = [], set(students)
        for student in students:
            student.places.clear()
        for action in (Visitor.generate_and_solve, Visitor.solve):
            waits.append(await all_at_once(students, action))
            right &= {each for each, optimum in zip(students, optima, strict=True) if each.shows_optimum(optimum)}
        swept = not sweep.done()
        sweep.cancel()
    watcher.cancel()
    return Round(*waits, len(right), sum(bool(student.places) for student in students), swept, max(peaks))


def report_solves(rounds: dict[str, list[Round]], students: int) -> bool:
    figures: dict[str, Callable[[Round], float]] = {
        "Solve to its answer, slowest (s)": lambda each: max(each.solving),
        "Solve to its answer, median (s)": lambda each: statistics.median(each.solving),
        "Generate to its answer, slowest (s)": lambda each: max(each.generating),
        "Generate to its answer, median (s)": lambda each: statistics.median(each.generating),
        "students shown a place in the queue": lambda each: each.queued,
        "peak memory, server and workers (GB)": lambda each: each.peak_bytes / 1e9,
    }
    print(f"| {students} students | checkout | median of the rounds | range | as a share of {RELEASE}'s |")
    print("| --- | --- | --- | --- | --- |")
    for what, figure in figures.items():
        medians = {name: statistics.median(map(figure, measured)) for name, measured in rounds.items()}
        for name, measured in rounds.items():
            spread = f"{min(map(figure, measured)):.3g} to {max(map(figure, measured)):.3g}"
            share = f"{medians[name] / medians[RELEASE]:.2f}" if medians.get(RELEASE) else ""
            print(f"| {what} | {name} | {medians[name]:.3g} | {spread} | {share} |")
    for name, measured in rounds.items():
        right, swept = min(each.right for each in measured), all(each.swept for each in measured)
        print(f"\n{name}: at least {right} of {students} had their own right answers, proven.", end=" ")
        print(f"The long sweep {'ran' if swept else 'did not run'} throughout.")
    return all(
        each.right == students and max(each.solving) <= MOST_SECONDS and each.peak_bytes <= MOST_BYTES
        for each in rounds["this"]
    )


class Phone:
    def __init__(self, server: Server, code: str, number: int) -> None:
        self.port, self.path = server.port, f"/join/{code}"
        self.random = random.Random(number)
        self.answer: dict[str, Any] = {"student": f"the secret of phone {number}", "nickname": f"Student {number}"}

    def fetch(self, path: str, question: dict[str, Any] | None = None) -> bytes:
        with contextlib.closing(http.client.HTTPConnection("127.0.0.1", self.port, GIVE_UP_SECONDS)) as connection:
            connection.request("POST" if question else "GET", path, question and json.dumps(question))
            reply = connection.getresponse()
            body = reply.read()
        if reply.status != 200:
            raise RuntimeError(f"{path}: {reply.status} {body!r}")
        return body

    def build(self) -> None:
        """Taps every node, in an order of its own."""
        self.fetch(self.path)
        size = len(json.loads(self.fetch(f"{self.path}/describe", self.answer))["nodes"])
        self.answer["stops"] = self.random.sample(range(1, size), size - 1)
        for taps in range(size):
            self.fetch(f"{self.path}/assess", {"stops": self.answer["stops"][:taps]})

    def hand_in(self, signal: threading.Event, done: threading.Event) -> float:
        """Returns when it had its answer."""
        signal.wait()
        self.fetch(f"{self.path}/hand-in", self.answer)
        answered = time.perf_counter()
        while not done.wait(POLL_SECONDS * self.random.uniform(0.5, 1)):
            self.fetch(f"{self.path}/status", self.answer)
        return answered


async def challenge(server: Server, students: int) -> bool:
    async with open_socket(server) as socket:
        teacher = Visitor(socket)
        teacher.page = "class"
        await teacher.run()
        await teacher.press("Open the challenge")
        while not (shown := re.search(r"show=(\w+)", teacher.query)):
            await teacher.refresh()
        phones = [Phone(server, shown[1], number) for number in range(students)]
        signal, done = threading.Event(), threading.Event()
        with ThreadPoolExecutor(students) as threads:
            await asyncio.gather(*(asyncio.wrap_future(threads.submit(phone.build)) for phone in phones))
            answers = [threads.submit(phone.hand_in, signal, done) for phone in phones]
            started = time.perf_counter()
            signal.set()
            listed: set[str] = set()
            while len(listed) < students and time.perf_counter() < started + GIVE_UP_SECONDS:
                await teacher.refresh()
                listed |= set(re.findall(r"<bdi>(Student \d+)</bdi>", " ".join(teacher.texts)))
            seconds = time.perf_counter() - started
            done.set()
    server.restart()
    state = Challenge.load(ClassroomStore(server.home / "classroom.sqlite"), shown[1]).state()
    stored = {each.nickname: list(each.tour[1:]) for each in state.submissions}
    kept = sum(stored.get(phone.answer["nickname"]) == phone.answer["stops"] for phone in phones)
    slowest = max(answer.result() for answer in answers) - started
    print(f"| {students} | {kept} | {len(listed)} | {slowest:.2f} s | {seconds:.2f} s |", flush=True)
    return kept == len(listed) == students and (students > CLASS or seconds <= MOST_BOARD_SECONDS)


@contextlib.contextmanager
def class_server(root: Path) -> Iterator[Server]:
    environment = {"PYTHONPATH": str(root)}
    with (
        tempfile.TemporaryDirectory() as folder,
        mock.patch.object(dashboard, "ROOT", root),
        Server(Path(folder) / "home", environment, host="127.0.0.1") as server,
    ):
        yield server


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_arguments(parser)
    parser.add_argument("--students", type=int, default=CLASS, help="who solve at once")
    parser.add_argument("--rounds", type=int, default=1, help="of those solves, each on a new server")
    parser.add_argument("--hand-in", type=int, nargs="+", default=[CLASS, 100], help="the students of each challenge")
    parser.add_argument("--only", choices=["solves", "challenge"])
    arguments = parser.parse_args()
    roots, passed = compiled_checkouts(arguments), []
    if arguments.only != "challenge":
        instances = [pctsp.generate("uniform", NODES, seed) for seed in range(1, arguments.students + 1)]
        optima = [pctsp.solve(instance, time_limit=None).objective for instance in instances]
        rounds: dict[str, list[Round]] = {name: [] for name in roots}
        for _ in range(arguments.rounds):
            for name, root in roots.items():
                with class_server(root) as server:
                    rounds[name].append(asyncio.run(solves(server, optima, is_release=name == RELEASE)))
        passed.append(report_solves(rounds, arguments.students))
    if arguments.only != "solves":
        print("\n| students | tours kept after a kill | on the board | slowest answer | board complete |")
        print("| --- | --- | --- | --- | --- |")
        with class_server(roots["this"]) as server:
            passed += [asyncio.run(challenge(server, students)) for students in arguments.hand_in]
    sys.exit(0 if all(passed) else 1)


if __name__ == "__main__":
    main()
