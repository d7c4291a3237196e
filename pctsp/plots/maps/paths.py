"""Lines that bend, such as a leg along streets. A path is its points, and lengths are in true proportion."""

import math
from collections.abc import Sequence

import numpy as np

from pctsp.problem.arrays import Floats
from pctsp.streets.basemap.simplification import tolerances

_FINEST = 1 / 8000  # of the map's size; smaller bends are left out
_MOST_POINTS = 3000  # besides the ends of the paths
_ARROW_SPACING = 0.14  # of the map's size
_SHORTEST_WITH_ARROW = 0.06
_TANGENT = 0.006  # the stretch of a path whose direction an arrow takes
_GAP = np.full((1, 2), np.nan)


def simplified(paths: Sequence[Floats], proportion: Floats, extent: float) -> list[Floats]:
    points, starts = np.vstack(paths), np.cumsum([0, *map(len, paths)])
    kept_at = tolerances(points * proportion, starts, _FINEST * extent)
    kept = np.sort(np.argsort(-kept_at)[: min(np.count_nonzero(kept_at), _MOST_POINTS + 2 * len(paths))])
    return np.split(points[kept].round(6), np.searchsorted(kept, starts[1:-1]))


def with_gaps(paths: Sequence[Floats]) -> Floats:
    """The points of one trace that draws all the paths."""
    return np.vstack([part for path in paths for part in (path, _GAP)])


def distances_along(path: Floats, proportion: Floats) -> Floats:
    return np.concatenate([[0], np.cumsum(np.hypot(*(np.diff(path, axis=0) * proportion).T))])


def points_at(path: Floats, distances: Floats, wanted: Floats) -> Floats:
    return np.column_stack([np.interp(wanted, distances, path[:, axis]) for axis in (0, 1)])


def arrows_along(paths: Sequence[Floats], proportion: Floats, extent: float) -> tuple[Floats, Floats]:
    """The places and directions of arrows: one on each path that has room, and several on a long one."""
    line = np.vstack(paths)
    distances, starts = distances_along(line, proportion), np.cumsum([0, *map(len, paths)])
    firsts, lengths = distances[starts[:-1]], distances[starts[1:] - 1] - distances[starts[:-1]]
    wanted = [np.empty(0)]
    for first, length in zip(firsts.tolist(), lengths.tolist(), strict=True):
        if length > 0 and length >= min(_SHORTEST_WITH_ARROW * extent, lengths.max()):
            count = math.ceil(length / (_ARROW_SPACING * extent))
            # Past the middle, so that the arrows of a street that is driven both ways stay apart.
            wanted.append(first + (np.arange(count) + 0.68) * length / count)
    at, reach = np.concatenate(wanted), _TANGENT * extent / 2
    directions = points_at(line, distances, at + reach) - points_at(line, distances, at - reach)
    return points_at(line, distances, at).round(6), directions * proportion
