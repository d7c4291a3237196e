"""How long `pctsp solve villages` takes from its start to its end: `python -m benchmarks.start [OTHER_CLONE]`.

The commands take turns, so that changes in the machine's speed affect them alike.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from pathlib import Path

import psutil

from tests.support import ROOT


def seconds_to_solve(clone: Path, **environment: str) -> float:
    usual = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    command = [sys.executable, "-m", "pctsp", "solve", "villages"]
    started = time.perf_counter()
    subprocess.run(command, cwd=clone, env=usual | environment, capture_output=True, check=True)
    return time.perf_counter() - started


def seconds_with_nothing_compiled() -> float:
    with tempfile.TemporaryDirectory() as cache:
        seconds = seconds_to_solve(ROOT, NUMBA_CACHE_DIR=cache)
        for process in psutil.process_iter(["environ"]):  # the compiler that the command has left running
            if (process.info["environ"] or {}).get("NUMBA_CACHE_DIR") == cache:
                process.kill()
                psutil.wait_procs([process], timeout=1)
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", nargs="?", type=Path, help="a clone of another version, to measure in turn")
    parser.add_argument("--rounds", type=int, default=9)
    args = parser.parse_args()
    clones = {"compiled": ROOT} | ({"the other version, compiled": args.other} if args.other else {})
    for clone in clones.values():
        subprocess.run([sys.executable, "-c", "import pctsp; pctsp.METHODS[0].load()"], cwd=clone, check=True)
    times = defaultdict(list)
    for _ in range(args.rounds):
        for name, clone in clones.items():
            times[name].append(seconds_to_solve(clone))
        times["with nothing compiled"].append(seconds_with_nothing_compiled())
    print("| start | median, s | range, s |\n| --- | --- | --- |")
    for name, seconds in times.items():
        print(f"| {name} | {statistics.median(seconds):.2f} | {min(seconds):.2f} to {max(seconds):.2f} |")


if __name__ == "__main__":
    main()
