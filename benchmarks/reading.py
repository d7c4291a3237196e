"""Whether reading is linear in the file: `python -m benchmarks.reading`."""

import argparse
import json
import time
from collections.abc import Iterator

import numpy as np

import pctsp


def files(size: int) -> Iterator[tuple[str, str]]:
    """One matrix of whole costs in each format."""
    points = np.random.default_rng(1).integers(0, 5000, (size, 2))
    costs = np.abs(points[:, None] - points).sum(axis=2).tolist()
    rows = [",".join(map(str, row)) for row in costs]
    shops = [str(100_000 + node) for node in range(size)]
    spaced = "\n".join(rows).replace(",", " ")
    yield "CSV with labels", "\n".join([",".join(["", *shops]), *map(",".join, zip(shops, rows, strict=True))])
    yield "bare numbers", spaced
    yield "a triangle", "\n".join(",".join(map(str, row[: node + 1])) for node, row in enumerate(costs))
    yield "TSPLIB", f"TYPE: TSP\nDIMENSION: {size}\nEDGE_WEIGHT_SECTION\n{spaced}\nEOF\n"
    yield "OSRM", json.dumps({"code": "Ok", "durations": costs})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[300, 3000])
    for size in parser.parse_args().sizes:
        for name, text in files(size):
            data = text.encode()
            started = time.process_time()
            assert pctsp.read(data).size == size
            seconds = time.process_time() - started
            megabytes = len(data) / 1e6
            print(f"{size:>6,} nodes  {name:<16}{megabytes:6.1f} MB{seconds:7.2f} s{seconds / megabytes:7.3f} s/MB")


if __name__ == "__main__":
    main()
