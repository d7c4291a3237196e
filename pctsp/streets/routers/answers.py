"""The tables and routes that an engine has given, kept so that it is not asked for them again."""

import math
import sqlite3
import threading
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, nullcontext, suppress
from pathlib import Path

import numpy as np

from pctsp.problem.streets import Leg, Point
from pctsp.streets import polyline
from pctsp.streets.routers.router import Route, Table

MOST_BYTES = 100_000_000  # of tables, which is six million pairs; the oldest go first
MOST_TABLES = 1000
MOST_ROUTES = 10_000

_SCHEMA = """
create table if not exists tables (mode text, origins blob, destinations blob, travel blob);
create table if not exists routes (leg text primary key, metres real, seconds real, shape text);
"""


class Answers:
    """They are kept in a file, or else in memory. A file that cannot be read or written costs only time."""

    def __init__(self, path: Path | None = None) -> None:
        self._path = path
        self._lock = threading.Lock()
        self._memory = None if path else sqlite3.connect(":memory:", check_same_thread=False)

    def __del__(self) -> None:
        if self._memory:
            self._memory.close()

    def tables(
        self, mode: str, origins: set[Point], destinations: set[Point]
    ) -> list[tuple[list[Point], list[Point], Table]]:
        """The kept tables that have any of these pairs, each with its own origins and destinations."""
        found = []
        with self._opened() as database:
            query = "select rowid, origins, destinations from tables where mode = ?"
            for row, *sides in database.execute(query, (mode,)).fetchall():
                (starts, start_joins), (ends, end_joins) = map(_unpacked, sides)
                if not (origins.isdisjoint(starts) or destinations.isdisjoint(ends)):
                    for (travel,) in database.execute("select travel from tables where rowid = ?", (row,)):
                        metres, seconds = np.frombuffer(travel, "<f8").reshape(2, len(starts), len(ends))
                        found.append((starts, ends, Table(metres, seconds, start_joins, end_joins)))
        return found

    def keep_table(self, mode: str, origins: Sequence[Point], destinations: Sequence[Point], table: Table) -> None:
        sides = _packed(origins, table.origins), _packed(destinations, table.destinations)
        travel = np.array([table.metres, table.seconds], "<f8").tobytes()
        with self._opened() as database:
            row = database.execute("insert into tables values (?, ?, ?, ?)", (mode, *sides, travel)).lastrowid or 0
            database.execute(
                """delete from tables where rowid <= ? or rowid in (select id from (
                       select rowid as id, sum(length(travel)) over (order by rowid desc) as bytes from tables
                   ) where bytes > ?)""",
                (row - MOST_TABLES, MOST_BYTES),
            )

    def routes(self, mode: str, legs: Sequence[Leg]) -> dict[Leg, Route | None]:
        found: dict[Leg, Route | None] = {}
        with self._opened() as database:
            for leg in legs:
                query = "select metres, seconds, shape from routes where leg = ?"
                for metres, seconds, shape in database.execute(query, (f"{mode} {leg}",)):
                    found[leg] = None if shape is None else Route(metres, seconds, polyline.decode(shape))
        return found

    def keep_routes(self, mode: str, routes: dict[Leg, Route | None]) -> None:
        with self._opened() as database:
            for leg, route in routes.items():
                way = (route.metres, route.seconds, polyline.encode(route.points)) if route else (None, None, None)
                database.execute("insert or replace into routes values (?, ?, ?, ?)", (f"{mode} {leg}", *way))
            database.execute("delete from routes where rowid <= (select max(rowid) from routes) - ?", (MOST_ROUTES,))

    @contextmanager
    def _opened(self) -> Iterator[sqlite3.Connection]:
        """One transaction. An error of the database ends it quietly, and a damaged file is removed."""
        with self._lock, closing(self._connection()) if self._path else nullcontext(self._memory) as database:
            assert database is not None
            try:
                with suppress(sqlite3.Error):  # the statements that follow fail too
                    database.executescript(_SCHEMA)
                with database:
                    yield database
            except sqlite3.OperationalError:  # read-only, full, or locked for long
                pass
            except (sqlite3.DatabaseError, ValueError, TypeError):
                if self._path:
                    database.close()
                    with suppress(OSError):
                        self._path.unlink()

    def _connection(self) -> sqlite3.Connection:
        try:
            return sqlite3.connect(self._path or "")
        except sqlite3.Error:
            return sqlite3.connect(":memory:")


def _packed(places: Sequence[Point], joins: Sequence[Point | None]) -> bytes:
    rows = [(*place, *(join or (np.nan, np.nan))) for place, join in zip(places, joins, strict=True)]
    return np.array(rows, "<f8").tobytes()


def _unpacked(data: bytes) -> tuple[list[Point], list[Point | None]]:
    rows = np.frombuffer(data, "<f8").reshape(-1, 4).tolist()
    return [(row[0], row[1]) for row in rows], [None if math.isnan(row[2]) else (row[2], row[3]) for row in rows]
