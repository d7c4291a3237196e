"""Valhalla in this process, on a graph that is built from an extract."""

import json
import tempfile
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from pctsp.problem.errors import InputError
from pctsp.streets.background import in_background
from pctsp.streets.extract import Extract
from pctsp.streets.routers.answers import Answers
from pctsp.streets.routers.blocks import oblong
from pctsp.streets.routers.graph import built_graph, configuration, engine, graph_name
from pctsp.streets.routers.valhalla import COSTINGS, ValhallaRouter, failure
from pctsp.streets.watch import Watch

_LARGEST_SIDE = 200
# By car, the searches from all places of a block are in memory together. Each takes about this share of the graph's
# size, up to a limit, since it leaves the small streets after a few kilometres.
_SEARCH_SHARE = 0.6
_LARGEST_SEARCH_BYTES = 12_000_000
_BLOCK_BYTES = 750_000_000
# In the other modes, one search after another gives a whole row or column. A block of these takes a few seconds.
_GRAPH_BYTES_A_BLOCK = 150_000_000
_SEARCHES_A_BLOCK = (5, 100)
_LONGEST_ROW = 2000
_TABLES_AT_ONCE = threading.BoundedSemaphore(2)  # in this process, since each takes hundreds of megabytes


class EmbeddedRouter(ValhallaRouter):
    is_server = False

    def __init__(self, extract: Extract) -> None:
        super().__init__(Answers(extract.folder / f"{graph_name()}-answers-1.sqlite"), _LARGEST_SIDE)
        self.id, self.name, self.extract = extract.id, extract.name, extract
        self._idle: list[Any] = []  # Valhalla's actors, each of which serves one thread at a time

    def __reduce__(self) -> tuple[type, tuple[Extract]]:
        return EmbeddedRouter, (self.extract,)

    def build(self, watch: Watch) -> Path:
        return built_graph(self.extract, watch)

    def _block_shape(self, height: int, width: int, mode: str, watch: Watch) -> tuple[int, int]:
        graph_bytes = max(1, sum(tile.stat().st_size for tile in self.build(watch).rglob("*.gph")))
        if mode == "car":
            search_bytes = min(_SEARCH_SHARE * graph_bytes, _LARGEST_SEARCH_BYTES)
            return oblong(min(self._side, int(_BLOCK_BYTES / search_bytes / 2)), height, width)
        searches = int(np.clip(_GRAPH_BYTES_A_BLOCK / graph_bytes, *_SEARCHES_A_BLOCK))
        return (searches, _LONGEST_ROW) if height <= width else (_LONGEST_ROW, searches)

    def _ask(self, action: str, request: dict[str, Any], watch: Watch) -> Any:
        tiles = self.build(watch)
        is_table = action == "sources_to_targets"
        while is_table and not _TABLES_AT_ONCE.acquire(timeout=0.05):
            watch.wait(0)

        def work() -> Any:
            try:
                return self._call("matrix" if is_table else action, request, tiles)
            finally:
                if is_table:
                    _TABLES_AT_ONCE.release()

        # The thread is no daemon, since Python would crash if it ended while the engine works.
        return in_background(work, lambda: watch.wait(0), name="pctsp routing", daemon=False)

    def _call(self, method: str, request: dict[str, Any], tiles: Path) -> Any:
        valhalla = engine()
        try:
            actor = self._actor(method, request["costing"], tiles)
            reply = getattr(actor, method)(request)
        except valhalla.ValhallaError as error:
            refusal = InputError(f"Valhalla cannot route on {self.name}: {str(error).rstrip('.')}.")
            raise failure(error.code, refusal) from None
        except MemoryError:
            raise InputError(f"There is not enough memory to route these places on {self.name}.") from None
        except (RuntimeError, OSError) as error:
            raise InputError(
                f"Valhalla cannot use the graph of {self.name} ({error}). "
                "Remove the extract from the cache, and open it again."
            ) from None
        if method != "matrix" and not self._idle:  # after a table, an actor holds on to much memory
            self._idle.append(actor)
        return reply

    def _actor(self, method: str, costing: str, tiles: Path) -> Any:
        if method != "matrix":
            with suppress(IndexError):
                return self._idle.pop()
        return _new_actor(tiles, next(mode for mode in COSTINGS if COSTINGS[mode] == costing))


def _new_actor(tiles: Path, mode: str) -> Any:
    """Given a dictionary, Valhalla would leave a temporary file behind."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "valhalla.json")
        path.write_text(json.dumps(configuration(tiles, mode)))
        return engine().Actor(path)
