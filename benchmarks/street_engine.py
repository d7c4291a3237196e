"""The embedded engine on real extracts: time and memory of a table, and how well routes agree with it.

python -m benchmarks.street_engine EXTRACT [--places 60] [--modes car bicycle foot] [--tours 20]

The places are drawn from the extract's addresses and amenities. Each tour has ten stops, in the order of nearest
neighbours. Its legs are routed one by one by a Valhalla with its default settings.
"""

import argparse
import itertools
import os
import random
import resource
import tempfile
import time

import numpy as np
import osmium
import valhalla

from pctsp.problem.streets import MODES, Point
from pctsp.streets.extract import FOLDER_VARIABLE, Extract
from pctsp.streets.routers.embedded import EmbeddedRouter
from pctsp.streets.routers.valhalla import COSTINGS
from pctsp.streets.watch import Watch


def places_of(path: str, count: int) -> list[Point]:
    objects = osmium.FileProcessor(path, osmium.osm.NODE | osmium.osm.WAY).with_locations()
    tagged = objects.with_filter(osmium.filter.KeyFilter("addr:housenumber", "amenity"))
    locations = (each.location if each.is_node() else each.nodes[0].location for each in tagged)
    return random.Random(0).sample(sorted({(each.lat, each.lon) for each in locations if each.valid()}), count)


def drawn_legs(seconds: np.ndarray, seed: int) -> list[tuple[int, int]]:
    reached = np.flatnonzero(np.isfinite(seconds).mean(axis=0) * np.isfinite(seconds).mean(axis=1) > 0.25)
    tour = [(left := random.Random(seed).sample(reached.tolist(), 10)).pop()]
    while left:
        tour.append(left.pop(int(seconds[tour[-1], left].argmin())))
    return list(itertools.pairwise([*tour, tour[0]]))


def plain_seconds(actor: valhalla.Actor, leg: tuple[Point, Point], mode: str) -> float:
    locations = [{"lat": latitude, "lon": longitude} for latitude, longitude in leg]
    try:
        return actor.route({"locations": locations, "costing": COSTINGS[mode]})["trip"]["summary"]["time"]
    except valhalla.ValhallaError:
        return np.nan


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("extract")
    parser.add_argument("--places", type=int, default=60)
    parser.add_argument("--modes", nargs="+", default=list(MODES))
    parser.add_argument("--tours", type=int, default=20)
    options = parser.parse_args()
    places = places_of(options.extract, options.places)
    router = EmbeddedRouter(Extract.from_path(options.extract))
    tiles = router.build(Watch())
    for mode in options.modes:
        clock = [time.process_time()]
        for _ in range(2):
            seconds = router.table(places, places, mode, Watch()).seconds
            clock.append(time.process_time())
        first, again = np.diff(clock)
        megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        print(f"{mode}: {first:.2f} CPU s, again {again:.3f} s, peak so far {megabytes:.0f} MB", end="")
        print(f", {np.isinf(seconds).mean():.1%} of the pairs missing")
        actor = valhalla.Actor(valhalla.get_config(tile_extract="", tile_dir=tiles))
        gaps = []
        for seed in range(options.tours):
            pairs = drawn_legs(seconds, seed)
            legs, planned = [(places[a], places[b]) for a, b in pairs], sum(seconds[pair] for pair in pairs)
            ours = sum(route.seconds if route else np.inf for route in router.routes(legs, mode, Watch()))
            plain = sum(plain_seconds(actor, leg, mode) for leg in legs)
            gaps.append((abs(ours / planned - 1), abs(plain / planned - 1)))
        if gaps:
            print("  worst gap of a tour: {:.2%} by our routes, {:.2%} by plain ones".format(*np.nanmax(gaps, axis=0)))
            print(f"  tours with a leg that has no plain route: {np.isnan(gaps).any(axis=1).sum()}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ[FOLDER_VARIABLE] = folder
        main()
