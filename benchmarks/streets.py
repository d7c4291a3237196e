"""From a sheet of addresses to a proven day on real streets: `python -m benchmarks.streets EXTRACT [--places 60 600]`.

The addresses are the extract's own. Each size runs in a process of its own, so that its peak of memory is its own.
The graph and the index of addresses are built before, and timed apart. The engine's own time is that of one table
from a Valhalla with its default settings, whose limits are raised to take it.
"""

import argparse
import csv
import io
import itertools
import multiprocessing
import os
import random
import resource
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any
from unittest.mock import patch

import valhalla

import pctsp
from benchmarks.addresses import houses_of
from benchmarks.street_engine import plain_seconds
from pctsp.streets.addresses import Address, open_geocoder
from pctsp.streets.extract import FOLDER_VARIABLE, Extract
from pctsp.streets.places import points_of
from pctsp.streets.routers.embedded import EmbeddedRouter
from pctsp.streets.watch import Watch

DAY = {"start_time": "08:00", "budget": "4 h", "service": "5 min"}


def timed(work: Callable[[], Any]) -> tuple[Any, float]:
    started = time.perf_counter()
    return work(), time.perf_counter() - started


def sheet_of(extract: Path, count: int) -> str:
    """Of the addresses that the extract has only once."""
    geocoder, draw, text = open_geocoder(extract, Watch()), random.Random(1), io.StringIO()
    houses = sorted({house[:3] for house in houses_of(extract)})
    draw.shuffle(houses)
    found = ((house, geocoder.find(Address(house[0], house[1], town=house[2]))) for house in houses)
    sure = itertools.islice((house for house, matches in found if matches and not matches[0].doubt), count)
    rows = [(f"Customer {row}", *house, draw.randint(10, 100) * bool(row)) for row, house in enumerate(sure)]
    csv.writer(text).writerows([("Name", "Street", "House number", "Town", "Prize"), *rows])
    return text.getvalue()


def plain_engine(extract: Path) -> valhalla.Actor:
    config = valhalla.get_config(tile_extract="", tile_dir=EmbeddedRouter(Extract.from_path(extract)).build(Watch()))
    config["service_limits"]["auto"]["max_matrix_location_pairs"] = 10**7
    return valhalla.Actor(config)


def measure(extract: Path, sheet: str, time_limit: float) -> dict[str, str]:
    pctsp.METHODS[0].load_all()
    instance, reading = timed(lambda: pctsp.read(sheet, streets=extract, **DAY))
    result, solving = timed(lambda: pctsp.solve(instance, time_limit=time_limit))
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    with (
        tempfile.TemporaryDirectory() as folder,
        patch.object(EmbeddedRouter, "_call", autospec=True, side_effect=EmbeddedRouter._call) as calls,
    ):
        pctsp.write(instance, Path(folder, "day.json"))
        saved, opening = timed(lambda: pctsp.read(Path(folder, "day.json")))
        pctsp.write_tour(saved, result, Path(folder, "day.gpx"))
        _, rereading = timed(lambda: pctsp.read(sheet, streets=extract, **DAY))
    points, engine = points_of(instance), plain_engine(extract)
    legs = [(points[start], points[end]) for start, end in zip(*instance.arcs(result.tour), strict=True)]
    driven = sum(plain_seconds(engine, leg, "car") for leg in legs) / 3600
    places = [{"lat": latitude, "lon": longitude} for latitude, longitude in points]
    _, table = timed(lambda: engine.matrix({"sources": places, "targets": places, "costing": "auto"}))
    return {
        "places": str(instance.size),
        "the engine's table, s": f"{table:.2f}",
        "sheet to instance, s": f"{reading:.2f}",
        "solve and ways, s": f"{solving:.2f}",
        "verdict": result.verdict,
        "peak, MB": f"{megabytes:.0f}",
        "saved file again, s": f"{opening:.2f}",
        "sheet again, s": f"{rereading:.2f}",
        "calls for both": str(calls.call_count),
        "driven against planned": f"{driven / instance.leg_times(result.tour).sum() - 1:+.2%}",
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("extract", type=Path)
    parser.add_argument("--places", type=int, nargs="+", default=[60, 600])
    parser.add_argument("--time-limit", type=float, default=30)
    options = parser.parse_args()
    _, building = timed(lambda: EmbeddedRouter(Extract.from_path(options.extract)).build(Watch()))
    _, indexing = timed(lambda: open_geocoder(options.extract, Watch()))
    print(f"The graph took {building:.1f} s, and the index of addresses {indexing:.1f} s.")
    for count in options.places:
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            print(pool.apply(measure, (options.extract, sheet_of(options.extract, count), options.time_limit)))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as cache:
        os.environ[FOLDER_VARIABLE] = cache
        main()
