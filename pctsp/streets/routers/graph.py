"""Builds Valhalla's graph from an extract, in a process of its own."""

import copy
import functools
import importlib.util
import json
import os
import platform
import shutil
import subprocess
import sys
from importlib import metadata
from pathlib import Path
from typing import Any

from pctsp.problem.errors import InputError
from pctsp.streets.cache import unwritable
from pctsp.streets.extract import Extract
from pctsp.streets.routers.valhalla import COSTINGS
from pctsp.streets.watch import Watch

_STEP = "Building the street graph"
# What the builder logs as each stage begins, and about what share of the time has passed by then.
_STAGES = {
    "Parsing ways": 0.0,
    "Parsing relations": 0.3,
    "Parsing nodes": 0.33,
    "Creating graph edges": 0.48,
    "Reclassifying": 0.52,
    " tiles with": 0.55,
    "Enhancing": 0.62,
    "HierarchyBuilder": 0.72,
    "Creating shortcuts": 0.78,
    "complex turn restrictions at": 0.88,
    "Validating": 0.92,
}
_KILLED = 137  # the supervisor's status when the system ends the builder, as it does when memory runs out
_NEARLY_FULL = 20_000_000  # free bytes
_ANY_DISTANCE = 20_000_000.0  # metres
_LONGEST_RIDE = 1_000_000.0  # on foot or by bicycle; each search clears a queue as long as this


def engine_missing() -> str:
    """What is needed to route on an extract, or nothing if all is there."""
    if importlib.util.find_spec("valhalla") and importlib.util.find_spec("osmium"):
        return ""
    other = "A routing server (OSRM, Valhalla or OpenRouteService) can be named instead."
    needs = "Routing on an extract needs the engine Valhalla, which"
    if not _system_has_engine():
        return f"{needs} exists for Linux with glibc 2.28 or later, x64 Windows, and ARM Macs from macOS 14. {other}"
    if sys.version_info < (3, 12):
        return (
            f"{needs} needs Python 3.12 or later, and this is {platform.python_version()}. With a newer Python, "
            f'remove the folder .venv and start run.py again, or install pctsp with its extra "streets". {other}'
        )
    return f'{needs} is not installed. Install pctsp with its extra "streets". {other}'


def _system_has_engine() -> bool:
    if sys.platform == "darwin":
        return platform.machine() == "arm64" and int(platform.mac_ver()[0].split(".")[0] or 0) >= 14
    return sys.platform == "win32" or (sys.platform == "linux" and platform.libc_ver()[0] == "glibc")


@functools.cache
def graph_name() -> str:
    """A graph is kept for one version of the engine and of our settings."""
    try:
        return f"valhalla-{metadata.version('pyvalhalla')}-1"
    except metadata.PackageNotFoundError:  # built from source
        return f"valhalla-{engine().__version__}-1"


def engine() -> Any:
    try:
        import valhalla
    except ImportError as error:
        raise InputError(engine_missing() or f"The engine Valhalla is installed, but does not load: {error}") from None
    return valhalla


def configuration(tiles: Path, mode: str = "car") -> dict[str, Any]:
    config = copy.deepcopy(engine().get_config(tile_extract="", tile_dir=""))
    config["logging"] = {"type": ""}
    # By default these name files under /data/valhalla, which may hold another program's data.
    for name in ("admin", "timezone", "landmarks", "traffic_extract", "transit_dir", "tile_extract"):
        config["mjolnir"].pop(name, None)
    config["additional_data"] = {}
    config["mjolnir"]["tile_dir"] = str(tiles)
    config["loki"]["use_connectivity"] = False  # or a place in another region would fail the whole table
    # For cars, only CostMatrix prunes the hierarchy and avoids private roads as a route does. Otherwise
    # TimeDistanceMatrix gives the same times, and is ten times faster.
    config["thor"]["source_to_target_algorithm"] = "costmatrix" if mode == "car" else "timedistancematrix"
    # With its A* heuristic, CostMatrix misses the best way of some pairs, and which depends on the other places.
    config["thor"]["costmatrix"].update(allow_second_pass=True, dijkstra_distance=int(_ANY_DISTANCE))
    config["thor"].update(max_reserved_labels_count_bidir_dijkstras=10_000, max_reserved_labels_count_dijkstras=10_000)
    for each, costing in COSTINGS.items():
        longest = _ANY_DISTANCE if each == "car" else _LONGEST_RIDE
        config["service_limits"][costing].update(
            max_matrix_location_pairs=1_000_000, max_matrix_distance=longest, max_distance=_ANY_DISTANCE
        )
    return config


def built_graph(extract: Extract, watch: Watch) -> Path:
    """The folder of the graph's tiles."""
    return extract.built(graph_name(), lambda tiles: _build(extract, tiles, watch), watch=watch)


def _build(extract: Extract, tiles: Path, watch: Watch) -> None:
    watch.report(_STEP, 0)
    tiles.mkdir()
    config, log = tiles.with_name("config.json"), tiles.with_name("log.txt")
    config.write_text(json.dumps(configuration(tiles) | {"logging": {"type": "std_out", "color": False}}))
    package = Path(engine().__file__).parent
    builder = package / "bin" / ("valhalla_build_tiles.exe" if os.name == "nt" else "valhalla_build_tiles")
    supervisor = [sys.executable, "-I", "-S", str(Path(__file__).with_name("supervisor.py"))]
    # Windows looks for the wheel's libraries on the path.
    environment = os.environ | {"PATH": f"{package.with_name('pyvalhalla.libs')}{os.pathsep}{os.getenv('PATH', '')}"}
    command = [*supervisor, str(builder), "--config", str(config), str(extract.path)]
    with (
        log.open("wb") as written,
        log.open(encoding="utf-8", errors="replace") as lines,
        subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=written, stderr=written, env=environment, cwd=tiles.parent
        ) as process,
    ):
        share = 0.0
        try:
            while process.poll() is None:
                news = lines.read()
                share = max([share, *(done for words, done in _STAGES.items() if words in news)])
                watch.report(_STEP, share)
                watch.wait(0.05)
        finally:
            process.communicate(b"\n")  # any input makes the supervisor end the builder
    if process.returncode or not any(tiles.rglob("*.gph")):
        raise _failure(extract, process.returncode, log)
    # The tiles reach the disk before their folder gets its name, so that a power cut leaves no damaged graph.
    for tile in tiles.rglob("*.gph"):
        with tile.open("r+b") as file:
            os.fsync(file.fileno())


def _failure(extract: Extract, status: int, log: Path) -> InputError:
    text = log.read_text(encoding="utf-8", errors="replace")
    if "No space left" in text or shutil.disk_usage(log.parent).free < _NEARLY_FULL:
        return unwritable()
    if status == 0 or "with 0 routable ways" in text:
        return InputError(f"{extract.name} has no streets that can be travelled.")
    if status == _KILLED or "bad_alloc" in text:
        cause = "the builder was ended, probably for lack of memory. Try again, or take a smaller extract"
    elif "unsorted" in text:
        cause = 'its objects are not in the order of their ids. The command "osmium sort" puts them in order'
    else:
        last = (text.strip().splitlines() or [f"status {status}"])[-1]
        cause = f"Valhalla stopped with: {last.replace(str(extract.folder), '').strip()[:200]}"
    return InputError(f"Cannot build the street graph of {extract.name}: {cause}.")
