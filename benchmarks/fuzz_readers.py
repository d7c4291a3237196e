"""The long run of the fuzzer that the tests run briefly: `python -m benchmarks.fuzz_readers --files 100000`."""

import argparse
import sys
import time
import traceback

from tests.formats.fuzzing import fuzz


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--files", type=int, default=100_000)
    parser.add_argument("--first-seed", type=int, default=0)
    arguments = parser.parse_args()
    faults: dict[str, int] = {}
    slowest = (0.0, 0)
    for seed in range(arguments.first_seed, arguments.first_seed + arguments.files):
        started = time.process_time()
        try:
            fuzz(seed)
        except Exception as error:
            frames = traceback.extract_tb(error.__traceback__)
            frame = next((frame for frame in reversed(frames) if "pctsp" in frame.filename), frames[-1])
            place = f"{frame.filename}:{frame.lineno}"
            if faults.setdefault(place, seed) == seed:
                print(f"seed {seed}: {type(error).__name__} at {place}: {error}", flush=True)
        slowest = max(slowest, (time.process_time() - started, seed))
    print(f"{arguments.files:,} files, {len(faults)} faults; the slowest took {slowest[0]:.2f} s (seed {slowest[1]})")
    sys.exit(bool(faults))


if __name__ == "__main__":
    main()
