"""Places the labels of a map for a typical size, so that a figure can be read without our scripts."""

from collections.abc import Iterable, Sequence

import numpy as np

from pctsp.problem.arrays import Floats

_SIDES = {
    "top center": (0, 1),
    "bottom center": (0, -1),
    "middle right": (1, 0),
    "middle left": (-1, 0),
    "top right": (1, 1),
    "top left": (-1, 1),
    "bottom right": (1, -1),
    "bottom left": (-1, -1),
}
_MAP = (560, 360)  # pixels, of a typical map
_LETTER = (5.6, 12)  # the width and height of one, in pixels
_GAP = 8  # pixels from a node's centre to its label
_NODE_RADIUS = 5
_CLEARANCE = 3


class LabelPlacer:
    """Puts each label where it covers the least of the obstacles and of the earlier labels. Lengths are in pixels."""

    def __init__(self, points: Floats, map_size: tuple[int, int]) -> None:
        self.scale = 1 / (max(np.ptp(points, axis=0) / map_size) or 1)  # pixels per unit of the map
        self._boxes = np.empty((5, 0))  # the rows are x, y, half the width, half the height, and the weight

    def avoid(self, centres: Floats, half_size: Iterable[float], weight: float) -> None:
        """Adds boxes as obstacles. `weight` is the cost of covering one square pixel, and infinity forbids it."""
        self._boxes = np.hstack([self._boxes, np.broadcast_arrays(*centres.T, *half_size, weight)])

    def place(
        self, candidates: Floats, half_size: Floats, weight: float, clearance: float = 0, penalties: Floats | float = 0
    ) -> int | None:
        """Returns the index of the first of the cheapest centres, or None if all are forbidden.

        Each centre costs its penalty and what it covers. The label then becomes an obstacle, grown by `clearance`.
        """
        depths = half_size[:, None] + self._boxes[2:4] - np.abs(candidates[:, :, None] - self._boxes[:2])
        areas = np.maximum(0, depths).prod(axis=1)
        costs = penalties + np.round((areas * np.where(areas > 0, self._boxes[4], 0)).sum(axis=1))
        best = int(np.argmin(costs))
        if np.isinf(costs[best]):
            return None
        self.avoid(candidates[[best]], half_size + clearance, weight)
        return best


def label_sides(points: Floats, texts: Sequence[str], edges: Floats) -> list[str | None]:
    """Plotly's `textposition` for each point, or None where there is no room. Earlier points choose first.

    No label covers a node or a label, and few cover an edge. `points` and `edges`, which are pairs of points, are in
    true proportion.
    """
    placer, shares = LabelPlacer(points, _MAP), np.linspace(0, 1, 12)[:, None, None]
    lines = (shares * edges[:, 0] + (1 - shares) * edges[:, 1]).reshape(-1, 2)
    placer.avoid(points * placer.scale, (_NODE_RADIUS, _NODE_RADIUS), np.inf)
    directions, names = np.array(list(_SIDES.values())), list(_SIDES)
    sides = []
    for point, text in zip(points * placer.scale, texts, strict=True):
        half = np.multiply(_LETTER, (len(text), 1)) / 2
        centres = point + directions * (half + _GAP)
        covered = (np.abs(centres[:, None] - lines * placer.scale) < half + _CLEARANCE).all(axis=2).sum(axis=1)
        best = placer.place(centres, half, np.inf, _CLEARANCE, penalties=covered)
        sides.append(None if best is None else names[best])
    return sides
