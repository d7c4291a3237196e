"""Runs the tests that take a sample of a long sweep, on all of its cases. Exits 1 on a fault.

python -m benchmarks.sweeps
"""

import os
import subprocess
import sys

from tests.support import ROOT
from tests.sweeps import WHOLE


def main() -> None:
    tests = sorted((ROOT / "tests").rglob("test_*.py"))
    files = [str(path) for path in tests if "import sampled" in path.read_text(encoding="utf-8")]
    command = [sys.executable, "-m", "pytest", "--numprocesses=2", "--quiet", *files]
    sys.exit(subprocess.call(command, cwd=ROOT, env=os.environ | {WHOLE: "1"}))


if __name__ == "__main__":
    main()
