"""Valhalla in this process, on a graph that is built from an extract."""

import copy
import importlib.util
import json
import subprocess
import threading
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from pctsp.problem.streets import Point
from pctsp.streets.extract import Extract
from pctsp.streets.polyline import decode
from pctsp.streets.routers.router import Route, Router, Table
from pctsp.streets.watch import Watch

COSTINGS = {"car": "auto", "bicycle": "bicycle", "foot": "pedestrian"}


def engine_missing() -> str:
    if importlib.util.find_spec("valhalla") and importlib.util.find_spec("osmium"):
        return ""
    return "Routing on an extract needs Python 3.12 or later, and the extra `streets`."


def configuration(tiles: Path) -> dict[str, Any]:
    import valhalla

    config = copy.deepcopy(valhalla.get_config(tile_extract="", tile_dir=tiles))
    for costing in COSTINGS.values():
        config["service_limits"][costing].update(
            max_matrix_location_pairs=10**8, max_matrix_distance=2e7, max_distance=2e7
        )
    return config


class EmbeddedRouter(Router):
    is_server = False

    def __init__(self, extract: Extract) -> None:
        self.id, self.name, self.extract = extract.id, extract.name, extract
        self._lock = threading.Lock()
        self._actor: Any = None

    def build(self, watch: Watch) -> Path:
        import valhalla

        def make(tiles: Path) -> None:
            watch.report("Building the street graph")
            tiles.mkdir()
            (tiles.parent / "config.json").write_text(json.dumps(configuration(tiles)))
            program = valhalla.PYVALHALLA_DIR / "bin" / "valhalla_build_tiles"
            command = [program, "-c", tiles.parent / "config.json", self.extract.path]
            subprocess.run(command, capture_output=True, check=True)

        return self.extract.built("graph", make)

    def _ask(self, action: str, request: dict[str, Any], watch: Watch) -> Any:
        import valhalla

        with self._lock:
            self._actor = self._actor or valhalla.Actor(configuration(self.build(watch)))
            try:
                return getattr(self._actor, action)(request)
            except valhalla.ValhallaError:
                return None

    def table(self, origins: Sequence[Point], destinations: Sequence[Point], mode: str, watch: Watch) -> Table:
        watch.report("Measuring the ways")
        places = list(dict.fromkeys([*origins, *destinations]))
        found = self._ask("locate", {"locations": _located(places), "costing": COSTINGS[mode]}, watch)
        joins = {
            place: (each["edges"][0]["correlated_lat"], each["edges"][0]["correlated_lon"]) if each["edges"] else None
            for place, each in zip(places, found, strict=True)
        }
        rows, columns = ([i for i, place in enumerate(each) if joins[place]] for each in (origins, destinations))
        metres, seconds = np.full((2, len(origins), len(destinations)), np.inf)
        request = {
            "sources": _located([origins[i] for i in rows]),
            "targets": _located([destinations[i] for i in columns]),
            "costing": COSTINGS[mode],
            "verbose": False,
        }
        if reply := self._ask("matrix", request, watch):
            cells = reply["sources_to_targets"]
            for table, key, factor in ((metres, "distances", 1000), (seconds, "durations", 1)):
                table[np.ix_(rows, columns)] = np.nan_to_num(np.array(cells[key], float) * factor, nan=np.inf)
        return Table(metres, seconds, [joins[each] for each in origins], [joins[each] for each in destinations])

    def routes(self, legs: Sequence[tuple[Point, Point]], mode: str, watch: Watch) -> list[Route | None]:
        routes: list[Route | None] = []
        for leg in legs:
            reply = self._ask("route", {"locations": _located(leg), "costing": COSTINGS[mode]}, watch)
            way = reply and reply["trip"]["legs"][0]
            routes.append(way and Route(way["summary"]["length"] * 1000, way["summary"]["time"], decode(way["shape"])))
        return routes


def _located(places: Sequence[Point]) -> list[dict[str, float]]:
    return [{"lat": latitude, "lon": longitude} for latitude, longitude in places]
