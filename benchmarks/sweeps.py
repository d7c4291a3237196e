"""Runs what the test command leaves out: the tests that are marked long, and the rest of each long sweep.

python -m benchmarks.sweeps

It exits 1 on a fault.
"""

import os
import subprocess
import sys

from tests.support import ROOT
from tests.sweeps import REST


def main() -> None:
    command = [sys.executable, str(ROOT / "run.py"), "test"]
    sys.exit(subprocess.call(command, env=os.environ | {REST: "1"}))


if __name__ == "__main__":
    main()
