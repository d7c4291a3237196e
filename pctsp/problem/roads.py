"""A road network, through which a leg from one stop to the next takes the shortest path."""

import hashlib
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from pctsp.problem.arrays import Floats, Ints, check_amounts, frozen, to_floats
from pctsp.problem.errors import InputError

# Dijkstra's algorithm scans every road once for each stop. This many scans take some twenty seconds.
MOST_ROAD_SCANS = 4 * 10**9
# Searches run in batches whose table of distances has about this many cells.
_CELLS_AT_ONCE = 4_000_000


class Roads:
    """One-way roads between places. The first `stops` places are the instance's nodes, and the rest are junctions.

    Of parallel roads the shortest is kept, and a road from a place to itself is dropped.
    """

    stops: int
    tails: Ints
    heads: Ints
    distances: Floats  # a road's cost is its distance times the instance's cost per unit
    junctions: tuple[str, ...]  # their labels
    junction_coordinates: Floats | None  # in the order of the instance's coordinates; NaN where one is not known

    def __init__(
        self,
        stops: int,
        tails: ArrayLike,
        heads: ArrayLike,
        distances: ArrayLike,
        junctions: Iterable[object] = (),
        junction_coordinates: ArrayLike | None = None,
    ) -> None:
        self.stops = stops
        self.junctions = tuple(map(str, junctions))
        self.junction_coordinates = None
        if junction_coordinates is not None and self.junctions:
            self.junction_coordinates = frozen(to_floats(junction_coordinates, "The junctions' coordinates"))
            if self.junction_coordinates.ndim != 2 or len(self.junction_coordinates) != len(self.junctions):
                raise InputError(f"The {len(self.junctions)} junctions need one row of coordinates each.")
        starts, ends = self._checked_places(tails), self._checked_places(heads)
        lengths = to_floats(distances, "The roads' distances")
        if not starts.shape == ends.shape == lengths.shape:
            raise InputError("Each road needs a start, an end and a distance.")
        check_amounts(lengths, lambda road: f"The distance of road {road + 1}", allow_infinite=True)
        usable = np.flatnonzero((starts != ends) & np.isfinite(lengths))
        shortest_first = usable[np.argsort(lengths[usable], kind="stable")]
        _, first = np.unique((starts * self.places + ends)[shortest_first], return_index=True)
        kept = shortest_first[first]
        self.tails, self.heads, self.distances = frozen(starts[kept]), frozen(ends[kept]), frozen(lengths[kept])

    @classmethod
    def from_matrix(cls, distances: Floats) -> Self:
        """A road for each finite entry, and no junctions."""
        exists = np.isfinite(distances)
        _check_work(len(distances), int(exists.sum()))
        tails, heads = np.nonzero(exists)
        return cls(len(distances), tails, heads, distances[exists])

    @property
    def places(self) -> int:
        return self.stops + len(self.junctions)

    @cached_property
    def digest(self) -> str:
        digest = hashlib.sha256(ascii((self.stops, self.junctions)).encode())
        for values in (self.tails, self.heads, self.distances):
            digest.update(values.tobytes())
        return digest.hexdigest()

    def direct_distances(self) -> Floats:
        """Between the stops, by one road each."""
        matrix = np.full((self.stops, self.stops), np.inf)
        direct = (self.tails < self.stops) & (self.heads < self.stops)
        matrix[self.tails[direct], self.heads[direct]] = self.distances[direct]
        np.fill_diagonal(matrix, 0)
        return matrix

    @cached_property
    def shortest_distances(self) -> Floats:
        """Between the stops, by any number of roads."""
        from scipy.sparse.csgraph import dijkstra

        _check_work(self.stops, len(self.tails))
        matrix = np.empty((self.stops, self.stops))
        batch = max(1, _CELLS_AT_ONCE // self.places)
        for first in range(0, self.stops, batch):
            sources = np.arange(first, min(first + batch, self.stops))
            matrix[sources] = dijkstra(self._graph, indices=sources)[:, : self.stops]
        if (self._graph != self._graph.T).nnz == 0 and np.allclose(matrix, matrix.T, rtol=1e-12, atol=0):
            # A path summed from its other end may differ in the last bit, which would make two-way roads asymmetric.
            matrix = np.minimum(matrix, matrix.T)
        return frozen(matrix)

    def path(self, start: int, end: int) -> list[int]:
        """The places along the shortest path, both ends included. Where there is no path, only those two."""
        from scipy.sparse.csgraph import dijkstra

        _, predecessors = dijkstra(self._graph, indices=start, return_predecessors=True)
        if predecessors[end] < 0:
            return [start, end]
        places = [end]
        while places[-1] != start:
            places.append(int(predecessors[places[-1]]))
        return places[::-1]

    def sums_along_paths(self, amounts: Floats) -> Floats:
        """For each pair of stops, the sum of `amounts[i, j]` over the roads of `path`. There must be no junctions."""
        from scipy.sparse.csgraph import dijkstra

        _, predecessors = dijkstra(self._graph, return_predecessors=True)
        starts, ends = np.indices(predecessors.shape)
        has_path = predecessors >= 0
        # Each entry sums the roads back to an earlier place on its path, and that stretch doubles in every round.
        earlier = np.where(has_path, predecessors, starts)
        sums = np.where(has_path | (starts == ends), amounts[earlier, ends], np.inf)
        while (earlier != starts).any():
            sums, earlier = sums + sums[starts, earlier], earlier[starts, earlier]
        return sums

    def keeping(self, kept: Sequence[int], labels: Sequence[str], coordinates: Floats | None) -> Self:
        """The same roads with fewer stops: each one that is not kept becomes a junction.

        `labels` and `coordinates` are those of all the present stops.
        """
        dropped = np.setdiff1d(np.arange(self.stops), kept)
        order = np.concatenate([kept, np.arange(self.stops, self.places), dropped]).astype(np.int64)
        new_index = np.argsort(order)
        junctions = [*self.junctions, *(labels[stop] for stop in dropped)]
        points = None if coordinates is None else self.all_coordinates(coordinates)[order[len(kept) :]]
        return type(self)(len(kept), new_index[self.tails], new_index[self.heads], self.distances, junctions, points)

    def all_coordinates(self, stop_coordinates: Floats) -> Floats:
        """Of the stops and then the junctions, with NaN for a junction whose place is not known."""
        points = np.full((self.places, stop_coordinates.shape[1]), np.nan)
        points[: self.stops] = stop_coordinates
        if self.junction_coordinates is not None:
            points[self.stops :, :2] = self.junction_coordinates[:, :2]
        return points

    @cached_property
    def _graph(self) -> Any:
        from scipy.sparse import csr_array

        ends = (self.tails.astype(np.int32), self.heads.astype(np.int32))
        return csr_array((self.distances, ends), shape=(self.places, self.places))

    def _checked_places(self, values: ArrayLike) -> Ints:
        places = to_floats(values, "The ends of the roads")
        if places.ndim != 1 or not ((places >= 0) & (places < self.places) & (places == np.rint(places))).all():
            raise InputError(f"The ends of the roads must be a list of places from 0 to {self.places - 1}.")
        return places.astype(np.int64)


def _check_work(stops: int, roads: int) -> None:
    if stops * roads > MOST_ROAD_SCANS:
        raise InputError(
            f"Shortest paths between {stops:,} stops over {roads:,} roads would take too long; "
            f"their product may be at most {MOST_ROAD_SCANS:,}."
        )
