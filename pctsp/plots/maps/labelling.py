"""Places the labels of a map for a typical size, so that a figure can be read without our scripts."""

from collections.abc import Iterable, Sequence

import numpy as np

from pctsp.problem.arrays import Floats, Ints, Mask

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
_GAP = 3  # pixels from a node's marker to its label
_CELL = 3  # pixels
_MARGIN = 150  # pixels around the nodes, for the longest label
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


def label_sides(
    points: Floats,
    texts: Sequence[str],
    edges: Floats,
    sizes: Floats | float = 2 * _NODE_RADIUS,
    extent: Floats | None = None,
    most: int | None = None,
) -> list[str | None]:
    """Plotly's `textposition` for each point, or None where there is no room. Earlier points choose first.

    No label covers a node or a label, and few cover an edge. `points` and `edges`, which are pairs of points, are in
    true proportion, and so is the map's `extent`, which is by default that of the points. `sizes` are the markers'.
    Only the first `most` points are labelled.
    """
    scale = pixels_per_unit(np.ptp(points, axis=0) if extent is None else extent)
    centres, radii = (points - points[0]) * scale, np.broadcast_to(sizes, len(points))[:, None] / 2
    grid = _Grid(np.maximum(centres.min(axis=0), np.negative(_MAP)), np.minimum(centres.max(axis=0), _MAP))
    halves = np.column_stack([list(map(len, texts)), np.ones(len(texts))]) * _LETTER / 2
    candidates = centres[:, None] + np.array(list(_SIDES.values())) * (halves + radii + _GAP)[:, None]
    boxes, wider = (grid.cells(candidates, halves[:, None] + more) for more in (0, _CLEARANCE))
    taken = np.zeros(grid.shape, dtype=bool)
    for x0, y0, x1, y1 in grid.cells(centres, radii).tolist():
        taken[x0:x1, y0:y1] = True
    crossed = np.zeros(grid.shape, dtype=bool)
    on_edges = _sampled((edges - points[0]) * scale)
    crossed[tuple(grid.cells(on_edges, 0)[:, :2].T)] = True
    costs = np.where(_sums(taken, boxes) > 0, np.inf, _sums(crossed, wider))
    names, sides = list(_SIDES), list[str | None]([None] * len(points))
    for at in np.flatnonzero(np.isfinite(costs[:most]).any(axis=1)).tolist():
        for side in np.argsort(costs[at], kind="stable").tolist():
            x0, y0, x1, y1 = boxes[at, side].tolist()
            if not taken[x0:x1, y0:y1].any():
                x0, y0, x1, y1 = wider[at, side].tolist()
                taken[x0:x1, y0:y1], sides[at] = True, names[side]
                break
    return sides


def have_room(points: Floats, half_sizes: Floats, extent: Floats) -> list[bool]:
    """For texts that are centred on their points, whether each is clear of the earlier ones that are."""
    centres = (points - points.min(axis=0)) * pixels_per_unit(extent)
    overlaps = (np.abs(centres[:, None] - centres) < half_sizes[:, None] + half_sizes).all(axis=2)
    shown = np.ones(len(points), dtype=bool)
    for at in np.flatnonzero(overlaps.sum(axis=1) > 1).tolist():
        shown[at] = not (overlaps[at, :at] & shown[:at]).any()
    return shown.tolist()


def pixels_per_unit(extent: Floats) -> float:
    """On a map of the typical size."""
    return 1 / (float(max(extent / _MAP)) or 1)


class _Grid:
    """Square cells over a map and a margin around it."""

    def __init__(self, low: Floats, high: Floats) -> None:
        self._corner = np.tile(low - _MARGIN, 2)
        self.shape = tuple(((high - low + 2 * _MARGIN) // _CELL).astype(int).tolist())

    def cells(self, centres: Floats, half_sizes: Floats | float) -> Ints:
        """The first column and row of each box, and those after its last."""
        corners = np.concatenate([centres - half_sizes, centres + half_sizes], axis=-1)
        return np.clip(np.rint((corners - self._corner) / _CELL), 0, np.tile(self.shape, 2) - 1).astype(int)


def _sums(cells: Mask, boxes: Ints) -> Ints:
    """The number of marked cells in each box, from a summed-area table."""
    table = np.zeros(np.add(cells.shape, 1), dtype=np.int32)
    table[1:, 1:] = cells.cumsum(axis=0, dtype=np.int32).cumsum(axis=1, dtype=np.int32)
    x0, y0, x1, y1 = np.moveaxis(boxes, -1, 0)
    return table[x1, y1] - table[x0, y1] - table[x1, y0] + table[x0, y0]


def _sampled(edges: Floats) -> Floats:
    """Points along the edges, about two cells apart."""
    counts = np.clip(np.hypot(*(edges[:, 1] - edges[:, 0]).T) // (2 * _CELL), 1, 100).astype(int)
    tails, heads = np.repeat(edges, counts, axis=0).transpose(1, 0, 2)
    shares = (np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)) / np.repeat(counts, counts)
    return tails + shares[:, None] * (heads - tails)
