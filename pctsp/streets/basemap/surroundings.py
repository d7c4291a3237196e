"""The part of a basemap around some places: a bounded number of points, with the most detail near the places."""

from typing import NamedTuple

import numpy as np

from pctsp.problem.arrays import Floats, Ints
from pctsp.streets.basemap.features import STEPS_PER_DEGREE, Basemap, Kind, Rank
from pctsp.streets.basemap.simplification import metres_per_degree, ranges

_SMALLEST_VIEW = 600  # metres
_REACH = 2  # view sizes from the centre, for wide charts and for panning
_FINEST = 1 / 10_000  # of the view's size: the tolerance at a place
_COARSENING = 1 / 400  # the tolerance that each metre from the nearest place adds
_POINTS_A_LINE = 3  # at least, on average, when not all lines of a kind fit

# For each kind, the most points, and the size in kilometres of the largest view that has it. The points that a kind
# does not need go to the next, up to twice its own.
_ALLOWANCES = {
    Kind.SEA: (1700, np.inf),
    Kind.COAST: (800, np.inf),
    Kind.WATER: (1500, np.inf),
    Kind.BORDER: (400, np.inf),
    Kind.RIVER: (400, np.inf),
    Kind.MAIN_ROAD: (2500, np.inf),
    Kind.SECONDARY_ROAD: (2500, 400),
    Kind.RAILWAY: (300, 150),
    Kind.STREET: (7000, 100),
    Kind.GREEN: (1200, 150),
    Kind.STREAM: (400, 50),
    Kind.SERVICE_ROAD: (1700, 40),
    Kind.PATH: (1600, 30),
}
MOST_POINTS = sum(points for points, _ in _ALLOWANCES.values())


class Lines(NamedTuple):
    points: Floats  # rows of longitude and latitude
    counts: Ints  # of the points of each line


class Name(NamedTuple):
    text: str
    rank: int
    longitude: float
    latitude: float


class Surroundings:
    """`places` are rows of longitude and latitude. Those far outside the extract do not count.

    `least_reach` is the metres from their centre that are taken in at least.
    """

    def __init__(self, basemap: Basemap, places: Floats, least_reach: float = 0) -> None:
        from scipy.spatial import KDTree

        self._basemap = basemap
        low, high = basemap.box[:2], basemap.box[2:]
        near = places[((places > 2 * low - high) & (places < 2 * high - low)).all(axis=1)]
        places = near if len(near) else np.array([low, (low + high) / 2, high])
        centre = (places.min(axis=0) + places.max(axis=0)) / 2
        self.metres = metres_per_degree(centre[1])
        self.size = max(_SMALLEST_VIEW, float((np.ptp(places, axis=0) * self.metres).max()))
        self.tolerance = max(0.5, self.size * _FINEST)
        reach = max(_REACH * self.size, least_reach) / self.metres
        self.low, self.high = np.clip(centre - reach, low, high), np.clip(centre + reach, low, high)
        self._places = KDTree(places * self.metres)

    def lines(self) -> dict[Kind, Lines]:
        """At most `MOST_POINTS` in all. Where not all lines of a kind fit, those nearest to the places are taken."""
        boxes, found, allowed = self._basemap.boxes, {}, 0
        low, high = self.low * STEPS_PER_DEGREE, self.high * STEPS_PER_DEGREE
        reaching = np.flatnonzero(((boxes[:, 2:] >= low) & (boxes[:, :2] <= high)).all(axis=1))
        kinds = self._basemap.kinds[reaching]
        for kind, (points, largest_view) in _ALLOWANCES.items():
            allowed += points
            if self.size > 1000 * largest_view:
                continue
            most = min(allowed, 2 * points)
            chosen = self._nearest(reaching[kinds == kind], most // _POINTS_A_LINE, is_area=kind <= Kind.WATER)
            if len(chosen):
                found[kind] = self._simplified(chosen, most, coarseness=4 if kind == Kind.GREEN else 1)
                allowed -= len(found[kind].points)
        return found

    def _nearest(self, lines: Ints, most: int, is_area: bool) -> Ints:
        boxes = self._basemap.boxes[lines].reshape(-1, 2, 2) / STEPS_PER_DEGREE * self.metres
        sizes = np.hypot(*(boxes[:, 1] - boxes[:, 0]).T)
        distances = np.maximum(0, self._places.query(boxes.mean(axis=1))[0] - sizes / 2)
        if is_area:  # a lake counts before a nearer pond, and a speck is left out
            distances = (distances + self.size / 20) / np.maximum(sizes, 1e-9)
            visible = (distances < 60) & (sizes > 4 * self.tolerance)
            lines, distances, most = lines[visible], distances[visible], most // 3
        return lines[np.argsort(distances, kind="stable")[:most]]

    def _simplified(self, lines: Ints, most: int, coarseness: float) -> Lines:
        starts = self._basemap.starts
        counts = starts[lines + 1] - starts[lines]
        indices, line_of = ranges(starts[lines], counts), np.repeat(np.arange(len(lines)), counts)
        matters = self._basemap.tolerances[indices] >= self.tolerance
        indices, line_of = indices[matters], line_of[matters]
        points = self._basemap.points[indices] / STEPS_PER_DEGREE
        allowed = coarseness * (self.tolerance + _COARSENING * self._places.query(points * self.metres)[0])
        importance = self._basemap.tolerances[indices] / allowed
        kept = np.sort(np.argsort(-importance, kind="stable")[: min(most, (importance >= 1).sum())])
        return Lines(points[kept], np.bincount(line_of[kept], minlength=len(lines)))

    def names(self, most_places: int, most_streets: int) -> list[Name]:
        """The most important first. Where there are more, the important and the near ones are taken."""
        points, ranks = self._basemap.name_points, self._basemap.name_ranks
        within = ((points >= self.low) & (points <= self.high)).all(axis=1)
        chosen = []
        for members, most in ((ranks < Rank.STREET, most_places), (ranks == Rank.STREET, most_streets)):
            indices = np.flatnonzero(within & members & (most > 0))
            remoteness = (self._places.query(points[indices] * self.metres)[0] + self.size / 50) * 4.0 ** ranks[indices]
            indices = indices[np.argsort(remoteness, kind="stable")[:most]]
            chosen += indices[np.argsort(ranks[indices], kind="stable")].tolist()
        return [Name(self._basemap.name(at), int(ranks[at]), *points[at].round(5).tolist()) for at in chosen]
