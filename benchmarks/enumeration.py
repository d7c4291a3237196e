"""Checks every method against enumeration, on the rest of the sweep of which the tests take a third.

python -m benchmarks.enumeration
python -m benchmarks.enumeration --times 10

It exits 1 on a fault.
"""

import argparse
import sys
import traceback

from tests.solvers.test_methods_against_enumeration import ROWS, check


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--times", type=int, default=1, help="multiplies each method's number of instances")
    times, solves, wrong = parser.parse_args().times, 0, 0
    for problem, method, options, count in ROWS:
        for seed in range(count // 3, count * times):
            solves += 1
            try:
                check(problem, method, options, seed)
            except Exception:
                wrong += 1
                print(f"{problem} {method} {options} on seed {seed}:\n{traceback.format_exc(limit=-1)}", flush=True)
    print(f"{solves:,} solves, of which {wrong:,} are wrong")
    sys.exit(wrong > 0)


if __name__ == "__main__":
    main()
