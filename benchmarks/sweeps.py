"""Runs the tests that take a sample of a long sweep, on all of its cases, and then the tests that are marked long.

python -m benchmarks.sweeps

It exits 1 on a fault.
"""

import os
import subprocess
import sys

from tests.support import ROOT
from tests.sweeps import WHOLE


def main() -> None:
    tests = sorted((ROOT / "tests").rglob("test_*.py"))
    files = [str(path) for path in tests if "import sampled" in path.read_text(encoding="utf-8")]
    command = [sys.executable, "-m", "pytest", "--numprocesses=2", "--dist=loadgroup", "--quiet"]
    runs = ([*files, "-m", "not long"], ["-m", "long"])
    sys.exit(max(subprocess.call([*command, *each], cwd=ROOT, env=os.environ | {WHOLE: "1"}) for each in runs))


if __name__ == "__main__":
    main()
